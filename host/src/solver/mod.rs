//! One run from its documents to its plan: the library's way in, and the steps that it shares with the command line.

mod fixed;
mod guesses;
mod plan;
mod reading;
mod resume;
mod runner;
mod setup;
mod watcher;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use myrmex_plugin_api::Plugin;
pub use plan::{Event, LeftOut, Plan, Route, Stop};
pub use reading::Reading;
pub use runner::{Listener, Runner, Runs};
pub use setup::Setup;
pub use watcher::Watcher;

use crate::colony::Progress;
use crate::config::{Access, Config, Confines};
use crate::error::{Error, Result};
use crate::formats::limits::Limits;
use crate::formats::{Document, Purpose};
use crate::roads::Memory;
use crate::stack::{Catalog, Found};

/// A problem, its rules and its settings. It prints nothing, and loads only the plugins in `plugin_dirs`.
pub struct Solver {
    problem: Document,
    config: Config,
    /// The plugins at hand, once they no longer follow from `plugin_dirs`.
    catalog: Option<Arc<Catalog>>,
    own_plugins: Vec<Found>,
    listener: Option<Listener>,
    stopper: Stopper,
    watcher: Option<Watcher>,
}

/// Ends a [`Solver`]'s search from any thread.
#[derive(Clone, Debug)]
pub struct Stopper(Arc<AtomicBool>);

impl Stopper {
    /// Makes the search that is running, or else the next, return its best plan so far. A run that still waits for
    /// a road server has no plan, and fails with [`Error::Router`].
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Solver {
    /// The problem may be in any format that the program reads.
    pub fn new(problem: Document) -> Self {
        Self::with(problem, Config::default(), None)
    }

    /// For the command line, which has flags for the config and more folders of plugins.
    pub(crate) fn with(problem: Document, mut config: Config, catalog: Option<Arc<Catalog>>) -> Self {
        let stopper = Stopper(Arc::default());
        config.reading.interrupt = stopper.0.clone();
        Self { problem, config, catalog, own_plugins: Vec::new(), listener: None, stopper, watcher: None }
    }

    /// A solver of another problem with this one's settings, limits and plugins. It has no listener, and a stopper and
    /// a watcher of its own.
    pub fn for_problem(&self, problem: Document) -> Self {
        let settings = Self::with(problem, self.config.clone(), self.catalog.clone());
        Self { own_plugins: self.own_plugins.clone(), ..settings }
    }

    /// Sets the most that a run may ask for.
    pub fn limits(&mut self, limits: Limits) -> &mut Self {
        self.config.reading.limits = limits;
        self
    }

    /// Keeps the road servers' latest answers for a quarter of an hour, in up to so many bytes. The solvers that
    /// [`Solver::for_problem`] makes from this one share them.
    pub fn remember_roads(&mut self, bytes: usize) -> &mut Self {
        self.config.reading.routers.memory = Some(Arc::new(Memory::new(bytes)));
        self
    }

    /// Treats all later settings as a stranger's. Where they name a file, it must be one of `documents`, by its name.
    /// They may name no folder and no server. They may neither use nor change a plugin that reaches outside the run,
    /// such as `external`, or one that was turned off before. The earlier settings stay in force.
    pub fn confine(&mut self, documents: impl IntoIterator<Item = (String, Document)>) -> &mut Self {
        let mut catalog = self.catalog();
        let reaching = catalog.iter().filter(|found| found.about.reaches_outside()).map(|found| &found.about.name);
        let off = self.config.plugins.iter().filter(|(_, choice)| !choice.enabled).map(|(name, _)| name);
        let mut locked_plugins: BTreeSet<String> = reaching.chain(off).cloned().collect();
        if let Access::Confined(earlier) = &self.config.access {
            locked_plugins.extend(earlier.locked_plugins.iter().cloned());
        }
        let stays =
            |found: &Found| !found.about.reaches_outside() || self.config.plugins.contains_key(&found.about.name);
        // A service confines each request again, and then has nothing to take out and so nothing to copy.
        if !catalog.iter().all(stays) {
            Arc::make_mut(&mut catalog).retain(stays);
        }
        self.catalog = Some(catalog);
        let confines = Confines { documents: documents.into_iter().collect(), locked_plugins };
        self.config.access = Access::Confined(Arc::new(confines));
        self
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

    /// Further numbers for each leg, as an entry of the config's `[matrices]` gives them.
    pub fn named_matrix(&mut self, name: &str, matrix: Document) -> &mut Self {
        self.config.reading.matrices.insert(name.into(), matrix);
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

    /// Looks for compiled plugins wherever the program `myrmex` does, and not only in `plugin_dirs`. It loads them now,
    /// so set `plugin_dirs` first.
    pub fn find_plugins(&mut self) -> &mut Self {
        self.catalog = Some(Arc::new(Catalog::discover(&self.config.plugin_dirs, Some(crate::linked::plugins()))));
        self
    }

    /// The value that `plugins.PLUGIN.KEY` has been given, as JSON. It is there for the Python package.
    #[doc(hidden)]
    pub fn plugin_setting(&self, plugin: &str, key: &str) -> Option<String> {
        self.config.plugins.get(plugin)?.settings.get(key).map(ToString::to_string)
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

    /// A way to get the best plan so far. From now on, the search keeps a copy of each better plan.
    pub fn watcher(&mut self) -> Watcher {
        self.watcher.get_or_insert_with(Watcher::new).clone()
    }

    /// The setting `threads`, if it is set.
    pub fn threads(&self) -> Option<usize> {
        self.config.threads
    }

    /// Searches for the best plan. One that leaves stops out is no error.
    pub fn solve(&mut self) -> Result<Plan> {
        let (started, mut warnings) = (Instant::now(), Vec::new());
        self.config.check_time()?;
        let setup = Arc::new(self.set_up(self.config.first_plan(), &mut warnings)?);
        self.search(&setup, &self.config, started, warnings)
    }

    /// Searches with this solver's stopper, listener and watcher, but by `config`. The time counts from `started`.
    pub(crate) fn search(
        &self,
        setup: &Arc<Setup>,
        config: &Config,
        started: Instant,
        mut warnings: Vec<String>,
    ) -> Result<Plan> {
        let mut runner = Runner::new(setup, config, &mut |more| warnings.extend_from_slice(more))?;
        (runner.interrupt, runner.listener) = (self.stopper.0.clone(), self.listener.clone());
        let (watch, incumbent) = self.watcher.as_ref().map(|it| it.watch(setup, config, &warnings)).unzip();
        runner.incumbent = incumbent;
        let searched = runner.all_runs(started);
        drop(watch);
        self.stopper.0.store(false, Ordering::Relaxed);
        let Runs { report, mut runs, best, warnings: of_search } = searched?;
        warnings.extend(of_search);
        let history = runs.swap_remove(best).history;
        Ok(Plan::new(setup, config, report, history, warnings))
    }

    /// Judges a written plan. One that breaks rules is no error: see [`Plan::faults`].
    pub fn check(&self, plan: &Document) -> Result<Plan> {
        let mut warnings = Vec::new();
        let setup = self.set_up(Some((plan, Purpose::Check)), &mut warnings)?;
        let report = setup.check()?;
        Ok(Plan::new(&setup, &self.config, report, Vec::new(), warnings))
    }

    fn set_up(&self, plan: Option<(&Document, Purpose)>, warnings: &mut Vec<String>) -> Result<Setup> {
        let mut warn = |more: &[String]| warnings.extend_from_slice(more);
        let setup = Setup::new(&self.problem, plan, &self.config, &self.catalog(), &mut warn);
        if let Err(Error::Router(_)) = setup {
            // If a stop ended the wait for the server, it is used up.
            self.stopper.0.store(false, Ordering::Relaxed);
        }
        setup
    }

    pub(crate) fn problem(&self) -> &Document {
        &self.problem
    }

    pub(crate) fn settings(&self) -> &Config {
        &self.config
    }

    pub(crate) fn catalog(&self) -> Arc<Catalog> {
        let folders = self.config.plugin_dirs.iter().cloned();
        let in_folders = || Arc::new(Catalog::in_folders(folders, Some(crate::linked::plugins())));
        let mut catalog = self.catalog.clone().unwrap_or_else(in_folders);
        self.own_plugins.iter().for_each(|found| Arc::make_mut(&mut catalog).insert(found.clone()));
        catalog
    }
}
