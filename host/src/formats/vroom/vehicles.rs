//! A request's vehicles.

use std::collections::{HashMap, HashSet};

use serde_json::json;

use super::attributes::{Attributes, amounts, refusal, windows, without_nulls};
use super::places::{Network, Places};
use super::request::{self, Break};
use super::{Checked, fault};
use crate::formats::travel::{Price, Profiles};
use crate::problem::{Problem, Stop, StopId, Vehicle};

const HOUR: u32 = 3600;

pub(super) fn profile_of(vehicle: &request::Vehicle) -> &str {
    vehicle.profile.as_deref().unwrap_or("car")
}

/// Adds the vehicles, with a depot for each place where one starts or ends. Their travel is still to be priced.
pub(super) fn add(problem: &mut Problem, places: &mut Places, vehicles: &[request::Vehicle]) -> Checked<()> {
    let (mut depots, mut ids) = (HashMap::new(), HashSet::new());
    for (index, vehicle) in vehicles.iter().enumerate() {
        let path = format!("vehicles[{index}]");
        if !ids.insert(vehicle.id) {
            return Err(fault(format!("{path}.id"), format!("another vehicle has the id {}", vehicle.id)));
        }
        let mut depot = |key: &str, location: Option<[f64; 2]>, index: Option<u32>| -> Checked<StopId> {
            let is_given = location.is_some() || index.is_some();
            let place = is_given.then(|| places.add(&format!("{path}.{key}"), location, index)).transpose()?;
            Ok(*depots.entry(place).or_insert_with(|| {
                let number = problem.stops.len() as u32;
                let id = place.map_or(String::new(), |place| format!("depot-{}", index.unwrap_or(place.0)));
                problem.stops.push(Stop { id, number, place });
                StopId(number)
            }))
        };
        let (start, end) =
            (depot("start", vehicle.start, vehicle.start_index)?, depot("end", vehicle.end, vehicle.end_index)?);
        if problem.stop(start).place.or(problem.stop(end).place).is_none() {
            return Err(fault(path, "expected a start, an end or both"));
        }
        let fixed_cost = vehicle.costs.fixed.into();
        problem.vehicles.push(Vehicle { end, fixed_cost, ..Vehicle::at_depot(vehicle.id.to_string(), 1, start) });
    }
    Ok(())
}

/// The vehicle's profile and rate.
pub(super) fn price(
    path: &str,
    vehicle: &request::Vehicle,
    network: &Network,
    profiles: &mut Profiles,
) -> Checked<(usize, f64)> {
    let request::Costs { per_hour, per_km, per_task_hour, .. } = vehicle.costs;
    let per_hour = per_hour.unwrap_or(HOUR);
    let speed_factor = vehicle.speed_factor.unwrap_or(1.0);
    if !(0.001..=5.0).contains(&speed_factor) {
        return Err(fault(format!("{path}.speed_factor"), format!("expected 0.001 to 5, found {speed_factor}")));
    }
    if per_task_hour != 0 {
        return Err(refusal(path, "costs.per_task_hour"));
    }
    if network.lacks_distances && (per_km != 0 || vehicle.max_distance.is_some()) {
        let key = if per_km == 0 { "max_distance" } else { "costs.per_km" };
        return Err(fault(format!("{path}.{key}"), "it needs a matrix of `distances`, or coordinates for every place"));
    }
    // VROOM keeps durations in hundredths of a second, and so the factor's inverse to two decimals.
    let slowness = (100.0 / speed_factor).round() / 100.0;
    let price = match &network.costs {
        Some(costs) if (per_hour, per_km) == (HOUR, 0) => Price::Matrix(costs.clone()),
        Some(_) => {
            return Err(fault(
                format!("{path}.costs"),
                "a profile with a matrix of `costs` takes no `per_hour` or `per_km`",
            ));
        }
        None => Price::Rates {
            distance: f64::from(per_km) / 1000.0,
            duration: slowness * f64::from(per_hour) / f64::from(HOUR),
        },
    };
    Ok(profiles.of(&network.roads, slowness, &price))
}

pub(super) fn add_attributes(
    attributes: &mut Attributes,
    row: usize,
    vehicle: &request::Vehicle,
    network: &Network,
    dimensions: usize,
) -> Checked<()> {
    let path = format!("vehicles[{row}]");
    attributes.numbers("capacity", row, amounts(&format!("{path}.capacity"), &vehicle.capacity, dimensions)?);
    attributes.numbers("skills", row, vehicle.skills.iter().copied());
    let shift = vehicle.time_window.as_ref().map(std::slice::from_ref);
    attributes.numbers("time_window", row, windows(&format!("{path}.time_window"), shift)?);
    attributes.numbers("breaks", row, breaks(&path, &vehicle.breaks)?);
    attributes.numbers("max_stops", row, vehicle.max_tasks.map(|most| u32::try_from(most).unwrap_or(u32::MAX)));
    attributes.numbers("max_driving_time", row, vehicle.max_travel_time);
    attributes.numbers("max_length", row, vehicle.max_distance);
    attributes.describe("name", row, vehicle.description.as_deref());
    attributes.describe("type", row, vehicle.kind.as_deref());
    let depot = |location, index| without_nulls(json!({"location": location, "location_index": index}));
    let label =
        |pause: &Break| without_nulls(json!({"type": "break", "id": pause.id, "description": pause.description}));
    let echo = json!({
        "id": vehicle.id,
        "description": vehicle.description,
        "start": depot(vehicle.start, vehicle.start_index),
        "end": depot(vehicle.end, vehicle.end_index),
        "breaks": vehicle.breaks.iter().map(label).collect::<Vec<_>>(),
        "per_hour": network.costs.is_none().then_some(vehicle.costs.per_hour.unwrap_or(HOUR)),
        "has_distances": !network.lacks_distances,
    });
    attributes.echo(row, echo);
    attributes.others(&path, row, &vehicle.others)
}

fn breaks(path: &str, breaks: &[Break]) -> Checked<Vec<f64>> {
    let (mut numbers, mut ids) = (Vec::new(), HashSet::new());
    for (index, pause) in breaks.iter().enumerate() {
        let path = format!("{path}.breaks[{index}]");
        if let Some(key) = pause.others.keys().next() {
            return Err(refusal(&path, key));
        }
        if !ids.insert(pause.id) {
            return Err(fault(format!("{path}.id"), format!("another break has the id {}", pause.id)));
        }
        let any_time = [[0, u32::MAX]];
        let windows =
            windows(&format!("{path}.time_windows"), Some(pause.time_windows.as_deref().unwrap_or(&any_time)))?;
        numbers.extend([pause.service.into(), (windows.len() / 2) as f64].into_iter().chain(windows));
    }
    Ok(numbers)
}
