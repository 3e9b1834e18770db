//! The threads, each with an ant, and the stints that they work.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::adopt::Guide;
use super::ant::{Ant, Goal};
use super::ground::Ground;
use super::score::Snapshot;
use super::trails::Trails;
use crate::colony::{Budget, dice::Dice};

/// How long ants run between two looks at the clock, and the most that run then.
const GLANCE: Duration = Duration::from_micros(200);
const MOST_ANTS_A_GLANCE: u64 = 128;

/// A plan or a region for one thread to work on for a while.
pub(super) struct Stint {
    pub plan: Snapshot,
    pub spare: Vec<u32>,
    pub goal: Goal,
    pub guide: Option<Guide>,
}

pub(super) struct Worked {
    pub last: Snapshot,
    pub best: Snapshot,
    ants: u64,
}

pub(super) struct Crew<'s> {
    pub ants: Vec<Ant<'s>>,
    budget: &'s Budget<'s>,
    pub dice: Dice,
    /// The ants that have run.
    pub done: u64,
    /// What one ant has taken of late.
    seconds_an_ant: f64,
}

impl<'s> Crew<'s> {
    pub fn new(ground: &'s Ground<'s>, budget: &'s Budget<'s>, threads: usize, seed: u64) -> Self {
        let mut dice = Dice::new(seed);
        let ants = (0..threads).map(|_| Ant { dice: dice.fork(), ..Ant::new(ground) }).collect();
        Self { ants, budget, dice, done: 0, seconds_an_ant: 3e-6 }
    }

    pub fn spent(&self) -> f64 {
        self.budget.spent(self.done)
    }

    /// About how many ants are still to run.
    pub fn ants_left(&self) -> f64 {
        let seconds = self.budget.time.map(|time| time.saturating_sub(self.budget.elapsed()).as_secs_f64());
        let by_time = seconds.map_or(f64::INFINITY, |seconds| seconds / self.seconds_an_ant * self.ants.len() as f64);
        self.budget.iterations.map_or(by_time, |all| all.saturating_sub(self.done) as f64)
    }

    /// Works the stints, about so many ants each. `temperature` maps the share of the budget that is spent.
    ///
    /// With a budget of ants, a stint's thread and length are fixed, so the result repeats. With a
    /// budget of time, stints last equally long, so that no thread waits.
    pub fn work(
        &mut self,
        stints: &[Stint],
        ants: u64,
        trails: &Trails,
        temperature: &(impl Fn(f64) -> f64 + Sync),
    ) -> Vec<Worked> {
        let (budget, done, count, threads) = (self.budget, self.done, stints.len() as u64, self.ants.len());
        let quota = |index: usize| match budget.iterations {
            Some(all) => ants.min((all.saturating_sub(done) + index as u64) / count),
            None => u64::MAX,
        };
        let slice = Duration::from_secs_f64(ants as f64 * self.seconds_an_ant);
        let began = Instant::now();
        let work_share = |(thread, ant): (usize, &mut Ant)| {
            let mut worked = Vec::new();
            for (index, stint) in stints.iter().enumerate().skip(thread).step_by(threads) {
                let began = Instant::now();
                let is_over =
                    |ants| budget.spent(done + ants) >= 1.0 || budget.iterations.is_none() && began.elapsed() > slice;
                let heat = |ants: u64| temperature(budget.spent(done + ants * count));
                worked.push(ant.work(stint, quota(index), trails, &heat, &is_over));
            }
            worked.into_iter()
        };
        let mut shares: Vec<_> = self.ants.par_iter_mut().enumerate().map(work_share).collect();
        let worked: Vec<_> = (0..stints.len()).filter_map(|index| shares[index % threads].next()).collect();
        let ran: u64 = worked.iter().map(|worked| worked.ants).sum();
        self.done += ran;
        let measured = began.elapsed().as_secs_f64() * threads.min(stints.len()) as f64 / ran.max(1) as f64;
        self.seconds_an_ant = measured.min(1e-4);
        worked
    }
}

impl Ant<'_> {
    fn work(
        &mut self,
        stint: &Stint,
        quota: u64,
        trails: &Trails,
        heat: &dyn Fn(u64) -> f64,
        is_over: &dyn Fn(u64) -> bool,
    ) -> Worked {
        self.plan.load(&stint.plan, &stint.spare);
        self.nearby.forget();
        self.goal = stint.goal;
        let is_served = |ant: &Self| ant.goal != Goal::Improve && !ant.plan.score.is_wanting();
        let (mut ants, mut glance, mut next_glance, mut temperature) = (0, 1, 0, 0.0);
        let mut glanced = Instant::now();
        while ants < quota && !is_served(self) {
            if ants == next_glance {
                if ants > 0 && is_over(ants) {
                    break;
                }
                let is_quick = std::mem::replace(&mut glanced, Instant::now()).elapsed() < GLANCE;
                glance = if is_quick { (2 * glance).min(MOST_ANTS_A_GLANCE) } else { glance.div_ceil(2) };
                next_glance += glance;
            }
            // At fixed counts, so that the clock has no say in a run that is to repeat.
            if ants % MOST_ANTS_A_GLANCE == 0 {
                temperature = heat(ants);
            }
            self.plan.pool.now = self.plan.pool.now.wrapping_add(1);
            self.run(trails, stint.guide.as_ref(), temperature);
            ants += 1;
        }
        Worked { last: self.plan.snapshot(), best: self.plan.best_snapshot(), ants }
    }
}
