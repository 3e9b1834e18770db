//! Keeps as much of the user's plan as the stack allows.

use std::collections::HashMap;

use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::PARAMETERS;
use crate::error::{Error, Result};
use crate::plan::{Plan, Route};
use crate::problem::{Job, StopId, TaskId, VehicleId};
use crate::stack::{RouteData, Slot, Store, Tally};

/// Allowed routes that serve no task twice, and for which there are enough vehicles. It is an error if a route's
/// fixed stops cannot stay.
pub fn salvage(context: &Context, initial: &Plan) -> Result<Vec<Route>> {
    let stack = context.stack;
    let mut store = Store::new(stack);
    let mut is_served = vec![false; context.tasks.all().len()];
    let mut routes = Vec::new();
    let mut tally = Tally::new(stack);
    for route in &initial.routes {
        let vehicle = stack.fleet.kinds[stack.fleet.kind_of(route.vehicle)].vehicle;
        let fixed = context.fixed(&route.stops).stops_of(&route.stops);
        let mut stops = whole_jobs(context, route, &is_served);
        while stops.len() > fixed.len() && !is_allowed(&mut store, vehicle, &stops) {
            stops = without_one_task(context, &mut store, vehicle, &stops, fixed.len());
        }
        let keeps_fixed = fixed.is_empty() || stops.starts_with(fixed) && is_allowed(&mut store, vehicle, &stops);
        if !keeps_fixed {
            let id = &stack.problem().vehicle(route.vehicle).id;
            let cause = "the stops that are to stay fixed do not make an allowed route; `myrmex check` says why";
            return Err(Error::Input(format!("the first plan's route of vehicle {id}: {cause}")));
        }
        if stack.has_plan_publishers() && !stops.is_empty() {
            let slot = Slot(routes.len() as u32);
            tally.add(slot, &RouteData::new(stack, vehicle, &stops));
            // A route that makes the others wait too long is planned afresh.
            if fixed.is_empty() && tally.publishers_evaluation().is_refused() {
                tally.remove(slot);
                continue;
            }
        }
        for task in context.tasks_at(&stops) {
            is_served[task.index()] = true;
        }
        if !stops.is_empty() {
            routes.push(Route { vehicle, stops });
        }
    }
    Ok(super::within_fleet(context, routes))
}

fn is_allowed(store: &mut Store, vehicle: VehicleId, stops: &[StopId]) -> bool {
    let slot = store.add(vehicle, stops);
    let is_allowed = store[slot].evaluation.is_allowed();
    store.release(slot);
    is_allowed
}

/// Removes the latest task whose removal makes the route allowed or, if there is none, the last task.
fn without_one_task(
    context: &Context,
    store: &mut Store,
    vehicle: VehicleId,
    stops: &[StopId],
    fixed: usize,
) -> Vec<StopId> {
    let without = |task: TaskId| {
        let others = stops.iter().copied().filter(|&stop| context.is_waypoint(stop) || context.tasks.of(stop) != task);
        without_idle_reloads(context, others)
    };
    let movable: Vec<_> = context.tasks_at(&stops[fixed..]).collect();
    for &task in movable.iter().rev().take(PARAMETERS.construction.salvage_tries) {
        let shorter = without(task);
        if is_allowed(store, vehicle, &shorter) {
            return shorter;
        }
    }
    movable.last().map(|&task| without(task)).unwrap_or_default()
}

/// The route's jobs that are whole, in order and not yet served, with its stations and the reloads that it may make.
fn whole_jobs(context: &Context, route: &Route, is_served: &[bool]) -> Vec<StopId> {
    let tasks = &context.tasks;
    let reloads = &context.stack.problem().vehicle(route.vehicle).reloads;
    let mut first_visits = HashMap::new();
    for (index, &stop) in route.stops.iter().enumerate() {
        first_visits.entry(stop).or_insert(index);
    }
    let is_whole = |job: &&Job| {
        job.stops.iter().all(|stop| first_visits.contains_key(stop))
            && job.stops.is_sorted_by_key(|stop| first_visits[stop])
    };
    let stays = |&(index, &stop): &(usize, &StopId)| {
        if context.is_waypoint(stop) {
            return context.is_station(stop) || reloads.contains(&stop);
        }
        let task = tasks.of(stop);
        let is_chosen_alternative = tasks.jobs(task).find(is_whole).is_some_and(|job| job.stops.contains(&stop));
        first_visits[&stop] == index && !is_served[task.index()] && is_chosen_alternative
    };
    without_idle_reloads(context, route.stops.iter().enumerate().filter(stays).map(|(_, &stop)| stop))
}

/// The stops without the reloads that come first, last, or straight after another. Stations alone make no route.
fn without_idle_reloads(context: &Context, stops: impl Iterator<Item = StopId>) -> Vec<StopId> {
    let mut kept: Vec<StopId> = Vec::new();
    for stop in stops {
        let is_after_depot = kept.last().is_none_or(|&last| context.is_depot(last));
        if !(is_after_depot && context.is_depot(stop)) {
            kept.push(stop);
        }
    }
    kept.pop_if(|last| context.is_depot(*last));
    if kept.iter().all(|&stop| context.is_waypoint(stop)) {
        kept.clear();
    }
    kept
}
