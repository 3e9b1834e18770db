//! A summary's filter: every head and tail of a route is kept, so an insertion takes two joins.

use myrmex_abi::{Prices, Span, Step};

use super::{Change, Engine, Part, Places, keep};
use crate::{Leg, Route, StopId, Summary, VehicleId, Verdict};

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
        let (rule, vehicle, last) = (&self.0, known.vehicle, known.heads.len() - 1);
        if !rule.may_take(vehicle, &known.heads[last], stop) {
            return false;
        }
        let (from, to) = (span.from as usize, span.to as usize);
        let to = from + leading(&known.heads[from..to], |head| rule.may_follow(vehicle, head, stop));
        let from = to - leading(&known.tails[last - to..last - from], |tail| rule.may_precede(vehicle, stop, tail));
        (span.from, span.to) = (from as u32, to as u32);
        from < to
    }

    #[inline]
    fn places(&self, known: &Self::Known, places: &Places, costs: &mut [f64]) {
        let (rule, vehicle) = (&self.0, known.vehicle);
        let stop = rule.of_stop(vehicle, places.stop);
        let heads = &known.heads[places.from..][..costs.len()];
        let tails = &known.tails[..known.tails.len() - 1 - places.from];
        places.price(costs, |index, leg_in, leg_out| {
            let head = rule.join(vehicle, &heads[index], leg_in, &stop);
            rule.allowed(vehicle, &rule.join(vehicle, &head, leg_out, &tails[tails.len() - 1 - index]))
        });
    }

    #[inline]
    fn trial(&self, head: &Part<Self::Known>, steps: &[Step], exit: Leg, tail: &Part<Self::Known>) -> Verdict {
        let (rule, vehicle) = (&self.0, head.route.vehicle);
        let add = |so_far, step: &Step| rule.join(vehicle, &so_far, step.leg, &rule.of_stop(vehicle, step.stop));
        let so_far = steps.iter().fold(head.known.heads[head.len - 1].clone(), add);
        rule.allowed(vehicle, &rule.join(vehicle, &so_far, exit, &tail.known.tails[tail.len - 1]))
    }
}

/// How many items pass the test, which passes none after the first that it fails. Looking at the
/// last one first lets the compiler drop the search for a rule that has no such test.
#[inline]
fn leading<T>(items: &[T], passes: impl Fn(&T) -> bool) -> usize {
    if items.last().is_none_or(&passes) { items.len() } else { items.partition_point(passes) }
}
