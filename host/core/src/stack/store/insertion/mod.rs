//! Cheapest insertion of one stop, which is the question that the search asks most.
//!
//! Place `i` of a route lies between entries `i` and `i + 1` of its path, and a span is a range of places in one route.

mod in_plan;
mod judged;

use std::ops::Range;

use myrmex_abi::{FilterTable, Places, Prices, Slice, Slot, Span};

use super::{Evaluation, Piece, Store, StoredRoute};
use crate::problem::{Detours, NO_ROAD, StopId};
use crate::stack::{FilterSet, NO_PRICES, RouteData, SuccessRate};

/// The validators may charge less for a place that ranks lower, so up to this many allowed places are compared.
const PRICED_PLACES: usize = 6;

/// A request for the cheapest insertion of a stop.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub stop: StopId,
    pub prices: Prices,
    /// Places that add this much or more are of no use to the caller.
    pub bound: f64,
    /// Places that must not be chosen, each as a route and a place in it.
    pub skipped: &'a [(Slot, usize)],
    /// Whether the insertion may make more validators refuse the route. Each refusal is then priced as incomplete.
    pub allows_unfinished: bool,
}

impl Query<'_> {
    /// `costs` are those of the route's places from this one on.
    #[inline(always)]
    fn rule_out_skipped(&self, route: Slot, from: usize, costs: &mut [f64]) {
        for &(slot, place) in self.skipped {
            if slot == route && (from..from + costs.len()).contains(&place) {
                costs[place - from] = f64::INFINITY;
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    pub slot: Slot,
    /// The entry of the path that the stop comes after.
    pub place: usize,
    /// What it adds to the route's price.
    pub cost: f64,
    /// What the validators say of the new route, so that [`Store::insert`] need not ask them again.
    pub judged: Option<Evaluation>,
}

/// Which places of a span get their price.
#[derive(Clone, Copy, PartialEq)]
enum Pricing {
    All,
    /// The same, but a filter whose exact answers are slow gives only lower bounds.
    Bounds,
    /// It is enough to find most of the places that are refused, and these filters are not asked.
    Part {
        ignored: FilterSet,
        max_detour: f64,
    },
}

/// A place for one stop of a job, with the costs of the legs to the stop and on from it, before the vehicle's rate.
#[derive(Clone, Copy)]
pub struct PartPlace {
    pub place: usize,
    pub leg_in: f64,
    pub leg_out: f64,
}

#[derive(Default)]
pub(super) struct Buffers {
    /// For each metric, the legs to the stop from each entry of a span.
    toward: [Vec<f64>; 3],
    /// For each metric, the legs from the stop to each entry. Symmetric travel uses `toward` instead.
    away: [Vec<f64>; 3],
    /// The cost of each place. With validators it holds the places of all spans, one span after another.
    costs: Vec<f64>,
    /// Beside each of those costs, the least that the validators charge for the route with the stop in that place.
    least_charges: Vec<f64>,
    /// Working space for the metric's `least_detour`.
    detours: Vec<f64>,
    candidates: Vec<judged::Candidate>,
    /// How often the validators allow a route's second-best place after they have refused its best.
    second_tries: SuccessRate,
}

impl Buffers {
    /// Makes the buffers of legs and costs at least this long.
    #[inline(always)]
    fn make_room(&mut self, needed: usize) {
        if self.costs.len() < needed {
            for buffer in self.toward.iter_mut().chain(&mut self.away).chain([&mut self.costs]) {
                buffer.resize(2 * needed, 0.0);
            }
        }
    }
}

impl StoredRoute<'_> {
    /// The part of an insertion's cost that is the same for every place of the span: what the order-free filters
    /// charge, plus the cost of opening the route, less what the rules charge for the route now.
    #[inline]
    fn base_price(&self, span: &Span, prices: Prices) -> f64 {
        span.cost + self.data.opening_cost() - self.evaluation.price(prices)
    }
}

impl Store<'_> {
    /// All places of a route.
    #[inline]
    pub fn span(&self, slot: Slot) -> Span {
        Span { slot, from: 0, to: self[slot].data.path.len() as u32 - 1, cost: 0.0 }
    }

    /// The place in the spans that adds least to its route's price. The spans are narrowed or removed on the way.
    #[inline]
    pub fn cheapest(&mut self, query: &Query, spans: &mut Vec<Span>) -> Option<Insertion> {
        self.screen(query, spans);
        if self.validators.is_empty() {
            self.cheapest_screened(query, spans)
        } else {
            self.cheapest_judged(query, spans)
        }
    }

    /// Like [`Store::cheapest`], but the validators are not asked.
    pub fn cheapest_by_filters(&mut self, query: &Query, spans: &mut Vec<Span>) -> Option<Insertion> {
        self.screen(query, spans);
        self.cheapest_screened(query, spans)
    }

    #[inline(always)]
    fn cheapest_screened(&mut self, query: &Query, spans: &[Span]) -> Option<Insertion> {
        let mut best = None;
        let mut bound = query.bound;
        // Order-free filters charge the same for every place of a route, so the shortest detour is then the best.
        let travel_decides = self.order_free_filters == self.filters.len() && query.skipped.is_empty();
        for span in spans.iter() {
            let stored = &self.slots[span.slot.index()];
            let route = &stored.data;
            let (from, to) = (span.from as usize, span.to as usize);
            let base = stored.base_price(span, query.prices);
            // Detours are seldom negative, and only a search that may be inexact relies on that.
            if self.relaxing.is_some() && base >= bound {
                continue;
            }

            let (index, cost) = if travel_decides && route.travel.symmetric {
                let path = &route.path[from..=to];
                let legs = &route.leg_costs()[from..to];
                let (index, detour) =
                    route.travel.metrics[0].least_detour(query.stop, path, legs, &mut self.insertion.detours);
                (index, route.rate * detour + base)
            } else {
                self.cheapest_of_span(query, span, base, bound)
            };
            if cost < bound {
                best = Some(Insertion { slot: span.slot, place: span.from as usize + index, cost, judged: None });
                bound = cost;
            }
        }
        best
    }

    /// The index and the cost of the span's cheapest place, if that is under the bound. Most spans have no place whose
    /// detour is short enough, and the filters are not asked about those.
    #[inline(always)]
    fn cheapest_of_span(&mut self, query: &Query, span: &Span, base: f64, bound: f64) -> (usize, f64) {
        let route = &self.slots[span.slot.index()].data;
        let (from, to, travel) = (span.from as usize, span.to as usize, route.travel);
        self.insertion.make_room(to - from + 1);
        let Buffers { toward, away, costs, .. } = &mut self.insertion;
        let legs = &route.leg_costs()[from..to];
        let asked = Detours { legs, rate: route.rate, base, bound, toward: &mut toward[0], away: &mut away[0], costs };
        let run = travel.metrics[0].price_detours(query.stop, &route.path[from..=to], travel.symmetric, asked);
        if run.is_empty() {
            return (0, f64::INFINITY);
        }
        let order_dependent = &mut self.filters[self.order_free_filters..];
        let entries = &route.path[from + run.start..=from + run.end];
        for (index, metric) in travel.metrics.iter().enumerate().skip(1).filter(|_| !order_dependent.is_empty()) {
            metric.toward(query.stop, entries, &mut toward[index][run.start..]);
            if !travel.symmetric {
                metric.out_of(query.stop, entries, &mut away[index][run.start..]);
            }
        }
        let away = if travel.symmetric { &*toward } else { &*away };
        let mut asked = Places { bound, ..places(query, span, run.clone(), route, toward, away) };
        let costs = &mut costs[run.clone()];
        query.rule_out_skipped(span.slot, from + run.start, costs);
        let filters = order_dependent.len();
        for (index, filter) in order_dependent.iter_mut().enumerate() {
            asked.only_best = u32::from(index + 1 == filters);
            filter.places(&asked, costs);
        }
        let (index, cost) = argmin(costs);
        (run.start + index, cost)
    }

    /// Narrows the spans to where the filters might allow the stop.
    #[inline]
    fn screen(&mut self, query: &Query, spans: &mut Vec<Span>) {
        let max_penalty = self.relaxing.map_or(0.0, |relaxing| relaxing.max_penalty.min(query.bound).max(0.0));
        for filter in &mut self.filters {
            filter.screen(query.stop, query.prices, max_penalty, spans);
        }
    }

    /// Narrows the spans to where the filters might allow the stop without the rest of its job. Those in `ignored` are
    /// not asked.
    #[inline]
    pub fn screen_part(&mut self, stop: StopId, ignored: FilterSet, spans: &mut Vec<Span>) {
        for (index, filter) in self.filters.iter_mut().enumerate() {
            if !ignored.contains(index) {
                filter.screen(stop, NO_PRICES, self.relaxing.map_or(0.0, |relaxing| relaxing.max_penalty), spans);
            }
        }
    }

    /// The places of a screened span at which none of those filters refuses the stop. A place is passed over if its
    /// detour costs `max_detour` or more, unless a road is missing there, which another stop might make up for.
    #[inline]
    pub fn places_for_part(
        &mut self,
        stop: StopId,
        ignored: FilterSet,
        span: &Span,
        max_detour: f64,
    ) -> impl Iterator<Item = PartPlace> {
        let query = Query { stop, prices: NO_PRICES, bound: f64::INFINITY, skipped: &[], allows_unfinished: true };
        let len = self.price_places(&query, span, query.bound, Pricing::Part { ignored, max_detour }, 0).len();
        let Buffers { toward, away, costs, .. } = &self.insertion;
        let away = if self[span.slot].data.travel.symmetric { toward } else { away };
        let from = span.from as usize;
        let place = move |index: usize| PartPlace {
            place: from + index,
            leg_in: toward[0][index],
            leg_out: away[0][index + 1],
        };
        (0..len).filter(|&index| costs[index].is_finite()).map(place)
    }

    /// Writes the cost of each place of the span to the buffer, starting at `offset`, and returns those costs.
    ///
    /// The validators are taken to charge nothing, so these are lower bounds.
    #[inline]
    fn price_places(&mut self, query: &Query, span: &Span, bound: f64, pricing: Pricing, offset: usize) -> &[f64] {
        let stored = &self.slots[span.slot.index()];
        let route = &stored.data;
        let from = span.from as usize;
        let len = (span.to - span.from) as usize;
        let travel = route.travel;
        let entries = &route.path[from..=from + len];
        self.insertion.make_room(offset + len + 1);
        let Buffers { toward, away, costs, .. } = &mut self.insertion;
        let costs = &mut costs[offset..offset + len];
        let order_dependent = &mut self.filters[self.order_free_filters..];
        // The first metric is the cost. Order-free filters and validators read no distances or durations here.
        let has_no_reader =
            order_dependent.is_empty() && self.stack.cost_bounds.is_empty() && !self.stack.has_plan_publishers();
        let metrics = if has_no_reader { 1 } else { travel.metrics.len() };
        for (index, metric) in travel.metrics[..metrics].iter().enumerate() {
            metric.toward(query.stop, entries, &mut toward[index]);
            if !travel.symmetric {
                metric.out_of(query.stop, entries, &mut away[index]);
            }
        }
        let away = if travel.symmetric { &*toward } else { &*away };

        let legs = &route.leg_costs()[from..from + len];
        // A route that a filter refuses has no finite price, and must still have finite places for part of a job.
        let base = if matches!(pricing, Pricing::Part { .. }) { 0.0 } else { stored.base_price(span, query.prices) };
        for (cost, ((into, out), leg)) in costs.iter_mut().zip(toward[0].iter().zip(&away[0][1..]).zip(legs)) {
            *cost = route.rate * (into + out - leg) + base;
        }
        if let Pricing::Part { max_detour, .. } = pricing {
            for (cost, (&into, &out)) in costs.iter_mut().zip(toward[0].iter().zip(&away[0][1..])) {
                let is_worth_asking = (*cost < max_detour) | (into == NO_ROAD) | (out == NO_ROAD);
                *cost = if is_worth_asking { *cost } else { f64::INFINITY };
            }
            if costs.iter().all(|&cost| cost == f64::INFINITY) {
                return costs;
            }
        }
        query.rule_out_skipped(span.slot, from, costs);
        for (index, filter) in order_dependent.iter_mut().enumerate() {
            if matches!(pricing, Pricing::Part { ignored, .. } if ignored.contains(self.order_free_filters + index)) {
                continue;
            }
            let flags = self.stack.filters[self.order_free_filters + index].table.flags;
            let wants_only_bounds =
                matches!(pricing, Pricing::Part { .. } | Pricing::Bounds) && flags & FilterTable::BOUNDING != 0;
            let places = Places {
                only_best: 0,
                bound: if wants_only_bounds { f64::NEG_INFINITY } else { bound },
                ..places(query, span, 0..len, route, toward, away)
            };
            filter.places(&places, costs);
        }
        costs
    }

    /// What the validators would say of the route with the stop in that place.
    #[inline]
    fn validate_insertion(&mut self, slot: Slot, place: usize, stop: StopId, tolerated: u32) -> Evaluation {
        let route = &self[slot].data;
        let head = Piece::Forward(slot, 1..place + 1);
        let tail = Piece::Forward(slot, place + 1..route.path.len() - 1);
        self.assemble(route.vehicle, &[head, Piece::Stop(stop), tail]);
        self.validators.evaluate(&self.scratch, tolerated)
    }
}

/// The question about the cheapest of a run of a span's places. `toward` and `away` hold the span's legs, as in
/// [`Buffers`].
#[inline(always)]
fn places(
    query: &Query,
    span: &Span,
    run: Range<usize>,
    route: &RouteData,
    toward: &[Vec<f64>; 3],
    away: &[Vec<f64>; 3],
) -> Places {
    let travel = route.travel;
    Places {
        slot: span.slot,
        stop: query.stop,
        from: span.from + run.start as u32,
        only_best: 1,
        bound: query.bound,
        prices: query.prices,
        route: route.raw(&[]),
        distances_in: Slice::new(&toward[travel.distance][run.clone()]),
        durations_in: Slice::new(&toward[travel.duration][run.clone()]),
        distances_out: Slice::new(&away[travel.distance][run.start + 1..=run.end]),
        durations_out: Slice::new(&away[travel.duration][run.start + 1..=run.end]),
    }
}

/// The index and the value of the lowest cost. The first wins a tie, and the value is infinite if there are no costs.
#[inline]
fn argmin(costs: &[f64]) -> (usize, f64) {
    let mut place = 0;
    let mut least = f64::INFINITY;
    for (index, &cost) in costs.iter().enumerate() {
        place = std::hint::select_unpredictable(cost < least, index, place);
        least = if cost < least { cost } else { least };
    }
    (place, least)
}
