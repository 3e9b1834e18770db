//! The threads, each with an [`Ant`] of its own, and the batches of ants that they run.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::ant::Ant;
use super::context::Context;
use super::crossover::{self, Mating};
use super::parameters::PARAMETERS;
use super::quota::Quota;
use super::regions::Region;
use super::trails::Trails;
use super::working::Limits;
use super::workspace::Goal;
use crate::colony::score::Solution;
use crate::colony::{Budget, rng::Rng};

/// Gives the temperature for the share of the budget that is spent.
pub(super) type Temperature<'a> = &'a (dyn Fn(f64) -> f64 + Sync);

/// A plan or a region for one thread to work on for a while.
pub(super) struct Batch<'a> {
    pub region: Region,
    pub method: Method<'a>,
    pub limits: Limits,
}

pub(super) enum Method<'a> {
    Anneal(Goal, Temperature<'a>),
    Cross(Mating<'a>),
}

pub(super) struct BatchResult {
    /// The plan to carry on from.
    pub last: Solution,
    pub best: Solution,
    /// The plans that crossover made on the way. Their routes are worth collecting, even if the plans were not kept.
    pub offspring: Vec<Solution>,
    ants: u64,
}

pub(super) struct Workers<'s> {
    ants: Vec<Ant<'s>>,
    budget: &'s Budget<'s>,
    /// For the choices that are made between batches.
    rng: Rng,
    ants_run: u64,
    ants_of_last_run: u64,
    /// What one ant took in the last batches.
    seconds_per_ant: f64,
}

impl<'s> Workers<'s> {
    pub fn new(context: &'s Context<'s>, budget: &'s Budget<'s>, threads: usize, seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let ants = (0..threads).map(|_| Ant::new(context, rng.fork())).collect();
        Self { ants, budget, rng, ants_run: 0, ants_of_last_run: 0, seconds_per_ant: PARAMETERS.batch.assumed_seconds }
    }

    pub fn threads(&self) -> usize {
        self.ants.len()
    }

    /// By thread.
    pub fn ants(&mut self) -> &mut [Ant<'s>] {
        &mut self.ants
    }

    /// Gives every thread's ants the units that this plan's legs set, and returns the mean leg.
    pub fn measure_legs(&mut self, plan: &Solution) -> f64 {
        let legs = self.ants[0].measure_legs(plan);
        for ant in &mut self.ants {
            ant.set_leg_costs(legs);
        }
        legs.mean_leg
    }

    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    pub fn ants_run(&self) -> u64 {
        self.ants_run
    }

    /// The ants of the last [`Workers::run`].
    pub fn ants_of_last_run(&self) -> u64 {
        self.ants_of_last_run
    }

    /// The share of the budget that is spent.
    pub fn spent(&self) -> f64 {
        self.budget.spent(self.ants_run)
    }

    /// About how many ants are still to run.
    pub fn ants_left(&self) -> f64 {
        match (self.budget.iterations, self.budget.time) {
            (Some(all), _) => all.saturating_sub(self.ants_run) as f64,
            (None, Some(time)) => {
                let seconds = time.saturating_sub(self.budget.elapsed()).as_secs_f64();
                seconds / self.seconds_per_ant * self.threads() as f64
            }
            (None, None) => f64::INFINITY,
        }
    }

    /// Runs the batches, of about so many ants each, and returns their results in the same order.
    ///
    /// With a budget of ants, each batch has a fixed thread and length, so the run can be repeated. With a budget of
    /// time, the batches last equally long, so that no thread waits.
    pub fn run(&mut self, batches: &[Batch], ants: u64, trails: &Trails) -> Vec<BatchResult> {
        let threads = self.threads();
        let round = Round {
            budget: self.budget,
            trails,
            ants_before: self.ants_run,
            batches: batches.len() as u64,
            ants_per_batch: ants,
            time_per_batch: Duration::from_secs_f64(ants as f64 * self.seconds_per_ant),
        };
        let began = Instant::now();
        let run_share = |(thread, ant): (usize, &mut Ant)| {
            let share = batches.iter().enumerate().skip(thread).step_by(threads);
            share.map(|(index, batch)| round.run_batch(ant, index, batch)).collect::<Vec<_>>().into_iter()
        };
        let mut by_thread: Vec<_> = self.ants.par_iter_mut().enumerate().map(run_share).collect();
        let results: Vec<_> = (0..batches.len()).filter_map(|index| by_thread[index % threads].next()).collect();

        self.ants_of_last_run = results.iter().map(|result| result.ants).sum();
        self.ants_run += self.ants_of_last_run;
        let thread_seconds = began.elapsed().as_secs_f64() * threads.min(batches.len()) as f64;
        // A repair may end after a few ants, whose time is then mostly that of loading the plan.
        if batches.iter().all(|batch| batch.limits != Limits::Repairing) {
            self.seconds_per_ant =
                (thread_seconds / self.ants_of_last_run.max(1) as f64).min(PARAMETERS.batch.max_seconds);
        }
        results
    }
}

/// What the batches of one [`Workers::run`] have in common.
struct Round<'a> {
    budget: &'a Budget<'a>,
    trails: &'a Trails,
    ants_before: u64,
    batches: u64,
    ants_per_batch: u64,
    time_per_batch: Duration,
}

impl Round<'_> {
    fn run_batch(&self, ant: &mut Ant, index: usize, Batch { region, method, limits }: &Batch) -> BatchResult {
        let began = Instant::now();
        let has_had_enough = |ants| match self.budget.iterations {
            Some(_) => ants >= self.ants_per_batch,
            None => began.elapsed() > self.time_per_batch,
        };
        let is_over = |ants| self.budget.spent(self.ants_before + ants) >= 1.0;
        // Adding the index shares out the remainder, so that the batches' limits add up to exactly the ants left.
        let share_of = |all: u64| (all.saturating_sub(self.ants_before) + index as u64) / self.batches;
        let mut quota = Quota::new(self.budget.iterations.map(share_of), &is_over);
        match method {
            Method::Anneal(goal, temperature) => {
                ant.load(&region.plan, &region.spare, *goal, *limits);
                self.anneal(ant, *goal, *temperature, &mut quota, &has_had_enough);
                ant.workspace().plan.remember_prices();
                let (last, best) = (ant.plan().solution(), ant.plan().best_solution());
                BatchResult { last, best, offspring: Vec::new(), ants: quota.used() }
            }
            Method::Cross(mating) => {
                ant.load(&region.plan, &region.spare, Goal::Improve, *limits);
                let (best, offspring) =
                    crossover::cross_repeatedly(ant, mating, self.trails, &mut quota, &has_had_enough);
                BatchResult { last: best.clone(), best, offspring, ants: quota.used() }
            }
        }
    }

    fn anneal(
        &self,
        ant: &mut Ant,
        goal: Goal,
        temperature: Temperature,
        quota: &mut Quota,
        has_had_enough: &dyn Fn(u64) -> bool,
    ) {
        let mut steered_at = 0;
        loop {
            // The other batches are taken to be as far along as this one.
            let temperature = temperature(self.budget.spent(self.ants_before + quota.used() * self.batches));
            for _ in 0..PARAMETERS.annealing.ants_per_step {
                let (score, limits) = (ant.plan().score(), ant.plan().limits());
                let has_served_all = goal.is_to_serve() && !score.leaves_out_wanted();
                let is_repaired = limits == Limits::Repairing && score.in_excess == 0;
                if has_served_all || is_repaired || !quota.take_one() {
                    return;
                }
                ant.workspace().plan.count_absences();
                ant.run(self.trails, temperature, &[]);
            }
            ant.workspace().steer_absence_prices(PARAMETERS.annealing.ants_per_step);
            if ant.workspace().plan.steer_prices(quota.used() - steered_at) {
                steered_at = quota.used();
            }
            if has_had_enough(quota.used()) {
                return;
            }
        }
    }
}
