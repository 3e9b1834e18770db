//! The filter of an [`Incremental`] rule: bounds for all places first, and then exact answers for the best.

use std::cell::RefCell;

use myrmex_abi::{Prices, Span, Step};

use super::{Change, Engine, Part, Places};
use crate::{Incremental, Leg, Route, RouteChange, Splice, SpliceEnd, StopId, Verdict};

/// A route's most promising place is passed over only if it loses even with this share of the usual shortfall.
const SURE_SHARE: f64 = 0.7;

pub(crate) struct Cached<R>(pub R);

impl<R: Incremental> Cached<R> {
    /// A function of its own, so that the compiler knows that writing costs changes nothing else.
    #[inline(never)]
    fn price_places(&self, cache: &R::Cache, places: &Places, costs: &mut [f64]) {
        let least_cost = self.0.least_cost(cache, &places.route, places.stop);
        let legs = places.legs(costs.len());

        let wants_only_bounds = places.bound == f64::NEG_INFINITY;
        let shortfall = if wants_only_bounds || places.only_best { self.0.usual_shortfall(cache) } else { 0.0 };
        let worth_a_look = if wants_only_bounds { f64::INFINITY } else { places.bound };
        PROMISING.with_borrow_mut(|promising| {
            promising.clear();
            for (index, cost) in costs.iter_mut().enumerate() {
                if *cost < worth_a_look {
                    let without_rule = *cost;
                    let limit = worth_a_look - without_rule;
                    let (leg_in, leg_out) = legs(index);
                    let least = least_cost(places.from + index, leg_in, leg_out, limit);
                    if least.is_nan() {
                        crate::fail("answered NaN");
                    }
                    *cost += least;
                    if wants_only_bounds {
                        *cost += SURE_SHARE * shortfall;
                    } else if *cost < places.bound {
                        promising.push(Promising { index, least: *cost, without_rule });
                    }
                }
            }
            let mut bound = places.bound;
            let mut expected = SURE_SHARE * shortfall;
            while let Some(Promising { index, least, without_rule }) = take_least(promising) {
                if least + std::mem::replace(&mut expected, shortfall) >= bound {
                    // A bound that equals the best cost must not be taken for that cost.
                    costs[index] = f64::INFINITY;
                    promising.drain(..).for_each(|other| costs[other.index] = f64::INFINITY);
                    break;
                }
                let end = |entry| SpliceEnd { route: &places.route, cache, entry };
                let (leg, exit) = legs(index);
                let middle = &[Step { leg, stop: places.stop }];
                let place = places.from + index;
                let splice = Splice { head: end(place), middle, exit, tail: end(place + 1) };
                costs[index] = without_rule + self.0.judge_splice(&splice, bound - without_rule).price(places.prices);
                if places.only_best && costs[index] < bound {
                    bound = costs[index];
                }
            }
        });
    }
}

/// A place whose lower bound does not rule it out.
struct Promising {
    index: usize,
    /// Its cost with the rule's lower bound.
    least: f64,
    without_rule: f64,
}

thread_local! {
    /// Keeping the list saves an allocation for each question.
    static PROMISING: RefCell<Vec<Promising>> = const { RefCell::new(Vec::new()) };
}

/// Mostly only one or two places are taken, so sorting them all would not pay.
#[inline]
fn take_least(places: &mut Vec<Promising>) -> Option<Promising> {
    let least =
        (0..places.len()).reduce(|best, index| if places[index].least < places[best].least { index } else { best })?;
    Some(places.swap_remove(least))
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
        self.price_places(known, places, costs);
    }

    #[inline]
    fn trial(&self, head: &Part<R::Cache>, middle: &[Step], exit: Leg, tail: &Part<R::Cache>) -> Verdict {
        let head = SpliceEnd { route: &head.route, cache: head.known, entry: head.len - 1 };
        let tail = SpliceEnd { route: &tail.route, cache: tail.known, entry: tail.route.path.len() - tail.len };
        self.0.judge_splice(&Splice { head, middle, exit, tail }, f64::INFINITY)
    }
}
