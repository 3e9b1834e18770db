//! The first plan: the user's plan or the savings plan, completed by cheapest insertion.

mod salvage;
mod savings;

use std::cmp::Reverse;

pub(super) use self::salvage::salvage;
use super::ant::Ant;
use super::context::Context;
use super::regions;
use super::workspace::Goal;
use crate::colony::score::Solution;
use crate::colony::{Budget, Fixed, Run};
use crate::error::Result;
use crate::plan::Route;
use crate::problem::TaskId;

pub(super) fn first_plan(context: &Context, ant: &mut Ant, run: &Run, budget: &Budget) -> Result<Solution> {
    let routes = match &run.initial {
        Some(initial) => salvage(context, initial)?,
        None if savings::suit(context) => within_fleet(context, savings::routes(context, budget)),
        None => Vec::new(),
    };
    let partial = Solution { unassigned: unassigned_by_importance(context, &routes), routes, ..Solution::default() };
    ant.load(&partial, &regions::spare_vehicles(context, &partial), Goal::Improve);
    for &task in &partial.unassigned {
        if budget.is_cut_short() {
            break;
        }
        ant.insert_unassigned(task);
    }
    Ok(ant.plan().solution())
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
