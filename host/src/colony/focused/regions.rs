//! Cuts a plan into regions of whole routes, which threads can work on apart.

use super::ground::Ground;
use crate::colony::rng::Rng;
use crate::colony::score::Solution;
use crate::plan::Route;
use crate::problem::VehicleId;

/// With fewer stops or routes than this, too much of a region is border.
const LEAST_STOPS: usize = 150;
const LEAST_ROUTES: usize = 6;

/// How many regions the plan has room for.
pub(super) fn most(ground: &Ground, plan: &Solution) -> usize {
    let stops = ground.stack.problem().stops.len();
    if ground.stack.has_plan_rules() { 1 } else { (stops / LEAST_STOPS).min(plan.routes.len() / LEAST_ROUTES).max(1) }
}

/// The vehicles that the plan does not use, by kind.
pub(super) fn spare(ground: &Ground, plan: &Solution) -> Vec<u32> {
    let fleet = &ground.stack.fleet;
    let mut spare: Vec<u32> = fleet.kinds.iter().map(|kind| kind.count).collect();
    plan.routes.iter().for_each(|route| spare[fleet.kind_of(route.vehicle)] -= 1);
    spare
}

/// The regions, each with its share of the spare vehicles. The cuts differ from call to call.
pub(super) fn split(ground: &Ground, mut plan: Solution, count: usize, rng: &mut Rng) -> Vec<(Solution, Vec<u32>)> {
    let spare = spare(ground, &plan);
    if count == 1 {
        return vec![(plan, spare)];
    }
    let mut regions = Vec::new();
    bisect(ground, std::mem::take(&mut plan.routes), count, rng, &mut regions);
    if !plan.unassigned.is_empty() {
        let mut region_of = vec![None; ground.stack.problem().stops.len()];
        for (index, region) in regions.iter().enumerate() {
            region.routes.iter().flat_map(|route| &route.stops).for_each(|stop| region_of[stop.index()] = Some(index));
        }
        for task in plan.unassigned {
            let leader = ground.tie(task).first().copied().unwrap_or(task);
            let near =
                ground.neighbours.of(ground.tasks.first_stop(leader)).iter().find_map(|stop| region_of[stop.index()]);
            let region = near.unwrap_or(leader.index() * regions.len() / ground.tasks.all().len());
            regions[region].unassigned.push(task);
        }
    }
    let (count, first) = (regions.len() as u32, rng.below(regions.len()) as u32);
    let share = |index: u32| {
        spare.iter().map(|spare| spare / count + u32::from((index + first) % count < spare % count)).collect()
    };
    (0..).zip(regions).map(|(index, region)| (region, share(index))).collect()
}

/// Sorts the routes by which of two of them they are nearer to, and cuts where the stops divide evenly.
fn bisect(ground: &Ground, mut routes: Vec<Route>, count: usize, rng: &mut Rng, regions: &mut Vec<Solution>) {
    if count == 1 || routes.len() < 2 {
        return regions.push(Solution { routes, ..Solution::default() });
    }
    let travel = ground.stack.graph().travel(VehicleId(0));
    let samples = |route: &Route| [1, 3, 5].map(|sixths| route.stops[route.stops.len() * sixths / 6]);
    let mut draw = || samples(&routes[rng.below(routes.len())])[1];
    let a = draw();
    let b = [draw(), draw(), draw()]
        .into_iter()
        .max_by(|&x, &y| travel.cost(a, x).total_cmp(&travel.cost(a, y)))
        .unwrap_or(a);
    let side =
        |route: &Route| samples(route).iter().map(|&stop| travel.cost(a, stop) - travel.cost(b, stop)).sum::<f64>();
    let mut sided: Vec<_> = routes.drain(..).map(|route| (side(&route), route)).collect();
    sided.sort_by(|x, y| x.0.total_cmp(&y.0));
    routes.extend(sided.into_iter().map(|(_, route)| route));

    let mut left = routes.iter().map(|route| route.stops.len()).sum::<usize>() * (count / 2) / count;
    let cut =
        routes.iter().position(|route| left.checked_sub(route.stops.len()).inspect(|&rest| left = rest).is_none());
    let rest = routes.split_off(cut.unwrap_or(1).clamp(1, routes.len() - 1));
    bisect(ground, routes, count / 2, rng, regions);
    bisect(ground, rest, count - count / 2, rng, regions);
}
