//! Runs the colony once for each seed, and keeps the best plan.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::console;
use super::watch::Watch;
use crate::colony::{self, Objective, Run};
use crate::config::Config;
use crate::error::Result;
use crate::plan::{Plan, Report, audit};
use crate::stack::Stack;
use crate::writers::{Record, Sample};

pub(super) struct Search<'a> {
    pub stack: &'a Stack,
    pub config: &'a Config,
    pub initial: Option<Plan>,
    pub fixed: Vec<usize>,
    /// For each run.
    pub time: Option<Duration>,
    pub interrupt: Arc<AtomicBool>,
}

pub(super) struct Searched {
    /// Of the run at index `best`.
    pub report: Report,
    pub runs: Vec<Record>,
    pub best: usize,
}

impl Search<'_> {
    pub fn colony(&self) -> &str {
        self.config.colony.as_deref().unwrap_or("focused")
    }

    pub fn threads(&self) -> usize {
        self.config.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from))
    }

    /// The first run's time counts from `started`, each other's from its own start.
    pub fn all_runs(&self, started: Instant) -> Result<Searched> {
        let seed = self.config.seed.unwrap_or(1);
        let (report, record) = self.one_run(seed, started)?;
        let mut searched = Searched { report, runs: vec![record], best: 0 };
        for later in (1..self.config.runs.unwrap_or(1)).take_while(|_| !self.is_interrupted()) {
            let (report, record) = self.one_run(seed.wrapping_add(later), Instant::now())?;
            if self.rank(&report) < self.rank(&searched.report) {
                (searched.report, searched.best) = (report, searched.runs.len());
            }
            searched.runs.push(record);
        }
        if self.is_interrupted() {
            console::warn(&["interrupted: the plan is the best so far".into()]);
        }
        Ok(searched)
    }

    fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    fn one_run(&self, seed: u64, started: Instant) -> Result<(Report, Record)> {
        let (watch, searching) = (Watch::start(seed), Instant::now());
        let run = Run {
            colony: self.colony().into(),
            settings: self.config.colonies.clone(),
            started,
            time: self.time,
            iterations: self.config.iterations,
            seed,
            threads: self.threads(),
            objective: self.objective(),
            initial: self.initial.clone(),
            fixed: self.fixed.clone(),
            interrupt: self.interrupt.clone(),
            progress: Some(watch.listener()),
        };
        let outcome = colony::solve(self.stack, &run);
        let (searched, seconds, mut history) = (searching.elapsed(), started.elapsed().as_secs_f64(), watch.finish());
        let outcome = outcome?;
        let report = audit(self.stack, &outcome.plan)?;
        let (ants, cost, vehicles, left_out) = (outcome.ants, report.cost, report.routes.len(), missing(&report));
        let end = Sample { seconds, ants, cost, vehicles, left_out };
        history.push(end);
        Ok((report, Record { seed, searched, end, history }))
    }

    fn objective(&self) -> Objective {
        self.config.objective.unwrap_or(Objective::Cost)
    }

    /// The order in which the colony ranks plans; the least is the best.
    fn rank(&self, report: &Report) -> impl PartialOrd {
        let problem = self.stack.problem();
        let mut served = vec![false; problem.stops.len()];
        report.routes.iter().flat_map(|route| &route.visits).for_each(|visit| served[visit.stop.index()] = true);
        let jobs = problem.jobs.iter().filter(|job| served[job.stops[0].index()]);
        let priority: u64 = jobs.map(|job| u64::from(job.priority)).sum();
        let vehicles = if matches!(self.objective(), Objective::Vehicles) { report.routes.len() } else { 0 };
        (report.faults.len(), Reverse(priority), missing(report), vehicles, report.cost)
    }
}

fn missing(report: &Report) -> usize {
    report.left_out.iter().filter(|stop| stop.required).count()
}
