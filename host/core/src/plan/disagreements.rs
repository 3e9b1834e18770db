//! Looks around a finished plan for a filter whose fast answers are wrong.
//!
//! The search trusts the fast answers and the audit does not. Such a filter therefore shows only as a broken rule, a
//! stop that is left out or a poor plan, none of which says who is to blame.

use super::{Report, RouteReport};
use crate::error::Result;
use crate::problem::{StopId, Tasks, VehicleId};
use crate::stack::{CrossCheck, Stack};

/// About this many of the plan's stops are looked at, unless it breaks a rule.
const SAMPLED_STOPS: usize = 2000;
/// So many of the stops that are left out are tried.
const SAMPLED_LEFT_OUT: usize = 16;
/// Each of those is tried with so many kinds of vehicle, and on so many routes.
const SAMPLED_VEHICLES: usize = 8;

/// A warning for each plugin with a filter that contradicts its whole-route function on the plan's routes, or on routes
/// that have one more job.
pub fn disagreements(stack: &Stack, report: &Report) -> Result<Vec<String>> {
    let tasks = Tasks::new(stack.problem());
    let mut check = CrossCheck::new(stack);
    let with_stops = |route: &RouteReport| (route.vehicle, Vec::from_iter(route.stops().iter().map(|it| it.stop)));
    let served: usize = report.routes.iter().map(|route| route.stops().len()).sum();
    let stride = if report.faults.is_empty() { served.div_ceil(SAMPLED_STOPS).max(1) } else { 1 };
    let routes: Vec<(VehicleId, Vec<StopId>)> = report.routes.iter().step_by(stride).map(with_stops).collect();

    for (index, (vehicle, stops)) in routes.iter().enumerate() {
        check.ask(*vehicle, stops);
        // A fast answer that is too strict shows only on a route that the search was not allowed to build.
        let stranger = routes.get(index + 1).and_then(|(_, next)| next.first());
        if let Some(&stranger) = stranger.filter(|&&stop| !stack.problem().is_waypoint(stop)) {
            check.ask(*vehicle, &[stops, &tasks.job_of(stranger).stops[..]].concat());
        }
    }
    for left_out in sample(&report.left_out, SAMPLED_LEFT_OUT) {
        let job = &tasks.job_of(left_out.stop).stops[..];
        for kind in sample(&stack.fleet.kinds, SAMPLED_VEHICLES) {
            check.ask(kind.vehicle, job);
        }
        for (vehicle, stops) in sample(&routes, SAMPLED_VEHICLES).filter(|(_, stops)| stops.len() <= SAMPLED_STOPS) {
            check.ask(*vehicle, &[stops, job].concat());
        }
    }
    let warnings = check.into_warnings();
    stack.failure().map(|()| warnings)
}

/// At most so many of the items, evenly spread.
fn sample<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(most).max(1))
}
