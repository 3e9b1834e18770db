//! Choosing the plugins of a run, and starting them.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::started::{Shared, Started};
use super::{Catalog, Found, view::View};
use crate::error::{Error, Result, did_you_mean};
use crate::problem::{Attribute, Problem};

/// What the user says about one plugin. Naming it puts it on the stack, unless it is not `enabled`.
#[derive(Clone, Debug)]
pub struct Choice {
    pub enabled: bool,
    pub settings: Map<String, Value>,
}

impl Default for Choice {
    fn default() -> Self {
        Self { enabled: true, settings: Map::new() }
    }
}

/// The plugins at hand, together with what the user has said about them.
pub(super) struct Selection<'a> {
    pub catalog: &'a Catalog,
    pub choices: &'a BTreeMap<String, Choice>,
}

impl Selection<'_> {
    /// Refuses a plugin or a setting that does not exist.
    pub fn check_names(&self) -> Result<()> {
        for (name, choice) in self.choices {
            let found = self.catalog.require(name)?;
            let known = || found.about.settings.iter().map(|setting| setting.name.as_str()).chain(["enabled"]);
            if let Some(key) = choice.settings.keys().find(|key| !known().any(|name| name == *key)) {
                return Err(Error::Input(format!(
                    "unknown setting `plugins.{name}.{key}`{}",
                    did_you_mean(key, known())
                )));
            }
        }
        Ok(())
    }

    /// The names of the values that the plugins which are not turned off can publish.
    fn publishable(&self) -> Vec<String> {
        self.available().flat_map(|found| found.about.publishes.iter().cloned()).collect()
    }

    /// Starts the plugins on the problem. If one names stations or has time rules, all the others must know that as
    /// they start, so they are all started a second time.
    pub fn start(&self, problem: Arc<Problem>) -> Result<(Arc<Shared>, Vec<Started>)> {
        let share = |problem| Arc::new(Shared::new(View::new(problem), self.publishable()));
        let shared = share(problem.clone());
        let plugins = self.start_after(&[], &shared)?;
        let stations = plugins.iter().map(|plugin| plugin.stations(&problem)).collect::<Result<Vec<_>>>()?;
        let mut stations = stations.concat();
        stations.sort_unstable();
        stations.dedup();
        let timing = plugins.iter().filter(|plugin| plugin.has_time_rules());
        let timing: Vec<_> = timing.filter_map(|plugin| self.catalog.get(plugin.name())).collect();
        if stations.is_empty() && timing.is_empty() {
            return Ok((shared, plugins));
        }
        drop(plugins);
        let shared = match &stations[..] {
            [] => shared,
            stations => share(Arc::new(Problem::clone(&problem).with_stations(stations))),
        };
        self.start_after(&timing, &shared).map(|plugins| (shared, plugins))
    }

    /// Starts the plugins of `timing`, which have time rules. Then it starts those that are named or triggered, one
    /// that keeps time if that is needed, and those whose values they read. They come back in the order of their names,
    /// so that it does not matter where they were found.
    fn start_after(&self, timing: &[&Found], shared: &Arc<Shared>) -> Result<Vec<Started>> {
        let has = |name: &String| shared.view.problem.attributes.iter().any(|attribute| attribute.name == *name);
        let wanted =
            |found: &&Found| self.choices.contains_key(&found.about.name) || found.about.triggers.iter().any(has);
        let is_timing = |found: &&Found| timing.iter().any(|other| other.about.name == found.about.name);
        let mut queue = timing.to_vec();
        queue.extend(self.available().filter(|found| wanted(found) && !is_timing(found)));
        if let Some(first) = timing.first().filter(|_| !queue.iter().any(|found| found.about.keeps_time)) {
            queue.push(self.available().find(|found| found.about.keeps_time).ok_or_else(|| no_timekeeper(first))?);
        }
        let mut plugins = Vec::new();
        while let Some(&found) = queue.get(plugins.len()) {
            let settings = self.choices.get(&found.about.name).map(|choice| choice.settings.clone());
            let started = Started::new(found, &Value::Object(settings.unwrap_or_default()).to_string(), shared)?;
            for value in &started.declared.subscriptions {
                let publishes = |found: &&Found| found.about.publishes.contains(value);
                if !queue.iter().any(publishes) {
                    queue.extend(self.available().find(publishes));
                }
            }
            if is_timing(&found) {
                started.checked_lags(&shared.view.problem)?;
                started.share_time_rules();
            }
            plugins.push(started);
        }
        plugins.sort_by(|a, b| a.name().cmp(b.name()));
        Ok(plugins)
    }

    /// A warning for each attribute that no plugin reads, or an error if one of them is binding.
    pub fn check_unread(&self, problem: &Problem, plugins: &[Started]) -> Result<Vec<String>> {
        let is_read =
            |attribute: &Attribute| plugins.iter().any(|plugin| plugin.reads(attribute.scope, &attribute.name));
        // Turning a plugin off says that the attributes which it would read may be ignored.
        let is_waived = |attribute: &Attribute| {
            let mut off = self.catalog.iter().filter(|found| self.is_off(found));
            off.any(|found| documented(found).any(|name| name == attribute.name))
        };
        let unread = problem.attributes.iter().filter(|it| !it.descriptive && !is_read(it) && !is_waived(it));
        let (binding, others): (Vec<_>, Vec<_>) = unread.partition(|attribute| attribute.binding);
        if let Some(first) = binding.first() {
            let names: Vec<_> = binding.iter().map(|attribute| format!("`{}`", attribute.name)).collect();
            return Err(Error::Input(format!(
                "{}: no plugin reads {}, which a plan must respect; add a folder that has such a plugin with \
                 --plugin-dir",
                first.file,
                names.join(", ")
            )));
        }
        let warn = |attribute: &Attribute| {
            let known = self.catalog.iter().flat_map(documented).filter(|name| *name != attribute.name);
            let hint = did_you_mean(&attribute.name, known);
            let scope = if attribute.own.is_some() { " on the routes" } else { "" };
            format!("{}: no plugin reads `{}`, so it has no effect{scope}{hint}", attribute.file, attribute.name)
        };
        let mut warnings: Vec<_> = others.into_iter().map(warn).collect();
        warnings.dedup();
        Ok(warnings)
    }

    fn available(&self) -> impl Iterator<Item = &Found> {
        self.catalog.iter().filter(|found| !self.is_off(found))
    }

    fn is_off(&self, found: &Found) -> bool {
        self.choices.get(&found.about.name).is_some_and(|choice| !choice.enabled)
    }
}

fn no_timekeeper(timing: &Found) -> Error {
    Error::Input(format!(
        "plugin `{}` changes when things happen, and no plugin at hand follows such rules: the one that keeps time is \
         turned off, is missing, or was built for an earlier release",
        timing.about.name
    ))
}

/// The attributes that a plugin says it may read.
pub(super) fn documented(found: &Found) -> impl Iterator<Item = &str> {
    let listed = found.about.attributes.iter().map(|attribute| &attribute.name);
    found.about.triggers.iter().chain(listed).map(String::as_str)
}
