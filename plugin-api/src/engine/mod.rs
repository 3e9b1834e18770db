//! Derives a filter's fast answers from a [`Fold`](crate::Fold), a [`Summary`](crate::Summary) or an
//! [`Incremental`](crate::Incremental) rule.

mod cached;
mod folded;
mod order_free;
mod relaxed;
mod stretches;

pub(crate) use cached::Cached;
pub(crate) use folded::Folded;
use myrmex_abi::{Prices, Slot, Span, Step};
pub(crate) use order_free::OrderFree;
pub(crate) use relaxed::{Lenient, RelaxedEngine};
pub(crate) use stretches::Stretches;

use crate::{Leg, Route, StopId, Verdict};

/// `filter/1` in safe terms. The ABI documents each question.
pub(crate) trait Engine: Send + Sync + 'static {
    /// What is remembered about the route in one slot.
    type Known: Default + Send;

    fn judge(&self, route: &Route) -> Verdict;

    /// `source` is `None` where it is the slot itself, or where there is none.
    fn update(&self, known: &mut Self::Known, source: Option<&Self::Known>, change: &Change) -> Verdict;

    /// Narrows the span or adds to its cost. False drops it.
    fn screen(&self, known: &Self::Known, stop: StopId, prices: Prices, span: &mut Span) -> bool;

    fn places(&self, known: &Self::Known, places: &Places, costs: &mut [f64]);

    fn trial(&self, head: &Part<Self::Known>, steps: &[Step], exit: Leg, tail: &Part<Self::Known>) -> Verdict;
}

pub(crate) struct Change<'a> {
    pub head: usize,
    pub tail: usize,
    pub route: Route<'a>,
}

pub(crate) struct Part<'a, K> {
    pub slot: Slot,
    pub known: &'a K,
    pub len: usize,
    pub route: Route<'a>,
}

pub(crate) struct Places<'a> {
    pub stop: StopId,
    pub from: usize,
    pub only_best: bool,
    pub bound: f64,
    pub prices: Prices,
    pub route: Route<'a>,
    /// Distances and durations.
    pub legs_in: [&'a [f64]; 2],
    pub legs_out: [&'a [f64]; 2],
}

impl Places<'_> {
    /// Returns a function that gives the legs to the stop and on from it, for each of so many places of the run.
    #[inline(always)]
    pub fn legs(&self, count: usize) -> impl Fn(usize) -> (Leg, Leg) {
        let [legs_in, legs_out] = [self.legs_in, self.legs_out].map(|legs| legs.map(|run| &run[..count]));
        #[inline(always)]
        move |index| {
            let leg =
                |[distances, durations]: [&[f64]; 2]| Leg { distance: distances[index], duration: durations[index] };
            (leg(legs_in), leg(legs_out))
        }
    }

    /// Prices each place that could still win. `verdict` gets the place's index in the run, and its two legs.
    #[inline]
    fn price(&self, costs: &mut [f64], verdict: impl Fn(usize, Leg, Leg) -> Verdict) {
        let legs = self.legs(costs.len());
        let mut bound = self.bound;
        for (index, cost) in costs.iter_mut().enumerate() {
            if *cost < bound {
                let (leg_in, leg_out) = legs(index);
                *cost += verdict(index, leg_in, leg_out).price(self.prices);
                if self.only_best && *cost < bound {
                    bound = *cost;
                }
            }
        }
    }
}

/// Makes `kept` the first `len` items of `source`, or of itself.
#[inline]
pub(crate) fn keep<T: Clone>(kept: &mut Vec<T>, source: Option<&Vec<T>>, len: usize) {
    match source {
        Some(source) => {
            kept.clear();
            kept.extend_from_slice(&source[..len]);
        }
        None => kept.truncate(len),
    }
}
