//! What can be on a route: stops, jobs, vehicles and the travel between places. No rule is here.

mod attribute;
mod clock;
mod graph;
mod metric;
mod own_column;
mod plane;
mod renumber;
mod roster;
mod tasks;

pub use attribute::{Attribute, Scope};
pub use clock::Clock;
pub use graph::Workload;
pub(crate) use graph::{Detours, Graph, Travel};
pub use metric::{Geometry, Matrix, Metric, NO_ROAD, Points, Profile, Rounding};
pub use myrmex_abi::{Leg, StopId, VehicleId};
pub use own_column::OwnColumn;
pub use roster::Roster;
pub(crate) use tasks::{TaskId, Tasks};

/// An index into the coordinates or the rows of a matrix. Several stops may share a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlaceId(pub u32);

/// A routing problem. Readers fill it in and end with [`Problem::renumbered`].
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub name: String,
    /// Depots, stations and the stops of jobs. A stop that belongs to no job is a depot or a station.
    pub stops: Vec<Stop>,
    /// How many stations follow the depots. Readers leave it at 0, since it is plugins that name stations.
    pub stations: usize,
    pub jobs: Vec<Job>,
    pub vehicles: Vec<Vehicle>,
    pub profiles: Vec<Profile>,
    pub attributes: Vec<Attribute>,
    /// Where to draw each place, if the input says.
    pub map: Option<Map>,
    pub clock: Clock,
    /// The minutes by which that clock is ahead of UTC, if the input says.
    pub utc_offset: Option<f64>,
    /// The unit of distances, such as `km`; empty where the input has none.
    pub distance_unit: &'static str,
    /// What the reader assumed, for the summary.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Stop {
    /// What the input called it.
    pub id: String,
    /// Its position in the input, counted from 0.
    pub number: u32,
    /// `None` for the depot that stands for an open start or end: travel to and from it is free.
    pub place: Option<PlaceId>,
}

/// Stops that one vehicle serves in order, all or none.
#[derive(Clone, Debug)]
pub struct Job {
    pub stops: smallvec::SmallVec<[StopId; 2]>,
    /// With a prize the job is optional, and leaving it out costs that much.
    pub prize: Option<f64>,
    /// Plans that serve a larger sum of priorities rank first.
    pub priority: u32,
    /// Jobs of one group are alternatives: a plan serves one of them, and never two.
    pub group: Option<u32>,
}

impl Job {
    /// A job that must be served.
    pub fn required(stops: &[StopId]) -> Self {
        Self { stops: stops.into(), prize: None, priority: 0, group: None }
    }

    /// Its first stop and its last.
    #[inline]
    pub fn ends(&self) -> [StopId; 2] {
        [self.stops[0], self.stops[self.stops.len() - 1]]
    }
}

/// A vehicle, or several that are the same in everything.
#[derive(Clone, Debug)]
pub struct Vehicle {
    /// What the input called it.
    pub id: String,
    /// How many there are, or [`Vehicle::UNLIMITED`].
    pub count: u32,
    pub start: StopId,
    pub end: StopId,
    /// Depots that it may visit in mid-route.
    pub reloads: Vec<StopId>,
    /// An index into [`Problem::profiles`].
    pub profile: usize,
    /// Paid once if the vehicle is used.
    pub fixed_cost: f64,
    /// Multiplies the profile's cost of each leg.
    pub rate: f64,
    pub past: Past,
}

/// What a vehicle has done by the time of a replan.
#[derive(Clone, Debug, Default)]
pub struct Past {
    /// Each of its routes starts with these.
    pub stops: Vec<StopId>,
    /// It is there only for the record, so no rule judges its route.
    pub is_gone: bool,
}

impl Vehicle {
    pub const UNLIMITED: u32 = u32::MAX;

    /// Vehicles of the first profile that return to their depot and cost what they drive.
    pub fn at_depot(id: impl Into<String>, count: u32, depot: StopId) -> Self {
        Self {
            id: id.into(),
            count,
            start: depot,
            end: depot,
            reloads: Vec::new(),
            profile: 0,
            fixed_cost: 0.0,
            rate: 1.0,
            past: Past::default(),
        }
    }
}

/// Coordinates to draw with, by place.
#[derive(Clone, Debug)]
pub struct Map {
    /// `[x, y]`, or `[longitude, latitude]` in degrees.
    pub points: Vec<[f64; 2]>,
    pub geographic: bool,
}

impl Problem {
    pub fn stop(&self, stop: StopId) -> &Stop {
        &self.stops[stop.index()]
    }

    pub fn vehicle(&self, vehicle: VehicleId) -> &Vehicle {
        &self.vehicles[vehicle.index()]
    }

    pub fn attribute(&self, scope: Scope, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|found| found.scope == scope && found.name == name)
    }

    /// How many depots there are. They come first among the stops.
    pub fn depots(&self) -> usize {
        self.waypoints() - self.stations
    }

    /// How many stops belong to no job. They are the depots and then the stations, and a plan may visit each often.
    pub fn waypoints(&self) -> usize {
        self.jobs.first().and_then(|job| job.stops.iter().min()).map_or(self.stops.len(), |stop| stop.index())
    }

    pub fn is_depot(&self, stop: StopId) -> bool {
        stop.index() < self.depots()
    }

    pub fn is_waypoint(&self, stop: StopId) -> bool {
        stop.index() < self.waypoints()
    }

    pub fn is_station(&self, stop: StopId) -> bool {
        self.is_waypoint(stop) && !self.is_depot(stop)
    }

    /// The stops of the vehicle's route if it has nothing left to do but the job.
    pub(crate) fn only(&self, job: &Job, vehicle: VehicleId) -> Vec<StopId> {
        [&self.vehicle(vehicle).past.stops[..], &job.stops].concat()
    }

    /// Whether one vehicle must visit every stop, each a job of its own, and come back.
    pub(crate) fn is_one_tour(&self) -> bool {
        let is_plain = |job: &Job| job.stops.len() == 1 && job.prize.is_none() && job.group.is_none();
        matches!(&self.vehicles[..], [vehicle] if vehicle.count == 1 && vehicle.reloads.is_empty())
            && self.waypoints() == 1
            && self.jobs.iter().all(is_plain)
    }
}
