//! Scores a plan that was built elsewhere, and trusts nothing about it.

use super::score::{Score, Solution};
use crate::plan::Route;
use crate::problem::{StopId, TaskId, Tasks};
use crate::stack::{Slot, Stack, Store, Tally};

pub(super) struct Referee<'s> {
    stack: &'s Stack,
    tasks: &'s Tasks<'s>,
    store: Store<'s>,
}

/// A job that a route has begun.
#[derive(Clone, Copy)]
struct Begun<'s> {
    route: usize,
    stops_to_come: &'s [StopId],
}

impl<'s> Referee<'s> {
    pub fn new(stack: &'s Stack, tasks: &'s Tasks<'s>) -> Self {
        Self { stack, tasks, store: Store::new(stack) }
    }

    /// Returns `None` if a route is not allowed, a job is torn or served twice, or there are too few vehicles.
    pub fn score(&mut self, mut routes: Vec<Route>) -> Option<Solution> {
        let problem = self.stack.problem();
        routes.retain(|route| route.stops.iter().any(|&stop| !problem.is_waypoint(stop)));
        if !self.has_vehicles_for(&routes) {
            return None;
        }
        let unassigned = self.unassigned(&routes)?;
        let mut score = Score { vehicles: routes.len() as i64, ..Score::default() };
        let mut plan_rules = Tally::new(self.stack);
        for (index, route) in (0..).zip(&routes) {
            let slot = self.store.add(route.vehicle, &route.stops);
            let is_allowed = self.store[slot].evaluation.is_allowed();
            if is_allowed {
                self.store[slot].costs().into_iter().for_each(|cost| score.add_cost(cost));
                plan_rules.add(Slot(index), &self.store[slot].data);
            }
            self.store.release(slot);
            if !is_allowed {
                return None;
            }
        }
        score.add_left_out(self.tasks, &unassigned);
        let evaluation = plan_rules.evaluation();
        score.violation = evaluation.incomplete;
        score.add_cost(evaluation.cost);
        Some(Solution { routes, unassigned, score })
    }

    fn has_vehicles_for(&self, routes: &[Route]) -> bool {
        let fleet = &self.stack.fleet;
        let mut used = vec![0; fleet.kinds.len()];
        for route in routes {
            used[fleet.kind_of(route.vehicle)] += 1;
        }
        fleet.kinds.iter().zip(used).all(|(kind, used)| used <= kind.count)
    }

    /// The tasks that the routes leave out. Returns `None` unless every other task has one whole job, in order on one
    /// route, and every depot on a route is one of its vehicle's reloads.
    fn unassigned(&self, routes: &[Route]) -> Option<Vec<TaskId>> {
        let (problem, tasks) = (self.stack.problem(), self.tasks);
        let mut by_task: Vec<Option<Begun>> = vec![None; tasks.all().len()];
        for (index, route) in routes.iter().enumerate() {
            for &stop in &route.stops {
                if problem.is_waypoint(stop) {
                    if problem.is_depot(stop) && !problem.vehicle(route.vehicle).reloads.contains(&stop) {
                        return None;
                    }
                    continue;
                }
                let whole_job = Begun { route: index, stops_to_come: &tasks.job_of(stop).stops };
                let begun = by_task[tasks.of(stop).index()].get_or_insert(whole_job);
                if begun.route != index {
                    return None;
                }
                begun.stops_to_come = begun.stops_to_come.strip_prefix(&[stop])?;
            }
        }
        let are_all_finished = by_task.iter().flatten().all(|begun| begun.stops_to_come.is_empty());
        are_all_finished.then(|| tasks.all().filter(|task| by_task[task.index()].is_none()).collect())
    }
}
