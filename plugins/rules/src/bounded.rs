//! A lower bound for the costs that never fall as a route's totals rise.

use myrmex_plugin_api::*;

use crate::busy_time::BusyTime;
use crate::rule::{Effect, Rule};
use crate::term::{Gather, Operator, Scene, Term, Total};

/// The totals of a bound lie on the stack, so a rule with more than this many has none.
const MOST_TOTALS: usize = 8;

/// Adds the rule as a validator, with a bound if one can be proved.
pub fn add(setup: &mut Setup, rule: Rule) {
    let has_bound = rule.effect == Effect::Costs
        && rule.totals.len() <= MOST_TOTALS
        && rule.totals.iter().all(has_least_value)
        && never_falls(&rule.term);
    let reads_duration = rule.totals.iter().any(|total| matches!(total.gather, Gather::Duration(_)));
    if has_bound && (!reads_duration || setup.published_names().contains(&"start")) {
        let busy_time = reads_duration.then(|| BusyTime::new(setup)).flatten();
        setup.add_bounded_validator(Bounded { rule, busy_time });
    } else {
        setup.add_validator(rule);
    }
}

/// Whether the total has a known least value after an insertion. A stop's term must not depend on the rest of the
/// route.
fn has_least_value(total: &Total) -> bool {
    !matches!(total.gather, Gather::First | Gather::Last | Gather::Legs)
        && !total.term.has(|part| matches!(part, Term::Published(..) | Term::Total(_)))
}

/// Whether the term is certain not to fall when any total rises.
fn never_falls(term: &Term) -> bool {
    let is_fixed = |term: &Term| !term.has(|part| matches!(part, Term::Total(_)));
    match term {
        _ if is_fixed(term) => true,
        Term::Total(_) => true,
        Term::Binary(operator, sides) => {
            let [a, b] = &**sides;
            match operator {
                Operator::Add | Operator::Min | Operator::Max => never_falls(a) && never_falls(b),
                Operator::Subtract => never_falls(a) && is_fixed(b),
                Operator::Multiply if is_rate(a) => never_falls(b),
                Operator::Multiply | Operator::Divide => never_falls(a) && is_rate(b),
                Operator::AtMost | Operator::Less => is_fixed(a) && never_falls(b),
                _ => false,
            }
        }
        Term::If(parts) => match &**parts {
            [condition, Term::Constant(yes), Term::Constant(no)] if yes >= no => never_falls(condition),
            [condition, yes, no] => is_fixed(condition) && never_falls(yes) && never_falls(no),
        },
        _ => false,
    }
}

/// Whether the term is 0 or more, and depends on nothing but the vehicle.
fn is_rate(term: &Term) -> bool {
    match term {
        Term::Constant(value) => *value >= 0.0,
        Term::OfVehicle(values) => values.iter().all(|&value| value >= 0.0),
        Term::Binary(Operator::Add | Operator::Multiply | Operator::Divide, sides) => sides.iter().all(is_rate),
        _ => false,
    }
}

/// A cost that is bounded by its value at the least that each total can be.
struct Bounded {
    rule: Rule,
    /// It is present if the rule reads `duration`.
    busy_time: Option<BusyTime>,
}

impl Validator for Bounded {
    fn judge(&self, route: &Route) -> Verdict {
        self.rule.judge(route)
    }
}

impl CostBound for Bounded {
    fn least_cost(&self, route: &Route, alone: &Route) -> impl Fn(Detour) -> f64 {
        let least_duration = self.busy_time.as_ref().map(|busy_time| busy_time.after(route, alone));
        let mut shared = [0.0; MOST_TOTALS];
        for (least, total) in shared.iter_mut().zip(&self.rule.totals) {
            let of = |route| total.of(route, &[]);
            *least = match total.gather {
                Gather::Sum => of(route) + of(alone),
                Gather::Largest | Gather::Distinct => larger(of(route), of(alone)),
                Gather::Smallest => smaller(of(route), of(alone)),
                Gather::Length => of(route),
                _ => 0.0,
            };
        }
        move |detour| {
            let mut totals = shared;
            for (least, total) in totals.iter_mut().zip(&self.rule.totals) {
                match (total.gather, &least_duration) {
                    (Gather::Length, _) => *least += detour.added().distance,
                    (Gather::Duration(_), Some(least_duration)) => *least = least_duration(detour),
                    _ => {}
                }
            }
            self.rule.term.value(&Scene::of(route.vehicle(), &totals))
        }
    }
}
