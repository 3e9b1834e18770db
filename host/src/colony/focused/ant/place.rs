//! Finding the cheapest place for one task.

use smallvec::{SmallVec, smallvec};

use super::Ant;
use crate::colony::focused::working::RouteId;
use crate::problem::{Job, StopId, TaskId};
use crate::stack::{Evaluation, Insertion, Piece, Query, Slot, Span};

/// With more routes than this, a task that fits on no route nearby is not tried on the others.
const ALL_ROUTES: usize = 256;
/// On how many routes a stop is put to the rules of the whole plan.
const TALLIED_ROUTES: usize = 5;

/// The routes that a task may go on.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Nearby,
    Only(RouteId),
    /// One with a spare vehicle, of a kind drawn at random, even if a validator refuses it.
    NewRoute,
    /// This new one, even if a validator refuses it.
    Founded(RouteId),
}

/// The routes that are tried for a stop, in their order.
#[derive(Clone, Copy)]
enum Ring {
    Touched,
    Nearby,
    Empty,
    All,
}

impl Ring {
    const ALL: [Self; 4] = [Self::Touched, Self::Nearby, Self::Empty, Self::All];
}

/// Stops for one route, each with the entry of today's path that it comes after, in their order.
pub(super) type Stops = SmallVec<[(usize, StopId); 2]>;

pub(super) struct Placement {
    pub(super) slot: Slot,
    pub(super) stops: Stops,
    pub(super) judged: Option<Evaluation>,
}

#[derive(Default)]
pub struct Buffers {
    pub(super) spans: Vec<Span>,
    /// The spans of a job of several stops, before they are screened.
    pub(super) whole: Vec<Span>,
    /// Placements with the travel that each adds.
    pub(super) options: Vec<(f64, Stops)>,
    pub(super) longer: Vec<(f64, Stops)>,
    pub(super) places: Vec<usize>,
}

/// The cheapest placement so far, and what it adds.
pub(super) struct Search {
    pub(super) best: Option<Placement>,
    pub(super) bound: f64,
    pub(super) allows_unfinished: bool,
    /// It overlooks the best place.
    pub(super) blinks: bool,
}

impl Ant<'_> {
    /// Puts the task where it adds least, if that is less than `worth`.
    #[inline]
    pub fn place(&mut self, task: TaskId, worth: f64, scope: Scope) -> Option<RouteId> {
        let blinks = self.rng.chance(self.blink_rate);
        if self.ground.is_plain && scope == Scope::Nearby && !blinks {
            self.place_plainly(task, worth)
        } else {
            self.place_any(task, worth, scope, blinks)
        }
    }

    /// The way of nearly every stop, which is worth a function without the others' cases.
    #[inline]
    fn place_plainly(&mut self, task: TaskId, worth: f64) -> Option<RouteId> {
        let stop = self.ground.tasks.first_stop(task);
        let mut query = Query { stop, prices: self.prices, bound: worth, skipped: &[], allows_unfinished: false };
        let mut best = None;
        for ring in Ring::ALL {
            if self.gather(ring, task, [stop; 2], query.bound)
                && let Some(found) = self.plan.store.cheapest(&query, &mut self.spans)
            {
                (best, query.bound) = (Some(found), found.cost);
            }
        }
        let Insertion { slot, place, judged, .. } = best?;
        let route = self.plan.touch(slot);
        self.plan.insert(route, place, stop, judged);
        Some(route)
    }

    /// Fills `spans` with the ring's places for a job with these ends. False if none could add less than the bound.
    #[inline(always)]
    fn gather(&mut self, ring: Ring, task: TaskId, ends: [StopId; 2], bound: f64) -> bool {
        match ring {
            Ring::Touched => self.gather_touched(ends[0]),
            Ring::Nearby => self.gather_nearby(ends[0], bound),
            Ring::Empty if bound > self.ground.least_alone[task.index()].into() && self.may_open_route() => {
                self.spans.clear();
                (0..self.plan.spare.len()).for_each(|kind| self.gather_empty(kind, ends, bound));
            }
            Ring::All if bound == f64::INFINITY && self.plan.count() <= ALL_ROUTES => self.gather_all(),
            _ => return false,
        }
        !self.spans.is_empty()
    }

    #[inline(never)]
    fn place_any(&mut self, task: TaskId, worth: f64, scope: Scope, blinks: bool) -> Option<RouteId> {
        let allows_unfinished = scope != Scope::Nearby || !self.ground.tie(task).is_empty() && self.keeps_ties;
        let mut search = Search { best: None, bound: worth, allows_unfinished, blinks };
        let jobs = self.ground.tasks.jobs(task);
        // Now and then one alternative is forced, since the cheapest for now may not be the best in the end.
        let forced = (jobs.len() > 1 && self.rng.chance(0.05)).then(|| self.rng.below(jobs.len()));
        for (_, job) in jobs.enumerate().filter(|&(index, _)| forced.is_none_or(|forced| forced == index)) {
            match scope {
                Scope::Nearby => {
                    for ring in Ring::ALL {
                        if self.gather(ring, task, job.ends(), search.bound) {
                            self.search_spans(job, &mut search);
                        }
                    }
                }
                Scope::NewRoute => self.search_new_route(job, &mut search),
                Scope::Only(route) | Scope::Founded(route) => {
                    self.spans.clear();
                    self.spans.push(self.plan.routes[route].span);
                    self.search_spans(job, &mut search);
                }
            }
        }
        let Placement { slot, stops, judged } = search.best?;
        let route = self.plan.touch(slot);
        for (index, &(place, stop)) in stops.iter().enumerate().rev() {
            self.plan.insert(route, place, stop, if index == 0 { judged } else { Some(Evaluation::default()) });
        }
        Some(route)
    }

    fn search_new_route(&mut self, job: &Job, search: &mut Search) {
        let (kinds, first) = (self.plan.spare.len(), self.rng.below(self.plan.spare.len()));
        for kind in (first..first + kinds).map(|kind| kind % kinds) {
            if search.best.is_none() {
                self.spans.clear();
                self.gather_empty(kind, job.ends(), f64::INFINITY);
                if !self.spans.is_empty() {
                    self.search_spans(job, search);
                }
            }
        }
    }

    /// Adds the empty route of a spare vehicle, unless its way to the job and back costs too much.
    #[inline]
    fn gather_empty(&mut self, kind: usize, [first, last]: [StopId; 2], bound: f64) {
        if self.plan.spare[kind] > 0 {
            let slot = self.plan.store.empty(self.ground.stack.fleet.kinds[kind].vehicle);
            let data = &self.plan.store[slot].data;
            let legs = data.travel.cost(data.path[0], first) + data.travel.cost(last, data.path[1]);
            if data.fixed_cost + data.rate * legs < bound {
                self.spans.push(self.plan.store.span(slot));
            }
        }
    }

    #[inline]
    fn search_spans(&mut self, job: &Job, search: &mut Search) {
        let [stop] = job.stops[..] else { return self.search_combinations(job, search) };
        let blinks = search.blinks;
        let is_tallied = self.ground.stack.has_plan_rules() && self.rng.chance(0.5);
        if blinks || is_tallied || self.ground.has_reloads {
            self.buffers.spans.clone_from(&self.spans);
        }
        let query = Query {
            stop,
            prices: self.prices,
            bound: search.bound,
            skipped: &[],
            allows_unfinished: search.allows_unfinished,
        };
        let mut found =
            if is_tallied { self.cheapest_for_plan(&query) } else { self.plan.store.cheapest(&query, &mut self.spans) };
        if blinks {
            found = found.and_then(|found| self.overlook(&query, found));
        }
        if let Some(Insertion { slot, place, cost, judged }) = found {
            (search.best, search.bound) = (Some(Placement { slot, stops: smallvec![(place, stop)], judged }), cost);
        }
        if self.ground.has_reloads {
            (0..self.buffers.spans.len()).for_each(|index| self.search_reloads(job, self.buffers.spans[index], search));
        }
    }

    /// The next best place instead of the one that was found, and with a small chance the one after that.
    #[cold]
    fn overlook(&mut self, query: &Query, mut found: Insertion) -> Option<Insertion> {
        let mut skipped = SmallVec::<[_; 4]>::new();
        loop {
            skipped.push((found.slot, found.place));
            self.spans.clone_from(&self.buffers.spans);
            match self.plan.store.cheapest(&Query { skipped: &skipped, ..*query }, &mut self.spans) {
                Some(next) if self.rng.chance(3.0 * self.blink_rate) => found = next,
                next => return next.or(self.rng.chance(0.5).then_some(found)),
            }
        }
    }

    /// The cheapest place, counting what the rules of the whole plan charge for it.
    fn cheapest_for_plan(&mut self, query: &Query) -> Option<Insertion> {
        let mut found = SmallVec::<[Insertion; 16]>::new();
        for index in 0..self.buffers.spans.len() {
            self.spans.clear();
            self.spans.push(self.buffers.spans[index]);
            found.extend(self.plan.store.cheapest(query, &mut self.spans));
        }
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        found.truncate(TALLIED_ROUTES);
        let with_plan = |insertion: Insertion| {
            let pieces = self.pieces(insertion.slot, &[(insertion.place, query.stop)]);
            let draft = self.plan.store.draft(self.plan.store[insertion.slot].data.vehicle, &pieces);
            let price = self.plan.plan_evaluation_with(insertion.slot, draft).price(query.prices);
            self.plan.store.release(draft);
            (insertion.cost + price, insertion)
        };
        found.into_iter().map(with_plan).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, insertion)| insertion)
    }

    /// The route with the stops in their places.
    pub(super) fn pieces(&self, slot: Slot, stops: &[(usize, StopId)]) -> SmallVec<[Piece; 6]> {
        let mut pieces = SmallVec::new();
        let mut from = 1;
        for &(place, stop) in stops {
            pieces.extend([Piece::Forward(slot, from..place + 1), Piece::Stop(stop)]);
            from = place + 1;
        }
        pieces.push(Piece::Forward(slot, from..self.plan.store[slot].data.path.len() - 1));
        pieces
    }
}
