//! `plan-publisher/1`: published values that depend on the plan's other routes.

use abi_stable::StableAbi;

use crate::{EventSink, Opaque, Places, PlanValidatorTable, SliceMut, Slot, Table};

/// A rule of the whole plan that also replaces the values and events of one `publisher/1`, the one with the same
/// `this`. That publisher still answers for a route by itself. The other functions take a tally of `rule`.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct PlanPublisherTable {
    /// It is offered only here, and not as a `plan-validator/1`.
    pub rule: PlanValidatorTable,
    /// Writes the values of the route in that slot, and returns the route's share of the rule's cost.
    pub publish: unsafe extern "C" fn(tally: Opaque, slot: Slot, values: SliceMut<f64>) -> f64,
    pub events: unsafe extern "C" fn(tally: Opaque, slot: Slot, sink: EventSink),
    /// Adds to each place's cost what the rule would charge more with the stop there, or infinity if it would refuse
    /// the plan. The slot is the tally's, and [`Slot::NONE`] for a new route. The answer only steers the search, so it
    /// may be an estimate, and may be infinity for any place but the cheapest.
    pub places: unsafe extern "C" fn(tally: Opaque, places: &Places, costs: SliceMut<f64>),
}

impl Table for PlanPublisherTable {
    const NAME: &'static str = "plan-publisher/1";
}
