//! Inserting tasks that must share a route.

use smallvec::SmallVec;

use super::{Recreate, Scope};
use crate::colony::focused::ruin;
use crate::colony::focused::working::RouteId;
use crate::colony::focused::workspace::Workspace;
use crate::problem::TaskId;
use crate::stack::NO_PRICES;

impl Recreate {
    /// Inserts `first`, and then the removed tasks of its tie on the same route. If one of them does not fit, they all
    /// become unassigned.
    pub(super) fn insert_tie(&mut self, workspace: &mut Workspace, first: TaskId, scope: Scope) -> Option<RouteId> {
        let mut tasks = SmallVec::<[TaskId; 8]>::from(workspace.context.tie(first));
        tasks.retain(|task| workspace.removed.contains(*task));
        workspace.rng.shuffle(&mut tasks);
        for &task in &tasks {
            workspace.removed.take(task);
        }
        // Any route is incomplete with only the first task of a tie, so that must not count against a place.
        let prices = self.inserter.set_prices(NO_PRICES);
        let route = self.inserter.insert(workspace, first, f64::INFINITY, scope);
        self.inserter.set_prices(prices);
        if let Some(route) = route
            && self.insert_on(workspace, route, &tasks)
        {
            return Some(route);
        }
        tasks.push(first);
        drop_all(workspace, &tasks);
        None
    }

    /// Returns false as soon as a task does not fit.
    fn insert_on(&mut self, workspace: &mut Workspace, route: RouteId, tasks: &[TaskId]) -> bool {
        for &task in tasks {
            if self.inserter.insert(workspace, task, f64::INFINITY, Scope::Route(route)).is_none() {
                return false;
            }
        }
        true
    }
}

/// Makes the tasks unassigned, and takes those that have been inserted off their route again.
fn drop_all(workspace: &mut Workspace, tasks: &[TaskId]) {
    let others = workspace.removed.len();
    for &task in tasks {
        workspace.removed.push(task);
    }
    ruin::sweep(workspace);
    workspace.removed.forget(others.min(workspace.removed.len())..);
    for &task in tasks {
        workspace.plan.drop_task(task);
    }
}
