//! Keeps as much of the user's plan as the stack allows.

use std::collections::HashMap;

use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::PARAMETERS;
use crate::error::{Error, Result};
use crate::plan::{Plan, Route};
use crate::problem::{Job, Problem, StopId, TaskId, Tasks, VehicleId};
use crate::stack::{RouteData, Slot, Stack, Store, Tally};

/// Allowed routes that serve no task twice, and for which there are enough vehicles. It is an error if a route's
/// fixed stops cannot stay.
pub fn salvage(context: &Context, initial: &Plan) -> Result<Vec<Route>> {
    let stack = context.stack;
    let mut salvager = Salvager::new(stack);
    let mut routes = Vec::new();
    let mut tally = Tally::new(stack);
    for route in &initial.routes {
        let vehicle = stack.fleet.kinds[stack.fleet.kind_of(route.vehicle)].vehicle;
        let fixed = context.fixed(&route.stops).stops_of(&route.stops);
        let Some(stops) = salvager.keep(route, fixed) else {
            let id = &stack.problem().vehicle(route.vehicle).id;
            let cause = "the stops that are to stay fixed do not make an allowed route; `myrmex check` says why";
            return Err(Error::Input(format!("the first plan's route of vehicle {id}: {cause}")));
        };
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
            salvager.is_served[task.index()] = true;
        }
        if !stops.is_empty() {
            routes.push(Route { vehicle, stops });
        }
    }
    Ok(super::within_fleet(context, routes))
}

/// Takes stops out of routes until they are allowed.
pub struct Salvager<'s> {
    stack: &'s Stack,
    tasks: Tasks<'s>,
    store: Store<'s>,
    /// By task: whether an earlier route has it.
    is_served: Vec<bool>,
}

impl<'s> Salvager<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        let tasks = Tasks::new(stack.problem());
        Self { stack, is_served: vec![false; tasks.all().len()], tasks, store: Store::new(stack) }
    }

    /// What can stay of the route, which may be nothing. It is `None` if the first stops that are `fixed` cannot stay.
    pub fn keep(&mut self, route: &Route, fixed: &[StopId]) -> Option<Vec<StopId>> {
        let mut stops = self.whole_jobs(route);
        while stops.len() > fixed.len() && !self.is_allowed(route.vehicle, &stops) {
            stops = self.without_one_task(route.vehicle, &stops, fixed.len());
        }
        (fixed.is_empty() || stops.starts_with(fixed) && self.is_allowed(route.vehicle, &stops)).then_some(stops)
    }

    pub fn is_allowed(&mut self, vehicle: VehicleId, stops: &[StopId]) -> bool {
        let fleet = &self.stack.fleet;
        let slot = self.store.add(fleet.kinds[fleet.kind_of(vehicle)].vehicle, stops);
        let is_allowed = self.store[slot].evaluation.is_allowed();
        self.store.release(slot);
        is_allowed
    }

    pub fn first_of_job(&self, stop: StopId) -> StopId {
        self.tasks.job_of(stop).stops[0]
    }

    /// Removes the latest task whose removal makes the route allowed or, if there is none, the last task. A task with a
    /// stop among the first `fixed` stays.
    fn without_one_task(&mut self, vehicle: VehicleId, stops: &[StopId], fixed: usize) -> Vec<StopId> {
        let problem = self.stack.problem();
        let tasks = Vec::from_iter(stops.iter().map(|&stop| (!problem.is_waypoint(stop)).then(|| self.tasks.of(stop))));
        let without = |task: TaskId| {
            let others = stops.iter().zip(&tasks).filter(|(_, other)| **other != Some(task));
            without_idle_reloads(problem, others.map(|(&stop, _)| stop))
        };
        let mut movable = tasks[fixed..].iter().rev().filter(|task| !tasks[..fixed].contains(task)).flatten();
        for &task in movable.clone().take(PARAMETERS.construction.salvage_tries) {
            let shorter = without(task);
            if self.is_allowed(vehicle, &shorter) {
                return shorter;
            }
        }
        movable.next().map(|&task| without(task)).unwrap_or_default()
    }

    /// The route's jobs that are whole, in order and not yet served, with its stations and the reloads that it may
    /// make.
    fn whole_jobs(&self, route: &Route) -> Vec<StopId> {
        let (problem, tasks) = (self.stack.problem(), &self.tasks);
        let reloads = &problem.vehicle(route.vehicle).reloads;
        let mut first_visits = HashMap::new();
        for (index, &stop) in route.stops.iter().enumerate() {
            first_visits.entry(stop).or_insert(index);
        }
        let is_whole = |job: &&Job| {
            job.stops.iter().all(|stop| first_visits.contains_key(stop))
                && job.stops.is_sorted_by_key(|stop| first_visits[stop])
        };
        let stays = |&(index, &stop): &(usize, &StopId)| {
            if problem.is_waypoint(stop) {
                return problem.is_station(stop) || reloads.contains(&stop);
            }
            let task = tasks.of(stop);
            let is_chosen_alternative = tasks.jobs(task).find(is_whole).is_some_and(|job| job.stops.contains(&stop));
            first_visits[&stop] == index && !self.is_served[task.index()] && is_chosen_alternative
        };
        without_idle_reloads(problem, route.stops.iter().enumerate().filter(stays).map(|(_, &stop)| stop))
    }
}

/// The stops without the reloads that come first, last, or straight after another. Stations alone make no route.
fn without_idle_reloads(problem: &Problem, stops: impl Iterator<Item = StopId>) -> Vec<StopId> {
    let mut kept: Vec<StopId> = Vec::new();
    for stop in stops {
        let is_after_depot = kept.last().is_none_or(|&last| problem.is_depot(last));
        if !(is_after_depot && problem.is_depot(stop)) {
            kept.push(stop);
        }
    }
    kept.pop_if(|last| problem.is_depot(*last));
    if kept.iter().all(|&stop| problem.is_waypoint(stop)) {
        kept.clear();
    }
    kept
}
