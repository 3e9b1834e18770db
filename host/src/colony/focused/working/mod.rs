//! The plan that one thread's ants work on, with the journal that undoes an ant's changes.

mod best;
mod locate;
mod tally;
mod unassigned;

use self::unassigned::Pool;
use super::ground::Ground;
use crate::colony::score::{Score, Solution};
use crate::plan::Route;
use crate::problem::{StopId, TaskId, VehicleId};
use crate::stack::{Evaluation, Piece, Slot, Span, Store, StoredRoute, Tally};

/// An index into [`Working::routes`].
pub(super) type RouteId = usize;

/// Where a stop was when the last ant was accepted.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// [`NOWHERE`] if no route of this plan or region serves it.
    pub route: u32,
    /// Its index in the route's path.
    pub entry: u32,
}

/// A route that is always there and never has a slot, so that looking a stop's route up needs no test.
pub(super) const NOWHERE: u32 = 0;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// Its slot, which is none if it is vacant, and its places that are open to a stop.
    pub span: Span,
    /// It has stops and open places, and the ant has not touched it.
    pub is_at_rest: bool,
    pub is_touched: bool,
    /// What the tally holds for it is out of date.
    is_stale: bool,
    is_tallied: bool,
    /// It has changed since the best plan was noted.
    is_changed: bool,
}

pub(super) struct Working<'s> {
    ground: &'s Ground<'s>,
    pub store: Store<'s>,
    pub routes: Vec<Entry>,
    vacant: Vec<RouteId>,
    /// By slot.
    route_in: Vec<u32>,
    /// By stop.
    pub spots: Vec<Spot>,
    /// The stops of the plan's tasks, served or not.
    pub stops: Vec<StopId>,
    pub unassigned: Pool,
    /// Unused vehicles, by kind.
    pub spare: Vec<u32>,
    /// As of the last ant that was accepted.
    pub score: Score,
    tally: Tally<'s>,
    stale: Vec<RouteId>,
    /// The part of the score that the rules of the whole plan make.
    pub tallied: Evaluation,
    /// The routes that the ant has touched, each with the slot that it had.
    pub journal: Vec<(RouteId, Slot)>,
    /// The tasks that the ant has taken from the unassigned, and those that it has found no place for.
    pub drawn: Vec<TaskId>,
    pub dropped: Vec<TaskId>,
    /// By route.
    best: Vec<Route>,
    pub best_score: Score,
    changed: Vec<RouteId>,
}

impl<'s> Working<'s> {
    pub fn new(ground: &'s Ground<'s>) -> Self {
        Self {
            ground,
            store: Store::new(ground.stack),
            routes: Vec::new(),
            vacant: Vec::new(),
            route_in: Vec::new(),
            spots: vec![Spot { route: NOWHERE, entry: 0 }; ground.stack.problem().stops.len()],
            stops: Vec::new(),
            unassigned: Pool::new(ground.tasks.all().len()),
            spare: Vec::new(),
            score: Score::default(),
            tally: Tally::new(ground.stack),
            stale: Vec::new(),
            tallied: Evaluation::default(),
            journal: Vec::new(),
            drawn: Vec::new(),
            dropped: Vec::new(),
            best: Vec::new(),
            best_score: Score::default(),
            changed: Vec::new(),
        }
    }

    /// Takes up a plan or a region whose routes are all allowed. `spare` is without their vehicles.
    pub fn load(&mut self, plan: &Solution, spare: &[u32]) {
        let ground = self.ground;
        for (route, entry) in self.routes.drain(..).enumerate() {
            if entry.span.slot != Slot::NONE {
                self.store.release(entry.span.slot);
            }
            if entry.is_tallied {
                self.tally.remove(Slot(route as u32));
            }
        }
        self.stops.drain(..).for_each(|stop| self.spots[stop.index()].route = NOWHERE);
        [&mut self.vacant, &mut self.stale, &mut self.changed].into_iter().for_each(Vec::clear);
        self.best.clear();
        self.unassigned.clear();
        self.new_route();
        (self.score, self.tallied, self.spare) = (Score::default(), Evaluation::default(), spare.to_vec());
        for route in &plan.routes {
            self.spare[ground.stack.fleet.kind_of(route.vehicle)] += 1;
            let slot = self.store.add(route.vehicle, &route.stops);
            self.open(slot);
            if ground.is_simple {
                self.stops.extend(&route.stops);
            } else {
                let firsts = route
                    .stops
                    .iter()
                    .filter(|&&stop| !ground.is_depot(stop) && ground.tasks.job_of(stop).stops[0] == stop);
                self.stops.extend(firsts.flat_map(|&stop| ground.tasks.stops(ground.tasks.of(stop))));
            }
        }
        self.dropped.extend(&plan.unassigned);
        self.stops.extend(plan.unassigned.iter().flat_map(|&task| ground.tasks.stops(task)));
        let score = self.rescore();
        self.commit(score);
        self.note_best();
    }

    #[inline]
    pub fn slot(&self, route: RouteId) -> Slot {
        self.routes[route].span.slot
    }

    #[inline]
    pub fn stored(&self, route: RouteId) -> &StoredRoute<'s> {
        &self.store[self.slot(route)]
    }

    #[inline]
    pub fn path(&self, route: RouteId) -> &[StopId] {
        &self.stored(route).data.path
    }

    #[inline]
    pub fn vehicle(&self, route: RouteId) -> VehicleId {
        self.stored(route).data.vehicle
    }

    /// The first entry of the route's path that may be moved.
    #[inline]
    pub fn first_free(&self, route: RouteId) -> usize {
        self.routes[route].span.from as usize + 1
    }

    /// The routes in use, as of the last ant that was accepted and whatever this one has opened.
    pub fn used(&self) -> impl Iterator<Item = RouteId> {
        (0..self.routes.len()).filter(|&route| self.slot(route) != Slot::NONE)
    }

    pub fn count(&self) -> usize {
        self.routes.len() - 1 - self.vacant.len()
    }

    /// Gives the route a new slot.
    #[inline]
    pub fn replace(&mut self, route: RouteId, slot: Slot) {
        let (old, was_touched) = (self.slot(route), self.routes[route].is_touched);
        self.seat(route, slot);
        if was_touched {
            self.store.release(old);
        } else {
            self.journal.push((route, old));
            self.routes[route].is_touched = true;
        }
        self.routes[route].is_at_rest = false;
    }

    /// Gives the route new stops, and perhaps another vehicle.
    #[inline]
    pub fn rebuild(&mut self, route: RouteId, vehicle: VehicleId, pieces: &[Piece]) {
        let slot = self.store.derive(vehicle, pieces);
        self.replace(route, slot);
    }

    /// Makes a new route of the slot, whose vehicle must be spare.
    pub fn open(&mut self, slot: Slot) -> RouteId {
        let route = self.vacant.pop().unwrap_or_else(|| self.new_route());
        self.replace(route, slot);
        route
    }

    /// The route in that slot, ready to be changed in place. For a vehicle's empty slot it is a new one.
    #[inline]
    pub fn touch(&mut self, slot: Slot) -> RouteId {
        let Some(route) = self.route_in(slot) else {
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
        self.store.insert(self.slot(route), place, stop, judged);
        self.routes[route].span.to += 1;
        self.mark_stale(route);
    }

    /// What the ant has added to the cost of the routes.
    #[inline]
    pub fn added_cost(&self) -> f64 {
        let cost = |slot: Slot| if slot == Slot::NONE { 0.0 } else { self.store[slot].cost() };
        self.journal.iter().map(|&(route, old)| cost(self.slot(route)) - cost(old)).sum()
    }

    #[inline]
    pub fn is_allowed(&self) -> bool {
        self.journal.iter().all(|&(route, _)| self.stored(route).evaluation.is_allowed())
    }

    /// Whether a filter refuses a touched route, which more stops will not mend.
    #[inline]
    pub fn is_refused(&self) -> bool {
        self.journal.iter().any(|&(route, _)| self.stored(route).evaluation.is_refused())
    }

    /// The score with the ant's changes.
    #[inline]
    pub fn rescore(&mut self) -> Score {
        let mut score = self.score;
        score.cost += self.added_cost();
        for &(route, old) in &self.journal {
            score.vehicles += i64::from(!self.stored(route).data.is_empty()) - i64::from(old != Slot::NONE);
        }
        self.dropped.iter().for_each(|&task| score.add(1, Score::of_left_out(&self.ground.tasks, task)));
        self.drawn.iter().for_each(|&task| score.add(-1, Score::of_left_out(&self.ground.tasks, task)));
        if self.tally.is_needed() {
            let evaluation = self.plan_evaluation();
            (score.flaw, score.cost) = (evaluation.incomplete, score.cost + evaluation.cost - self.tallied.cost);
        }
        score
    }

    /// Keeps the ant's changes, which have this score.
    pub fn commit(&mut self, score: Score) {
        self.score = score;
        if self.tally.is_needed() {
            self.tallied = self.plan_evaluation();
        }
        for &task in &self.drawn {
            self.unassigned.remove(task);
        }
        self.dropped.iter().for_each(|&task| self.unassigned.add(task));
        let keeps_all = self.dropped.is_empty() && self.ground.is_simple;
        for &(_, old) in self.journal.iter().filter(|&&(_, old)| old != Slot::NONE) {
            if !keeps_all {
                self.store[old].data.stops().iter().for_each(|stop| self.spots[stop.index()].route = NOWHERE);
            }
            self.store.release(old);
        }
        while let Some((route, _)) = self.journal.pop() {
            let slot = self.slot(route);
            for (entry, stop) in (1..).zip(self.store[slot].data.stops()) {
                self.spots[stop.index()] = Spot { route: route as u32, entry };
            }
            if !std::mem::replace(&mut self.routes[route].is_changed, true) {
                self.changed.push(route);
            }
            let is_empty = self.store[slot].data.is_empty();
            self.rest(route, if is_empty { Slot::NONE } else { slot });
        }
        self.drawn.clear();
        self.dropped.clear();
    }

    /// Takes the ant's changes back.
    #[inline]
    pub fn undo(&mut self) {
        while let Some((route, old)) = self.journal.pop() {
            self.rest(route, old);
        }
        self.drawn.clear();
        self.dropped.clear();
    }

    #[inline]
    fn route_in(&self, slot: Slot) -> Option<RouteId> {
        let route = *self.route_in.get(slot.index())? as usize;
        (self.routes.get(route)?.span.slot == slot).then_some(route)
    }

    fn new_route(&mut self) -> RouteId {
        self.routes.push(Entry { span: Span { slot: Slot::NONE, ..Span::default() }, ..Entry::default() });
        self.best.push(Route { vehicle: VehicleId(0), stops: Vec::new() });
        self.routes.len() - 1
    }

    /// Ends the ant's work on a route, which is left with this slot or none.
    #[inline]
    fn rest(&mut self, route: RouteId, slot: Slot) {
        let current = self.slot(route);
        if current != slot {
            self.seat(route, slot);
            self.store.release(current);
        }
        let entry = &mut self.routes[route];
        (entry.is_touched, entry.is_at_rest) = (false, entry.span.from < entry.span.to);
        if slot == Slot::NONE {
            self.vacant.push(route);
        }
    }

    #[inline]
    fn seat(&mut self, route: RouteId, slot: Slot) {
        let (old, fleet) = (self.slot(route), &self.ground.stack.fleet);
        if old != Slot::NONE {
            let spare = &mut self.spare[fleet.kind_of(self.store[old].data.vehicle)];
            *spare = spare.wrapping_add(1);
        }
        let mut span = Span { slot, ..Span::default() };
        if slot != Slot::NONE {
            let data = &self.store[slot].data;
            // It wraps for a moment while two routes trade vehicles.
            let spare = &mut self.spare[fleet.kind_of(data.vehicle)];
            *spare = spare.wrapping_sub(1);
            span = self.store.span(slot);
            span.from = self.ground.fixed(data.stops()).min(span.to as usize) as u32;
            if self.route_in.len() <= slot.index() {
                self.route_in.resize(slot.index() + 1, NOWHERE);
            }
            self.route_in[slot.index()] = route as u32;
        }
        self.routes[route].span = span;
        self.mark_stale(route);
    }
}
