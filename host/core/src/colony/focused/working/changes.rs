//! One ant's changes to the plan: making them, scoring them, and then keeping or undoing them.

use super::{Location, NO_ROUTE, RouteId, Touched, WorkingPlan};
use crate::colony::Fixed;
use crate::colony::score::Score;
use crate::problem::{StopId, VehicleId};
use crate::stack::{Evaluation, Piece, Slot, Span};

impl WorkingPlan<'_> {
    /// The routes that the running ant has changed or opened.
    #[inline]
    pub fn touched(&self) -> impl Iterator<Item = RouteId> {
        self.journal.iter().map(|touched| touched.route)
    }

    #[inline]
    pub fn touched_count(&self) -> usize {
        self.journal.len()
    }

    /// One of [`WorkingPlan::touched`], for a loop that changes the plan.
    #[inline]
    pub fn touched_route(&self, index: usize) -> RouteId {
        self.journal[index].route
    }

    /// Gives the route a new slot, which the plan then owns.
    #[inline]
    pub fn replace(&mut self, route: RouteId, slot: Slot) {
        let old_slot = self.slot(route);
        if self.store.is_relaxed() && old_slot != Slot::NONE {
            self.store.set_prices(slot, self.store[old_slot].prices);
        }
        self.set_slot(route, slot);
        let state = &mut self.routes[route];
        if state.is_touched {
            self.store.release(old_slot);
        } else {
            self.journal.push(Touched { route, old_slot });
        }
        state.is_touched = true;
        state.is_untouched_and_open = false;
    }

    /// Gives the route new stops and perhaps another vehicle, and has the stack evaluate it.
    #[inline]
    pub fn rebuild(&mut self, route: RouteId, vehicle: VehicleId, pieces: &[Piece]) {
        let slot = self.store.derive(vehicle, pieces);
        self.replace(route, slot);
    }

    /// Like [`WorkingPlan::rebuild`], but without asking the stack. The route must be rebuilt before it is scored.
    #[inline]
    pub fn redraft(&mut self, route: RouteId, vehicle: VehicleId, pieces: &[Piece]) {
        let slot = self.store.draft(vehicle, pieces);
        self.replace(route, slot);
    }

    /// Redrafts two routes at once, so that each may take pieces of the other.
    #[inline]
    pub fn redraft_both(&mut self, routes: [(RouteId, &[Piece]); 2]) {
        let drafts = routes.map(|(route, pieces)| (route, self.store.draft(self.vehicle(route), pieces)));
        for (route, slot) in drafts {
            self.replace(route, slot);
        }
    }

    /// Makes a new route of the slot, whose vehicle must be spare.
    pub fn open(&mut self, slot: Slot) -> RouteId {
        let route = self.vacant_ids.pop().unwrap_or_else(|| self.new_id());
        self.replace(route, slot);
        route
    }

    /// Makes the route in this slot ready to be changed in place. For a spare vehicle's empty slot, it opens a route.
    #[inline]
    pub fn touch(&mut self, slot: Slot) -> RouteId {
        let Some(route) = self.owner(slot) else {
            let copy = self.store.copy(slot);
            return self.open(copy);
        };
        if !self.routes[route].is_touched {
            let copy = self.store.copy(slot);
            self.replace(route, copy);
        }
        route
    }

    /// Puts a stop after an entry of a route that has been touched.
    #[inline]
    pub fn insert(&mut self, route: RouteId, place: usize, stop: StopId, judged: Option<Evaluation>) {
        debug_assert!(self.routes[route].is_touched, "an insertion could not be undone");
        self.store.insert(self.slot(route), place, stop, judged);
        self.routes[route].open_places.to += 1;
        self.plan_rules.mark_stale(route);
    }

    /// What the ant has added to the cost of the routes.
    #[inline]
    pub fn added_cost(&self) -> f64 {
        let [travel, vehicles, plugins] = self.added_costs();
        travel + vehicles + plugins
    }

    /// The same, for each of a route's [costs](crate::stack::StoredRoute::costs).
    #[inline]
    pub fn added_costs(&self) -> [f64; 3] {
        let mut added = [0.0; 3];
        for &Touched { route, old_slot } in &self.journal {
            let new = self.stored(route).costs();
            let old = if old_slot == Slot::NONE { [0.0; 3] } else { self.store[old_slot].costs() };
            added = std::array::from_fn(|part| added[part] + (new[part] - old[part]));
        }
        added
    }

    /// What the ant has added to the penalties.
    #[inline]
    pub fn added_penalty(&self) -> f64 {
        let penalty = |slot| if slot == Slot::NONE { 0.0 } else { self.store[slot].penalty() };
        self.journal.iter().map(|touched| self.stored(touched.route).penalty() - penalty(touched.old_slot)).sum()
    }

    /// Whether the stack allows every touched route.
    #[inline]
    pub fn is_allowed(&self) -> bool {
        self.touched().all(|route| self.stored(route).evaluation.is_allowed())
    }

    /// Whether a filter refuses a touched route, which more stops will not mend.
    #[inline]
    pub fn is_refused(&self) -> bool {
        self.touched().any(|route| self.stored(route).evaluation.is_refused())
    }

    /// The score with the ant's changes.
    #[inline]
    pub fn rescore(&mut self) -> Score {
        let mut score = self.score;
        self.added_costs().into_iter().for_each(|cost| score.add_cost(cost));
        for &Touched { route, old_slot } in &self.journal {
            score.vehicles += i64::from(!self.stored(route).data.is_empty()) - i64::from(old_slot != Slot::NONE);
            score.in_excess += i64::from(self.stored(route).is_in_excess());
            score.in_excess -= i64::from(old_slot != Slot::NONE && self.store[old_slot].is_in_excess());
        }
        score.add_left_out(&self.context.tasks, &self.dropped);
        for &task in &self.drawn {
            score -= Score::of_left_out(&self.context.tasks, task);
        }
        if self.plan_rules.exist() {
            let evaluation = self.ask_plan_rules();
            score.violation = evaluation.incomplete;
            score.add_cost(evaluation.cost - self.plan_rule_cost());
        }
        score
    }

    /// Keeps the ant's changes, which have this score.
    pub fn commit(&mut self, score: Score) {
        self.score = score;
        self.commit_plan_rules();
        self.release_old_slots();
        for task in self.drawn.drain(..) {
            self.unassigned.remove(task);
        }
        for task in self.dropped.drain(..) {
            self.unassigned.add(task);
        }
        while let Some(Touched { route, .. }) = self.journal.pop() {
            let slot = self.slot(route);
            let mut fingerprint = u64::from(self.store[slot].data.vehicle.0);
            for (entry, stop) in (1..).zip(self.store[slot].data.stops()) {
                self.locations[stop.index()] = Location { route: route as u32, entry };
                fingerprint = fingerprint.rotate_left(23) ^ u64::from(stop.0).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            }
            self.fingerprints[slot.index()] = fingerprint;
            self.best.mark_changed(route);
            self.finish_route(route, if self.store[slot].data.is_empty() { Slot::NONE } else { slot });
        }
        if self.score.is_new_best(self.best_score(), self.context.objective) {
            self.save_best();
        }
    }

    /// Takes the ant's changes back.
    #[inline]
    pub fn undo(&mut self) {
        while let Some(Touched { route, old_slot }) = self.journal.pop() {
            self.finish_route(route, old_slot);
        }
        self.drawn.clear();
        self.dropped.clear();
    }

    fn release_old_slots(&mut self) {
        // If every old stop is on some new route, its location is about to be overwritten anyway.
        let serves_same_stops = self.dropped.is_empty() && self.context.has_independent_stops;
        for old_slot in self.journal.iter().map(|touched| touched.old_slot).filter(|&slot| slot != Slot::NONE) {
            if !serves_same_stops {
                for stop in self.store[old_slot].data.stops() {
                    self.locations[stop.index()] = Location::NOT_SERVED;
                }
            }
            self.store.release(old_slot);
        }
    }

    /// Ends the ant's work on a route, which is left with this slot. With none, its id becomes vacant.
    #[inline]
    fn finish_route(&mut self, route: RouteId, slot: Slot) {
        let current = self.slot(route);
        if current != slot {
            self.set_slot(route, slot);
            self.store.release(current);
        }
        let state = &mut self.routes[route];
        state.is_touched = false;
        state.is_untouched_and_open = state.open_places.from < state.open_places.to;
        if slot == Slot::NONE {
            self.vacant_ids.push(route);
        }
    }

    /// The one function that moves a route to another slot. It keeps the owners and the spare vehicles in step.
    #[inline]
    fn set_slot(&mut self, route: RouteId, slot: Slot) {
        let (old_slot, fleet) = (self.slot(route), &self.context.stack.fleet);
        // A count may wrap for a moment, while two routes trade vehicles.
        if old_slot != Slot::NONE {
            let spare = &mut self.spare[fleet.kind_of(self.store[old_slot].data.vehicle)];
            *spare = spare.wrapping_add(1);
        }
        let mut open_places = Span { slot, ..Span::default() };
        if slot != Slot::NONE {
            let data = &self.store[slot].data;
            let spare = &mut self.spare[fleet.kind_of(data.vehicle)];
            *spare = spare.wrapping_sub(1);
            open_places = self.store.span(slot);
            open_places.from = match self.context.fixed(data.stops()) {
                Fixed::First(stops) => open_places.to.min(stops as u32),
                Fixed::Whole => open_places.to,
            };
            if self.owners.len() <= slot.index() {
                self.owners.resize(slot.index() + 1, NO_ROUTE);
                self.fingerprints.resize(slot.index() + 1, 0);
            }
            self.owners[slot.index()] = route as u32;
        }
        self.routes[route].open_places = open_places;
        self.plan_rules.mark_stale(route);
    }
}
