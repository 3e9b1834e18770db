//! The first plan of a replan: each vehicle that has left goes on from its past, with as much as the rules allow.

use std::collections::{BTreeSet, HashMap};

use crate::colony::{Fixed, Salvager};
use crate::plan::{Plan, Route};
use crate::problem::{Problem, StopId, VehicleId};
use crate::stack::Stack;

/// Where a search starts from.
#[derive(Clone, Default)]
pub struct Start {
    pub plan: Option<Plan>,
    /// For each of its routes.
    pub fixed: Vec<Fixed>,
    /// The routes that have happened and cannot go on, since they break a rule as they are or their vehicle is gone.
    /// The search does not see them.
    pub records: Vec<Route>,
    pub warnings: Vec<String>,
}

impl Start {
    /// Puts each route's past first, and fixes it. Returns the numbers of the stops that keep a route from going on:
    /// their goods have been picked up, and they cannot be served.
    pub fn resume(&mut self, stack: &Stack, on_a_leg: &BTreeSet<VehicleId>) -> BTreeSet<u32> {
        let (problem, mut salvager) = (stack.problem(), Salvager::new(stack));
        let earlier = self.plan.take().unwrap_or_default().routes.into_iter().zip(std::mem::take(&mut self.fixed));
        let (mut routes, mut stranded) = (Vec::new(), BTreeSet::new());
        for (Route { vehicle, stops }, asked) in earlier {
            let past = &problem.vehicle(vehicle).past;
            let route = Route { vehicle, stops: [past.stops.clone(), without(stops, &past.stops)].concat() };
            // A reload or a station is fixed only together with a stop after it.
            let up_to_a_job =
                |count| route.stops[..count].iter().rposition(|&it| !problem.is_waypoint(it)).map_or(0, |it| it + 1);
            let begun = up_to_a_job(past.stops.len());
            let committed =
                up_to_a_job(route.stops.len().min(past.stops.len() + usize::from(on_a_leg.contains(&vehicle))));
            let wanted = match asked {
                Fixed::First(count) => Fixed::First(count.max(committed)),
                Fixed::Whole => Fixed::Whole,
            };
            let tries = [wanted, Fixed::First(committed), Fixed::First(begun)].into_iter().filter(|_| !past.is_gone);
            let kept =
                tries.filter_map(|fixed| Some((salvager.keep(&route, fixed.stops_of(&route.stops))?, fixed))).next();
            let Some((stops, fixed)) = kept else {
                let record = record(problem, &route, &mut salvager, &mut stranded);
                self.records.extend((begun > 0).then_some(record));
                continue;
            };
            if fixed != wanted && asked != Fixed::NOTHING {
                let id = &problem.vehicle(vehicle).id;
                self.warnings
                    .push(format!("fixed: a route of vehicle {id} can no longer stay as it was, and is freed"));
            }
            routes.push(Route { vehicle, stops });
            self.fixed.push(fixed);
        }
        self.plan = Some(Plan { routes });
        stranded
    }

    /// The plan with the records, but for any whose vehicle the search has found an allowed route for after all.
    pub fn with_records(&self, plan: &Plan) -> Plan {
        let used: BTreeSet<_> = plan.routes.iter().map(|route| route.vehicle).collect();
        let missing = self.records.iter().filter(|record| !used.contains(&record.vehicle));
        Plan { routes: plan.routes.iter().chain(missing).cloned().collect() }
    }
}

/// Takes out one visit for each in `removed`.
fn without(mut stops: Vec<StopId>, removed: &[StopId]) -> Vec<StopId> {
    let mut counts = HashMap::new();
    removed.iter().for_each(|&stop| *counts.entry(stop).or_insert(0_u32) += 1);
    stops.retain(|stop| counts.get_mut(stop).filter(|count| **count > 0).map(|count| *count -= 1).is_none());
    stops
}

/// The route's past, with the later stops of the jobs that it has begun. It notes those of them that it is refused
/// with.
fn record(problem: &Problem, route: &Route, salvager: &mut Salvager, stranded: &mut BTreeSet<u32>) -> Route {
    let past = &problem.vehicle(route.vehicle).past.stops;
    let (mut record, mut allowed) = (past.clone(), past.clone());
    for &stop in route.stops[past.len()..].iter().filter(|&&stop| !problem.is_waypoint(stop)) {
        if past.contains(&salvager.first_of_job(stop)) {
            record.push(stop);
            allowed.push(stop);
            if !salvager.is_allowed(route.vehicle, &allowed) {
                allowed.pop();
                stranded.insert(problem.stop(stop).number);
            }
        }
    }
    record.pop_if(|last| *last == problem.vehicle(route.vehicle).end);
    Route { vehicle: route.vehicle, stops: record }
}
