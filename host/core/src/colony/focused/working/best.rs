//! The best plan that the ants have made since the plan was loaded.

use super::{RouteId, WorkingPlan};
use crate::colony::score::{Score, Solution};
use crate::plan::Route;
use crate::problem::{TaskId, VehicleId};
use crate::stack::Slot;

/// A copy of the plan. Only the routes that have changed are copied again, so that saving does not grow with the plan.
#[derive(Default)]
pub struct Best {
    score: Score,
    /// By route id. A vacant id has no stops.
    routes: Vec<Route>,
    /// The routes that differ from the current plan's, and by route id whether it is among them.
    changed: Vec<RouteId>,
    is_changed: Vec<bool>,
}

impl Best {
    pub fn clear(&mut self) {
        self.routes.clear();
        self.changed.clear();
        self.is_changed.clear();
    }

    pub fn add_route_id(&mut self) {
        self.routes.push(Route { vehicle: VehicleId(0), stops: Vec::new() });
        self.is_changed.push(false);
    }

    #[inline]
    pub fn mark_changed(&mut self, route: RouteId) {
        if !self.is_changed[route] {
            self.is_changed[route] = true;
            self.changed.push(route);
        }
    }
}

impl WorkingPlan<'_> {
    #[inline]
    pub fn best_score(&self) -> &Score {
        &self.best.score
    }

    pub fn best_solution(&self) -> Solution {
        let routes: Vec<_> = self.best.routes.iter().filter(|route| !route.stops.is_empty()).cloned().collect();
        let served_stops: usize = routes.iter().map(|route| route.stops.len()).sum();
        let serves_all = self.context.has_independent_stops && served_stops == self.stops.len();
        let mut unassigned = Vec::new();
        if !serves_all {
            let served = sorted_set(routes.iter().flat_map(|route| self.context.tasks_at(&route.stops)));
            unassigned = sorted_set(self.context.tasks_at(&self.stops));
            unassigned.retain(|task| served.binary_search(task).is_err());
        }
        Solution { routes, unassigned, score: self.best.score }
    }

    /// Remembers the current plan as the best.
    pub(super) fn save_best(&mut self) {
        self.best.score = self.score;
        while let Some(route) = self.best.changed.pop() {
            self.best.is_changed[route] = false;
            let slot = self.slot(route);
            let copy = &mut self.best.routes[route];
            copy.stops.clear();
            if slot != Slot::NONE {
                copy.vehicle = self.store[slot].data.vehicle;
                copy.stops.extend(self.store[slot].data.stops());
            }
        }
    }
}

fn sorted_set(tasks: impl Iterator<Item = TaskId>) -> Vec<TaskId> {
    let mut tasks: Vec<_> = tasks.collect();
    tasks.sort_unstable();
    tasks.dedup();
    tasks
}
