//! The ruin: adjacent string removal, from Christiaens and Vanden Berghe, "Slack induction by string removals for
//! vehicle routing problems" (2020). A string is a run of consecutive stops of one route.

mod string;
mod sweep;

use self::string::{remove_stop, remove_string};
pub(super) use self::sweep::sweep;
use super::parameters::PARAMETERS;
use super::working::{Position, RouteId};
use super::workspace::Workspace;
use crate::problem::{StopId, TaskId};

/// Removes a string at each junction and more near the start, and draws the unassigned tasks that are near.
/// Returns false if a filter refuses what is left of a route, unless the ant `may_mend` such a route.
#[inline]
pub(super) fn remove_strings(workspace: &mut Workspace, start: StopId, junctions: &[Position], may_mend: bool) -> bool {
    let has_independent_stops = workspace.context.has_independent_stops;
    let Workspace { plan, rng, .. } = workspace;
    let served = plan.stops().len().saturating_sub(plan.unassigned().tasks().len());
    let mean_route_length = served as f64 / plan.route_count().max(1) as f64;
    // Equations 5 to 7 of the paper: the longest string, the most strings, and the number of strings.
    let max_length = mean_route_length.clamp(1.0, PARAMETERS.ruin.max_string);
    let max_strings = 4.0 * PARAMETERS.ruin.mean_removed / (1.0 + max_length) - 1.0;
    let strings = 1 + (rng.unit() * max_strings) as usize;

    for junction in junctions {
        let on_either_side = junction.at(junction.entry + workspace.rng.below(2));
        remove_string(workspace, on_either_side, max_length);
        if has_independent_stops && !may_mend && workspace.plan.stored(junction.route).evaluation.is_refused() {
            return false;
        }
    }
    if has_independent_stops && is_far_in_excess(workspace) {
        return false;
    }
    remove_adjacent_strings(workspace, start, strings.saturating_sub(junctions.len()), max_length);
    if !has_independent_stops {
        remove_served_alternative(workspace, start);
        for junction in junctions {
            sweep::mark_torn(workspace, junction.route);
        }
        sweep(workspace);
    }
    if workspace.context.has_partners() {
        remove_partners(workspace);
    }
    if !workspace.plan.unassigned().tasks().is_empty() {
        draw_unassigned_near(workspace, start);
    }
    may_mend || !workspace.plan.is_refused()
}

/// Makes room for a task that fits nowhere, by removing one more short string from an untouched route near it.
/// Returns whether it found one.
pub(super) fn eject_near(workspace: &mut Workspace, task: TaskId) -> bool {
    let Workspace { context, plan, rng, .. } = workspace;
    let tuned = &PARAMETERS.ejection;
    let neighbours = context.neighbours.of(context.tasks.first_stop(task)).iter().take(tuned.neighbours);
    let drawn = neighbours.filter_map(|&stop| plan.untouched_position(stop)).nth(rng.below(tuned.choices));
    let Some(position) = drawn.filter(|position| !plan.has_fixed_stops(position.route)) else { return false };
    remove_string(workspace, position, tuned.max_string);
    if !workspace.context.has_independent_stops {
        sweep(workspace);
    }
    true
}

/// Removes the task from whichever route serves it, unless that is `spared` or has fixed stops.
pub(super) fn remove_task(workspace: &mut Workspace, task: TaskId, spared: Option<RouteId>) {
    let plan = &workspace.plan;
    let may_lose_it = |position: &Position| Some(position.route) != spared && !plan.has_fixed_stops(position.route);
    let Some(position) = plan.locate_task(task).filter(may_lose_it) else { return };
    remove_stop(workspace, position);
    if !workspace.context.has_independent_stops {
        sweep(workspace);
    }
}

/// Whether the trail move has left its routes so far over a relaxed limit that the ant is all but sure to fail.
#[inline]
fn is_far_in_excess(Workspace { plan, mean_leg, .. }: &Workspace) -> bool {
    plan.store.is_relaxed() && plan.added_penalty() > PARAMETERS.penalties.max_after_move * mean_leg
}

/// Goes through the start's neighbours, nearest first, and removes a string at each that is on an untouched route.
#[inline]
fn remove_adjacent_strings(workspace: &mut Workspace, start: StopId, mut strings: usize, max_length: f64) {
    let tuned = &PARAMETERS.ruin;
    let has_few_routes = workspace.plan.route_count() < tuned.few_routes;
    for &stop in [start].iter().chain(workspace.context.neighbours.of(start)) {
        if strings == 0 {
            break;
        }
        let Workspace { plan, rng, .. } = workspace;
        let mut position = plan.untouched_position(stop);
        if position.is_none() && has_few_routes && plan.was_served(stop) && rng.chance(tuned.repeat_route) {
            position = plan.locate(stop);
        }
        if let Some(position) = position {
            remove_string(workspace, position, max_length);
            strings -= 1;
        }
    }
}

/// A stop whose partner stays can move only to a place at about the same time, so some partners are removed too.
fn remove_partners(workspace: &mut Workspace) {
    for index in 0..workspace.removed.len() {
        // A removal that would move a fixed stop undoes the whole ant.
        let Some(&task) = workspace.removed.tasks().get(index) else { return };
        let partners = workspace.context.partners(task);
        if (1..=PARAMETERS.ruin.max_partners).contains(&partners.len())
            && workspace.rng.chance(PARAMETERS.ruin.remove_partners)
        {
            for &partner in partners {
                if !workspace.removed.contains(partner) {
                    remove_task(workspace, partner, None);
                }
            }
        }
    }
}

/// An ant that starts at an alternative which is not served removes the one that is, so that they can trade places.
fn remove_served_alternative(workspace: &mut Workspace, start: StopId) {
    let plan = &workspace.plan;
    let task = workspace.context.tasks.of(start);
    if !plan.was_served(start)
        && !plan.unassigned().contains(task)
        && let Some(position) = plan.locate_task(task)
        && position.entry >= plan.first_movable(position.route)
    {
        remove_stop(workspace, position);
    }
}

fn draw_unassigned_near(workspace: &mut Workspace, start: StopId) {
    let context = workspace.context;
    let wanted = 1 + workspace.rng.below(PARAMETERS.ruin.max_drawn);
    let neighbours = context.neighbours.of(start);
    let draws_widely = workspace.rng.chance(PARAMETERS.ruin.draw_widely);
    let reach = if draws_widely { neighbours.len() } else { neighbours.len().min(2 * wanted) };
    for &stop in [start].iter().chain(&neighbours[..reach]) {
        let task = context.tasks.of(stop);
        if workspace.plan.unassigned().contains(task) && workspace.plan.drawn().len() < wanted {
            workspace.draw_unassigned(task);
        }
    }
}
