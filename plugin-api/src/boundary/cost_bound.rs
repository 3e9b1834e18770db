//! `cost-bound/1` for a [`CostBound`].

use myrmex_abi::{CostBoundTable, Detours, Opaque, SliceMut};

use super::hosted::Hosted;
use crate::{CostBound, Detour};

pub(super) const fn cost_bound_table<B: CostBound>() -> CostBoundTable {
    CostBoundTable { least_costs: least_costs::<B> }
}

unsafe extern "C" fn least_costs<B: CostBound>(this: Opaque, detours: &Detours, costs: SliceMut<f64>) {
    // SAFETY: `this` came with this table, so it points to a hosted `B`.
    let (rule, link) = unsafe { Hosted::<B>::get(this) };
    // SAFETY: the host keeps both routes valid for this call.
    let (route, alone) = unsafe { (link.route(&detours.route), link.route(&detours.alone)) };
    // SAFETY: the slices are valid for this call, and the costs are lent to it alone.
    let (places, added, costs) = unsafe { (detours.places.get(), detours.added.get(), costs.get()) };
    link.guard((), || {
        let least_cost = rule.least_cost(&route, &alone);
        let new_stops = alone.path().len() - 2;
        for ((places, &added), cost) in places.chunks(new_stops).zip(added).zip(costs) {
            *cost = least_cost(Detour { added, places });
        }
    });
}
