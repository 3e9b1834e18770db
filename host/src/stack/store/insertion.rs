//! The cheapest place for one stop: the question that the search asks most.

use myrmex_abi::{Places, Prices, Slice, Slot, Span};

use super::{Evaluation, Piece, Store, StoredRoute};
use crate::problem::StopId;
use crate::stack::SuccessRate;

/// How many allowed places the validators are asked about, in the hope of one that they price lower.
const PRICED_PLACES: usize = 6;
/// How many places they may refuse before the stop counts as not fitting.
const REFUSED_PLACES: usize = 48;

/// A stop that looks for a place.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub stop: StopId,
    pub prices: Prices,
    /// Only a place that adds less is of use.
    pub bound: f64,
    /// Places to overlook.
    pub skipped: &'a [(Slot, usize)],
    /// Validators' refusals are priced as incomplete also where they are new.
    pub allows_unfinished: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    pub slot: Slot,
    /// The entry of the path that the stop comes after.
    pub place: usize,
    /// What it adds to the route's price.
    pub cost: f64,
    /// For [`Store::insert`].
    pub judged: Option<Evaluation>,
}

#[derive(Default)]
pub(super) struct Buffers {
    /// By metric: the legs to the stop from each entry of a span, and from the stop to each.
    toward: [Vec<f64>; 3],
    away: [Vec<f64>; 3],
    costs: Vec<f64>,
    room: Vec<f64>,
    open: Vec<Open>,
    second_tries: SuccessRate,
}

/// A span whose places the validators have yet to see.
struct Open {
    span: Span,
    /// Where its costs start in the buffer.
    offset: usize,
    /// Its cheapest place left, and that one's cost.
    best: (usize, f64),
    /// What the validators charge for the route as it is. Most places change little of that.
    charged: f64,
    refusals: u32,
}

impl StoredRoute<'_> {
    /// What an insertion in the span adds beside its detour and the prices of the new route.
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

    /// The place in the spans that adds least to its route's price. The spans are used up.
    #[inline]
    pub fn cheapest(&mut self, query: &Query, spans: &mut Vec<Span>) -> Option<Insertion> {
        self.screen(query, spans);
        if self.judge.is_needed() {
            return self.cheapest_judged(query, spans);
        }
        let (mut best, mut bound) = (None, query.bound);
        let travel_decides = self.order_free == self.filters.len() && query.skipped.is_empty();
        for span in spans.iter() {
            let stored = &self.slots[span.slot.index()];
            let (data, from, to) = (&stored.data, span.from as usize, span.to as usize);
            let base = stored.base_price(span, query.prices);

            let (index, cost) = if travel_decides && data.travel.symmetric {
                let (path, legs) = (&data.path[from..=to], &data.leg_costs()[from..to]);
                let (index, detour) =
                    data.travel.metrics[0].least_detour(query.stop, path, legs, &mut self.insertion.room);
                (index, data.rate * detour + base)
            } else {
                least(self.price_places(query, span, bound, true, 0))
            };
            if cost < bound {
                best = Some(Insertion { slot: span.slot, place: span.from as usize + index, cost, judged: None });
                bound = cost;
            }
        }
        best
    }

    /// Narrows the spans to where the filters might allow the stop.
    #[inline]
    pub fn screen(&mut self, query: &Query, spans: &mut Vec<Span>) {
        for filter in &mut self.filters {
            filter.screen(query.stop, query.prices, spans);
        }
    }

    /// What each place of a screened span adds to the route's price by the filters' word: infinite
    /// where one refuses, and at least the bound where it has not been worked out.
    pub fn places(&mut self, query: &Query, span: &Span) -> &[f64] {
        self.price_places(query, span, query.bound, false, 0)
    }

    /// The validators are taken to cost nothing, so their verdict can only add to these costs.
    #[inline]
    fn price_places(&mut self, query: &Query, span: &Span, bound: f64, only_best: bool, offset: usize) -> &[f64] {
        let stored = &self.slots[span.slot.index()];
        let (data, from, len) = (&stored.data, span.from as usize, (span.to - span.from) as usize);
        let (travel, entries) = (data.travel, &data.path[from..=from + len]);
        let Buffers { toward, away, costs, .. } = &mut self.insertion;
        if costs.len() < offset + len + 1 {
            toward
                .iter_mut()
                .chain(&mut *away)
                .chain([&mut *costs])
                .for_each(|buffer| buffer.resize(2 * (offset + len + 1), 0.0));
        }
        let costs = &mut costs[offset..offset + len];
        let ordered = &mut self.filters[self.order_free..];
        let lanes = if ordered.is_empty() { 1 } else { travel.metrics.len() };
        for (lane, metric) in travel.metrics[..lanes].iter().enumerate() {
            metric.toward(query.stop, entries, &mut toward[lane]);
            if !travel.symmetric {
                metric.out_of(query.stop, entries, &mut away[lane]);
            }
        }
        let away = if travel.symmetric { &*toward } else { &*away };

        let legs = &data.leg_costs()[from..from + len];
        let base = stored.base_price(span, query.prices);
        for (cost, ((into, out), leg)) in costs.iter_mut().zip(toward[0].iter().zip(&away[0][1..]).zip(legs)) {
            *cost = data.rate * (into + out - leg) + base;
        }
        for &(slot, place) in query.skipped {
            if slot == span.slot && (from..from + len).contains(&place) {
                costs[place - from] = f64::INFINITY;
            }
        }
        let last = ordered.len();
        for (index, filter) in ordered.iter_mut().enumerate() {
            let places = Places {
                slot: span.slot,
                stop: query.stop,
                from: span.from,
                only_best: u32::from(only_best && index + 1 == last),
                bound,
                prices: query.prices,
                route: data.raw(&[]),
                distances_in: Slice::new(&toward[travel.distance][..len]),
                durations_in: Slice::new(&toward[travel.duration][..len]),
                distances_out: Slice::new(&away[travel.distance][1..=len]),
                durations_out: Slice::new(&away[travel.duration][1..=len]),
            };
            filter.places(&places, costs);
        }
        costs
    }

    /// Asks the validators about the best-ranked place first, and about the next only if it could do better.
    fn cheapest_judged(&mut self, query: &Query, spans: &[Span]) -> Option<Insertion> {
        let mut open = std::mem::take(&mut self.insertion.open);
        open.clear();
        let mut offset = 0;
        for &span in spans {
            let best = least(self.price_places(query, &span, query.bound, false, offset));
            let charged = self[span.slot].evaluation.cost - self[span.slot].filtered.cost;
            open.push(Open { span, offset, best, charged, refusals: 0 });
            offset += (span.to - span.from) as usize;
        }
        let (mut best, mut bound, mut priced, mut refused) = (None, query.bound, 0, 0);
        while priced < PRICED_PLACES && refused < REFUSED_PLACES {
            let hopeful = open.iter_mut().filter(|open| open.best.1 < bound);
            let Some(next) = hopeful.min_by(|a, b| (a.best.1 + a.charged).total_cmp(&(b.best.1 + b.charged))) else {
                break;
            };
            let (slot, place) = (next.span.slot, next.span.from as usize + next.best.0);
            let (vehicle, end) = (self[slot].data.vehicle, self[slot].data.path.len() - 1);
            let tolerated = if query.allows_unfinished { u32::MAX } else { self[slot].evaluation.validator_refusals };
            self.lay(
                vehicle,
                &[Piece::Forward(slot, 1..place + 1), Piece::Stop(query.stop), Piece::Forward(slot, place + 1..end)],
            );
            let judged = self.judge.judge(&self.scratch, tolerated);
            let fits = judged.validator_refusals <= tolerated;
            let cost = next.best.1 + judged.price(query.prices);
            if fits && cost < bound {
                (best, bound) = (Some(Insertion { slot, place, cost, judged: Some(judged) }), cost);
            }
            priced += usize::from(fits);
            refused += usize::from(!fits);

            // Where a refusal is about the route and not the place, its other places are a waste of calls.
            let Buffers { costs, second_tries, .. } = &mut self.insertion;
            if next.refusals == 1 {
                second_tries.record(fits);
            }
            next.refusals += u32::from(!fits || next.refusals > 0);
            let costs = &mut costs[next.offset..][..(next.span.to - next.span.from) as usize];
            costs[next.best.0] = f64::INFINITY;
            next.best = if fits || second_tries.worth_trying() { least(costs) } else { (0, f64::INFINITY) };
        }
        self.insertion.open = open;
        best
    }
}

/// The index and value of the first of the lowest costs.
#[inline]
fn least(costs: &[f64]) -> (usize, f64) {
    let (mut place, mut least) = (0, f64::INFINITY);
    for (index, &cost) in costs.iter().enumerate() {
        place = std::hint::select_unpredictable(cost < least, index, place);
        least = if cost < least { cost } else { least };
    }
    (place, least)
}
