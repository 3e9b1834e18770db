//! The `geometry` of a reply's routes: from the road servers, or in straight lines if there are none.

use std::time::Instant;

use super::Answer;
use crate::config::Config;
use crate::error::Result;
use crate::formats::{GivenPlan, GivenRoute};
use crate::plan::{Report, RouteReport, Visit};
use crate::problem::{Leg, Problem};
use crate::roads::{Atlas, Shapes};
use crate::writers::{self, Solved, Tiles};

/// As in VROOM, the request fails if a server does.
pub(super) fn add(
    answer: &mut Answer,
    config: &Config,
    atlas: &Atlas,
    problem: &Problem,
    report: &Report,
) -> Result<()> {
    let started = Instant::now();
    let mut shapes = atlas.shapes(problem, report, &config.reading.interrupt)?;
    if matches!(shapes, Shapes::Straight) {
        shapes = Shapes::Roads(report.routes.iter().map(|route| straight_legs(problem, route)).collect());
        answer.notes.push("each route's geometry is straight lines from stop to stop, not by road".into());
    }
    let solved = Solved { problem, report, history: &[], tiles: &Tiles::default(), shapes: &shapes };
    writers::vroom::add_geometry(&mut answer.reply, solved);
    answer.routing = started.elapsed();
    Ok(())
}

fn straight_legs(problem: &Problem, route: &RouteReport) -> Vec<Vec<[f64; 2]>> {
    let point = |visit: &Visit| Some(problem.map.as_ref()?.points[problem.stop(visit.stop).place?.0 as usize]);
    route.visits.windows(2).map(|leg| leg.iter().filter_map(point).collect()).collect()
}

/// A report of plan mode's routes that has only their vehicles and stops, which is all that their shapes depend on.
pub(super) fn outline(plan: &GivenPlan) -> Report {
    let route = |route: &GivenRoute| {
        let stops = route.steps.iter().filter_map(|step| step.stop);
        let visits = stops.map(|stop| Visit { stop, leg: Leg::default(), values: Vec::new(), amount: None }).collect();
        RouteReport { vehicle: route.vehicle, copy: 0, visits, events: Vec::new(), cost: 0.0 }
    };
    Report { routes: plan.routes.iter().map(route).collect(), ..Report::default() }
}
