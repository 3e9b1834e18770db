//! Inserting a job together with the stations that its route then needs.

use super::{Cheapest, Inserter, NewStops, Placement};
use crate::colony::focused::recreate::stations::price_of;
use crate::colony::focused::workspace::Workspace;
use crate::problem::StopId;
use crate::stack::{NO_PRICES, Piece, Slot};

impl Inserter {
    /// Tries the route in `slot` as these pieces make it, once its shortage is mended. Returns what that adds to the
    /// route's price or, if it fails, what the pieces add without stations.
    pub(super) fn try_with_stations(
        &mut self,
        workspace: &mut Workspace,
        slot: Slot,
        pieces: &[Piece],
        best: &mut Cheapest,
    ) -> f64 {
        let Workspace { context, plan, .. } = workspace;
        let first_place = plan.first_open_place(slot);
        let before = price_of(&plan.store[slot], self.prices);
        let mended = plan.store.derive(plan.store[slot].data.vehicle, pieces);
        let mut added = price_of(&plan.store[mended], NO_PRICES) - before;
        // A station only adds to a route, so it seldom helps one that is refused or too dear already.
        if added < best.bound
            && self.stations.mend(context, &mut plan.store, mended, first_place, self.prices, before + best.bound)
        {
            added = price_of(&plan.store[mended], self.prices) - before;
            let refusals = |slot| plan.store[slot].evaluation.validator_refusals;
            if best.allows_unfinished || refusals(mended) <= refusals(slot) {
                let cost = added + plan.price_in_plan(slot, mended);
                if cost < best.bound {
                    let stops = new_stops(&plan.store[slot].data.path, &plan.store[mended].data.path);
                    best.improve(Placement { slot, stops, judged: None }, cost);
                }
            }
        }
        plan.store.release(mended);
        added
    }
}

/// What `longer` has beyond `path`, whose entries it has in their order.
fn new_stops(path: &[StopId], longer: &[StopId]) -> NewStops {
    let mut stops = NewStops::new();
    let mut place = 0;
    for &stop in &longer[1..longer.len() - 1] {
        if place + 2 < path.len() && stop == path[place + 1] {
            place += 1;
        } else {
            stops.push((place as u32, stop));
        }
    }
    stops
}
