//! The colony's loop.

mod population;
mod relaxing;
mod serving;
mod trading;

use super::construction::first_plan;
use super::context::Context;
use super::cooling::CoolingSchedule;
use super::parameters::PARAMETERS;
use super::route_pool::RoutePool;
use super::trails::Trails;
use super::workers::Workers;
use super::workspace::Goal;
use crate::colony::score::Solution;
use crate::colony::{Budget, Outcome, Run};
use crate::error::Result;
use crate::plan::Plan;

pub(super) struct Colony<'s> {
    context: &'s Context<'s>,
    budget: &'s Budget<'s>,
    workers: Workers<'s>,
    trails: Trails,
    /// The plans that are annealed side by side. A short run has only one.
    population: Vec<Solution>,
    /// It is made once the plans are cool enough for their routes to be worth keeping.
    route_pool: Option<RoutePool<'s>>,
    best: Solution,
    mean_leg: f64,
    /// The goal of the annealing, which is to improve unless the ants trade.
    goal: Goal,
    /// Whether the plans that are annealed may still exceed the limits that can be relaxed.
    relaxes_annealing: bool,
    /// Whether offspring may exceed them, which they may once such a plan has been repaired.
    relaxes_offspring: bool,
    /// The mean distance between the plans when crossover began.
    first_distance: Option<f64>,
}

impl<'s> Colony<'s> {
    /// Builds the first plan, and lays the first trails along it.
    pub fn new(context: &'s Context<'s>, run: &Run, budget: &'s Budget<'s>) -> Result<Self> {
        let mut workers = Workers::new(context, budget, run.threads.max(1), run.seed);
        let best = first_plan(context, &mut workers.ants()[0], run, budget)?;
        let mut trails = Trails::new(context.stack.problem().stops.len());
        trails.update(context, std::slice::from_ref(&best), 1.0);
        let mean_leg = workers.measure_legs(&best);
        Ok(Self {
            context,
            budget,
            workers,
            trails,
            population: Vec::new(),
            route_pool: None,
            best,
            mean_leg,
            goal: Goal::Improve,
            relaxes_annealing: false,
            relaxes_offspring: false,
            first_distance: None,
        })
    }

    /// Searches until the budget is spent. `docs/algorithms.md` has the same loop as pseudo-code.
    pub fn search(mut self) -> Outcome {
        self.report();
        self.serve_required_tasks();
        let has_saved_vehicles = self.minimise_fleet();

        self.start_population();
        let mut schedule = self.schedule(PARAMETERS.annealing.start);
        if has_saved_vehicles && self.may_trade(&schedule) {
            schedule = self.start_trading();
        } else {
            self.relaxes_annealing = self.may_relax(&schedule);
        }
        while self.workers.spent() < 1.0 {
            schedule.advance(self.workers.spent());
            if schedule.collects_routes() {
                self.route_pool.get_or_insert_with(|| RoutePool::new(self.context));
            }
            if schedule.recombination_is_due() {
                self.recombine_routes(&schedule);
            }
            let limits = self.choose_limits(&schedule);
            self.choose_goal(&schedule);
            let regions = self.select_survivors(&schedule);
            let ants = schedule.batch_ants(self.population.len(), regions);
            if schedule.is_crossing_over() {
                self.cross_over(&schedule, ants);
            } else {
                self.anneal(regions, ants, &|spent| schedule.temperature(spent), limits);
            }
            self.update_trails();
            self.report();
        }
        Outcome { ants: self.workers.ants_run(), plan: Plan { routes: self.best.routes } }
    }

    /// The schedule for the rest of the budget, from this first temperature in mean legs.
    fn schedule(&self, start: f64) -> CoolingSchedule {
        let (spent, ants) = (self.workers.spent(), self.workers.ants_left());
        CoolingSchedule::new(self.context, self.best.routes.len(), spent, ants, self.mean_leg, start)
    }

    fn keep_if_best(&mut self, plan: Solution) {
        if plan.score.is_new_best(&self.best.score, self.context.objective) {
            self.best = plan;
        }
    }

    fn report(&self) {
        let ants = self.workers.ants_run();
        self.budget.report(ants, ants, &self.best.score, || self.best.routes.clone());
    }
}
