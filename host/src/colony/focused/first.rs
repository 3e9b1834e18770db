//! The plan that the ants start from: the user's or the savings plan, completed by insertion.

use super::ant::{Ant, Goal, Scope};
use super::ground::Ground;
use super::{regions, savings};
use crate::colony::score::Solution;
use crate::colony::{Budget, Run};
use crate::error::{Error, Result};
use crate::plan::{Plan, Route};
use crate::problem::StopId;
use crate::stack::{NO_PRICES, Store};

pub(super) fn plan(ant: &mut Ant, run: &Run, budget: &Budget) -> Result<Solution> {
    let ground = ant.ground;
    let (fleet, tasks) = (&ground.stack.fleet, &ground.tasks);
    let routes = match &run.initial {
        Some(initial) => salvage(ground, initial)?,
        None if ground.is_simple && fleet.kinds.len() == 1 && tasks.all().all(|task| tasks[task].prize.is_none()) => {
            savings::routes(ground, budget)
        }
        None => Vec::new(),
    };
    let routes = within_fleet(ground, routes);
    let mut is_served = vec![false; tasks.all().len()];
    let served = routes.iter().flat_map(|route| &route.stops).filter(|&&stop| !ground.is_depot(stop));
    served.for_each(|&stop| is_served[tasks.of(stop).index()] = true);
    let mut unassigned: Vec<_> = tasks.all().filter(|task| !is_served[task.index()]).collect();
    unassigned.sort_by_key(|&task| std::cmp::Reverse((tasks[task].priority, tasks[task].prize.is_none())));

    let start = Solution { routes, unassigned: unassigned.clone(), ..Solution::default() };
    ant.plan.load(&start, &regions::spare(ground, &start));
    (ant.goal, ant.prices) = (Goal::Improve, NO_PRICES);
    for task in unassigned {
        for founds in [false, true] {
            if budget.is_cut_short() || !ant.plan.unassigned.holds(task) {
                break;
            }
            ant.nearby.forget();
            ant.draw(task);
            if founds {
                ant.found_route();
            }
            while let Some(task) = ant.hand.pop() {
                ant.put(
                    task,
                    tasks[task].prize.filter(|_| tasks[task].priority == 0).unwrap_or(f64::INFINITY),
                    Scope::Nearby,
                );
            }
            ant.offer(true, 0.0);
        }
    }
    Ok(ant.plan.snapshot())
}

/// As many of the routes as there are vehicles for: the fixed ones first, then the longest.
pub(super) fn within_fleet(ground: &Ground, mut routes: Vec<Route>) -> Vec<Route> {
    routes.sort_by_key(|route| std::cmp::Reverse((ground.fixed(&route.stops) > 0, route.stops.len())));
    let mut spare = regions::spare(ground, &Solution::default());
    routes.retain(|route| {
        let spare = &mut spare[ground.stack.fleet.kind_of(route.vehicle)];
        spare.checked_sub(1).inspect(|&left| *spare = left).is_some()
    });
    routes
}

/// What the stack allows of the user's plan.
pub(super) fn salvage(ground: &Ground, initial: &Plan) -> Result<Vec<Route>> {
    let (stack, tasks) = (ground.stack, &ground.tasks);
    let mut store = Store::new(stack);
    let mut is_taken = vec![false; tasks.all().len()];
    let mut routes = Vec::new();
    for route in &initial.routes {
        let vehicle = stack.fleet.kinds[stack.fleet.kind_of(route.vehicle)].vehicle;
        let mut evaluation = |stops: &[StopId]| {
            let slot = store.add(vehicle, stops);
            store.release(slot);
            store[slot].evaluation
        };
        let fixed = ground.fixed(&route.stops).min(route.stops.len());
        let mut stops = sound(ground, route, &is_taken);
        // Jobs go from the back until the rest is allowed: first one alone, if that is enough.
        while stops.len() > fixed && !evaluation(&stops).is_allowed() {
            let without = |gone: StopId| {
                let stays = |stop: &StopId| ground.is_depot(*stop) || tasks.of(*stop) != tasks.of(gone);
                tidied(ground, stops.iter().copied().filter(stays).collect())
            };
            let movable = || stops[fixed..].iter().rev().copied().filter(|&stop| !ground.is_depot(stop));
            let mended = movable().take(MENDING_TRIES).map(without).find(|stops| evaluation(stops).is_allowed());
            stops = mended.or_else(|| movable().next().map(without)).unwrap_or_default();
        }
        if fixed > 0 && (stops.get(..fixed) != route.stops.get(..fixed) || !evaluation(&stops).is_allowed()) {
            let id = &stack.problem().vehicle(route.vehicle).id;
            let cause = "the stops that are to stay fixed do not make an allowed route; `myrmex check` says why";
            return Err(Error::Input(format!("the first plan's route of vehicle {id}: {cause}")));
        }
        stops.iter().filter(|&&stop| !ground.is_depot(stop)).for_each(|&stop| is_taken[tasks.of(stop).index()] = true);
        routes.extend((!stops.is_empty()).then_some(Route { vehicle, stops }));
    }
    Ok(routes)
}

/// How many stops are tried as the one whose removal mends a route.
const MENDING_TRIES: usize = 64;

/// The route's jobs that are whole, in order and not yet served, and the reloads that it may make.
fn sound(ground: &Ground, route: &Route, is_taken: &[bool]) -> Vec<StopId> {
    let (tasks, reloads) = (&ground.tasks, &ground.stack.problem().vehicle(route.vehicle).reloads);
    let mut entries = std::collections::HashMap::new();
    route.stops.iter().enumerate().for_each(|(entry, &stop)| _ = entries.entry(stop).or_insert(entry));
    let is_whole = |stops: &[StopId]| {
        stops.iter().all(|stop| entries.contains_key(stop)) && stops.is_sorted_by_key(|stop| entries[stop])
    };
    let is_sound = |&(entry, &stop): &(usize, &StopId)| {
        if ground.is_depot(stop) {
            return reloads.contains(&stop);
        }
        let served = tasks.jobs(tasks.of(stop)).find(|job| is_whole(&job.stops));
        entries[&stop] == entry
            && !is_taken[tasks.of(stop).index()]
            && served.is_some_and(|job| job.stops.contains(&stop))
    };
    tidied(ground, route.stops.iter().enumerate().filter(is_sound).map(|(_, &stop)| stop).collect())
}

/// Without the reloads that have no stop before or after them.
fn tidied(ground: &Ground, mut stops: Vec<StopId>) -> Vec<StopId> {
    let mut after_depot = true;
    stops.retain(|&stop| !(std::mem::replace(&mut after_depot, ground.is_depot(stop)) && after_depot));
    stops.pop_if(|stop| ground.is_depot(*stop));
    stops
}
