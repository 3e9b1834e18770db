//! Decomposition: cuts a plan into regions of whole routes, which threads can work on apart.
//!
//! No ant works across a border, so a plan of few long routes loses much of what a second thread would gain.

use super::context::Context;
use super::parameters::{DEFAULTS, PARAMETERS};
use crate::colony::rng::Rng;
use crate::colony::score::Solution;
use crate::plan::Route;
use crate::problem::{StopId, TaskId, VehicleId};

/// Some of a plan's routes and unassigned tasks, or all of them.
pub(super) struct Region {
    pub plan: Solution,
    /// Its share of the unused vehicles of each kind.
    pub spare: Vec<u32>,
}

impl Region {
    pub fn whole(context: &Context, plan: Solution) -> Self {
        Self { spare: spare_vehicles(context, &plan), plan }
    }
}

/// How many regions the plan has room for. A rule of the whole plan must see all routes, so it permits only one.
pub(super) fn max_count(context: &Context, plan: &Solution) -> usize {
    if context.stack.has_plan_rules() {
        return 1;
    }
    let by_stops = context.stack.problem().stops.len() / PARAMETERS.regions.min_stops;
    let by_routes = plan.routes.len() / PARAMETERS.regions.min_routes;
    by_stops.min(by_routes).max(1)
}

/// The number of vehicles of each kind that the plan does not use.
pub(super) fn spare_vehicles(context: &Context, plan: &Solution) -> Vec<u32> {
    let fleet = &context.stack.fleet;
    let mut spare: Vec<u32> = fleet.kinds.iter().map(|kind| kind.count).collect();
    for route in &plan.routes {
        spare[fleet.kind_of(route.vehicle)] -= 1;
    }
    spare
}

/// Cuts the plan into at most `count` regions. The cuts differ from call to call, so that no border lasts.
pub(super) fn split(context: &Context, plan: Solution, count: usize, rng: &mut Rng) -> Vec<Region> {
    if count == 1 {
        return vec![Region::whole(context, plan)];
    }
    let spare = spare_vehicles(context, &plan);
    let mut parts = Vec::new();
    bisect(context, plan.routes, count, rng, &mut parts);
    if !plan.unassigned.is_empty() {
        share_out_unassigned(context, &plan.unassigned, &mut parts);
    }
    // Spare vehicles are dealt out evenly, and a random region is the first to get one of the remainder.
    let count = parts.len() as u32;
    let offset = rng.below(parts.len()) as u32;
    let share = |index: u32, all: u32| all / count + u32::from((index + offset) % count < all % count);
    let region = |(index, plan)| Region { plan, spare: spare.iter().map(|&all| share(index, all)).collect() };
    (0..).zip(parts).map(region).collect()
}

/// Gives each task to the region that serves its nearest neighbour. Tied tasks stay together.
fn share_out_unassigned(context: &Context, unassigned: &[TaskId], parts: &mut [Solution]) {
    let mut part_of = vec![None; context.stack.problem().stops.len()];
    for (index, part) in parts.iter().enumerate() {
        for stop in part.routes.iter().flat_map(|route| &route.stops) {
            part_of[stop.index()] = Some(index);
        }
    }
    for &task in unassigned {
        let leader = context.tie(task).first().copied().unwrap_or(task);
        let neighbours = context.neighbours.of(context.tasks.first_stop(leader));
        let nearest = neighbours.iter().find_map(|stop| part_of[stop.index()]);
        // Tasks with near numbers lie near one another, so the number is the next best guide.
        let by_number = leader.index() * parts.len() / context.tasks.all().len();
        parts[nearest.unwrap_or(by_number)].unassigned.push(task);
    }
}

/// Sorts the routes along the line between two that lie far apart, cuts where the stops divide evenly, and recurses.
fn bisect(context: &Context, routes: Vec<Route>, count: usize, rng: &mut Rng, parts: &mut Vec<Solution>) {
    if count == 1 || routes.len() < 2 {
        return parts.push(Solution { routes, ..Solution::default() });
    }
    let mut routes = sorted_along_random_line(context, routes, rng);
    let all_stops: usize = routes.iter().map(|route| route.stops.len()).sum();
    let first_share = all_stops * (count / 2) / count;
    let mut cut = 0;
    let mut stops_before_cut = 0;
    while stops_before_cut + routes[cut].stops.len() <= first_share {
        stops_before_cut += routes[cut].stops.len();
        cut += 1;
    }
    let rest = routes.split_off(cut.max(1));
    bisect(context, routes, count / 2, rng, parts);
    bisect(context, rest, count - count / 2, rng, parts);
}

/// It needs no coordinates: a route's place on the line is how much nearer it is to one end than to the other.
fn sorted_along_random_line(context: &Context, routes: Vec<Route>, rng: &mut Rng) -> Vec<Route> {
    let travel = context.stack.graph().travel(VehicleId(0));
    let mut draw_stop = || sample_stops(&routes[rng.below(routes.len())])[1];
    let one_end = draw_stop();
    let others: [StopId; DEFAULTS.regions.far_tries] = std::array::from_fn(|_| draw_stop());
    let farthest = others.into_iter().max_by(|&a, &b| travel.cost(one_end, a).total_cmp(&travel.cost(one_end, b)));
    let other_end = farthest.unwrap_or(one_end);
    let along = |route: &Route| -> f64 {
        sample_stops(route).iter().map(|&stop| travel.cost(one_end, stop) - travel.cost(other_end, stop)).sum()
    };
    let mut placed: Vec<_> = routes.into_iter().map(|route| (along(&route), route)).collect();
    placed.sort_by(|a, b| a.0.total_cmp(&b.0));
    placed.into_iter().map(|(_, route)| route).collect()
}

/// The middle stop of each third of the route.
fn sample_stops(route: &Route) -> [StopId; 3] {
    [1, 3, 5].map(|sixths| route.stops[route.stops.len() * sixths / 6])
}
