//! One compiled expression as a rule of a route.

use std::cell::RefCell;

use myrmex_plugin_api::*;

use crate::term::{Gather, Operator, Scene, Term, Total};

pub struct Rule {
    pub name: String,
    pub text: String,
    pub term: Term,
    pub totals: Vec<Total>,
    pub effect: Effect,
    pub failure: FailureReporter,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Costs,
    Refuses,
    /// More stops may meet the requirement.
    Mendable,
}

/// Which ways a value may move when a stop is added.
#[derive(Clone, Copy)]
pub struct Trend {
    pub rises: bool,
    falls: bool,
}

impl Rule {
    #[inline]
    pub fn verdict(&self, vehicle: VehicleId, totals: &[f64]) -> Verdict {
        let scene = Scene::of(vehicle, totals);
        let (holds, over) = match (&self.term, self.effect) {
            (term, Effect::Costs) => return self.costs(term.value(&scene)),
            (Term::Binary(Operator::AtMost, sides), _) => {
                let [value, limit] = sides.each_ref().map(|side| side.value(&scene));
                (!exceeds(value, limit), value - limit)
            }
            (term, _) => (term.value(&scene) != 0.0, 0.0),
        };
        let verdict = Verdict::require(holds, || self.reason(over)).over_by(over);
        if self.effect == Effect::Mendable { verdict.mendable() } else { verdict }
    }

    /// Past this size a plan's sum loses its travel, or is no number at all.
    #[inline]
    fn costs(&self, cost: f64) -> Verdict {
        const MOST: f64 = 1e15;
        if !(-MOST..=MOST).contains(&cost) {
            self.failure
                .fail(format!("the cost `{}` comes to {cost:e}, which is past the limit of {MOST:e}", self.text));
            return Verdict::ALLOWED;
        }
        Verdict::costs(cost)
    }

    pub fn reason(&self, over: f64) -> String {
        let by = if over > 0.0 { format!(" by {}", rounded(over)) } else { String::new() };
        let name = if self.name.is_empty() { String::new() } else { format!(" \"{}\"", self.name) };
        format!("breaks the rule{name} `{}`{by}", self.text)
    }

    pub fn trend(&self, term: &Term) -> Trend {
        let (steady, any) = (Trend { rises: false, falls: false }, Trend { rises: true, falls: true });
        let both = |a: Trend, b: Trend| Trend { rises: a.rises || b.rises, falls: a.falls || b.falls };
        let turned = |trend: Trend| Trend { rises: trend.falls, falls: trend.rises };
        match term {
            Term::Total(index) => match &self.totals[*index] {
                Total { gather: Gather::Sum, term: Term::OfStop(values, _) } => Trend {
                    rises: values.iter().any(|&value| value > 0.0),
                    falls: values.iter().any(|&value| value < 0.0),
                },
                Total { gather: Gather::First | Gather::Last, .. } => any,
                Total { term, .. } if term.has(|part| matches!(part, Term::Total(_))) => any,
                Total { gather: Gather::Smallest, .. } => Trend { falls: true, ..steady },
                _ => Trend { rises: true, ..steady },
            },
            Term::Binary(operator, sides) => {
                match (operator, sides.each_ref().map(|side| self.trend(side)), &**sides) {
                    (Operator::Add | Operator::Min | Operator::Max, [a, b], _) => both(a, b),
                    (Operator::Subtract, [a, b], _) => both(a, turned(b)),
                    (Operator::AtMost | Operator::Less, [a, b], _) => both(turned(a), b),
                    (Operator::Multiply, [_, b], [Term::Constant(0.0..), _]) => b,
                    (Operator::Multiply | Operator::Divide, [a, _], [_, Term::Constant(0.0..)]) => a,
                    _ if term.has(|part| matches!(part, Term::Total(_))) => any,
                    _ => steady,
                }
            }
            _ if term.has(|part| matches!(part, Term::Total(_))) => any,
            _ => steady,
        }
    }
}

impl Validator for Rule {
    fn judge(&self, route: &Route) -> Verdict {
        thread_local! {
            /// The buffer is kept between calls, so that judging a route allocates nothing.
            static TOTALS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
        }
        TOTALS.with_borrow_mut(|totals| {
            totals.clear();
            for total in &self.totals {
                totals.push(total.of(route, totals));
            }
            self.verdict(route.vehicle(), totals)
        })
    }
}
