//! Removing one string from one route.

use std::ops::Range;

use smallvec::SmallVec;

use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::{Position, RouteId};
use crate::colony::focused::workspace::Workspace;
use crate::problem::TaskId;
use crate::stack::Piece;

/// Removes a string that covers the position, or is as near to it as the route's fixed stops permit. Some strings are
/// split: a run of stops in their middle stays.
#[inline]
pub fn remove_string(workspace: &mut Workspace, Position { route, entry }: Position, max_length: f64) {
    let Workspace { plan, rng, .. } = workspace;
    let (first, end) = (plan.first_movable(route), plan.end(route));
    let movable = end.saturating_sub(first);
    // Equations 8 and 9 of Christiaens and Vanden Berghe (2020).
    let length = (1 + (rng.unit() * max_length.min(movable as f64)) as usize).min(movable);
    let mut kept = 0;
    if 1 < length && length < movable && rng.chance(PARAMETERS.ruin.split_rate) {
        kept = 1;
        while length + kept < movable && !rng.chance(PARAMETERS.ruin.split_end) {
            kept += 1;
        }
    }
    let width = length + kept;
    let covering_start = (entry + 1 + rng.below(width)).saturating_sub(width);
    let start = covering_start.min(end - width).max(first.min(end));
    let kept_start = start + if kept > 0 { 1 + rng.below(length - 1) } else { length };
    remove_entries(workspace, route, [start..kept_start, kept_start + kept..start + width]);
}

pub fn remove_stop(workspace: &mut Workspace, Position { route, entry }: Position) {
    remove_entries(workspace, route, [entry..entry + 1, entry + 1..entry + 1]);
}

/// Removes two runs of entries, of which the second may be empty.
///
/// Unless stops are independent, the result is only a draft: the other stops of the removed tasks are still on it,
/// until the [sweep](super::sweep()).
#[inline]
fn remove_entries(workspace: &mut Workspace, route: RouteId, [first, second]: [Range<usize>; 2]) {
    let context = workspace.context;
    let (slot, end) = (workspace.plan.slot(route), workspace.plan.end(route));
    let mut pieces = SmallVec::<[Piece; 8]>::new();
    pieces.push(Piece::Forward(slot, 1..first.start));
    for (run, kept_end) in [(first, second.start), (second.clone(), end)] {
        for entry in run.clone() {
            let stop = workspace.plan.path(route)[entry];
            if !context.is_waypoint(stop) {
                mark_with_tie(workspace, context.tasks.of(stop), route);
            } else if workspace.rng.chance(PARAMETERS.ruin.keep_reload) {
                pieces.push(Piece::Stop(stop));
            }
        }
        pieces.push(Piece::Forward(slot, run.end..kept_end));
    }
    let vehicle = workspace.plan.vehicle(route);
    if context.has_independent_stops {
        workspace.plan.rebuild(route, vehicle, &pieces);
    } else {
        workspace.plan.redraft(route, vehicle, &pieces);
    }
}

/// Marks a task of the route as removed, with those on the route that are tied to it.
#[inline]
pub fn mark_with_tie(workspace: &mut Workspace, task: TaskId, route: RouteId) {
    let context = workspace.context;
    workspace.mark_removed(task);
    for &tied in context.tie(task) {
        if context.tasks.stops(tied).any(|stop| workspace.plan.path(route).contains(&stop)) {
            workspace.mark_removed(tied);
        }
    }
}
