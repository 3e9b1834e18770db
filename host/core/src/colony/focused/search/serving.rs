//! The phases that come before the cost: serving every required task, and then doing so with fewer vehicles.
//!
//! Both follow the fleet minimisation of Christiaens and Vanden Berghe (2020), in which a plan may leave tasks
//! unassigned while the ants look for room for them.

use super::Colony;
use crate::colony::focused::construction::{Salvager, plan_of};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::regions::Region;
use crate::colony::focused::workers::{Batch, Method};
use crate::colony::focused::working::Limits;
use crate::colony::focused::workspace::Goal;
use crate::colony::score::{Score, Solution};
use crate::colony::{Fixed, Objective};
use crate::plan::Route;
use crate::stack::Piece;

/// How the ants try to serve a plan's unassigned tasks. Times are shares of the budget.
struct Attempt {
    goal: Goal,
    temperature: f64,
    /// How long it may go on without coming closer.
    patience: f64,
    /// The end of an attempt that keeps coming closer.
    end: f64,
    /// An attempt that has been close goes on until here in any case.
    end_when_close: f64,
}

impl Attempt {
    /// For an attempt that has lacked at least so many stops, which it first did at the share `came_closer`.
    fn gives_up_at(&self, least_missing: i64, came_closer: f64) -> f64 {
        let usual = self.end.min(came_closer + self.patience);
        if least_missing <= PARAMETERS.serving.close_stops { usual.max(self.end_when_close) } else { usual }
    }
}

impl Colony<'_> {
    pub(super) fn serve_required_tasks(&mut self) {
        if self.may_serve_more() {
            let tuned = &PARAMETERS.serving;
            let attempt = Attempt {
                goal: Goal::Serve,
                temperature: tuned.temperature * self.mean_leg,
                patience: f64::INFINITY,
                end: tuned.end,
                end_when_close: tuned.end_when_close,
            };
            self.serve(self.best.clone(), &attempt);
        }
    }

    /// Where vehicles count first or cost much, it removes the shortest route again and again, while the others can
    /// take its stops and the plan gets better by that. Returns whether it has saved a vehicle.
    pub(super) fn minimise_fleet(&mut self) -> bool {
        let first_routes = self.best.routes.len();
        let tuned = &PARAMETERS.serving;
        let end =
            if self.context.objective == Objective::Vehicles { tuned.fleet_end } else { tuned.fleet_end_for_cost };
        let least = self.context.stack.least_vehicles.max(1);
        while !self.best.score.leaves_out_wanted() && self.best.routes.len() > least {
            let Some(plan) = self.without_shortest_route() else { break };
            let max_routes = plan.routes.len();
            let attempt = Attempt {
                goal: Goal::SaveVehicle { max_routes },
                temperature: tuned.fleet_temperature * self.mean_leg,
                // Each vehicle is harder to save than the last, so an attempt gets more time the more the others took.
                patience: tuned.fleet_attempt.max(tuned.fleet_patience * self.workers.spent()),
                end,
                end_when_close: end.min(tuned.fleet_end_when_close),
            };
            self.serve(plan, &attempt);
            if self.best.routes.len() > max_routes {
                break;
            }
        }
        self.best.routes.len() < first_routes
    }

    /// Makes an allowed plan out of one that exceeds its limits, by taking tasks off its routes and serving them
    /// elsewhere. Returns `None` if that takes too long.
    pub(super) fn serve_excess(&mut self, plan: &Solution, temperature: f64) -> Option<Solution> {
        let context = self.context;
        let mut salvager = Salvager::new(context.stack);
        let allowed_part = |route: &Route| {
            let stops = salvager.keep(route, context.fixed(&route.stops).stops_of(&route.stops))?;
            Some(Route { vehicle: route.vehicle, stops })
        };
        let mut routes: Vec<_> = plan.routes.iter().map(allowed_part).collect::<Option<_>>()?;
        routes.retain(|route| !route.stops.is_empty());
        let share = PARAMETERS.penalties.serving_excess;
        let end = (self.workers.spent() + share).min(1.0);
        let goal = Goal::SaveVehicle { max_routes: plan.routes.len().max(self.best.routes.len()) };
        self.serve(plan_of(context, routes), &Attempt { goal, temperature, patience: share, end, end_when_close: end })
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

    /// Every thread tries on its own to serve the plan's unassigned tasks, until one succeeds or the time is up.
    /// Returns the plan of the one that has succeeded.
    fn serve(&mut self, plan: Solution, attempt: &Attempt) -> Option<Solution> {
        let (context, tuned) = (self.context, &PARAMETERS.serving);
        let constant_temperature = |_| attempt.temperature;
        let batch = |plan| Batch {
            region: Region::whole(context, plan),
            method: Method::Anneal(attempt.goal, &constant_temperature),
            limits: Limits::Strict,
        };
        let max_ants = tuned.max_batch.max(context.stack.problem().stops.len() as f64);
        let mut plans = vec![plan; self.workers.threads()];
        let (mut least_missing, mut came_closer) = (i64::MAX, self.workers.spent());
        while self.workers.spent() < attempt.gives_up_at(least_missing, came_closer) {
            let batches: Vec<_> = plans.drain(..).map(batch).collect();
            let ants = (self.workers.ants_left() / tuned.batches).clamp(PARAMETERS.batch.min, max_ants);
            for result in self.workers.run(&batches, ants as u64, &self.trails) {
                if result.best.score.missing < least_missing {
                    (least_missing, came_closer) = (result.best.score.missing, self.workers.spent());
                }
                self.keep_if_best(result.best);
                plans.push(result.last);
            }
            self.report();
            if let Some(index) = plans.iter().position(|plan| !plan.score.leaves_out_wanted()) {
                return Some(plans.swap_remove(index));
            }
        }
        None
    }
}
