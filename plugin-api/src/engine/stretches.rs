//! A summary's filter: every head and tail of a route is kept, so an insertion takes two joins.

use std::hint::select_unpredictable;

use myrmex_abi::{Prices, Span, Step};

use super::{Change, Engine, Lenient, Part, Places, RelaxedEngine, keep};
use crate::{Leg, RelaxedSummary, Route, StopId, Summary, VehicleId, Verdict};

pub(crate) struct Stretches<S>(pub S);

pub(crate) struct Known<T> {
    vehicle: VehicleId,
    /// Entry `i` sums up the first `i + 1` entries of the path.
    heads: Vec<T>,
    /// Entry `i` sums up the last `i + 1`, so that a change further up the route moves nothing.
    tails: Vec<T>,
}

impl<T> Default for Known<T> {
    fn default() -> Self {
        Self { vehicle: VehicleId::NONE, heads: Vec::new(), tails: Vec::new() }
    }
}

impl<T> Known<T> {
    /// Keeps the span's places whose head and tail pass these tests, and returns whether any is left. A test that fails
    /// a head or a tail must fail every longer one.
    #[inline(always)]
    fn narrow(&self, span: &mut Span, may_follow: impl Fn(&T) -> bool, may_precede: impl Fn(&T) -> bool) -> bool {
        let (from, to, last) = (span.from as usize, span.to as usize, self.heads.len() - 1);
        let (heads, tails) = (&self.heads[from..to], &self.tails[last - to..last - from]);
        let (Some(longest_head), Some(longest_tail)) = (heads.last(), tails.last()) else { return false };
        // This also lets the compiler drop the search for a rule that has no such tests.
        if may_follow(longest_head) & may_precede(longest_tail) {
            return true;
        }
        // Two binary searches in step, without a branch that depends on the data.
        let (mut head, mut tail, mut size) = (0, 0, heads.len());
        while size > 1 {
            let half = size / 2;
            head = select_unpredictable(may_follow(&heads[head + half]), head + half, head);
            tail = select_unpredictable(may_precede(&tails[tail + half]), tail + half, tail);
            size -= half;
        }
        span.to = (from + head + usize::from(may_follow(&heads[head]))) as u32;
        span.from = (to - tail - usize::from(may_precede(&tails[tail]))) as u32;
        span.from < span.to
    }
}

impl<S: Summary> Stretches<S> {
    /// Prices the places by the rule's verdicts, after `adjust` has had its say on each.
    #[inline(always)]
    fn price(
        &self,
        known: &Known<S::Stretch>,
        places: &Places,
        costs: &mut [f64],
        adjust: impl Fn(Verdict) -> Verdict,
    ) {
        let (rule, vehicle) = (&self.0, known.vehicle);
        let stop = rule.of_stop(vehicle, places.stop);
        let heads = &known.heads[places.from..][..costs.len()];
        let tails = &known.tails[..known.tails.len() - 1 - places.from];
        places.price(costs, |index, leg_in, leg_out| {
            let head = rule.join(vehicle, &heads[index], leg_in, &stop);
            adjust(rule.allowed(vehicle, &rule.join(vehicle, &head, leg_out, &tails[tails.len() - 1 - index])))
        });
    }
}

impl<S: Summary> Engine for Stretches<S> {
    type Known = Known<S::Stretch>;

    fn judge(&self, route: &Route) -> Verdict {
        self.0.judge(route)
    }

    #[inline]
    fn update(&self, known: &mut Self::Known, source: Option<&Self::Known>, change: &Change) -> Verdict {
        let (rule, route) = (&self.0, &change.route);
        let (vehicle, path, last) = (route.vehicle, route.path, route.path.len() - 1);
        known.vehicle = vehicle;
        keep(&mut known.heads, source.map(|source| &source.heads), change.head);
        keep(&mut known.tails, source.map(|source| &source.tails), change.tail);
        if known.heads.is_empty() {
            known.heads.push(rule.of_stop(vehicle, path[0]));
        }
        if known.tails.is_empty() {
            known.tails.push(rule.of_stop(vehicle, path[last]));
        }

        let done = known.heads.len();
        let mut head = known.heads[done - 1].clone();
        known.heads.extend(route.legs(done - 1, last).zip(&path[done..]).map(move |(leg, &stop)| {
            head = rule.join(vehicle, &head, leg, &rule.of_stop(vehicle, stop));
            head.clone()
        }));

        let left = path.len() - known.tails.len();
        let mut tail = known.tails[known.tails.len() - 1].clone();
        known.tails.extend(route.legs(0, left).zip(&path[..left]).rev().map(move |(leg, &stop)| {
            tail = rule.join(vehicle, &rule.of_stop(vehicle, stop), leg, &tail);
            tail.clone()
        }));
        rule.allowed(vehicle, &known.heads[last])
    }

    #[inline]
    fn screen(&self, known: &Self::Known, stop: StopId, _: Prices, span: &mut Span) -> bool {
        let (rule, vehicle) = (&self.0, known.vehicle);
        rule.may_take(vehicle, &known.heads[known.heads.len() - 1], stop)
            && known.narrow(
                span,
                |head| rule.may_follow(vehicle, head, stop),
                |tail| rule.may_precede(vehicle, stop, tail),
            )
    }

    #[inline]
    fn places(&self, known: &Self::Known, places: &Places, costs: &mut [f64]) {
        self.price(known, places, costs, |verdict| verdict);
    }

    #[inline]
    fn trial(&self, head: &Part<Self::Known>, steps: &[Step], exit: Leg, tail: &Part<Self::Known>) -> Verdict {
        let (rule, vehicle) = (&self.0, head.route.vehicle);
        let add = |so_far, step: &Step| rule.join(vehicle, &so_far, step.leg, &rule.of_stop(vehicle, step.stop));
        let so_far = steps.iter().fold(head.known.heads[head.len - 1].clone(), add);
        rule.allowed(vehicle, &rule.join(vehicle, &so_far, exit, &tail.known.tails[tail.len - 1]))
    }
}

impl<R: RelaxedSummary> RelaxedEngine for Stretches<Lenient<R>> {
    fn usual_excess(&self) -> f64 {
        self.0.0.usual_excess()
    }

    #[inline]
    fn screen_at(&self, known: &Self::Known, stop: StopId, price: f64, max_penalty: f64, span: &mut Span) -> bool {
        let (rule, vehicle) = (&self.0.0, known.vehicle);
        known.narrow(
            span,
            |head| price * rule.excess_after(vehicle, head, stop) <= max_penalty,
            |tail| price * rule.excess_before(vehicle, stop, tail) <= max_penalty,
        )
    }

    #[inline]
    fn places_at(&self, known: &Self::Known, places: &Places, price: f64, costs: &mut [f64]) {
        self.price(known, places, costs, |verdict| verdict.plus(price * verdict.raw.excess()));
    }
}
