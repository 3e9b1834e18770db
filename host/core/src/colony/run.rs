//! What a search is asked to do, and what it gives back.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use super::Incumbent;
use crate::error::{Error, Result, did_you_mean};
use crate::plan::Plan;
use crate::problem::StopId;

/// What ranks plans that serve the same stops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Objective {
    #[default]
    Cost,
    /// Fewer vehicles first, then cost.
    Vehicles,
}

/// The part of a route of the user's plan that the search must leave as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixed {
    /// So many first stops stay, and nothing is inserted before them.
    First(usize),
    /// All stops stay, and the route takes no more.
    Whole,
}

impl Fixed {
    pub const NOTHING: Self = Self::First(0);

    /// Those of a route's stops that stay.
    pub fn stops_of(self, stops: &[StopId]) -> &[StopId] {
        match self {
            Self::First(count) => &stops[..count.min(stops.len())],
            Self::Whole => stops,
        }
    }
}

/// The settings of one search.
pub struct Run {
    pub colony: String,
    /// A table of settings for each colony, by its name.
    pub settings: Map<String, Value>,
    pub started: Instant,
    /// Counted from `started`. With neither this nor `iterations`, the search picks a time.
    pub time: Option<Duration>,
    /// Ants in `focused`, and rounds of ants in other colonies.
    pub iterations: Option<u64>,
    /// The search ends then, whatever is left of its budget. As with `time`, a first plan is still finished.
    pub deadline: Option<Instant>,
    pub seed: u64,
    pub threads: usize,
    pub objective: Objective,
    /// The plan to start from. It may leave stops out or break rules.
    pub initial: Option<Plan>,
    /// What must stay of each route of `initial`.
    pub fixed: Vec<Fixed>,
    /// Set it to end the search early, with the best plan so far.
    pub interrupt: Arc<AtomicBool>,
    /// Called now and then with the best plan's figures.
    pub progress: Option<Box<dyn Fn(Progress) + Send + Sync>>,
    /// It gets a copy of each better plan, as often as `progress` is called.
    pub incumbent: Option<Arc<Incumbent>>,
}

/// The threads that the machine can run at once.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

impl Default for Run {
    fn default() -> Self {
        Self {
            colony: "focused".to_owned(),
            settings: Map::new(),
            started: Instant::now(),
            time: None,
            iterations: None,
            deadline: None,
            seed: 1,
            threads: cores(),
            objective: Objective::Cost,
            initial: None,
            fixed: Vec::new(),
            interrupt: Arc::default(),
            progress: None,
            incumbent: None,
        }
    }
}

impl Run {
    pub(super) fn has_fixed_stops(&self) -> bool {
        self.fixed.iter().any(|&fixed| fixed != Fixed::NOTHING)
    }

    /// For a colony that cannot keep stops of the first plan where they are.
    pub(super) fn refuse_fixed_stops(&self) -> Result<()> {
        if !self.has_fixed_stops() {
            return Ok(());
        }
        Err(Error::Input(format!("the colony `{}` cannot keep stops fixed; `focused` can", self.colony)))
    }

    /// A colony's settings. Those that the user does not give keep their default.
    pub(super) fn settings_of<T: Default + Serialize + DeserializeOwned>(&self, colony: &str) -> Result<T> {
        let Some(given) = self.settings.get(colony) else { return Ok(T::default()) };
        let given =
            given.as_object().ok_or_else(|| Error::Input(format!("`{colony}`: expected a table of settings")))?;
        let Ok(Value::Object(mut all)) = serde_json::to_value(T::default()) else {
            unreachable!("settings are a struct")
        };
        let mut settings = T::default();
        for (key, value) in given {
            if !all.contains_key(key) {
                let hint = did_you_mean(key, all.keys().map(String::as_str));
                return Err(Error::Input(format!("unknown setting `{colony}.{key}`{hint}")));
            }
            all.insert(key.clone(), value.clone());
            settings = T::deserialize(&all).map_err(|cause| Error::Input(format!("`{colony}.{key}`: {cause}")))?;
        }
        Ok(settings)
    }
}

/// The state of a search, with the figures of its best plan so far.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// It tells several runs apart.
    pub seed: u64,
    /// Since the run started.
    pub elapsed: Duration,
    /// The share of the budget that is spent, from 0 to 1.
    pub fraction: f64,
    /// The ants that have run.
    pub ants: u64,
    /// With the plugins' costs and the prizes that are missed.
    pub cost: f64,
    /// The vehicles that are used.
    pub vehicles: usize,
    /// The required stops that are left out.
    pub left_out: usize,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub plan: Plan,
    pub ants: u64,
}
