//! One run from its documents to its plan: the library's way in, and the steps that it shares with the command line.

mod fixed;
mod plan;
mod runner;
mod setup;

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use myrmex_plugin_api::Plugin;
pub use plan::{LeftOut, Plan, Route, Stop};
pub use runner::{Listener, Runner, Runs};
pub use setup::Setup;

use crate::colony::Progress;
use crate::config::Config;
use crate::error::Result;
use crate::formats::{Document, Purpose};
use crate::stack::{Catalog, Found};

/// A problem, its rules and its settings. It prints nothing, and loads only the plugins in `plugin_dirs`.
pub struct Solver {
    problem: Document,
    config: Config,
    own_plugins: Vec<Found>,
    listener: Option<Listener>,
    stopper: Stopper,
}

/// Ends a [`Solver`]'s search from any thread.
#[derive(Clone, Debug)]
pub struct Stopper(Arc<AtomicBool>);

impl Stopper {
    /// Makes the search that is running, or else the next, return its best plan so far.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Solver {
    /// The problem may be in any format that the program reads.
    pub fn new(problem: Document) -> Self {
        let stopper = Stopper(Arc::default());
        Self { problem, config: Config::default(), own_plugins: Vec::new(), listener: None, stopper }
    }

    /// The table of vehicles for a table of stops.
    pub fn vehicles(&mut self, vehicles: Document) -> &mut Self {
        self.config.reading.vehicles = Some(vehicles);
        self
    }

    /// The road distances or durations for a table of stops.
    pub fn matrix(&mut self, matrix: Document) -> &mut Self {
        self.config.reading.matrix = Some(matrix);
        self
    }

    /// A plan to start from.
    pub fn initial(&mut self, plan: Document) -> &mut Self {
        self.config.initial = Some(plan);
        self
    }

    /// Sets every key of a config in TOML.
    pub fn config(&mut self, config: &Document) -> Result<&mut Self> {
        self.config.read(config).map(|()| self)
    }

    /// Sets one key of the config, such as `time` or `plugins.route-length.max`. The value is TOML, or else text.
    pub fn set(&mut self, key: &str, value: impl Display) -> Result<&mut Self> {
        self.config.assign("set", &format!("{key}={value}")).map(|()| self)
    }

    /// Puts a plugin of this program on the stack, in place of any other of its name.
    pub fn plugin<P: Plugin>(&mut self) -> Result<&mut Self> {
        let found = Found::of_type::<P>()?;
        self.config.plugins.entry(found.about.name.clone()).or_default();
        self.own_plugins.push(found);
        Ok(self)
    }

    /// The search calls `listener` now and then, from one of its threads, and waits for it.
    pub fn on_progress(&mut self, listener: impl Fn(&Progress) + Send + Sync + 'static) -> &mut Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// A way to end the search early.
    pub fn stopper(&self) -> Stopper {
        self.stopper.clone()
    }

    /// Searches for the best plan. One that leaves stops out is no error.
    pub fn solve(&mut self) -> Result<Plan> {
        let (started, mut warnings) = (Instant::now(), Vec::new());
        let setup = self.set_up(self.config.first_plan(), &mut warnings)?;
        let mut runner = Runner::new(&setup, &self.config, &mut |more| warnings.extend_from_slice(more))?;
        (runner.interrupt, runner.listener) = (self.stopper.0.clone(), self.listener.clone());
        let searched = runner.all_runs(started);
        self.stopper.0.store(false, Ordering::Relaxed);
        let Runs { report, mut runs, best, warnings: of_search } = searched?;
        warnings.extend(of_search);
        let history = runs.swap_remove(best).history;
        Ok(Plan { problem: setup.problem, report, history, tiles: self.config.tiles.clone(), warnings })
    }

    /// Judges a written plan. One that breaks rules is no error: see [`Plan::faults`].
    pub fn check(&self, plan: &Document) -> Result<Plan> {
        let mut warnings = Vec::new();
        let setup = self.set_up(Some((plan, Purpose::Check)), &mut warnings)?;
        let report = setup.check()?;
        Ok(Plan { problem: setup.problem, report, history: Vec::new(), tiles: self.config.tiles.clone(), warnings })
    }

    fn set_up(&self, plan: Option<(&Document, Purpose)>, warnings: &mut Vec<String>) -> Result<Setup> {
        let mut catalog = Catalog::in_folders(self.config.plugin_dirs.iter().cloned(), Some(crate::linked::plugins()));
        self.own_plugins.iter().for_each(|found| catalog.insert(found.clone()));
        Setup::new(&self.problem, plan, &self.config, &catalog, &mut |more| warnings.extend_from_slice(more))
    }
}
