//! Tasks that are served together or not at all, though on different routes.

use crate::colony::focused::ruin;
use crate::colony::focused::workspace::Workspace;
use crate::problem::TaskId;

/// Makes the removed partners of a task that has just been inserted the next to follow, while there is still room for
/// them at about its time.
pub fn insert_next(workspace: &mut Workspace, task: TaskId) {
    for &partner in workspace.context.partners(task) {
        if workspace.removed.take(partner).is_some() {
            workspace.removed.push(partner);
        }
    }
}

/// Makes the partners of a task that has found no place unassigned too.
pub fn drop_all(workspace: &mut Workspace, task: TaskId) {
    for &partner in workspace.context.partners(task).iter().filter(|&&partner| partner != task) {
        ruin::remove_task(workspace, partner, None);
        if workspace.removed.take(partner).is_some() {
            workspace.plan.drop_task(partner);
        }
    }
}
