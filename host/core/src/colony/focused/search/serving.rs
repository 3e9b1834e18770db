//! The phases that come before the cost: serving every required task, and then doing so with fewer vehicles.
//!
//! Both follow the fleet minimisation of Christiaens and Vanden Berghe (2020), in which a plan may leave tasks
//! unassigned while the ants look for room for them.

use super::Colony;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::regions::Region;
use crate::colony::focused::workers::{Batch, Method};
use crate::colony::focused::working::Limits;
use crate::colony::focused::workspace::Goal;
use crate::colony::score::{Score, Solution};
use crate::colony::{Fixed, Objective};
use crate::stack::Piece;

/// The shares of the budget at which an attempt to serve all tasks is given up.
struct Deadline {
    usual: f64,
    when_close: f64,
}

impl Colony<'_> {
    pub(super) fn serve_required_tasks(&mut self) {
        if self.may_serve_more() {
            let deadline = Deadline { usual: PARAMETERS.serving.end, when_close: PARAMETERS.serving.end_when_close };
            self.serve(self.best.clone(), None, deadline);
        }
    }

    /// Where vehicles count first or cost much, it removes the shortest route again and again, while the others can
    /// take its stops and the plan gets better by that.
    pub(super) fn minimise_fleet(&mut self) {
        let tuned = &PARAMETERS.serving;
        let end =
            if self.context.objective == Objective::Vehicles { tuned.fleet_end } else { tuned.fleet_end_for_cost };
        while !self.best.score.leaves_out_wanted() && self.best.routes.len() > 1 {
            let Some(plan) = self.without_shortest_route() else { return };
            let (max_routes, spent) = (plan.routes.len(), self.workers.spent());
            // Each vehicle is harder to save than the last, so an attempt gets more time the more the others took.
            let usual = (spent + tuned.fleet_attempt.max(tuned.fleet_patience * spent)).min(end);
            self.serve(
                plan,
                Some(max_routes),
                Deadline { usual, when_close: usual.max(end.min(tuned.fleet_end_when_close)) },
            );
            if self.best.routes.len() > max_routes {
                return;
            }
        }
    }

    /// Whether some vehicle could serve an unassigned task that ranks before the cost, if it had nothing else to do.
    /// Any other task is seldom served at all, and is not worth a share of the budget.
    fn may_serve_more(&mut self) -> bool {
        let problem = self.context.stack.problem();
        let (kinds, tasks) = (&self.context.stack.fleet.kinds, &self.context.tasks);
        let store = &mut self.workers.ants()[0].workspace().plan.store;
        let wanted = self.best.unassigned.iter().filter(|&&task| Score::of_left_out(tasks, task).leaves_out_wanted());
        for job in wanted.flat_map(|&task| tasks.jobs(task)) {
            let pieces = |vehicle| Vec::from_iter(problem.only(job, vehicle).into_iter().map(Piece::Stop));
            if kinds.iter().any(|kind| !store.trial(kind.vehicle, &pieces(kind.vehicle), 0).is_refused()) {
                return true;
            }
        }
        false
    }

    /// The best plan with the tasks of its shortest route unassigned, or `None` if no route may be removed or is
    /// worth removing.
    fn without_shortest_route(&self) -> Option<Solution> {
        let mut plan = self.best.clone();
        let stops = |route: usize| &plan.routes[route].stops;
        let is_worth_it = |&route: &usize| {
            let fixed_cost = self.context.stack.problem().vehicle(plan.routes[route].vehicle).fixed_cost;
            self.context.objective == Objective::Vehicles
                || fixed_cost >= PARAMETERS.serving.dear_vehicle * self.mean_leg
        };
        let removable = (0..plan.routes.len())
            .filter(|&route| self.context.fixed(stops(route)) == Fixed::NOTHING)
            .filter(is_worth_it);
        let shortest = removable.min_by_key(|&route| stops(route).len())?;
        let removed = plan.routes.swap_remove(shortest);
        plan.unassigned.extend(self.context.tasks_served(&removed.stops));
        plan.unassigned.sort_unstable();
        Some(plan)
    }

    /// Every thread tries on its own to serve the plan's unassigned tasks, until one succeeds or the deadline comes.
    fn serve(&mut self, plan: Solution, max_routes: Option<usize>, deadline: Deadline) {
        let (context, tuned) = (self.context, &PARAMETERS.serving);
        let temperature = tuned.temperature * self.mean_leg;
        let constant_temperature = move |_| temperature;
        let batch = |plan| Batch {
            region: Region::whole(context, plan),
            method: Method::Anneal(Goal::Serve { max_routes }, &constant_temperature),
            limits: Limits::Strict,
        };
        let max_ants = tuned.max_batch.max(context.stack.problem().stops.len() as f64);
        for ant in self.workers.ants() {
            ant.workspace().plan.reset_absences();
        }
        let mut plans = vec![plan; self.workers.threads()];
        let mut end = deadline.usual;
        while self.workers.spent() < end {
            let batches: Vec<_> = plans.drain(..).map(batch).collect();
            let ants = (self.workers.ants_left() / tuned.batches).clamp(PARAMETERS.batch.min, max_ants);
            for result in self.workers.run(&batches, ants as u64, &self.trails) {
                if result.best.score.missing <= tuned.close_stops {
                    end = deadline.when_close;
                }
                self.keep_if_best(result.best);
                plans.push(result.last);
            }
            self.report();
            if plans.iter().any(|plan| !plan.score.leaves_out_wanted()) {
                return;
            }
        }
    }
}
