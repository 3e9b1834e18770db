//! The shape of a request, after VROOM 1.15's `docs/API.md`. Keys that are not named here land in
//! [`Object::others`].

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};

use super::lenient::{Object, Pair};

pub(super) type Window = Pair<u32>;
/// A longitude and a latitude. An altitude may follow them.
pub(super) type Location = Pair<f64>;
/// A time for each `type` of vehicle that does not take the usual one.
pub(super) type PerType = BTreeMap<String, u32>;
pub(super) type Rows = Vec<Vec<Entry>>;

#[derive(Deserialize)]
#[serde(expecting = "a VROOM request")]
pub(super) struct Request {
    pub vehicles: Vec<Object<Vehicle>>,
    #[serde(default)]
    pub jobs: Vec<Object<Job>>,
    #[serde(default)]
    pub shipments: Vec<Object<Shipment>>,
    #[serde(default, deserialize_with = "without_null_profiles")]
    pub matrices: BTreeMap<String, Object<Matrices>>,
    /// The old name of the durations of the profile `car`.
    pub matrix: Option<Rows>,
}

impl Request {
    /// Whether indices tell its places apart, and not coordinates.
    pub fn has_matrices(&self) -> bool {
        self.matrices.values().any(|matrices| matrices.given().next().is_some())
    }

    /// Whether each index that is in use comes with coordinates somewhere.
    pub fn has_all_coordinates(&self) -> bool {
        let depots = self.vehicles.iter().flat_map(|it| [(it.start, it.start_index), (it.end, it.end_index)]);
        let places = depots.chain(self.tasks().map(|task| (task.location, task.location_index)));
        let mut is_located = BTreeMap::new();
        for (location, index) in places.filter_map(|(location, index)| Some((location, index?))) {
            *is_located.entry(index).or_insert(false) |= location.is_some();
        }
        is_located.into_values().all(|is_located| is_located)
    }

    /// The jobs, and then both ends of each shipment.
    pub fn tasks(&self) -> impl Iterator<Item = &Object<Job>> {
        self.jobs.iter().chain(self.shipments.iter().flat_map(|shipment| [&shipment.pickup, &shipment.delivery]))
    }
}

/// Clients with a field for every profile send `null` for those that they do not use.
fn without_null_profiles<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<String, Object<Matrices>>, D::Error> {
    let profiles = BTreeMap::<String, Option<Object<Matrices>>>::deserialize(input)?;
    Ok(profiles.into_iter().filter_map(|(name, matrices)| Some((name, matrices?))).collect())
}

/// A job, or one end of a shipment, which leaves the last five keys to its shipment.
#[derive(Deserialize)]
#[serde(expecting = "a task with an `id`")]
pub(super) struct Job {
    pub id: u64,
    pub description: Option<String>,
    pub location: Option<Location>,
    pub location_index: Option<u32>,
    #[serde(default)]
    pub setup: u32,
    #[serde(default)]
    pub service: u32,
    pub setup_per_type: Option<PerType>,
    pub service_per_type: Option<PerType>,
    pub time_windows: Option<Vec<Window>>,
    pub delivery: Option<Vec<u64>>,
    /// The old name of `delivery`.
    pub amount: Option<Vec<u64>>,
    pub pickup: Option<Vec<u64>>,
    pub skills: Option<Vec<u32>>,
    pub priority: Option<u32>,
}

impl Job {
    /// Whether a vehicle of any type would spend time on a setup here.
    pub fn has_setup(&self) -> bool {
        self.setup > 0 || self.setup_per_type.iter().flatten().any(|(_, &time)| time > 0)
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a shipment with `pickup` and `delivery`")]
pub(super) struct Shipment {
    pub pickup: Object<Job>,
    pub delivery: Object<Job>,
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
    pub start: Option<Location>,
    pub start_index: Option<u32>,
    pub end: Option<Location>,
    pub end_index: Option<u32>,
    #[serde(default)]
    pub capacity: Vec<u64>,
    #[serde(default)]
    pub costs: Object<Costs>,
    #[serde(default)]
    pub skills: Vec<u32>,
    /// It selects among a task's `setup_per_type` and `service_per_type`.
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub time_window: Option<Window>,
    #[serde(default)]
    pub breaks: Vec<Object<Break>>,
    pub speed_factor: Option<f64>,
    pub max_tasks: Option<u64>,
    pub max_travel_time: Option<u32>,
    pub max_distance: Option<u32>,
    #[serde(default)]
    pub steps: Vec<Object<Step>>,
}

#[derive(Deserialize, Default)]
#[serde(default, expecting = "an object of costs")]
pub(super) struct Costs {
    pub fixed: u32,
    pub per_hour: Option<u32>,
    pub per_task_hour: Option<u32>,
    pub per_km: u32,
}

#[derive(Deserialize)]
#[serde(expecting = "a break with an `id`")]
pub(super) struct Break {
    pub id: u64,
    pub time_windows: Option<Vec<Window>>,
    #[serde(default)]
    pub service: u32,
    pub description: Option<String>,
    pub max_load: Option<Vec<u64>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a step with a `type`")]
pub(super) struct Step {
    #[serde(rename = "type")]
    pub kind: String,
    pub id: Option<u64>,
}

#[derive(Deserialize, Default)]
#[serde(expecting = "an object of matrices")]
pub(super) struct Matrices {
    pub durations: Option<Rows>,
    pub distances: Option<Rows>,
    pub costs: Option<Rows>,
}

impl Matrices {
    /// The matrices that are there, each with its key.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &Rows)> {
        let all = [("durations", &self.durations), ("distances", &self.distances), ("costs", &self.costs)];
        all.into_iter().filter_map(|(key, rows)| Some((key, rows.as_ref()?)))
    }
}

/// An entry of a matrix.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Entry(pub u32);

impl Entry {
    /// Routing engines give `null` where they find no road, and clients put the largest number in its place.
    pub const NO_ROAD: Self = Self(u32::MAX);
}

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::deserialize(deserializer)?.map_or(Self::NO_ROAD, Self))
    }
}
