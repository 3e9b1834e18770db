//! Makes the vehicles: how many, from which depot, and at what cost.

use super::{Benchmark, Values};
use crate::error::Result;
use crate::problem::{Scope, StopId, Vehicle};

/// Up to this many equal vehicles each get a row and an id, which settings can name.
const MOST_LISTED: usize = 10_000;

pub(super) fn take(benchmark: &mut Benchmark, is_depot: &[bool]) -> Result<Vec<Vehicle>> {
    let differ = benchmark.attributes.iter().any(|attribute| attribute.scope == Scope::Vehicle);
    let (rows, count) = match benchmark.vehicles {
        Some(vehicles) if differ || vehicles <= MOST_LISTED => (vehicles, 1),
        Some(vehicles) => (1, u32::try_from(vehicles).unwrap_or(Vehicle::UNLIMITED)),
        None => (1, Vehicle::UNLIMITED),
    };
    let [homes, reloads, fixed_costs, rates] =
        ["depot", "reload_depot", "fixed_cost", "unit_distance_cost"].map(|name| benchmark.take(name));
    if homes.0.is_empty() && reloads.0.is_empty() && benchmark.depots.len() > 1 {
        let (file, first) = (&benchmark.file, &benchmark.ids[benchmark.depots[0]]);
        benchmark.warnings.push(format!("{file}: without a VEHICLES_DEPOT_SECTION, all vehicles are at depot {first}"));
    }
    let vehicle = |row: usize| {
        let home = depots(&homes, row, is_depot)?.first().copied().unwrap_or(StopId(benchmark.depots[0] as u32));
        Ok(Vehicle {
            end: if benchmark.open { StopId(is_depot.len() as u32) } else { home },
            reloads: depots(&reloads, row, is_depot)?,
            fixed_cost: fixed_costs.number(row).unwrap_or(0.0),
            rate: rates.number(row).unwrap_or(1.0),
            ..Vehicle::at_depot((row + 1).to_string(), count, home)
        })
    };
    (0..rows).map(vehicle).collect()
}

/// The depots that a row names by their node numbers, counted from 1.
fn depots(values: &Values, row: usize, is_depot: &[bool]) -> Result<Vec<StopId>> {
    let depot = |&number: &f64| match (number as usize).checked_sub(1) {
        Some(node) if number.fract() == 0.0 && is_depot.get(node) == Some(&true) => Ok(StopId(node as u32)),
        _ => Err(values.fault(row, format!("expected a node of the DEPOT_SECTION, found {number}"))),
    };
    values.numbers(row).iter().map(depot).collect()
}
