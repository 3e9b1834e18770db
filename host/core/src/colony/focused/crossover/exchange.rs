//! Route-exchange crossover, in the manner of Nagata and Kobayashi's SREX (2010): the plan takes a few neighbouring
//! routes from the donor.

use smallvec::SmallVec;

use super::Parent;
use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::{DEFAULTS, PARAMETERS};
use crate::colony::focused::ruin;
use crate::colony::focused::working::RouteId;
use crate::colony::focused::workspace::Workspace;
use crate::plan::Route;
use crate::problem::StopId;

type Few<T> = SmallVec<[T; DEFAULTS.crossover.max_routes]>;

impl Parent {
    /// Up to `count` routes, those that come nearest to the stop.
    fn routes_near(&self, context: &Context, stop: StopId, count: usize) -> Few<&Route> {
        let mut indices = Few::new();
        for index in [stop].iter().chain(context.neighbours.of(stop)).filter_map(|stop| self.route_of[stop.index()]) {
            if indices.len() == count {
                break;
            }
            if !indices.contains(&index) {
                indices.push(index);
            }
        }
        indices.iter().map(|&index| &self.plan.routes[index as usize]).collect()
    }
}

/// Puts the donor's routes near the start in the place of the plan's most similar ones. The tasks that lose their
/// route by that are left for the recreate. Returns false if there is nothing new to copy, or the copy is not possible.
pub fn copy_routes(workspace: &mut Workspace, donor: &Parent, start: StopId) -> bool {
    let context = workspace.context;
    let count = 1 + workspace.rng.below(PARAMETERS.crossover.max_routes);
    let copied = donor.routes_near(context, start, count);
    let Some(replaced) = match_routes(workspace, &copied) else { return false };

    // The copied tasks are swept off their old routes like any removed task, but they need no insertion.
    for task in copied.iter().flat_map(|route| context.tasks_at(&route.stops)) {
        workspace.mark_removed(task);
    }
    let copied_tasks = workspace.removed.len();
    for &route in &replaced {
        for entry in 1..workspace.plan.end(route) {
            let stop = workspace.plan.path(route)[entry];
            if !context.is_waypoint(stop) {
                workspace.mark_removed(context.tasks.of(stop));
            }
        }
    }
    ruin::sweep(workspace);
    workspace.removed.forget(..copied_tasks);

    let plan = &mut workspace.plan;
    for (copy, route) in copied.into_iter().zip(replaced) {
        if copy.vehicle != plan.vehicle(route) && !plan.has_spare(context.stack.fleet.kind_of(copy.vehicle)) {
            return false;
        }
        let slot = plan.store.add(copy.vehicle, &copy.stops);
        plan.replace(route, slot);
    }
    !plan.is_refused()
}

/// For each copied route, the plan's route that shares most tasks with it and is not yet taken. It also touches
/// every route that will lose a task. Returns `None` if a route has no match, or the plan already has the first.
fn match_routes(Workspace { context, plan, .. }: &mut Workspace, copied: &[&Route]) -> Option<Few<RouteId>> {
    let mut matches = Few::new();
    for copy in copied {
        let route_of = |task| context.tasks.stops(task).find_map(|stop| Some(plan.recorded_position(stop)?.route));
        let mut owners: SmallVec<[RouteId; 32]> = context.tasks_at(&copy.stops).filter_map(route_of).collect();
        owners.sort_unstable();
        let by_route = || owners.chunk_by(|a, b| a == b);
        let largest = by_route().filter(|shared| !matches.contains(&shared[0])).max_by_key(|shared| shared.len())?;
        let (route, shared_stops) = (largest[0], largest.len());
        let is_same = shared_stops == copy.stops.len() && shared_stops == plan.stored(route).data.stops().len();
        if matches.is_empty() && is_same {
            return None;
        }
        matches.push(route);
        for shared in by_route() {
            plan.touch(plan.slot(shared[0]));
        }
    }
    Some(matches)
}
