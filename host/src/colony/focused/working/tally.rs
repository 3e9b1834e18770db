//! Keeps the rules of the whole plan up to date with the routes that have changed.

use super::{NOWHERE, RouteId, Working};
use crate::stack::{Evaluation, Slot};

impl Working<'_> {
    /// What the rules of the whole plan say of it as it is now.
    pub fn plan_evaluation(&mut self) -> Evaluation {
        while let Some(route) = self.stale.pop() {
            self.routes[route].is_stale = false;
            self.retally(route, self.slot(route));
        }
        self.tally.evaluation()
    }

    /// What they would say if the route in one slot, or a new one for an empty slot, were that in another.
    pub fn plan_evaluation_with(&mut self, old: Slot, new: Slot) -> Evaluation {
        self.plan_evaluation();
        let route = self.route_in(old).unwrap_or(NOWHERE as usize);
        self.retally(route, new);
        self.mark_stale(route);
        self.tally.evaluation()
    }

    #[inline]
    pub(super) fn mark_stale(&mut self, route: RouteId) {
        if self.tally.is_needed() && !std::mem::replace(&mut self.routes[route].is_stale, true) {
            self.stale.push(route);
        }
    }

    fn retally(&mut self, route: RouteId, slot: Slot) {
        let has_stops = slot != Slot::NONE && !self.store[slot].data.is_empty();
        if std::mem::replace(&mut self.routes[route].is_tallied, has_stops) {
            self.tally.remove(Slot(route as u32));
        }
        if has_stops {
            self.tally.add(Slot(route as u32), &self.store[slot].data);
        }
    }
}
