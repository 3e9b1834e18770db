//! The rules that can be tested in constant time, as summaries.

use myrmex_plugin_api::*;

use crate::bounded;
use crate::rule::{Effect, Rule};
use crate::term::{Gather, Operator, Scene, Term, Total};

/// Adds the rule in the fastest form that it has.
pub fn add(setup: &mut Setup, rule: Rule) {
    let (problem, depots) = (setup.problem(), setup.problem().depots().len() as u32);
    let is_local = |total: &Total| {
        !matches!(total.gather, Gather::Distinct | Gather::Duration(_))
            && !total.term.has(|part| matches!(part, Term::Published(..) | Term::Total(_)))
    };
    match (&rule.term, &rule.totals[..]) {
        (Term::Binary(Operator::AtMost, sides), [Total { gather: Gather::Sum, term: Term::OfStop(values, _) }])
            if matches!(sides[0], Term::Total(_)) && rule.effect == Effect::Refuses =>
        {
            let limits: PerVehicle<_> = problem.vehicles().map(|it| sides[1].value(&Scene::of(it, &[]))).collect();
            setup.add_limit(&values.clone(), limits.clone(), move |route, sum| {
                rule.reason(sum - limits[route.vehicle()])
            });
        }
        (_, totals) if !totals.iter().all(is_local) => bounded::add(setup, rule),
        (_, totals) => match totals.len() {
            0..=1 => setup.add_summary(Totals::<1> { rule, depots }),
            2..=4 => setup.add_summary(Totals::<4> { rule, depots }),
            5..=16 => setup.add_summary(Totals::<16> { rule, depots }),
            _ => setup.add_validator(rule),
        },
    }
}

/// A rule with at most `N` totals.
struct Totals<const N: usize> {
    rule: Rule,
    depots: u32,
}

#[derive(Clone)]
struct Stretch<const N: usize> {
    totals: [f64; N],
    /// Its first and last entry.
    ends: [StopId; 2],
    has_stops: bool,
}

impl<const N: usize> Summary for Totals<N> {
    type Stretch = Stretch<N>;

    #[inline]
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> Stretch<N> {
        let mut stretch = Stretch { totals: [0.0; N], ends: [stop; 2], has_stops: stop.0 >= self.depots };
        for (value, total) in stretch.totals.iter_mut().zip(&self.rule.totals) {
            if stop.0 >= self.depots && !matches!(total.gather, Gather::Legs | Gather::Length) {
                *value = total.term.value(&Scene { stops: [stop; 2], ..Scene::of(vehicle, &[]) });
            }
        }
        stretch
    }

    #[inline]
    fn join(&self, vehicle: VehicleId, first: &Stretch<N>, leg: Leg, second: &Stretch<N>) -> Stretch<N> {
        let (stops, mut totals) = ([first.ends[1], second.ends[0]], first.totals);
        for ((a, &b), total) in totals.iter_mut().zip(&second.totals).zip(&self.rule.totals) {
            *a = match total.gather {
                Gather::Length => *a + leg.distance + b,
                Gather::Legs if stops.iter().all(|stop| stop.0 >= self.depots) => {
                    *a + total.term.value(&Scene { stops, ..Scene::of(vehicle, &[]) }) + b
                }
                Gather::Sum | Gather::Legs => *a + b,
                _ if !second.has_stops => *a,
                _ if !first.has_stops => b,
                Gather::Largest => larger(*a, b),
                Gather::Smallest => smaller(*a, b),
                Gather::First => *a,
                _ => b,
            };
        }
        Stretch { totals, ends: [first.ends[0], second.ends[1]], has_stops: first.has_stops || second.has_stops }
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Stretch<N>) -> Verdict {
        self.rule.verdict(vehicle, &route.totals)
    }

    fn judge(&self, route: &Route) -> Verdict {
        self.rule.judge(route)
    }

    fn order_free(&self) -> bool {
        self.rule.totals.iter().all(|total| matches!(total.gather, Gather::Sum | Gather::Largest | Gather::Smallest))
    }
}
