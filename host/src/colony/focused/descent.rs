//! The ants of `focused` as another colony's local search: they keep only what is no worse.

use rayon::prelude::*;

use super::ant::Ant;
use super::ground::Ground;
use super::pace::Pace;
use super::trails::Trails;
use super::{first, regions, search};
use crate::colony::score::Solution;
use crate::colony::{Budget, Run, rng::Rng};
use crate::error::Result;
use crate::plan::Plan;
use crate::stack::Stack;

/// The ants that work on a plan: so many a stop, within limits.
const ANTS_A_STOP: usize = 20;
const ANTS: (usize, usize) = (500, 100_000);

pub(in crate::colony) struct Descent<'s> {
    ground: &'s Ground<'s>,
    budget: &'s Budget<'s>,
    ants: Vec<Ant<'s>>,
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
    let (ground, mut rng) = (Ground::new(stack, run, 0.0), Rng::new(run.seed));
    let ants = (0..plans).map(|_| Ant { rng: rng.fork(), ..Ant::new(&ground) }).collect();
    work(&mut Descent { ground: &ground, budget, ants, trails: Trails::new(stack.problem().stops.len()) })
}

impl Descent<'_> {
    /// What the stack allows of the user's plan.
    pub fn salvage(&self, initial: &Plan) -> Result<Plan> {
        Ok(Plan { routes: first::within_fleet(self.ground, first::salvage(self.ground, initial)?) })
    }

    /// Improves the first plans, each on a thread. `iterations` are those that the colony has run.
    pub fn improve(&mut self, plans: &mut [Solution], iterations: u64) {
        let (ground, is_over) = (self.ground, |_| self.budget.spent(iterations) >= 1.0);
        let quota = (ANTS_A_STOP * ground.tasks.all().len()).clamp(ANTS.0, ANTS.1);
        self.ants.par_iter_mut().zip(plans).for_each(|(ant, plan)| {
            ant.mean_leg = search::mean_leg(ground, plan);
            ant.plan.load(plan, &regions::spare(ground, plan));
            ant.nearby.forget();
            let mut pace = Pace::new(quota as u64, &is_over);
            while pace.admits() {
                ant.run(&self.trails, 0.0);
            }
            *plan = ant.plan.best_snapshot();
        });
    }
}
