//! The shape of a request, after VROOM 1.15's `docs/API.md`. Keys that are not named here land in `others`.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value};

pub(super) type Others = Map<String, Value>;
pub(super) type Window = [u32; 2];
pub(super) type Rows = Vec<Vec<u32>>;

#[derive(Deserialize)]
#[serde(expecting = "a VROOM request")]
pub(super) struct Request {
    pub vehicles: Vec<Vehicle>,
    #[serde(default)]
    pub jobs: Vec<Job>,
    #[serde(default)]
    pub shipments: Vec<Shipment>,
    #[serde(default)]
    pub matrices: BTreeMap<String, Matrices>,
    /// The old name of the durations of the profile `car`.
    pub matrix: Option<Rows>,
    #[serde(flatten)]
    pub others: Others,
}

/// A job, or one end of a shipment, which leaves the last five keys to its shipment.
#[derive(Deserialize)]
#[serde(expecting = "a task with an `id`")]
pub(super) struct Job {
    pub id: u64,
    pub description: Option<String>,
    pub location: Option<[f64; 2]>,
    pub location_index: Option<u32>,
    #[serde(default)]
    pub setup: u32,
    #[serde(default)]
    pub service: u32,
    pub time_windows: Option<Vec<Window>>,
    #[serde(flatten)]
    pub others: Others,
    pub delivery: Option<Vec<u64>>,
    /// The old name of `delivery`.
    pub amount: Option<Vec<u64>>,
    pub pickup: Option<Vec<u64>>,
    pub skills: Option<Vec<u32>>,
    pub priority: Option<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a shipment with `pickup` and `delivery`")]
pub(super) struct Shipment {
    pub pickup: Job,
    pub delivery: Job,
    pub amount: Option<Vec<u64>>,
    pub skills: Option<Vec<u32>>,
    pub priority: Option<u32>,
}

#[derive(Deserialize)]
#[serde(expecting = "a vehicle with an `id`")]
pub(super) struct Vehicle {
    pub id: u64,
    pub profile: Option<String>,
    pub description: Option<String>,
    pub start: Option<[f64; 2]>,
    pub start_index: Option<u32>,
    pub end: Option<[f64; 2]>,
    pub end_index: Option<u32>,
    #[serde(default)]
    pub capacity: Vec<u64>,
    #[serde(default)]
    pub costs: Costs,
    #[serde(default)]
    pub skills: Vec<u32>,
    /// It means something only together with keys that are refused.
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub time_window: Option<Window>,
    #[serde(default)]
    pub breaks: Vec<Break>,
    pub speed_factor: Option<f64>,
    pub max_tasks: Option<u64>,
    pub max_travel_time: Option<u32>,
    pub max_distance: Option<u32>,
    #[serde(default)]
    pub steps: Vec<Step>,
    #[serde(flatten)]
    pub others: Others,
}

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields, expecting = "an object of costs")]
pub(super) struct Costs {
    pub fixed: u32,
    pub per_hour: Option<u32>,
    pub per_km: u32,
    pub per_task_hour: u32,
}

#[derive(Deserialize)]
#[serde(expecting = "a break with an `id`")]
pub(super) struct Break {
    pub id: u64,
    pub time_windows: Option<Vec<Window>>,
    #[serde(default)]
    pub service: u32,
    pub description: Option<String>,
    #[serde(flatten)]
    pub others: Others,
}

#[derive(Deserialize)]
#[serde(expecting = "a step with a `type`")]
pub(super) struct Step {
    #[serde(rename = "type")]
    pub kind: String,
    pub id: Option<u64>,
    #[serde(flatten)]
    pub others: Others,
}

#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields, expecting = "an object of matrices")]
pub(super) struct Matrices {
    pub durations: Option<Rows>,
    pub distances: Option<Rows>,
    pub costs: Option<Rows>,
}

/// For suggestions: the keys above, separated by spaces.
pub(super) const KEYS: &str = "vehicles jobs shipments matrices id description location location_index setup service \
    time_windows delivery pickup amount skills priority profile start start_index end end_index capacity costs type \
    time_window breaks speed_factor max_tasks max_travel_time max_distance steps";

/// VROOM's keys that nothing here could honour.
pub(super) const REFUSED: [&str; 7] =
    ["setup_per_type", "service_per_type", "max_load", "service_at", "service_after", "service_before", "options"];
