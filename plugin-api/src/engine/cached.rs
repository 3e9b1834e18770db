//! The filter of an [`Incremental`] rule: bounds for all places first, and then exact answers for the best.

use myrmex_abi::{Prices, Span, Step};

use super::{Change, Engine, Part, Places};
use crate::{Incremental, Leg, Route, RouteChange, Splice, SpliceEnd, StopId, Verdict};

pub(crate) struct Cached<R>(pub R);

impl<R: Incremental> Cached<R> {
    /// Asks a question about the route with the stop in the place that has this index in the run.
    #[inline(always)]
    fn ask<T>(cache: &R::Cache, places: &Places, index: usize, question: impl FnOnce(&Splice<R::Cache>) -> T) -> T {
        let leg = |[distances, durations]: [&[f64]; 2]| Leg { distance: distances[index], duration: durations[index] };
        let end = |entry| SpliceEnd { route: &places.route, cache, entry };
        let middle = &[Step { leg: leg(places.legs_in), stop: places.stop }];
        let place = places.from + index;
        question(&Splice { head: end(place), middle, exit: leg(places.legs_out), tail: end(place + 1) })
    }

    #[inline(always)]
    fn least_cost(&self, cache: &R::Cache, places: &Places, index: usize) -> f64 {
        let least = Self::ask(
            cache,
            places,
            index,
            #[inline(always)]
            |splice| self.0.least_cost(splice),
        );
        if least.is_nan() {
            crate::fail("answered NaN");
        }
        least
    }

    /// The place's exact cost, where `cost` has its lower bound added. It may be infinite instead of `bound` or more.
    #[inline(never)]
    fn exact_cost(&self, cache: &R::Cache, places: &Places, index: usize, cost: f64, bound: f64) -> f64 {
        let without_rule = cost - self.least_cost(cache, places, index);
        let verdict = Self::ask(cache, places, index, |splice| self.0.judge_splice(splice, bound - without_rule));
        without_rule + verdict.price(places.prices)
    }

    /// Works out places in the order of their bounds, until no other can be cheaper. All but the best become infinite.
    #[inline]
    fn keep_only_best(&self, cache: &R::Cache, places: &Places, costs: &mut [f64]) {
        let mut best = None;
        let mut bound = places.bound;
        loop {
            let mut next = None;
            let mut least = bound;
            for (index, &cost) in costs.iter().enumerate() {
                if cost < least {
                    next = Some(index);
                    least = cost;
                }
            }
            let Some(index) = next else { break };
            let exact = self.exact_cost(cache, places, index, least, bound);
            costs[index] = f64::INFINITY;
            if exact < bound {
                best = Some(index);
                bound = exact;
            }
        }
        if let Some(index) = best {
            costs.fill(f64::INFINITY);
            costs[index] = bound;
        }
    }
}

impl<R: Incremental> Engine for Cached<R> {
    type Known = R::Cache;

    fn judge(&self, route: &Route) -> Verdict {
        self.0.judge(route)
    }

    #[inline]
    fn update(&self, known: &mut R::Cache, source: Option<&R::Cache>, change: &Change) -> Verdict {
        self.0.update(known, &RouteChange { route: &change.route, source, head: change.head, tail: change.tail })
    }

    #[inline]
    fn screen(&self, known: &R::Cache, stop: StopId, _: Prices, span: &mut Span) -> bool {
        let places = self.0.narrow(known, stop, span.from as usize..span.to as usize);
        span.from = places.start as u32;
        span.to = places.end as u32;
        !places.is_empty()
    }

    #[inline]
    fn places(&self, known: &R::Cache, places: &Places, costs: &mut [f64]) {
        let wants_only_bounds = places.bound == f64::NEG_INFINITY;
        let worth_a_look = if wants_only_bounds { f64::INFINITY } else { places.bound };
        for (index, cost) in costs.iter_mut().enumerate().filter(|(_, cost)| **cost < worth_a_look) {
            *cost += self.least_cost(known, places, index);
        }
        if places.only_best {
            return self.keep_only_best(known, places, costs);
        }
        for (index, cost) in costs.iter_mut().enumerate().filter(|(_, cost)| **cost < places.bound) {
            *cost = self.exact_cost(known, places, index, *cost, places.bound);
        }
    }

    #[inline]
    fn trial(&self, head: &Part<R::Cache>, middle: &[Step], exit: Leg, tail: &Part<R::Cache>) -> Verdict {
        let head = SpliceEnd { route: &head.route, cache: head.known, entry: head.len - 1 };
        let tail = SpliceEnd { route: &tail.route, cache: tail.known, entry: tail.route.path.len() - tail.len };
        let splice = Splice { head, middle, exit, tail };
        if self.0.least_cost(&splice) == f64::INFINITY {
            return Verdict::refused(String::new);
        }
        self.0.judge_splice(&splice, f64::INFINITY)
    }
}
