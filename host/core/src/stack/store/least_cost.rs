//! The least that the validators charge for a route with a job of several stops inserted.

use myrmex_abi::Slot;
use smallvec::SmallVec;

use super::Store;
use crate::problem::{Leg, StopId};

impl Store<'_> {
    /// A lower bound on the validators' costs for the route with each stop after that entry of its path. The stops are
    /// in the order of their visits. It is 0 where no plugin offers a bound, and if one of them is a reload.
    #[inline]
    pub fn least_validator_cost(&mut self, slot: Slot, new_stops: &[(u32, StopId)]) -> f64 {
        let route = &self.slots[slot.index()].data;
        if !self.bounds.apply_to(route) || new_stops.iter().any(|&(_, stop)| self.stack.problem().is_depot(stop)) {
            return 0.0;
        }
        let mut added = Leg::default();
        let mut add = |leg: Leg, sign: f64| {
            added.distance += sign * leg.distance;
            added.duration += sign * leg.duration;
        };
        for run in new_stops.chunk_by(|a, b| a.0 == b.0) {
            let place = run[0].0 as usize;
            let mut here = route.path[place];
            for next in run.iter().map(|&(_, stop)| stop).chain([route.path[place + 1]]) {
                add(route.travel.leg(here, next), 1.0);
                here = next;
            }
            add(route.leg(place), -1.0);
        }
        self.bounds.add_detour(new_stops.iter().map(|&(place, _)| place as usize), added);
        let stops: SmallVec<[StopId; 8]> = new_stops.iter().map(|&(_, stop)| stop).collect();
        self.bounds.least_costs(slot, route, &stops)[0]
    }
}
