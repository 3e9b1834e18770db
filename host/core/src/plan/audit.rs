//! Puts a plan to every plugin's whole-route function. It shares none of the search's short cuts.

use std::time::Instant;

use myrmex_abi::{Status, Verdict};

use super::{Plan, Report, Route, RouteReport, Visit, reasons};
use crate::error::Result;
use crate::problem::{Leg, Problem, Roster, Tasks};
use crate::stack::{RouteData, Slot, Stack, Tally};

/// The plan's cost, its published values, every rule that it breaks, and why stops are left out.
pub fn audit(stack: &Stack, plan: &Plan) -> Result<Report> {
    audit_until(stack, plan, None)
}

/// The same, but past the deadline it no longer asks the rules why a stop is left out.
pub fn audit_until(stack: &Stack, plan: &Plan, deadline: Option<Instant>) -> Result<Report> {
    let problem = stack.problem();
    let tasks = Tasks::new(problem);
    let mut routes: Vec<&Route> = plan.routes.iter().filter(|route| !route.stops.is_empty()).collect();
    routes.sort_by_key(|route| route.vehicle);
    let mut auditor = Auditor {
        stack,
        roster: Roster::of(problem),
        tally: Tally::new(stack),
        report: Report { value_names: stack.value_names.clone(), ..Report::default() },
        travel: 0.0,
        vehicles: 0.0,
        by_plugin: vec![0.0; stack.names().len()],
    };
    // A route's values may depend on the others, so the rules of the whole plan learn of them all first.
    for (slot, route) in (0..).map(Slot).zip(&routes).filter(|(_, route)| serves_a_job(problem, route)) {
        auditor.tally.add(slot, &RouteData::new(stack, route.vehicle, &route.stops));
    }
    for same_vehicle in routes.chunk_by(|a, b| a.vehicle == b.vehicle) {
        (0..).zip(same_vehicle).for_each(|(copy, route)| auditor.route(route, copy));
    }
    for (plugin, verdict, reason) in auditor.tally.explain() {
        auditor.verdict("the plan", plugin, verdict, &reason);
    }

    let Auditor { mut report, travel, vehicles, by_plugin, tally, .. } = auditor;
    let served = check_jobs(problem, &tasks, &routes, &mut report.faults);
    let unserved: Vec<_> = tasks.all().filter(|task| !served[task.index()]).collect();
    let prizes = unserved.iter().filter_map(|&task| tasks[task].prize).sum();
    report.left_out = reasons::left_out(stack, &tasks, &routes, tally, &unserved, deadline);
    let others =
        [("vehicles", vehicles), ("prizes", prizes)].into_iter().chain(stack.names().into_iter().zip(by_plugin));
    let costs = [("travel", travel)].into_iter().chain(others.filter(|&(_, cost)| cost != 0.0));
    report.costs = costs.map(|(source, cost)| (source.to_owned(), cost)).collect();
    report.cost = report.costs.iter().map(|(_, cost)| cost).sum();
    stack.failure().map(|()| report)
}

struct Auditor<'s> {
    stack: &'s Stack,
    roster: Roster,
    tally: Tally<'s>,
    report: Report,
    travel: f64,
    vehicles: f64,
    by_plugin: Vec<f64>,
}

impl Auditor<'_> {
    fn route(&mut self, route: &Route, copy: u32) {
        let stack = self.stack;
        let problem = stack.problem();
        let vehicle = problem.vehicle(route.vehicle);
        let data = RouteData::new(stack, route.vehicle, &route.stops);
        let name = format!("route {}", self.roster.number(route.vehicle, copy));
        let id = |stop| &problem.stop(stop).id;
        let faults = &mut self.report.faults;
        if copy == vehicle.count {
            faults.push(format!(
                "vehicle {} has more routes than the {} that there are of it",
                vehicle.id, vehicle.count
            ));
        }
        if let Some(&depot) =
            route.stops.iter().find(|&&stop| problem.is_depot(stop) && !vehicle.reloads.contains(&stop))
        {
            faults.push(format!("{name}: vehicle {} may not reload at depot {}", vehicle.id, id(depot)));
        }
        if let Some(gap) = data.gap() {
            faults.push(format!("{name}: there is no road from {} to {}", id(data.path[gap]), id(data.path[gap + 1])));
        }

        let is_in_tally = serves_a_job(problem, route);
        let slot = is_in_tally.then_some(Slot(self.report.routes.len() as u32));
        let (values, events, share_of_plan) = self.tally.published(slot, &data);
        let mut cost = data.cost();
        self.travel += cost - vehicle.fixed_cost;
        self.vehicles += vehicle.fixed_cost;
        cost += share_of_plan;
        if is_in_tally && !(vehicle.past.is_gone && route.stops == vehicle.past.stops) {
            for rule in stack.route_rules() {
                let (verdict, reason) = rule.explain(stack, &data, &values);
                self.verdict(&name, rule.plugin, verdict, &reason);
                cost += verdict.cost;
            }
        }
        let visit = |(index, &stop): (usize, _)| Visit {
            stop,
            leg: index.checked_sub(1).map_or(Leg::default(), |before| data.leg(before)),
            values: values.iter().skip(index).step_by(data.path.len()).copied().collect(),
            amount: None,
        };
        let visits = data.path.iter().enumerate().map(visit).collect();
        self.report.routes.push(RouteReport { vehicle: route.vehicle, copy, visits, events, cost });
    }

    fn verdict(&mut self, subject: &str, plugin: usize, verdict: Verdict, reason: &str) {
        self.by_plugin[plugin] += verdict.cost;
        if verdict.status != Status::ALLOWED {
            let fault = format!("{subject}: {}: {}", self.stack.names()[plugin], reasons::worded(reason));
            if self.report.faults.last() != Some(&fault) {
                self.report.faults.push(fault);
            }
        }
    }
}

/// No rule is asked about a route that has only reloads and stations.
fn serves_a_job(problem: &Problem, route: &Route) -> bool {
    route.stops.iter().any(|&stop| !problem.is_waypoint(stop))
}

/// Whether each task is served, in whole or in part.
fn check_jobs(problem: &Problem, tasks: &Tasks, routes: &[&Route], faults: &mut Vec<String>) -> Vec<bool> {
    let id = |stop| &problem.stop(stop).id;
    let mut positions = vec![None; problem.stops.len()];
    for (index, route) in routes.iter().enumerate() {
        for (position, &stop) in route.stops.iter().enumerate().filter(|&(_, &stop)| !problem.is_waypoint(stop)) {
            let earlier = positions[stop.index()].replace((index, position));
            if earlier.is_some() {
                faults.push(format!("stop {} is visited more than once", id(stop)));
            }
        }
    }
    let serve = |task| {
        let begun = tasks.jobs(task).filter(|job| job.stops.iter().any(|stop| positions[stop.index()].is_some()));
        for pair in begun.clone().flat_map(|job| job.stops.windows(2)) {
            let [first, second] = [pair[0], pair[1]].map(|stop| positions[stop.index()]);
            if !first.zip(second).is_some_and(|(a, b)| a.0 == b.0 && a < b) {
                faults.push(format!("stop {} must come before stop {}, on one route", id(pair[0]), id(pair[1])));
            }
        }
        if let Some((a, b)) = begun.clone().next().zip(begun.clone().nth(1)) {
            faults.push(format!(
                "stops {} and {} are alternatives, and both are served",
                id(a.stops[0]),
                id(b.stops[0])
            ));
        }
        begun.count() > 0
    };
    tasks.all().map(serve).collect()
}
