//! The page's data, with what the planner needs besides to change the plan and send it back.

use serde_json::{Value, json};

use super::Solved;
use crate::problem::{Roster, Scope, Vehicle};

/// The `Editable` of the planner's `moves.js`.
pub fn editable(solved @ Solved { problem, report, .. }: Solved) -> Value {
    let mut plan = super::plan(solved);
    let names = problem.attribute(Scope::Vehicle, "name");
    let vehicle = |(row, vehicle): (usize, &Vehicle)| {
        let count = (vehicle.count != Vehicle::UNLIMITED).then_some(vehicle.count);
        json!({"id": vehicle.id, "name": names.map_or("", |names| names.text(row)), "count": count})
    };
    plan["fleet"] = problem.vehicles.iter().enumerate().map(vehicle).collect();
    let shipments = problem.jobs.iter().filter(|job| job.stops.len() > 1);
    plan["shipments"] = shipments.map(|job| Value::from_iter(job.stops.iter().map(|stop| stop.0))).collect();
    let roster = Roster::of(problem);
    for (index, route) in report.routes.iter().enumerate() {
        let (shown, vehicle) = (&mut plan["routes"][index], problem.vehicle(route.vehicle));
        shown["vehicleId"] = vehicle.id.as_str().into();
        shown["number"] = roster.number(route.vehicle, route.copy).into();
        shown["hasStart"] = problem.stop(vehicle.start).place.is_some().into();
        shown["hasEnd"] = problem.stop(vehicle.end).place.is_some().into();
    }
    plan
}
