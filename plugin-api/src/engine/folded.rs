//! A fold's filter: the state at every stop is kept, so a walk starts where the route changes.

use myrmex_abi::{Prices, Span, Step};

use super::{Change, Engine, Part, Places, keep};
use crate::{Fold, Leg, Route, StopId, Verdict};

pub(crate) struct Folded<F>(pub F);

/// The state after some entries of a path, and the verdict so far.
type Walk<F> = (<F as Fold>::State, Verdict);

impl<F: Fold> Folded<F> {
    #[inline]
    fn step(&self, (state, verdict): &mut Walk<F>, leg: Leg, stop: StopId) {
        if !verdict.is_refused() {
            *verdict = verdict.and(self.0.step(state, leg, stop));
        }
    }

    /// Drives `leg` to entry `from` of the route, and follows the route to its end.
    #[inline]
    fn walk_on(&self, mut walk: Walk<F>, mut leg: Leg, route: &Route, from: usize) -> Verdict {
        let last = route.path.len() - 1;
        for index in from..last {
            self.step(&mut walk, leg, route.path[index]);
            if walk.1.is_refused() {
                break;
            }
            leg = route.leg(index);
        }
        let (state, verdict) = walk;
        if verdict.is_refused() { verdict } else { verdict.and(self.0.finish(state, leg, route.path[last])) }
    }

    fn start(&self, route: &Route) -> Walk<F> {
        (self.0.start(route.vehicle, route.path[0]), Verdict::ALLOWED)
    }
}

impl<F: Fold> Engine for Folded<F> {
    /// The walk at each entry of the path but the end.
    type Known = Vec<Walk<F>>;

    fn judge(&self, route: &Route) -> Verdict {
        self.walk_on(self.start(route), route.leg(0), route, 1)
    }

    fn update(&self, known: &mut Self::Known, source: Option<&Self::Known>, change: &Change) -> Verdict {
        let (route, last) = (&change.route, change.route.path.len() - 1);
        keep(known, source, change.head);
        if known.is_empty() {
            known.push(self.start(route));
        }
        let mut walk = known[known.len() - 1].clone();
        for index in known.len()..last {
            self.step(&mut walk, route.leg(index - 1), route.path[index]);
            known.push(walk.clone());
        }
        self.walk_on(walk, route.leg(last - 1), route, last)
    }

    fn screen(&self, _: &Self::Known, _: StopId, _: Prices, _: &mut Span) -> bool {
        true
    }

    fn places(&self, known: &Self::Known, places: &Places, costs: &mut [f64]) {
        places.price(costs, |index, leg_in, leg_out| {
            let mut walk = known[places.from + index].clone();
            self.step(&mut walk, leg_in, places.stop);
            self.walk_on(walk, leg_out, &places.route, places.from + index + 1)
        });
    }

    fn trial(&self, head: &Part<Self::Known>, steps: &[Step], exit: Leg, tail: &Part<Self::Known>) -> Verdict {
        let mut walk = head.known[head.len - 1].clone();
        for step in steps {
            self.step(&mut walk, step.leg, step.stop);
        }
        self.walk_on(walk, exit, &tail.route, tail.route.path.len() - tail.len)
    }
}
