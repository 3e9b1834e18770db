//! A plan with all that writers print: costs, published values, events and reasons.

use crate::problem::{Leg, StopId, VehicleId};
use crate::stack::Event;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// The sum of `costs`.
    pub cost: f64,
    /// By source: `travel`, then those of `vehicles`, `prizes` and the plugins' names that cost anything.
    pub costs: Vec<(String, f64)>,
    /// The routes that have stops, in the order of their vehicles.
    pub routes: Vec<RouteReport>,
    /// The names of [`Visit::values`], such as `arrival` and `load`.
    pub value_names: Vec<String>,
    /// In the input's order. The alternatives of a job that is served are not listed.
    pub left_out: Vec<LeftOut>,
    /// Every broken rule, in words. Stops that are left out are not among them.
    pub faults: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct RouteReport {
    pub vehicle: VehicleId,
    /// Which of the vehicle's `count` this is, from 0.
    pub copy: u32,
    /// With the start and the end.
    pub visits: Vec<Visit>,
    pub events: Vec<Event>,
    /// Travel, the vehicle's fixed cost and the plugins' costs.
    pub cost: f64,
}

#[derive(Clone, Debug)]
pub struct Visit {
    pub stop: StopId,
    /// From the visit before; zero at the start.
    pub leg: Leg,
    pub values: Vec<f64>,
    /// How much of a stop's load it serves, where visits may share that. The audit leaves it to the formats.
    pub amount: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct LeftOut {
    pub stop: StopId,
    /// False for an optional stop, whose prize is paid instead.
    pub required: bool,
    /// No vehicle could serve it even with nothing else to do, nor by a short cut through other stops.
    pub impossible: bool,
    /// The plugin that refuses it, if one does.
    pub plugin: Option<String>,
    pub reason: String,
    /// How much of the stop's load is left out, as in [`Visit::amount`].
    pub amount: Option<f64>,
}

impl RouteReport {
    /// Its visits without the start and the end.
    pub fn stops(&self) -> &[Visit] {
        self.visits.get(1..self.visits.len().saturating_sub(1)).unwrap_or_default()
    }

    pub fn distance(&self) -> f64 {
        self.visits.iter().map(|visit| visit.leg.distance).sum()
    }

    pub fn driving_time(&self) -> f64 {
        self.visits.iter().map(|visit| visit.leg.duration).sum()
    }
}

impl Report {
    /// No required stop is left out and no rule is broken.
    pub fn is_complete_and_allowed(&self) -> bool {
        self.faults.is_empty() && self.left_out.iter().all(|stop| !stop.required)
    }
}
