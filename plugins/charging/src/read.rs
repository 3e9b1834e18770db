//! Reading the batteries, the chargers and the policy.

use myrmex_plugin_api::*;

use crate::{Battery, Charging, Policy};

pub fn charging(setup: &Setup) -> Result<Charging> {
    let policy = match setup.setting::<String>("policy")?.to_lowercase().as_str() {
        "needed" => Policy::Needed,
        "full" => Policy::Full,
        other => return Err(setup.bad_setting("policy", format!("expected `needed` or `full`, found `{other}`"))),
    };
    Ok(Charging { batteries: batteries(setup)?, rates: rates(setup)?, policy })
}

fn batteries(setup: &Setup) -> Result<PerVehicle<Battery>> {
    let [size, per_distance, reserve, at_start, rate] =
        ["battery_size", "energy_per_distance", "battery_reserve", "battery_at_start", "charging_rate"]
            .map(|name| setup.vehicles(name));
    let (sizes, uses) = (size.amounts_or(0.0)?, per_distance.amounts_or(0.0)?);
    let (reserves, rates) = (reserve.amounts_or(0.0)?, rate.amounts_or(f64::INFINITY)?);
    let battery = |vehicle| {
        if !size.has(vehicle) {
            return Ok(Battery { rate: f64::INFINITY, ..Battery::default() });
        }
        let (full, least) = (sizes[vehicle], reserves[vehicle]);
        let first = at_start.number(vehicle)?.unwrap_or(full);
        if full == 0.0 {
            Err(size.error(vehicle, "expected more than 0; leave it empty for a vehicle without a battery"))
        } else if !per_distance.has(vehicle) {
            Err(size.error(vehicle, "a vehicle with a battery needs an `energy_per_distance` too"))
        } else if least >= full {
            Err(reserve.error(vehicle, format!("expected less than the `battery_size` of {full}, found {least}")))
        } else if !(least..=full).contains(&first) {
            let cause = format!("expected from the reserve of {least} to the `battery_size` of {full}, found {first}");
            Err(at_start.error(vehicle, cause))
        } else if rates[vehicle] == 0.0 {
            Err(rate.error(vehicle, "expected more than 0; leave it empty for a vehicle without a limit"))
        } else {
            let (per_distance, rate) = (uses[vehicle], rates[vehicle]);
            Ok(Battery { size: full, reserve: least, at_start: first, per_distance, rate })
        }
    };
    setup.problem().vehicles().map(battery).collect()
}

fn rates(setup: &Setup) -> Result<PerStop<f64>> {
    let (problem, column) = (setup.problem(), setup.stops("charging_rate"));
    let rates = column.amounts_or(0.0)?;
    let stations: Vec<_> = problem.job_stops().filter(|&stop| rates[stop] > 0.0).collect();
    let is_shipped = |&&stop: &&StopId| problem.job_of(stop).is_some_and(|job| job.stops.len() > 1);
    if let Some(&stop) = stations.iter().find(is_shipped) {
        return Err(column.error(stop, "a station cannot be part of a shipment; give it a row of its own"));
    }
    match stations.first() {
        Some(&stop) if stations.len() == problem.job_stops().len() => {
            Err(column.error(stop, "every stop has one, which leaves none to serve; give it to the stations only"))
        }
        _ => Ok(rates),
    }
}
