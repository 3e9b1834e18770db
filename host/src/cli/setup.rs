//! What `solve` and `check` both begin with: the config, the problem and its stack.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::StackArgs;
use super::console;
use crate::colony;
use crate::config::{Config, Entry};
use crate::error::Result;
use crate::formats::{self, Input};
use crate::plan::Plan;
use crate::stack::{Catalog, Stack};

impl StackArgs {
    /// The config with these flags on top, and with `others`: more flags, each by its key.
    pub fn config(&self, others: &[(&str, &Option<String>)]) -> Result<Config> {
        let mut config = Config::read(self.config.as_deref(), &self.set)?;
        for (key, value) in others.iter().chain([&("rounding", &self.rounding)]) {
            value.iter().try_for_each(|value| config.apply(&Entry::of_flag(key, value)))?;
        }
        config.reading.vehicles = self.vehicles.clone().or(config.reading.vehicles);
        config.reading.matrix = self.matrix.clone().or(config.reading.matrix);
        config.plugin_dirs.splice(..0, self.plugin_dir.iter().cloned());
        for name in &self.plugin {
            config.plugins.entry(name.clone()).or_default().enabled = true;
        }
        Ok(config)
    }

    /// The files that no output may replace.
    pub fn inputs<'a>(&'a self, problem: &'a Path, config: &'a Config) -> Vec<&'a Path> {
        let others = [&self.config, &config.reading.vehicles, &config.reading.matrix];
        others.into_iter().flatten().map(PathBuf::as_path).chain([problem]).collect()
    }

    /// Reads the problem and starts its plugins. Gives the first plan too, if the problem's file has one.
    pub fn start(&self, problem: &Path, config: &Config) -> Result<(Stack, Option<Plan>)> {
        let Input { problem, initial, warnings, .. } = formats::read(problem, &config.reading)?;
        console::warn(&warnings);
        let catalog = Catalog::discover(&config.plugin_dirs, !self.no_builtin);
        console::warn(catalog.warnings());
        let mut choices = config.plugins.clone();
        if let Some(name) = config.colony.as_deref().filter(|name| !colony::BUILT_IN.contains(name)) {
            let colonies = || {
                catalog.iter().map(|found| &found.about).filter(|about| about.roles.iter().any(|role| role == "colony"))
            };
            if catalog.get(name).is_none() {
                return Err(colony::unknown(name, colonies().map(|about| about.name.as_str())));
            }
            choices.entry(name.to_owned()).or_default();
        }
        let stack = Stack::start(&catalog, &choices, Arc::new(problem))?;
        console::warn(stack.warnings());
        Ok((stack, initial))
    }
}
