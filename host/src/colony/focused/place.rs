//! Finding the cheapest place for one task.

use smallvec::{SmallVec, smallvec};

use super::ant::Ant;
use super::working::RouteId;
use crate::problem::{Job, StopId, TaskId};
use crate::stack::{Insertion, Piece, Query, STRICT, Slot, Span, Standing};

/// With more routes than this, a task that fits on no route nearby is not tried on the others.
const ALL_ROUTES: usize = 256;
/// How many ways to place a job of several stops are tried on one route.
const TRIED_COMBINATIONS: usize = 10;
/// How many ways to place its first stops are kept while the next are added.
const KEPT_COMBINATIONS: usize = 256;
/// How many ways to cut a trip in two are tried on one route.
const TRIED_CUTS: usize = 3;
/// On how many routes a stop is put to the rules of the whole plan.
const TALLIED_ROUTES: usize = 5;

/// The routes that a task may go on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Nearby,
    Only(RouteId),
    /// One with a spare vehicle, of a kind drawn at random, even if a validator refuses it.
    NewRoute,
    /// This new one, even if a validator refuses it.
    Founded(RouteId),
}

/// Stops for one route, each with the entry of today's path that it comes after, in their order.
type Stops = SmallVec<[(usize, StopId); 2]>;

struct Placement {
    slot: Slot,
    stops: Stops,
    judged: Option<Standing>,
}

#[derive(Default)]
pub(super) struct Buffers {
    spans: Vec<Span>,
    /// Placements with the travel that each adds.
    options: Vec<(f64, Stops)>,
    longer: Vec<(f64, Stops)>,
    places: Vec<usize>,
}

/// The cheapest placement so far, and what it adds.
struct Search {
    best: Option<Placement>,
    bound: f64,
    tolerant: bool,
    /// It overlooks the best place.
    blinks: bool,
}

impl Ant<'_> {
    /// Puts the task where it adds least, if that is less than `worth`.
    #[inline]
    pub fn place(&mut self, task: TaskId, worth: f64, scope: Scope) -> Option<RouteId> {
        let tolerant = scope != Scope::Nearby || !self.ground.tie(task).is_empty() && self.keeps_ties;
        let mut search = Search { best: None, bound: worth, tolerant, blinks: self.dice.chance(self.blink_rate) };
        let jobs = self.ground.tasks.jobs(task);
        // Now and then one alternative is forced, since the cheapest for now may not be the best in the end.
        let forced = (jobs.len() > 1 && self.dice.chance(0.05)).then(|| self.dice.below(jobs.len()));
        for (_, job) in jobs.enumerate().filter(|&(index, _)| forced.is_none_or(|forced| forced == index)) {
            match scope {
                Scope::Nearby => self.search_nearby(job, &mut search),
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
            self.plan.insert(route, place, stop, if index == 0 { judged } else { Some(Standing::default()) });
        }
        Some(route)
    }

    #[inline]
    fn search_nearby(&mut self, job: &Job, search: &mut Search) {
        self.gather_touched(job.stops[0]);
        self.search_spans(job, search);
        self.gather_nearby(job.stops[0], search.bound);
        self.search_spans(job, search);
        if self.may_open_route()
            && search.bound > self.ground.least_alone[self.ground.tasks.of(job.stops[0]).index()].into()
        {
            self.spans.clear();
            (0..self.plan.spare.len()).for_each(|kind| self.gather_empty(kind, job, search.bound));
            self.search_spans(job, search);
        }
        if search.best.is_none() && search.bound == f64::INFINITY && self.plan.count() <= ALL_ROUTES {
            self.gather_all();
            self.search_spans(job, search);
        }
    }

    fn search_new_route(&mut self, job: &Job, search: &mut Search) {
        let (kinds, first) = (self.plan.spare.len(), self.dice.below(self.plan.spare.len()));
        for kind in (first..first + kinds).map(|kind| kind % kinds) {
            if search.best.is_none() {
                self.spans.clear();
                self.gather_empty(kind, job, f64::INFINITY);
                self.search_spans(job, search);
            }
        }
    }

    /// Adds the empty route of a spare vehicle, unless its way to the job and back costs too much.
    #[inline]
    fn gather_empty(&mut self, kind: usize, job: &Job, bound: f64) {
        if self.plan.spare[kind] > 0 {
            let slot = self.plan.store.empty(self.ground.stack.fleet.kinds[kind].vehicle);
            let track = &self.plan.store[slot].track;
            let legs = track.travel.cost(track.path[0], job.stops[0])
                + track.travel.cost(job.stops[job.stops.len() - 1], track.path[1]);
            if track.fixed_cost + track.rate * legs < bound {
                self.spans.push(self.plan.store.span(slot));
            }
        }
    }

    #[inline]
    fn search_spans(&mut self, job: &Job, search: &mut Search) {
        if self.spans.is_empty() {
            return;
        }
        let [stop] = job.stops[..] else { return self.search_combinations(job, search) };
        let blinks = search.blinks;
        let is_tallied = self.ground.stack.has_plan_rules() && self.dice.chance(0.5);
        if blinks || is_tallied || self.ground.has_reloads {
            self.buffers.spans.clone_from(&self.spans);
        }
        let query =
            Query { stop, prices: self.prices, bound: search.bound, overlooked: &[], tolerant: search.tolerant };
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
        let mut overlooked = SmallVec::<[_; 4]>::new();
        loop {
            overlooked.push((found.slot, found.place));
            self.spans.clone_from(&self.buffers.spans);
            match self.plan.store.cheapest(&Query { overlooked: &overlooked, ..*query }, &mut self.spans) {
                Some(next) if self.dice.chance(3.0 * self.blink_rate) => found = next,
                next => return next.or(self.dice.chance(0.5).then_some(found)),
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
            let draft = self.plan.store.draft(self.plan.store[insertion.slot].track.vehicle, &pieces);
            let price = self.plan.plan_standing_with(insertion.slot, draft).price(query.prices);
            self.plan.store.release(draft);
            (insertion.cost + price, insertion)
        };
        found.into_iter().map(with_plan).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, insertion)| insertion)
    }

    /// A job of several stops: the filters say where each might go alone, and the combinations of
    /// those places are tried in the order of their travel.
    fn search_combinations(&mut self, job: &Job, search: &mut Search) {
        let whole = self.spans.clone();
        self.plan.store.screen(&alone(job.stops[0]), &mut self.spans);
        for index in 0..self.spans.len() {
            let mut span = self.spans[index];
            let stored = &self.plan.store[span.slot];
            let room = search.bound + stored.standing.price(self.prices);
            self.buffers.options.clear();
            self.buffers.options.push((stored.track.opening_cost(), Stops::new()));
            for (rank, &stop) in job.stops.iter().enumerate() {
                if rank > 0 {
                    let from = self.buffers.options.iter().map(|(_, stops)| stops[rank - 1].0 as u32).min();
                    let Some(from) = from else { break };
                    self.buffers.spans.clear();
                    self.buffers.spans.push(Span { from, ..self.plan.store.span(span.slot) });
                    self.plan.store.screen(&alone(stop), &mut self.buffers.spans);
                    let Some(&screened) = self.buffers.spans.first() else {
                        self.buffers.options.clear();
                        break;
                    };
                    span = screened;
                }
                self.extend_combinations(stop, span, room);
            }
            self.try_options(span.slot, TRIED_COMBINATIONS, search);
        }
        if self.ground.has_reloads {
            whole.into_iter().for_each(|span| self.search_reloads(job, span, search));
        }
    }

    /// Adds the stop to each combination, at each place of the span that is not refused.
    fn extend_combinations(&mut self, stop: StopId, span: Span, room: f64) {
        let Buffers { options, longer, places, .. } = &mut self.buffers;
        let costs = self.plan.store.places(&alone(stop), &span);
        places.clear();
        places.extend((span.from as usize..).zip(costs).filter(|(_, cost)| cost.is_finite()).map(|(place, _)| place));
        let track = &self.plan.store[span.slot].track;
        let cost = |from, to| track.travel.cost(from, to);
        longer.clear();
        for &place in places.iter() {
            let (before, after) = (track.path[place], track.path[place + 1]);
            let detour = |before| track.rate * (cost(before, stop) + cost(stop, after) - cost(before, after));
            let apart = detour(before);
            for (so_far, stops) in options.iter() {
                let added = match stops.last() {
                    Some(&(last, _)) if last > place => continue,
                    Some(&(last, before)) if last == place => detour(before),
                    _ => apart,
                };
                if so_far + added < room {
                    longer.push((so_far + added, stops.iter().copied().chain([(place, stop)]).collect()));
                }
            }
        }
        if longer.len() > KEPT_COMBINATIONS {
            longer.select_nth_unstable_by(KEPT_COMBINATIONS, |a, b| a.0.total_cmp(&b.0));
            longer.truncate(KEPT_COMBINATIONS);
        }
        std::mem::swap(options, longer);
    }

    /// The job with a reload before or after it: as a trip of its own, or where it cuts a trip in two.
    fn search_reloads(&mut self, job: &Job, span: Span, search: &mut Search) {
        let (ground, stored) = (self.ground, &self.plan.store[span.slot]);
        let reloads = &ground.stack.problem().vehicle(stored.track.vehicle).reloads;
        if reloads.is_empty() || stored.track.is_empty() {
            return;
        }
        let room = search.bound + stored.standing.price(self.prices);
        let mut timely = std::mem::take(&mut self.spans);
        timely.clear();
        timely.push(span);
        self.plan.store.screen(&alone(job.stops[0]), &mut timely);
        let cuts = timely.first().map_or(0..0, |span| span.from as usize..span.to as usize);
        self.spans = timely;
        for own_trip in [true, false] {
            let track = &self.plan.store[span.slot].track;
            let cost = |from, to| track.travel.cost(from, to);
            let (first, last) = (job.stops[0], job.stops[job.stops.len() - 1]);
            let inner: f64 = job.stops.windows(2).map(|pair| cost(pair[0], pair[1])).sum();
            self.buffers.options.clear();
            for place in if own_trip { span.from as usize..span.to as usize } else { cuts.clone() } {
                let (before, after) = (track.path[place], track.path[place + 1]);
                let (opens, closes) = (ground.is_depot(before), ground.is_depot(after));
                if (opens || closes) != own_trip {
                    continue;
                }
                for &depot in reloads {
                    let stops = || job.stops.iter().map(|&stop| (place, stop));
                    let added = |legs: f64| track.rate * (legs + inner - track.leg_costs()[place]);
                    let reload_first = added(cost(before, depot) + cost(depot, first) + cost(last, after));
                    if !opens && reload_first < room {
                        self.buffers
                            .options
                            .push((reload_first, [(place, depot)].into_iter().chain(stops()).collect()));
                    }
                    let reload_last = added(cost(before, first) + cost(last, depot) + cost(depot, after));
                    if !closes && reload_last < room {
                        self.buffers.options.push((reload_last, stops().chain([(place, depot)]).collect()));
                    }
                }
            }
            self.try_options(span.slot, if own_trip { usize::MAX } else { TRIED_CUTS }, search);
        }
    }

    /// Asks the stack about the options with the least travel, until no other could be cheaper.
    fn try_options(&mut self, slot: Slot, most: usize, search: &mut Search) {
        let Standing { doubts, .. } = self.plan.store[slot].standing;
        let (vehicle, paid) = (self.plan.store[slot].track.vehicle, self.plan.store[slot].standing.price(self.prices));
        let tolerated = if search.tolerant { u32::MAX } else { doubts };
        for _ in 0..most {
            let options = &mut self.buffers.options;
            let cheapest = (0..options.len()).min_by(|&a, &b| options[a].0.total_cmp(&options[b].0));
            let Some((travel, stops)) = cheapest.map(|index| options.swap_remove(index)) else { break };
            if travel - paid >= search.bound {
                break;
            }
            if self.dice.chance(self.blink_rate) {
                continue;
            }
            let standing = self.plan.store.trial(vehicle, &self.pieces(slot, &stops), tolerated);
            let cost = travel + standing.price(self.prices) - paid;
            if standing.doubts <= tolerated && cost < search.bound {
                (search.best, search.bound) = (Some(Placement { slot, stops, judged: None }), cost);
            }
        }
    }

    /// The route with the stops in their places.
    fn pieces(&self, slot: Slot, stops: &[(usize, StopId)]) -> SmallVec<[Piece; 6]> {
        let mut pieces = SmallVec::new();
        let mut from = 1;
        for &(place, stop) in stops {
            pieces.extend([Piece::Forward(slot, from..place + 1), Piece::Stop(stop)]);
            from = place + 1;
        }
        pieces.push(Piece::Forward(slot, from..self.plan.store[slot].track.path.len() - 1));
        pieces
    }
}

/// The question where a stop might go without the rest of its job.
fn alone(stop: StopId) -> Query<'static> {
    Query { stop, prices: STRICT, bound: f64::INFINITY, overlooked: &[], tolerant: true }
}
