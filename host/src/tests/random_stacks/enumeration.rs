//! The best plan, by trying all. It asks only the plugins' whole-route functions.

use std::collections::{BTreeMap, HashSet};

use crate::plan::{Plan, Report, Route, audit};
use crate::problem::{Job, Problem, StopId, VehicleId};
use crate::stack::Stack;

/// The priority and the required stops that are left out, and the cost.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rank(u32, usize, f64);

impl Rank {
    pub fn of(problem: &Problem, report: &Report) -> Self {
        let served = mask(report.routes.iter().flat_map(|route| &route.visits).map(|visit| &visit.stop));
        Self::serving(problem, served)
            .map_or(Self::WORST, |Self(priority, missing, _)| Self(priority, missing, report.cost))
    }

    pub fn matches(self, other: Self) -> bool {
        (self.0, self.1) == (other.0, other.1) && (self.2 - other.2).abs() < 1e-6
    }

    const WORST: Self = Self(u32::MAX, 0, 0.0);

    /// With the prizes as the cost. `None` if two alternatives are served.
    fn serving(problem: &Problem, served: u64) -> Option<Self> {
        let (mut rank, mut groups) = (Self(0, 0, 0.0), BTreeMap::<_, usize>::new());
        for job in &problem.jobs {
            match (job.group, served & mask(&job.stops) != 0) {
                (Some(group), is_served) => *groups.entry(group).or_default() += usize::from(is_served),
                (None, true) => {}
                (None, false) => {
                    let missing = if job.prize.is_some() { 0 } else { job.stops.len() };
                    rank = Self(rank.0 + job.priority, rank.1 + missing, rank.2 + job.prize.unwrap_or(0.0));
                }
            }
        }
        rank.1 += groups.values().filter(|&&served| served == 0).count();
        groups.values().all(|&served| served <= 1).then_some(rank)
    }
}

fn mask<'a>(stops: impl IntoIterator<Item = &'a StopId>) -> u64 {
    stops.into_iter().fold(0, |mask, stop| mask | 1 << stop.0)
}

/// A vehicle's allowed routes and their costs, by the stops that they serve.
type Choices = BTreeMap<u64, Vec<(f64, Route)>>;

pub fn best_plan(stack: &Stack) -> (Rank, Plan) {
    let vehicles = &stack.problem().vehicles;
    let choices: Vec<_> = (0..vehicles.len() as u32).map(|vehicle| allowed_routes(stack, VehicleId(vehicle))).collect();
    let fleet = choices.iter().zip(vehicles).flat_map(|(choices, vehicle)| vec![choices; vehicle.count as usize]);
    let mut best = (Rank::WORST, Plan::default());
    share_out(stack, &Vec::from_iter(fleet), 0, &mut Vec::new(), &mut best);
    best
}

/// Gives each vehicle of the fleet a set of stops, or none.
fn share_out<'a>(
    stack: &Stack,
    fleet: &[&'a Choices],
    served: u64,
    sets: &mut Vec<&'a [(f64, Route)]>,
    best: &mut (Rank, Plan),
) {
    let Some((choices, others)) = fleet.split_first() else {
        return Rank::serving(stack.problem(), served)
            .into_iter()
            .for_each(|rank| order(stack, sets, rank, &mut Plan::default(), best));
    };
    for (stops, routes) in choices.iter().filter(|(stops, _)| *stops & served == 0) {
        sets.push(routes);
        share_out(stack, others, served | stops, sets, best);
        sets.pop();
    }
    share_out(stack, others, served, sets, best);
}

/// Picks a route for each set. No stock rule has a cost under 0, so `bound` only grows.
fn order(stack: &Stack, sets: &[&[(f64, Route)]], bound: Rank, plan: &mut Plan, best: &mut (Rank, Plan)) {
    if bound >= best.0 {
        return;
    }
    let Some((routes, others)) = sets.split_first() else {
        let report = audit(stack, plan).unwrap();
        assert!(report.faults.is_empty() || do_vehicles_wait(stack), "{:?}", report.faults);
        let rank = Rank::of(stack.problem(), &report);
        if rank < best.0 && report.faults.is_empty() {
            *best = (rank, plan.clone());
        }
        return;
    };
    for (cost, route) in *routes {
        plan.routes.push(route.clone());
        order(stack, others, Rank(bound.0, bound.1, bound.2 + cost), plan, best);
        plan.routes.pop();
    }
}

fn do_vehicles_wait(stack: &Stack) -> bool {
    stack.names().iter().any(|name| ["sync", "docks"].contains(name))
}

/// The routes that no rule of a single route refuses, each with the least that it costs in any plan.
fn allowed_routes(stack: &Stack, vehicle: VehicleId) -> Choices {
    let (problem, mut routes) = (stack.problem(), Vec::new());
    extend(problem, &mut Route { vehicle, stops: Vec::new() }, &mut routes);
    let first = 1 + problem.vehicles[..vehicle.index()].iter().map(|before| before.count).sum::<u32>();
    let mut choices = Choices::new();
    // Routes that do not wait for each other are audited as one plan, whose faults say which of them break a rule.
    for routes in routes.chunks(if do_vehicles_wait(stack) { 1 } else { usize::MAX }) {
        let report = audit(stack, &Plan { routes: routes.to_vec() }).unwrap();
        let number = |fault: &String| fault.strip_prefix("route ")?.split(':').next()?.parse().ok();
        let broken: HashSet<u32> = report.faults.iter().filter_map(number).collect();
        for (route, audited) in routes.iter().zip(report.routes).filter(|(_, it)| !broken.contains(&(first + it.copy)))
        {
            let stops = mask(route.stops.iter().filter(|&&stop| !problem.is_waypoint(stop)));
            choices.entry(stops).or_default().push((audited.cost, route.clone()));
        }
    }
    choices.values_mut().for_each(|routes| routes.sort_by(|a, b| a.0.total_cmp(&b.0)));
    choices
}

/// Lists every route that starts so and has whole jobs, with or without a reload between any two stops, and with or
/// without a station on any leg.
fn extend(problem: &Problem, route: &mut Route, all: &mut Vec<Route>) {
    let visited = mask(&route.stops);
    let next = |job: &Job| job.stops.iter().copied().find(|stop| visited & mask([stop]) == 0);
    let at_stop = route.stops.iter().rfind(|&&stop| !problem.is_station(stop)).is_some_and(|&it| !problem.is_depot(it));
    if at_stop && problem.jobs.iter().all(|job| next(job).is_none_or(|stop| stop == job.stops[0])) {
        all.push(route.clone());
    }
    let reloads = problem.vehicle(route.vehicle).reloads.iter().copied().filter(|_| at_stop);
    let at_station = route.stops.last().is_some_and(|&stop| problem.is_station(stop));
    let stations = (problem.depots() as u32..problem.waypoints() as u32).map(StopId).filter(|_| !at_station);
    for stop in problem.jobs.iter().filter_map(next).chain(reloads).chain(stations) {
        route.stops.push(stop);
        extend(problem, route, all);
        route.stops.pop();
    }
}
