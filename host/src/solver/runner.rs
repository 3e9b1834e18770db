//! Runs the colony once for each seed, and keeps the best plan.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::Setup;
use super::resume::Start;
use crate::colony::{self, Incumbent, Objective, Progress, Run, Score};
use crate::config::Config;
use crate::error::Result;
use crate::plan::{Report, disagreements};
use crate::writers::{Record, Sample};

/// How long a person who has stopped the search waits to hear why stops are left out.
const PATIENCE: Duration = Duration::from_millis(300);

/// Hears of a search's progress.
pub type Listener = Arc<dyn Fn(&Progress) + Send + Sync>;

pub struct Runner<'a> {
    setup: &'a Setup,
    config: &'a Config,
    start: Start,
    /// For each run.
    pub time: Option<Duration>,
    /// Set it to end the search, with the best plan so far.
    pub interrupt: Arc<AtomicBool>,
    pub listener: Option<Listener>,
    /// It gets a copy of each better plan.
    pub incumbent: Option<Arc<Incumbent>>,
    waited: Duration,
}

pub struct Runs {
    /// Of the run at index `best`.
    pub report: Report,
    pub runs: Vec<Record>,
    pub best: usize,
    pub warnings: Vec<String>,
}

impl<'a> Runner<'a> {
    /// It starts from the plan that the config names, or else from the one that the problem's file brought.
    pub fn new(setup: &'a Setup, config: &'a Config, warn: &mut dyn FnMut(&[String])) -> Result<Self> {
        let start = setup.start(config)?;
        warn(&start.warnings);
        Ok(Self {
            setup,
            config,
            start,
            time: config.time,
            interrupt: Arc::default(),
            listener: None,
            incumbent: None,
            waited: setup.waited,
        })
    }

    pub fn colony(&self) -> &str {
        self.config.colony.as_deref().unwrap_or("focused")
    }

    pub fn threads(&self) -> usize {
        self.config.threads.unwrap_or_else(colony::cores)
    }

    /// The first run's time counts from `started`, each other's from its own start.
    pub fn all_runs(&self, started: Instant) -> Result<Runs> {
        let started = started + self.waited;
        let deadline = self.config.reading.limits.time.and_then(|limit| started.checked_add(limit));
        let has_time = || !self.is_interrupted() && deadline.is_none_or(|deadline| Instant::now() < deadline);
        let seed = self.config.seed.unwrap_or(1);
        let score = |report: &Report| Score::of_report(self.setup.stack.problem(), report);
        let (report, record) = self.one_run(seed, started, deadline)?;
        let overrun = self.config.time.and_then(|time| overrun(time, started.elapsed(), record.end.ants));
        let mut searched = Runs { report, runs: vec![record], best: 0, warnings: Vec::from_iter(overrun) };
        for later in (1..self.config.runs.unwrap_or(1)).take_while(|_| has_time()) {
            let (report, record) = self.one_run(seed.wrapping_add(later), Instant::now(), deadline)?;
            if score(&report).compare(&score(&searched.report), self.objective()).is_lt() {
                searched.report = report;
                searched.best = searched.runs.len();
            }
            searched.runs.push(record);
        }
        searched.warnings.extend(disagreements(&self.setup.stack, &searched.report)?);
        Ok(Runs { report: self.setup.as_shown(searched.report), ..searched })
    }

    /// Finds the mistakes in the settings of the search.
    pub fn check(&self) -> Result<()> {
        let run = Run { colony: self.colony().into(), settings: self.config.colonies.clone(), ..Run::default() };
        colony::check(&self.setup.stack, &run)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    fn one_run(&self, seed: u64, started: Instant, deadline: Option<Instant>) -> Result<(Report, Record)> {
        let searching = Instant::now();
        let listener = self.listener.clone();
        let (samples, sampled) = mpsc::channel();
        let note = move |progress @ Progress { elapsed, ants, cost, vehicles, left_out, .. }| {
            // Nobody listens once the search is over.
            let _ = samples.send(Sample { seconds: elapsed.as_secs_f64(), ants, cost, vehicles, left_out });
            listener.iter().for_each(|listener| listener(&progress));
        };
        let run = Run {
            colony: self.colony().into(),
            settings: self.config.colonies.clone(),
            started,
            time: self.time,
            iterations: self.config.iterations,
            deadline,
            seed,
            threads: self.threads(),
            objective: self.objective(),
            initial: self.start.plan.clone(),
            fixed: self.start.fixed.clone(),
            interrupt: self.interrupt.clone(),
            progress: Some(Box::new(note)),
            incumbent: self.incumbent.clone(),
        };
        let outcome = colony::solve(&self.setup.stack, &run)?;
        let (searched, seconds) = (searching.elapsed(), started.elapsed().as_secs_f64());
        let mut history: Vec<Sample> = sampled.try_iter().filter(|sample| sample.cost.is_finite()).collect();
        history.dedup_by_key(|sample| (sample.cost, sample.vehicles, sample.left_out));
        let report = self.setup.audit(&outcome.plan, self.is_interrupted().then(|| Instant::now() + PATIENCE))?;
        let Score { cost, vehicles, missing, .. } = Score::of_report(self.setup.stack.problem(), &report);
        let end = Sample { seconds, ants: outcome.ants, cost, vehicles: vehicles as usize, left_out: missing as usize };
        history.push(end);
        Ok((report, Record { seed, searched, end, history }))
    }

    fn objective(&self) -> Objective {
        self.config.objective.unwrap_or(Objective::Cost)
    }
}

/// A warning if a run took clearly longer than it was given. Once ants have run, a small delay is the system's.
fn overrun(given: Duration, taken: Duration, ants: u64) -> Option<String> {
    let unnoticed = given / 10 + Duration::from_millis(if ants == 0 { 30 } else { 200 });
    (taken > given + unnoticed).then(|| {
        let cause = match ants {
            0 => "reading the problem, making a first plan in the quickest way and checking it took that long",
            _ => "the last ants and the check of the plan took longer than expected",
        };
        let [given, taken] = [given, taken].map(|time| time.as_secs_f64());
        format!("the run overran its time limit of {given} s and took {taken:.2} s: {cause}")
    })
}
