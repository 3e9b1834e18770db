//! The ants of `focused` as another colony's local search. At temperature 0 they keep only what is no worse.

use rayon::prelude::*;

use super::ant::Ant;
use super::construction::{Clock, complete, salvage};
use super::context::Context;
use super::parameters::PARAMETERS;
use super::quota::Quota;
use super::regions;
use super::trails::Trails;
use super::working::Limits;
use super::workspace::Goal;
use crate::colony::score::Solution;
use crate::colony::{Budget, Run, rng::Rng};
use crate::error::Result;
use crate::plan::{Plan, Route};
use crate::stack::Stack;

pub(in crate::colony) struct Descent<'s> {
    context: &'s Context<'s>,
    budget: &'s Budget<'s>,
    ants: Vec<Ant<'s>>,
    /// They stay empty, since the other colony has trails of its own.
    trails: Trails,
}

/// Lends a local search that improves so many plans at a time.
pub(in crate::colony) fn with_descent<T>(
    stack: &Stack,
    run: &Run,
    budget: &Budget,
    plans: usize,
    work: impl FnOnce(&mut Descent) -> T,
) -> T {
    let context = Context::new(stack, run, 0.0);
    let mut rng = Rng::new(run.seed);
    let ants = (0..plans).map(|_| Ant::new(&context, rng.fork())).collect();
    work(&mut Descent { context: &context, budget, ants, trails: Trails::new(stack.problem().stops.len()) })
}

impl Descent<'_> {
    /// What the stack allows of the user's plan.
    pub fn salvage(&self, initial: &Plan) -> Result<Plan> {
        Ok(Plan { routes: salvage(self.context, initial)? })
    }

    /// Adds what these allowed routes leave out, as `focused` does for its own first plan.
    pub fn complete(&self, routes: Vec<Route>, clock: &Clock) -> Solution {
        complete(self.context, &mut Ant::new(self.context, Rng::new(0)), routes, clock)
    }

    /// Improves the first plans, each on a thread. `iterations` are those that the other colony has run.
    pub fn improve(&mut self, plans: &mut [Solution], iterations: u64) {
        let (context, tuned) = (self.context, &PARAMETERS.descent);
        let is_over = |_| self.budget.spent(iterations) >= 1.0;
        let ants = (tuned.ants_per_stop * context.tasks.all().len()).clamp(tuned.min_ants, tuned.max_ants);
        self.ants.par_iter_mut().zip(plans).for_each(|(ant, plan)| {
            let legs = ant.measure_legs(plan);
            ant.set_leg_costs(legs);
            ant.load(plan, &regions::spare_vehicles(context, plan), Goal::Improve, Limits::Strict);
            let mut quota = Quota::new(Some(ants as u64), &is_over);
            while quota.take_one() {
                ant.run(&self.trails, 0.0, &[]);
            }
            *plan = ant.plan().best_solution();
        });
    }
}
