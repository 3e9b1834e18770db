//! Opening a route whatever it costs. That is also how routes start under a rule such as "at least 8 stops".

use super::{Recreate, Scope};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::ruin;
use crate::colony::focused::working::RouteId;
use crate::colony::focused::workspace::Workspace;
use crate::problem::TaskId;

/// Draws whether this ant opens a route.
#[inline]
pub fn is_drawn(workspace: &mut Workspace) -> bool {
    let tuned = &PARAMETERS.new_route;
    let rate = if workspace.plan.drawn().is_empty() { tuned.rate } else { tuned.rate_with_unassigned };
    workspace.may_open_route() && workspace.rng.chance(rate)
}

impl Recreate {
    /// Opens a route for the next removed task. While the stack does not allow that route, the nearest other tasks
    /// join it, whether they are removed, unassigned or on other routes.
    pub(super) fn open_route(&mut self, workspace: &mut Workspace) {
        let (context, tuned) = (workspace.context, &PARAMETERS.new_route);
        let Some(seed) = workspace.removed.next() else { return };
        let Some(route) = self.insert_out_of_turn(workspace, seed, Scope::NewRoute) else { return };
        if workspace.plan.stored(route).evaluation.is_allowed() {
            return;
        }
        let near = context.neighbours.of(context.tasks.first_stop(seed)).iter().map(|&stop| context.tasks.of(stop));
        let mut without_taking = Vec::new();
        if workspace.rng.chance(tuned.unassigned_first) {
            without_taking.extend(near.clone());
            without_taking.extend(workspace.plan.unassigned().tasks().iter().take(tuned.max_unassigned));
        }
        let candidates = without_taking.into_iter().map(|task| (task, false)).chain(near.map(|task| (task, true)));
        let mut misfits = 0;
        for (task, may_take_from_route) in candidates {
            if workspace.plan.stored(route).evaluation.is_allowed() || misfits == tuned.max_misfits {
                break;
            }
            workspace.draw_unassigned(task);
            if may_take_from_route && !workspace.removed.contains(task) {
                ruin::remove_task(workspace, task, Some(route));
            }
            if workspace.removed.contains(task) {
                let inserted = self.insert_out_of_turn(workspace, task, Scope::Route(route));
                misfits += usize::from(inserted.is_none());
            }
        }
    }

    /// Inserts one of the removed tasks. If it does not fit, it keeps its turn, unless it is tied.
    fn insert_out_of_turn(&mut self, workspace: &mut Workspace, task: TaskId, scope: Scope) -> Option<RouteId> {
        let turn = workspace.removed.take(task)?;
        if self.is_tied(workspace.context, task) {
            return self.insert_tie(workspace, task, scope);
        }
        let route = self.inserter.insert(workspace, task, f64::INFINITY, scope);
        if route.is_none() {
            workspace.removed.restore(turn, task);
        }
        route
    }
}
