//! Reading the samples, and looking things up in them by id.

pub use myrmex_tests::samples::*;

use crate::error::Result;
use crate::formats::{self, Document, Input, Options};
use crate::problem::{Leg, Metric, Problem, Scope, StopId, VehicleId};

/// Travel by the definitions, without the graph that the search uses.
pub trait Legs {
    fn leg(&self, vehicle: VehicleId, from: StopId, to: StopId) -> Leg;
    fn measure(&self, metric: &Metric, from: StopId, to: StopId) -> f64;
}

impl Legs for Problem {
    fn leg(&self, vehicle: VehicleId, from: StopId, to: StopId) -> Leg {
        let profile = &self.profiles[self.vehicle(vehicle).profile];
        Leg { distance: self.measure(&profile.distance, from, to), duration: self.measure(&profile.duration, from, to) }
    }

    fn measure(&self, metric: &Metric, from: StopId, to: StopId) -> f64 {
        match (self.stop(from).place, self.stop(to).place) {
            (Some(a), Some(b)) if from != to => metric.between(a, b),
            _ => 0.0,
        }
    }
}

pub fn try_read(content: impl AsRef<[u8]>) -> Result<Input> {
    formats::read(&Document::bytes("in", content), &Options::default())
}

#[track_caller]
pub fn read(content: impl AsRef<[u8]>) -> Problem {
    try_read(content).unwrap().problem
}

#[track_caller]
pub fn stop(problem: &Problem, id: &str) -> StopId {
    StopId(problem.stops.iter().position(|stop| stop.id == id).unwrap() as u32)
}

#[track_caller]
pub fn distance(problem: &Problem, from: &str, to: &str) -> f64 {
    problem.leg(VehicleId(0), stop(problem, from), stop(problem, to)).distance
}

#[track_caller]
pub fn numbers<'a>(problem: &'a Problem, attribute: &str, id: &str) -> &'a [f64] {
    problem.attribute(Scope::Stop, attribute).unwrap().numbers(stop(problem, id).index())
}
