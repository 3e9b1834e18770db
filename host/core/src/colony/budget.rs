//! How much of a run's time and iterations is left.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::{Progress, Run, score::Score, vehicles};
use crate::plan::{Plan, Route};
use crate::stack::Stack;

/// A run without a budget gets this much time for each stop, within the two limits below.
const DEFAULT_SECONDS_PER_STOP: f64 = 0.01;
const MIN_DEFAULT_SECONDS: f64 = 0.5;
const MAX_DEFAULT_SECONDS: f64 = 120.0;

pub(super) struct Budget<'a> {
    stack: &'a Stack,
    run: &'a Run,
    /// Counted from the run's start.
    pub time: Option<Duration>,
    pub iterations: Option<u64>,
}

impl<'a> Budget<'a> {
    pub fn new(stack: &'a Stack, run: &'a Run) -> Self {
        let seconds = stack.problem().stops.len() as f64 * DEFAULT_SECONDS_PER_STOP;
        let default = Duration::from_secs_f64(seconds.clamp(MIN_DEFAULT_SECONDS, MAX_DEFAULT_SECONDS));
        let default = run.deadline.map_or(default, |deadline| default.min(deadline - run.started));
        let time = run.time.or(run.iterations.is_none().then_some(default));
        Self { stack, run, time, iterations: run.iterations }
    }

    /// The share that is spent after so many iterations. At 1 the search must end.
    pub fn spent(&self, iterations: u64) -> f64 {
        if self.is_cut_short() || self.is_overdue() {
            return 1.0;
        }
        let of_time = self.time.map_or(0.0, |time| share(self.elapsed().as_secs_f64(), time.as_secs_f64()));
        self.iterations.map_or(0.0, |all| share(iterations as f64, all as f64)).max(of_time)
    }

    /// The user has interrupted the run, or a plugin has failed.
    pub fn is_cut_short(&self) -> bool {
        self.run.interrupt.load(Relaxed) || self.stack.failure().is_err()
    }

    fn is_overdue(&self) -> bool {
        self.run.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The most that the run may take: its time, or else what its deadline leaves.
    pub fn longest(&self) -> Option<Duration> {
        self.time.or(self.run.deadline.map(|deadline| deadline - self.run.started))
    }

    pub fn elapsed(&self) -> Duration {
        self.run.started.elapsed()
    }

    /// Tells the user about the best plan so far. Its routes are asked for only if someone keeps them.
    pub fn report(&self, iterations: u64, ants: u64, score: &Score, routes: impl FnOnce() -> Vec<Route>) {
        if let Some(incumbent) = &self.run.incumbent {
            incumbent.offer(score, self.run.objective, || {
                let mut plan = Plan { routes: routes() };
                vehicles::hand_out(self.stack, self.run, &mut plan);
                plan
            });
        }
        if let Some(progress) = &self.run.progress {
            progress(Progress {
                seed: self.run.seed,
                elapsed: self.elapsed(),
                fraction: self.spent(iterations),
                ants,
                cost: score.cost,
                vehicles: score.vehicles as usize,
                left_out: score.missing as usize,
            });
        }
    }
}

fn share(used: f64, all: f64) -> f64 {
    if used < all { used / all } else { 1.0 }
}
