//! The end of a ruin where stops depend on one another, as those of a job or a tie do: it makes the routes sound again.

use smallvec::SmallVec;

use super::string::mark_with_tie;
use crate::colony::focused::working::{Position, RouteId};
use crate::colony::focused::workspace::Workspace;
use crate::problem::StopId;
use crate::stack::Piece;

/// Takes every stop of a removed task off the touched routes, drops the reloads and stations that can have no use, and
/// has the stack evaluate the result.
pub fn sweep(workspace: &mut Workspace) {
    // A job that begins among the fixed stops cannot be removed, but it may have lost a later stop by now.
    if workspace.context.has_fixed_stops() && has_removed_fixed_task(workspace) {
        return workspace.undo();
    }
    for index in 0..workspace.plan.touched_count() {
        sweep_route(workspace, workspace.plan.touched_route(index));
    }
}

/// Marks as removed the jobs and ties that a trail move has torn apart on this route, or put out of order.
pub fn mark_torn(workspace: &mut Workspace, route: RouteId) {
    let context = workspace.context;
    for entry in 1..workspace.plan.end(route) {
        let stop = workspace.plan.path(route)[entry];
        if context.is_waypoint(stop) {
            continue;
        }
        let task = context.tasks.of(stop);
        if !workspace.removed.contains(task) && !is_intact(workspace, Position { route, entry }) {
            mark_with_tie(workspace, task, route);
        }
    }
}

/// Whether the stop comes after the one before it in its job and before the next, and shares the route with its tie.
fn is_intact(Workspace { context, plan, .. }: &Workspace, Position { route, entry }: Position) -> bool {
    let (tasks, path) = (&context.tasks, plan.path(route));
    let job = &tasks.job_of(path[entry]).stops;
    let rank = job.iter().position(|&stop| stop == path[entry]).unwrap_or(0);
    let is_not_elsewhere =
        |&task| plan.unassigned().contains(task) || tasks.stops(task).any(|stop| path.contains(&stop));
    (rank == 0 || path[..entry].contains(&job[rank - 1]))
        && job.get(rank + 1).is_none_or(|next| path[entry..].contains(next))
        && context.tie(tasks.of(path[entry])).iter().all(is_not_elsewhere)
}

fn has_removed_fixed_task(Workspace { context, plan, removed, .. }: &Workspace) -> bool {
    plan.touched().any(|route| {
        let path = plan.path(route);
        let fixed = &path[..plan.first_movable(route).min(path.len())];
        context.tasks_at(fixed).any(|task| removed.contains(task))
    })
}

fn sweep_route(Workspace { context, plan, removed, .. }: &mut Workspace, route: RouteId) {
    let (slot, vehicle, path) = (plan.slot(route), plan.vehicle(route), plan.path(route));
    let reloads = &context.stack.problem().vehicle(vehicle).reloads;
    let first_movable = plan.first_movable(route).min(plan.end(route));
    let is_served = |stop: StopId| !context.is_waypoint(stop) && !removed.contains(context.tasks.of(stop));
    // A reload after the last stop that stays has no use, and neither has one straight after another depot.
    let last_served = path.iter().rposition(|&stop| is_served(stop)).unwrap_or(0).max(first_movable - 1);
    let last_kept = if context.has_stations && last_served > 0 { path.len() - 2 } else { last_served };

    let mut pieces = SmallVec::<[Piece; 16]>::new();
    let mut piece_start = 1;
    let mut is_after_depot = true;
    for (entry, &stop) in path.iter().enumerate().take(last_kept + 1).skip(1) {
        if entry < first_movable || is_served(stop) || !is_after_depot && entry < last_served && reloads.contains(&stop)
        {
            is_after_depot = context.is_depot(stop);
            continue;
        } else if context.is_station(stop) {
            continue;
        }
        if piece_start < entry {
            pieces.push(Piece::Forward(slot, piece_start..entry));
        }
        piece_start = entry + 1;
    }
    let is_unchanged = piece_start == 1 && last_kept + 1 == plan.end(route);
    if !is_unchanged || !plan.stored(route).is_evaluated {
        pieces.push(Piece::Forward(slot, piece_start..last_kept + 1));
        plan.rebuild(route, vehicle, &pieces);
    }
}
