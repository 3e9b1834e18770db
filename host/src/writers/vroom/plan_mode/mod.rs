//! VROOM's plan mode: the routes are given, every rule may be broken, and the reply says when each step happens and
//! what it breaks. No plugin is asked, since a plugin refuses a route where this must measure by how much it fails.

mod piecewise;
mod timing;
mod violations;
mod walk;

use serde_json::Value;

use super::{Totals, whole_reply};
use crate::error::{Error, Result};
use crate::formats::{GivenPlan, GivenRoute, GivenStep, StepKind};
use timing::Failure;
use violations::Violations;

/// VROOM counts time in hundredths of a second.
const TICKS_PER_SECOND: i64 = 100;

/// The reply, without its `computing_times`. The timing of a long route asks now and then whether it must stop.
pub(crate) fn reply(plan: &GivenPlan, must_stop: &dyn Fn() -> bool) -> Result<Value> {
    let mut totals = Totals::new(plan.dimensions);
    let mut violations = Violations::default();
    let mut routes = Vec::new();
    for route in &plan.routes {
        let walked = walk::along(route, &times(route, must_stop)?);
        totals.add(&walked.totals);
        violations.add(&walked.violations);
        routes.push(walked.route);
    }
    let mut reply = whole_reply(&totals, routes, plan.unassigned.clone());
    reply["summary"]["violations"] = violations.to_json();
    Ok(reply)
}

/// When each step's work begins, in ticks.
fn times(route: &GivenRoute, must_stop: &dyn Fn() -> bool) -> Result<Vec<i64>> {
    let ticks = |seconds: i64| seconds.saturating_mul(TICKS_PER_SECOND);
    let step = |step: &GivenStep| timing::Step {
        travel: (step.kind != StepKind::Break).then(|| travel_ticks(step)),
        work: ticks(step.setup + step.service),
        windows: step.windows.iter().map(|window| window.map(ticks)).collect(),
        bounds: step.bounds.map(ticks),
    };
    let steps: Vec<_> = route.steps.iter().map(step).collect();
    timing::best_times(&steps, must_stop).map_err(|failure| match failure {
        // These are VROOM's words, which its clients may look for.
        Failure::Infeasible => Error::Input(format!("Infeasible route for vehicle {}.", route.id)),
        Failure::OutOfTime => {
            Error::TooLarge(format!("the steps of vehicle {} could not be timed within the time limit", route.id))
        }
    })
}

/// The duration of the leg that a step ends or lies on.
fn travel_ticks(step: &GivenStep) -> i64 {
    (step.leg.duration * TICKS_PER_SECOND as f64).round() as i64
}
