//! Checks of the ids and lengths that a colony passes to the host.

use crate::problem::{Problem, StopId, VehicleId};

/// The error says what the colony did wrong, in words that follow the plugin's name.
pub(super) type Checked<T> = Result<T, String>;

#[inline]
pub(super) fn stop(problem: &Problem, stop: StopId) -> Checked<()> {
    if stop.index() < problem.stops.len() { Ok(()) } else { Err(unknown("stop", stop.0)) }
}

#[inline]
pub(super) fn stops(problem: &Problem, stops: &[StopId]) -> Checked<()> {
    stops.iter().try_for_each(|&id| stop(problem, id))
}

#[inline]
pub(super) fn vehicle(problem: &Problem, vehicle: VehicleId) -> Checked<()> {
    if vehicle.index() < problem.vehicles.len() { Ok(()) } else { Err(unknown("vehicle", vehicle.0)) }
}

/// Checks that every stop exists, and that `answers` has room for an answer about each.
#[inline]
pub(super) fn batch<T>(problem: &Problem, asked: &[StopId], answers: &[T]) -> Checked<()> {
    if answers.len() < asked.len() {
        return Err(format!("gave the host too little room for its answers: {} of {}", answers.len(), asked.len()));
    }
    stops(problem, asked)
}

#[cold]
pub(super) fn unknown(what: &str, id: u32) -> String {
    format!("asked the host about {what} {id}, which does not exist")
}
