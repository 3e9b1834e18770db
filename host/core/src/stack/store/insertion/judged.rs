//! Cheapest insertion of one stop, where validators have the last word on a place.

use myrmex_abi::{FilterTable, Span};

use super::{Buffers, Insertion, PRICED_PLACES, Pricing, Query, Store};
use crate::problem::Leg;
use crate::stack::validators::ANY_REFUSALS;

/// The search for a place gives up once the validators have refused this many.
const REFUSED_PLACES: usize = 48;

/// A span with places that the validators have not been asked about yet.
#[derive(Default)]
pub(super) struct Candidate {
    span: Span,
    /// Where the costs of its places start in [`Buffers::costs`].
    offset: usize,
    /// The place to try next, counted from the start of the span.
    best_index: usize,
    /// The least that this place can cost. It is infinite once no place is left to try.
    least_cost: f64,
    /// What this place is likely to cost.
    estimate: f64,
    /// What the validators charge for the route without the stop.
    validator_cost: f64,
    /// How many of its places have been tried since the first refusal, counting the refused one.
    tries_since_refusal: u32,
}

impl Candidate {
    /// Moves on to the place that is likely to be the cheapest, among those that may cost less than `bound`.
    fn choose(&mut self, bound: f64, buffers: &Buffers) {
        let places = self.offset..self.offset + (self.span.to - self.span.from) as usize;
        self.least_cost = f64::INFINITY;
        self.estimate = f64::INFINITY;
        for (index, (cost, &charge)) in
            buffers.costs[places.clone()].iter().zip(&buffers.least_charges[places]).enumerate()
        {
            // An insertion seldom lowers what the validators charge, however loose their bounds are.
            let estimate = cost + if charge > 0.0 { charge.max(self.validator_cost) } else { self.validator_cost };
            if estimate < self.estimate && cost + charge < bound {
                self.best_index = index;
                self.least_cost = cost + charge;
                self.estimate = estimate;
            }
        }
    }

    /// Drops the place that was just tried, and moves on to the next best.
    ///
    /// A refusal is often about the route as a whole, and then its other places are a waste of calls. So they are tried
    /// only as often as second tries have been succeeding.
    fn advance(&mut self, fits: bool, bound: f64, buffers: &mut Buffers) {
        if self.tries_since_refusal == 1 {
            buffers.second_tries.record(fits);
        }
        if !fits || self.tries_since_refusal > 0 {
            self.tries_since_refusal += 1;
        }
        buffers.costs[self.offset + self.best_index] = f64::INFINITY;
        let goes_on = fits || buffers.second_tries.worth_trying();
        if goes_on {
            self.choose(bound, buffers);
        } else {
            self.least_cost = f64::INFINITY;
        }
    }
}

impl Store<'_> {
    /// Asks the validators about the best-ranked place first, and about another only if it could still do better.
    pub(super) fn cheapest_judged(&mut self, query: &Query, spans: &[Span]) -> Option<Insertion> {
        let mut candidates = std::mem::take(&mut self.insertion.candidates);
        candidates.clear();
        let mut offset = 0;
        for &span in spans {
            self.price_places(query, &span, query.bound, Pricing::Bounds, offset);
            self.bound_places(query, &span, offset);
            let validator_cost = self[span.slot].evaluation.cost - self[span.slot].filtered.cost;
            let mut candidate = Candidate { span, offset, validator_cost, ..Candidate::default() };
            candidate.choose(query.bound, &self.insertion);
            candidates.push(candidate);
            offset += (span.to - span.from) as usize;
        }
        let mut best = None;
        let mut bound = query.bound;
        let (mut priced, mut refused) = (0, 0);
        let has_only_bounds = self.stack.filters.last().is_some_and(|it| it.table.flags & FilterTable::BOUNDING != 0);
        while priced < PRICED_PLACES && refused < REFUSED_PLACES {
            let promising = candidates.iter_mut().filter(|candidate| candidate.least_cost < bound);
            let Some(next) = promising.min_by(|a, b| a.estimate.total_cmp(&b.estimate)) else { break };
            let slot = next.span.slot;
            let place = next.span.from as usize + next.best_index;
            let index = next.offset + next.best_index;
            if has_only_bounds {
                // The buffer is free from `offset` on.
                let span = Span { from: place as u32, to: place as u32 + 1, ..next.span };
                self.insertion.costs[index] = self.price_places(query, &span, bound, Pricing::All, offset)[0];
                if self.insertion.costs[index] + self.insertion.least_charges[index] >= bound {
                    self.insertion.costs[index] = f64::INFINITY;
                    next.choose(bound, &self.insertion);
                    continue;
                }
            }
            let tolerated =
                if query.allows_unfinished { ANY_REFUSALS } else { self[slot].evaluation.validator_refusals };
            let judged = self.validate_insertion(slot, place, query.stop, tolerated);
            let fits = judged.validator_refusals <= tolerated;
            let cost = self.insertion.costs[index] + judged.price(query.prices);
            if fits && cost < bound {
                best = Some(Insertion { slot, place, cost, judged: Some(judged) });
                bound = cost;
                self.bounds.expect(&self.scratch, self.validators.values.latest());
            }
            priced += usize::from(fits);
            refused += usize::from(!fits);
            next.advance(fits, bound, &mut self.insertion);
            // A span whose likeliest place is ruled out may have another with a lower bound.
            for outbid in candidates.iter_mut().filter(|it| it.least_cost >= bound && it.least_cost.is_finite()) {
                outbid.choose(bound, &self.insertion);
            }
        }
        self.insertion.candidates = candidates;
        best
    }

    /// Writes the least that the validators charge for each place of a span that has just been priced at `offset`.
    /// Its legs to and from the stop are still in the buffers.
    fn bound_places(&mut self, query: &Query, span: &Span, offset: usize) {
        let route = &self.slots[span.slot.index()].data;
        let Buffers { toward, away, costs, least_charges, .. } = &mut self.insertion;
        let costs = &costs[offset..offset + (span.to - span.from) as usize];
        least_charges.truncate(offset);
        least_charges.resize(offset + costs.len(), 0.0);
        if !self.bounds.apply_to(route) || self.stack.problem().is_depot(query.stop) {
            return;
        }
        let open = || (0..costs.len()).filter(|&index| costs[index] < query.bound);
        let travel = route.travel;
        let away = if travel.symmetric { &*toward } else { &*away };
        for index in open() {
            let place = span.from as usize + index;
            let added = |metric: usize| toward[metric][index] + away[metric][index + 1] - route.legs[metric][place];
            self.bounds.add_detour([place], Leg { distance: added(travel.distance), duration: added(travel.duration) });
        }
        for (index, &charge) in open().zip(self.bounds.least_costs(span.slot, route, &[query.stop])) {
            least_charges[offset + index] = charge;
        }
    }
}
