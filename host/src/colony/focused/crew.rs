//! The threads, each with an ant, and the stints that they work.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::ant::{Ant, Goal, Guide};
use super::ground::Ground;
use super::pace::Pace;
use super::trails::Trails;
use crate::colony::score::Solution;
use crate::colony::{Budget, rng::Rng};

/// Ants that run at one temperature. It changes at fixed counts, so that a budget of ants repeats its run.
const ANTS_A_TEMPERATURE: u64 = 64;

/// A plan or a region for one thread to work on for a while.
pub(super) struct Stint {
    pub plan: Solution,
    pub spare: Vec<u32>,
    pub goal: Goal,
    /// With one it grafts from that, and without it anneals.
    pub guide: Option<Guide>,
}

pub(super) struct Worked {
    pub last: Solution,
    pub best: Solution,
    /// Other plans whose routes are worth keeping.
    pub seen: Vec<Solution>,
    ants: u64,
}

pub(super) struct Crew<'s> {
    pub ants: Vec<Ant<'s>>,
    budget: &'s Budget<'s>,
    pub rng: Rng,
    /// The ants that have run.
    pub done: u64,
    /// What one ant has taken of late.
    seconds_an_ant: f64,
}

impl<'s> Crew<'s> {
    pub fn new(ground: &'s Ground<'s>, budget: &'s Budget<'s>, threads: usize, seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let ants = (0..threads).map(|_| Ant { rng: rng.fork(), ..Ant::new(ground) }).collect();
        Self { ants, budget, rng, done: 0, seconds_an_ant: 3e-6 }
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
        let quota =
            |index: usize| budget.iterations.map_or(u64::MAX, |all| (all.saturating_sub(done) + index as u64) / count);
        let slice = Duration::from_secs_f64(ants as f64 * self.seconds_an_ant);
        let began = Instant::now();
        let work_share = |(thread, ant): (usize, &mut Ant)| {
            let mut worked = Vec::new();
            for (index, stint) in stints.iter().enumerate().skip(thread).step_by(threads) {
                let began = Instant::now();
                let is_over = |ran| budget.spent(done + ran) >= 1.0;
                let is_enough = |ran| if budget.iterations.is_some() { ran >= ants } else { began.elapsed() > slice };
                let heat = |ants: u64| temperature(budget.spent(done + ants * count));
                worked.push(ant.work(stint, trails, Pace::new(quota(index), &is_over), &heat, &is_enough));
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
        trails: &Trails,
        mut pace: Pace,
        heat: &dyn Fn(u64) -> f64,
        is_enough: &dyn Fn(u64) -> bool,
    ) -> Worked {
        self.plan.load(&stint.plan, &stint.spare);
        self.nearby.forget();
        self.goal = stint.goal;
        if let Some(guide) = &stint.guide {
            let (best, seen) = self.graft_all(&stint.plan, guide, trails, &mut pace, is_enough);
            return Worked { last: best.clone(), best, seen, ants: pace.ants };
        }
        'stint: loop {
            let temperature = heat(pace.ants);
            for _ in 0..ANTS_A_TEMPERATURE {
                if self.goal != Goal::Improve && !self.plan.score.is_wanting() || !pace.admits() {
                    break 'stint;
                }
                self.plan.unassigned.now = self.plan.unassigned.now.wrapping_add(1);
                self.run(trails, temperature);
            }
            if is_enough(pace.ants) {
                break;
            }
        }
        Worked { last: self.plan.snapshot(), best: self.plan.best_snapshot(), seen: Vec::new(), ants: pace.ants }
    }
}
