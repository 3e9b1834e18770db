//! Placing several stops at once: those of one job, or a job with a reload.

use super::Ant;
use super::place::{Buffers, Placement, Search, Stops};
use crate::problem::{Job, StopId};
use crate::stack::{Evaluation, NO_PRICES, Query, Slot, Span};

/// How many ways to place a job of several stops are tried on one route.
const TRIED_COMBINATIONS: usize = 10;
/// How many ways to place its first stops are kept while the next are added.
const KEPT_COMBINATIONS: usize = 256;
/// How many ways to cut a trip in two are tried on one route.
const TRIED_CUTS: usize = 3;

impl Ant<'_> {
    /// A job of several stops: the filters say where each might go alone, and the combinations of
    /// those places are tried in the order of their travel.
    pub(super) fn search_combinations(&mut self, job: &Job, search: &mut Search) {
        self.buffers.whole.clone_from(&self.spans);
        self.plan.store.screen(&alone(job.stops[0]), &mut self.spans);
        for index in 0..self.spans.len() {
            let mut span = self.spans[index];
            let stored = &self.plan.store[span.slot];
            let room = search.bound + stored.evaluation.price(self.prices);
            self.buffers.options.clear();
            self.buffers.options.push((stored.data.opening_cost(), Stops::new()));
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
            (0..self.buffers.whole.len()).for_each(|index| self.search_reloads(job, self.buffers.whole[index], search));
        }
    }

    /// Adds the stop to each combination, at each place of the span that is not refused.
    fn extend_combinations(&mut self, stop: StopId, span: Span, room: f64) {
        let Buffers { options, longer, places, .. } = &mut self.buffers;
        let costs = self.plan.store.places(&alone(stop), &span);
        places.clear();
        places.extend((span.from as usize..).zip(costs).filter(|(_, cost)| cost.is_finite()).map(|(place, _)| place));
        let data = &self.plan.store[span.slot].data;
        let cost = |from, to| data.travel.cost(from, to);
        longer.clear();
        for &place in places.iter() {
            let (before, after) = (data.path[place], data.path[place + 1]);
            let detour = |before| data.rate * (cost(before, stop) + cost(stop, after) - cost(before, after));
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
    pub(super) fn search_reloads(&mut self, job: &Job, span: Span, search: &mut Search) {
        let (ground, stored) = (self.ground, &self.plan.store[span.slot]);
        let reloads = &ground.stack.problem().vehicle(stored.data.vehicle).reloads;
        if reloads.is_empty() || stored.data.is_empty() {
            return;
        }
        let room = search.bound + stored.evaluation.price(self.prices);
        let mut timely = std::mem::take(&mut self.spans);
        timely.clear();
        timely.push(span);
        self.plan.store.screen(&alone(job.stops[0]), &mut timely);
        let cuts = timely.first().map_or(0..0, |span| span.from as usize..span.to as usize);
        self.spans = timely;
        for own_trip in [true, false] {
            let data = &self.plan.store[span.slot].data;
            let cost = |from, to| data.travel.cost(from, to);
            let [first, last] = job.ends();
            let inner: f64 = job.stops.windows(2).map(|pair| cost(pair[0], pair[1])).sum();
            self.buffers.options.clear();
            for place in if own_trip { span.from as usize..span.to as usize } else { cuts.clone() } {
                let (before, after) = (data.path[place], data.path[place + 1]);
                let (opens, closes) = (ground.is_depot(before), ground.is_depot(after));
                if (opens || closes) != own_trip {
                    continue;
                }
                for &depot in reloads {
                    let stops = || job.stops.iter().map(|&stop| (place, stop));
                    let added = |legs: f64| data.rate * (legs + inner - data.leg_costs()[place]);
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
        let Evaluation { validator_refusals, .. } = self.plan.store[slot].evaluation;
        let (vehicle, paid) = (self.plan.store[slot].data.vehicle, self.plan.store[slot].evaluation.price(self.prices));
        let tolerated = if search.allows_unfinished { u32::MAX } else { validator_refusals };
        for _ in 0..most {
            let options = &mut self.buffers.options;
            let cheapest = (0..options.len()).min_by(|&a, &b| options[a].0.total_cmp(&options[b].0));
            let Some((travel, stops)) = cheapest.map(|index| options.swap_remove(index)) else { break };
            if travel - paid >= search.bound {
                break;
            }
            if self.rng.chance(self.blink_rate) {
                continue;
            }
            let evaluation = self.plan.store.trial(vehicle, &self.pieces(slot, &stops), tolerated);
            let cost = travel + evaluation.price(self.prices) - paid;
            if evaluation.validator_refusals <= tolerated && cost < search.bound {
                (search.best, search.bound) = (Some(Placement { slot, stops, judged: None }), cost);
            }
        }
    }
}

/// The question where a stop might go without the rest of its job.
fn alone(stop: StopId) -> Query<'static> {
    Query { stop, prices: NO_PRICES, bound: f64::INFINITY, skipped: &[], allows_unfinished: true }
}
