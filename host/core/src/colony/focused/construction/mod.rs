//! The first plan: the user's plan or the savings plan, completed by cheapest insertion or, if the time is running
//! out, in a hurry.

mod clock;
mod hurry;
mod salvage;
mod savings;

use std::cmp::Reverse;

pub(in crate::colony) use self::clock::Clock;
pub use self::salvage::Salvager;
pub(super) use self::salvage::salvage;
use super::ant::Ant;
use super::context::Context;
use super::regions;
use super::working::Limits;
use super::workspace::Goal;
use crate::colony::score::Solution;
use crate::colony::{Budget, Fixed, Run};
use crate::error::Result;
use crate::plan::Route;
use crate::problem::TaskId;

pub(super) fn first_plan(context: &Context, ant: &mut Ant, run: &Run, budget: &Budget) -> Result<Solution> {
    let clock = Clock::start(budget);
    let routes = match &run.initial {
        Some(initial) => salvage(context, initial)?,
        None if savings::suit(context) => within_fleet(context, savings::routes(context, &clock)),
        None => Vec::new(),
    };
    Ok(complete(context, ant, routes, &clock))
}

/// Adds the tasks that these allowed routes do not serve.
pub(super) fn complete(context: &Context, ant: &mut Ant, routes: Vec<Route>, clock: &Clock) -> Solution {
    let partial = plan_of(context, routes);
    ant.load(&partial, &regions::spare_vehicles(context, &partial), Goal::Improve, Limits::Strict);
    let tasks = &partial.unassigned;
    for (index, &task) in tasks.iter().enumerate() {
        if clock.is_cut_short() {
            break;
        }
        if clock.must_hurry() && !clock.will_finish(index as f64 / tasks.len() as f64) {
            finish_in_a_hurry(context, ant, &tasks[index..], clock);
            break;
        }
        ant.insert_unassigned(task);
    }
    ant.plan().solution()
}

/// The plan that has these routes, without its score.
pub(super) fn plan_of(context: &Context, routes: Vec<Route>) -> Solution {
    Solution { unassigned: unassigned_by_importance(context, &routes), routes, ..Solution::default() }
}

/// A plan that serves every required task is worth more than the deadline, so those that the quick way has no room for
/// are still inserted in the usual way, for as long as that succeeds.
fn finish_in_a_hurry(context: &Context, ant: &mut Ant, tasks: &[TaskId], clock: &Clock) {
    hurry::fill_vehicles(context, ant, tasks, clock);
    let mut last_success = clock.now();
    for &task in tasks {
        if !ant.plan().unassigned().contains(task) || context.tradable_prize(task).is_some() {
            continue;
        }
        if clock.is_cut_short() || clock.is_fruitless_since(last_success) {
            break;
        }
        ant.insert_unassigned(task);
        if !ant.plan().unassigned().contains(task) {
            last_success = clock.now();
        }
    }
}

/// The tasks that the routes do not serve: the highest priority first, and required ones before optional ones.
fn unassigned_by_importance(context: &Context, routes: &[Route]) -> Vec<TaskId> {
    let tasks = &context.tasks;
    let mut is_served = vec![false; tasks.all().len()];
    for task in routes.iter().flat_map(|route| context.tasks_at(&route.stops)) {
        is_served[task.index()] = true;
    }
    let mut unassigned: Vec<_> = tasks.all().filter(|task| !is_served[task.index()]).collect();
    unassigned.sort_by_key(|&task| Reverse((tasks[task].priority, tasks[task].prize.is_none())));
    unassigned
}

/// As many of the routes as there are vehicles for: first those with fixed stops, and then the longest.
fn within_fleet(context: &Context, mut routes: Vec<Route>) -> Vec<Route> {
    routes.sort_by_key(|route| Reverse((context.fixed(&route.stops) != Fixed::NOTHING, route.stops.len())));
    let mut spare = regions::spare_vehicles(context, &Solution::default());
    let mut kept = Vec::new();
    for route in routes {
        let kind = context.stack.fleet.kind_of(route.vehicle);
        if spare[kind] > 0 {
            spare[kind] -= 1;
            kept.push(route);
        }
    }
    kept
}
