//! A request's vehicles.

use std::collections::HashMap;

use serde_json::json;

use super::attributes::{Attributes, amounts, without_nulls};
use super::lenient::Object;
use super::networks::Network;
use super::places::Places;
use super::request::{self, Location};
use super::unknown::UnknownKeys;
use super::vocabulary::Level;
use super::windows::{SortedBreak, breaks, max_loads, windows};
use super::{Checked, Warnings, fault};
use crate::formats::travel::{Price, Profiles};
use crate::problem::{Problem, Stop, StopId, Vehicle};

const HOUR: u32 = 3600;

pub(super) fn profile_of(vehicle: &request::Vehicle) -> &str {
    vehicle.profile.as_deref().filter(|profile| !profile.is_empty()).unwrap_or("car")
}

/// For each vehicle whose id another has too, which of them it is, from 1.
pub(super) fn copies(vehicles: &[Object<request::Vehicle>]) -> Vec<Option<u32>> {
    let (mut counts, mut numbers) = (HashMap::new(), Vec::new());
    for vehicle in vehicles {
        let count = counts.entry(vehicle.id).or_insert(0);
        *count += 1;
        numbers.push(*count);
    }
    vehicles.iter().zip(numbers).map(|(vehicle, number)| (counts[&vehicle.id] > 1).then_some(number)).collect()
}

/// Adds the vehicles, with a depot for each place where one starts or ends. Their travel is still to be priced.
pub(super) fn add(
    problem: &mut Problem,
    places: &mut Places,
    vehicles: &[Object<request::Vehicle>],
    copies: &[Option<u32>],
) -> Checked<()> {
    let mut depots = HashMap::new();
    for (index, vehicle) in vehicles.iter().enumerate() {
        let path = format!("vehicles[{index}]");
        let mut depot = |key: &str, location: Option<Location>, index: Option<u32>| -> Checked<StopId> {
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
        let fixed_cost = fixed_cost(vehicle);
        // Plans name a vehicle by its id, so each needs one of its own.
        let id = match copies[index] {
            Some(copy @ 2..) => format!("{}#{copy}", vehicle.id),
            _ => vehicle.id.to_string(),
        };
        problem.vehicles.push(Vehicle { end, fixed_cost, ..Vehicle::at_depot(id, 1, start) });
    }
    Ok(())
}

/// The cost of a second of setup or service, if there is one.
fn service_cost(vehicle: &request::Vehicle) -> Option<f64> {
    vehicle.costs.per_task_hour.filter(|&cost| cost > 0).map(|cost| f64::from(cost) / f64::from(HOUR))
}

/// VROOM pays for a break as for a task. A vehicle that is used takes all its breaks, so their cost is fixed.
fn fixed_cost(vehicle: &request::Vehicle) -> f64 {
    let on_breaks: f64 = vehicle.breaks.iter().map(|pause| f64::from(pause.service)).sum();
    f64::from(vehicle.costs.fixed) + on_breaks * service_cost(vehicle).unwrap_or(0.0)
}

/// The vehicle's profile and rate.
pub(super) fn price(
    path: &str,
    vehicle: &request::Vehicle,
    network: &Network,
    profiles: &mut Profiles,
    warnings: &mut Warnings,
) -> Checked<(usize, f64)> {
    let request::Costs { per_hour, per_km, .. } = vehicle.costs.known;
    let per_hour = per_hour.unwrap_or(HOUR);
    let speed_factor = vehicle.speed_factor.unwrap_or(1.0);
    if !(0.001..=5.0).contains(&speed_factor) {
        return Err(fault(format!("{path}.speed_factor"), format!("expected 0.001 to 5, found {speed_factor}")));
    }
    if network.lacks_distances && vehicle.max_distance.is_some() {
        let cause = "it has no effect without a matrix of `distances` or coordinates for every place, as in VROOM";
        warnings.add(&format!("{path}.max_distance"), cause);
    }
    if per_km != 0 && network.costs.is_some() {
        warnings.add(&format!("{path}.costs.per_km"), "it has no effect beside a matrix of `costs`, as in VROOM");
    } else if per_km != 0 && network.lacks_distances {
        let cause = "it needs a matrix of `distances`, or coordinates for every place";
        return Err(fault(format!("{path}.costs.per_km"), cause));
    }
    // VROOM keeps durations in hundredths of a second, and so the factor's inverse to two decimals.
    let slowness = (100.0 / speed_factor).round() / 100.0;
    let price = match &network.costs {
        Some(costs) if per_hour == HOUR => Price::Matrix(costs.clone()),
        Some(_) => {
            return Err(fault(format!("{path}.costs"), "a profile with a matrix of `costs` takes no `per_hour`"));
        }
        None => Price::Rates {
            distance: f64::from(per_km) / 1000.0,
            duration: slowness * f64::from(per_hour) / f64::from(HOUR),
        },
    };
    Ok(profiles.of(&network.roads, slowness, &price))
}

/// Takes the keys that VROOM does not know. This comes first, since a misspelt key explains other faults best.
pub(super) fn add_unknown(
    unknown: &mut UnknownKeys,
    attributes: &mut Attributes,
    vehicles: &[Object<request::Vehicle>],
    judges_steps: bool,
) -> Checked<()> {
    for (row, vehicle) in vehicles.iter().enumerate() {
        let path = format!("vehicles[{row}]");
        unknown.add_as_attributes(Level::Vehicle, &path, &vehicle.others, attributes, row)?;
        unknown.add(Level::Costs, &format!("{path}.costs"), &vehicle.costs.others)?;
        for (index, pause) in vehicle.breaks.iter().enumerate() {
            unknown.add(Level::Break, &format!("{path}.breaks[{index}]"), &pause.others)?;
        }
        for (index, step) in vehicle.steps.iter().enumerate().filter(|_| judges_steps) {
            unknown.add(Level::Step, &format!("{path}.steps[{index}]"), &step.others)?;
        }
    }
    Ok(())
}

pub(super) fn add_attributes(
    attributes: &mut Attributes,
    row: usize,
    vehicle: &request::Vehicle,
    copy: Option<u32>,
    network: &Network,
    dimensions: usize,
    warnings: &mut Warnings,
) -> Checked<()> {
    let path = format!("vehicles[{row}]");
    attributes.numbers("capacity", row, amounts(&format!("{path}.capacity"), &vehicle.capacity, dimensions)?);
    attributes.numbers("skills", row, vehicle.skills.iter().copied());
    let shift = vehicle.time_window.as_ref().map(std::slice::from_ref);
    attributes.numbers("time_window", row, windows(&format!("{path}.time_window"), shift, warnings)?);
    let breaks = breaks(&path, &vehicle.breaks, dimensions, warnings)?;
    attributes.numbers("breaks", row, breaks.iter().flat_map(SortedBreak::numbers));
    attributes.numbers("break_max_load", row, max_loads(&breaks));
    attributes.numbers("service_cost", row, service_cost(vehicle));
    attributes.numbers("max_stops", row, vehicle.max_tasks.map(|most| u32::try_from(most).unwrap_or(u32::MAX)));
    attributes.numbers("max_driving_time", row, vehicle.max_travel_time);
    attributes.numbers("max_length", row, vehicle.max_distance);
    attributes.describe("name", row, vehicle.description.as_deref());
    attributes.describe("type", row, vehicle.kind.as_deref());
    let depot = |location: Option<Location>, index| {
        without_nulls(json!({"location": location.map(|location| location.items), "location_index": index}))
    };
    let label = |SortedBreak { given, .. }: &SortedBreak| {
        without_nulls(json!({"type": "break", "id": given.id, "description": given.description}))
    };
    let echo = json!({
        "id": vehicle.id,
        "copy": copy,
        "description": vehicle.description,
        "start": depot(vehicle.start, vehicle.start_index),
        "end": depot(vehicle.end, vehicle.end_index),
        "breaks": breaks.iter().map(label).collect::<Vec<_>>(),
        "per_hour": network.costs.is_none().then_some(vehicle.costs.per_hour.unwrap_or(HOUR)),
        "per_task_hour": vehicle.costs.per_task_hour,
        "has_distances": !network.lacks_distances,
    });
    attributes.echo(row, echo);
    Ok(())
}
