//! From the flags that say which problem it is and which rules hold, to a config and a started stack.

use std::path::{Path, PathBuf};

use super::args::StackArgs;
use super::console;
use super::watch::Watch;
use crate::config::{Config, Entry};
use crate::error::Result;
use crate::formats::{Document, Purpose};
use crate::solver::Setup;
use crate::stack::Catalog;

impl StackArgs {
    /// The config with these flags on top, and with `others`: more flags, each by its key.
    pub fn config(&self, others: &[(&str, &Option<String>)]) -> Result<Config> {
        let mut config = Config::default();
        self.config.iter().try_for_each(|file| config.read(&Document::named(file)))?;
        self.set.iter().try_for_each(|assignment| config.assign("--set", assignment))?;
        let own = [("rounding", &self.rounding), ("router", &self.router), ("depot", &self.depot)];
        for (key, value) in others.iter().chain(&own) {
            value.iter().try_for_each(|value| config.apply(Entry::of_flag(key, value)))?;
        }
        config.reading.vehicles = self.vehicles.as_ref().map(Document::named).or(config.reading.vehicles);
        config.reading.matrix = self.matrix.as_ref().map(Document::named).or(config.reading.matrix);
        config.plugin_dirs.splice(..0, self.plugin_dir.iter().cloned());
        for name in &self.plugin {
            config.plugins.entry(name.clone()).or_default().enabled = true;
        }
        Ok(config)
    }

    /// The files that no output may replace.
    pub fn inputs<'a>(&'a self, problem: &'a Path, config: &'a Config) -> Vec<&'a Path> {
        let tables = [&config.reading.vehicles, &config.reading.matrix].into_iter().flatten();
        let tables = tables.chain(config.reading.matrices.values());
        tables.filter_map(Document::path).chain(self.config.as_deref()).chain([problem]).collect()
    }

    /// All files that a run was to read, as far as can be told even if its config is faulty.
    pub fn files_to_read(&self, problem: &Path, plan: Option<&PathBuf>) -> Vec<PathBuf> {
        let config = self.config(&[]).unwrap_or_default();
        let flagged = [plan, self.vehicles.as_ref(), self.matrix.as_ref()].into_iter().flatten().map(PathBuf::as_path);
        let initial = config.initial.as_ref().and_then(Document::path);
        self.inputs(problem, &config).into_iter().chain(flagged).chain(initial).map(PathBuf::from).collect()
    }

    pub fn catalog(&self, config: &Config) -> Catalog {
        Catalog::discover(&config.plugin_dirs, (!self.no_builtin).then(crate::linked::plugins))
    }

    pub fn start(&self, problem: &Path, plan: Option<(&Document, Purpose)>, config: &Config) -> Result<Setup> {
        let watch = Watch::start();
        let mut config = config.clone();
        config.reading.road_listener = watch.road_listener();
        Setup::new(&Document::named(problem), plan, &config, &self.catalog(&config), &mut console::warn)
    }
}
