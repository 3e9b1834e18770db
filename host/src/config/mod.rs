//! A run's settings: a TOML file's, then those of `--set`. The command line's flags go on top.

mod access;
mod layer;
mod roads;
mod tables;
mod value;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::Map;

use crate::colony::{self, Fixed, Objective};
use crate::error::{Result, did_you_mean};
use crate::formats::{self, Document, Purpose};
use crate::problem::Rounding;
use crate::stack::Choice;
use crate::writers::Tiles;
pub(crate) use access::{Access, Confines};
pub(crate) use value::Entry;

const ROUNDINGS: [(&str, Rounding); 3] =
    [("nearest", Rounding::Nearest), ("dimacs", Rounding::Dimacs), ("exact", Rounding::Exact)];

const OBJECTIVES: [(&str, Objective); 2] = [("cost", Objective::Cost), ("vehicles", Objective::Vehicles)];

/// More would only exhaust the system.
const MOST_THREADS: u64 = 1024;

/// What is `None` or empty was not given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Config {
    pub time: Option<Duration>,
    pub iterations: Option<u64>,
    pub seed: Option<u64>,
    pub runs: Option<u64>,
    pub threads: Option<usize>,
    pub colony: Option<String>,
    pub objective: Option<Objective>,
    pub initial: Option<Document>,
    /// The time of a replan, as it is written. Only the problem can say what it means.
    pub now: Option<String>,
    /// By the name of a route of the first plan.
    pub fixed: BTreeMap<String, Fixed>,
    pub reading: formats::Options,
    pub tiles: Tiles,
    pub plugin_dirs: Vec<PathBuf>,
    pub plugins: BTreeMap<String, Choice>,
    /// The tables of the host's colonies, by name.
    pub colonies: Map<String, serde_json::Value>,
    /// What the settings that are applied from now on may touch.
    pub access: Access,
}

type Setter = fn(&mut Config, &Entry) -> Result<()>;

const KEYS: &[(&str, Setter)] = &[
    ("time", |config, entry| set(&mut config.time, entry.seconds()?)),
    ("iterations", |config, entry| set(&mut config.iterations, entry.whole(0..=u64::MAX)?)),
    ("seed", |config, entry| set(&mut config.seed, entry.whole(0..=u64::MAX)?)),
    ("runs", |config, entry| set(&mut config.runs, entry.whole(1..=u64::MAX)?)),
    ("threads", |config, entry| set(&mut config.threads, entry.whole(1..=MOST_THREADS)? as usize)),
    ("colony", |config, entry| set(&mut config.colony, entry.text()?.into())),
    ("objective", |config, entry| set(&mut config.objective, entry.one_of(&OBJECTIVES)?)),
    ("initial", |config, entry| set(&mut config.initial, entry.file()?)),
    ("now", |config, entry| set(&mut config.now, entry.written())),
    ("rounding", |config, entry| set(&mut config.reading.rounding, entry.one_of(&ROUNDINGS)?)),
    ("vehicles", |config, entry| set(&mut config.reading.vehicles, entry.file()?)),
    ("matrix", |config, entry| set(&mut config.reading.matrix, entry.file()?)),
    ("columns", |config, entry| tables::set_columns(&mut config.reading.columns, entry)),
    ("depot", |config, entry| set(&mut config.reading.depot, tables::depot(entry)?)),
    ("matrices", |config, entry| entry.table()?.try_for_each(|matrix| config.name_matrix(&matrix))),
    ("travel", |config, entry| entry.table()?.try_for_each(|setting| config.set_travel(&setting))),
    ("router", |config, entry| roads::set_router(&mut config.reading.routers.shared, entry)),
    ("roads", |config, entry| roads::set_shared(&mut config.reading.routers, entry)),
    ("profiles", |config, entry| roads::set_profiles(&mut config.reading.routers, entry)),
    ("tiles", |config, entry| entry.table()?.try_for_each(|setting| config.set_tiles(&setting))),
    ("plugin_dirs", |config, entry| entry.paths().map(|paths| config.plugin_dirs = paths)),
    ("plugins", |config, entry| entry.table()?.try_for_each(|plugin| config.set_plugin(&plugin))),
    ("fixed", |config, entry| entry.table()?.try_for_each(|route| config.fix(&route))),
];

fn set<T>(setting: &mut Option<T>, value: T) -> Result<()> {
    *setting = Some(value);
    Ok(())
}

impl Config {
    /// Applies the keys of a TOML file.
    pub fn read(&mut self, document: &Document) -> Result<()> {
        layer::of_file(document)?.into_iter().try_for_each(|entry| self.apply(entry))
    }

    /// Applies `KEY=VALUE`. Messages say that it comes from `origin`.
    pub fn assign(&mut self, origin: &str, assignment: &str) -> Result<()> {
        self.apply(layer::of_assignment(origin, assignment)?)
    }

    /// Sets one top-level key, in place of what was there; tables are merged.
    pub fn apply(&mut self, entry: Entry) -> Result<()> {
        let entry = &entry.with_access(&self.access);
        if let Some((_, set)) = KEYS.iter().find(|(key, _)| *key == entry.key) {
            return set(self, entry);
        }
        if !colony::BUILT_IN.contains(&entry.key.as_str()) {
            let hint = did_you_mean(&entry.key, KEYS.iter().map(|(key, _)| *key).chain(colony::BUILT_IN));
            let is_plain_table = hint.is_empty() && entry.table().is_ok();
            let hint =
                if is_plain_table { format!("; a plugin's settings go in `plugins.{}`", entry.key) } else { hint };
            return Err(entry.error(format!("unknown key{hint}")));
        }
        entry.table().map(drop)?;
        entry.merge_into(&mut self.colonies)
    }

    /// Refuses runs that ask for more time than the limit allows.
    pub fn check_time(&self) -> Result<()> {
        self.reading.limits.check_time(self.time, self.runs.unwrap_or(1))
    }

    /// The plan to start from, if one is named.
    pub fn first_plan(&self) -> Option<(&Document, Purpose)> {
        self.initial.as_ref().map(|plan| (plan, Purpose::Start))
    }

    fn set_plugin(&mut self, plugin: &Entry) -> Result<()> {
        if matches!(&self.access, Access::Confined(confines) if confines.locked_plugins.contains(&plugin.key)) {
            return Err(plugin.error("a request may not use or change this plugin"));
        }
        let choice = self.plugins.entry(plugin.key.clone()).or_default();
        plugin.table()?.try_for_each(|setting| match setting.key.as_str() {
            "enabled" => setting.flag().map(|enabled| choice.enabled = enabled),
            _ => setting.merge_into(&mut choice.settings),
        })
    }

    fn name_matrix(&mut self, matrix: &Entry) -> Result<()> {
        self.reading.matrices.insert(matrix.key.clone(), matrix.file()?);
        Ok(())
    }

    fn set_travel(&mut self, setting: &Entry) -> Result<()> {
        let travel = &mut self.reading.travel;
        match setting.key.as_str() {
            "speed" => {
                setting.number(0.1..=1e4, "0.1 to 10000 kilometres an hour").map(|speed| travel.set_speed(speed))
            }
            "detour" => set(&mut travel.detour, setting.number(1.0..=100.0, "a factor from 1 to 100")?),
            key => Err(setting.error(format!("unknown key{}", did_you_mean(key, ["speed", "detour"])))),
        }
    }

    fn set_tiles(&mut self, setting: &Entry) -> Result<()> {
        let is_template =
            |url: &str| url.starts_with("http") && ["{z}", "{x}", "{y}"].iter().all(|part| url.contains(part));
        match (setting.key.as_str(), setting.text()?) {
            ("url", url) if is_template(url) => self.tiles.url = setting.outside("a URL")?.text()?.into(),
            ("url", _) => return Err(setting.expected("an http or https URL with {z}, {x} and {y}")),
            ("credit", credit) => self.tiles.credit = credit.into(),
            (key, _) => return Err(setting.error(format!("unknown key{}", did_you_mean(key, ["url", "credit"])))),
        }
        Ok(())
    }

    fn fix(&mut self, route: &Entry) -> Result<()> {
        let fixed = match (route.text(), route.whole(0..=u64::from(u32::MAX))) {
            (Ok("all"), _) => Fixed::Whole,
            (_, Ok(stops)) => Fixed::First(stops as usize),
            _ => return Err(route.expected("a number of first stops, or \"all\"")),
        };
        self.fixed.insert(route.key.clone(), fixed);
        Ok(())
    }
}
