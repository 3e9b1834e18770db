//! A case as the plugin API's checker takes it.

use crate::problem::{Problem, Scope, StopId, VehicleId};
use crate::tests::samples::Legs;
use myrmex_plugin_api::Result;
use myrmex_plugin_api::testing::{Rig, Sample};

use super::case::Case;

type Start = fn(&Sample) -> Result<Rig>;

const PLUGINS: [(&str, Start); 15] = [
    ("backhaul", Sample::start::<myrmex_backhaul::Backhaul>),
    ("balance", Sample::start::<myrmex_balance::Balance>),
    ("capacity", Sample::start::<myrmex_capacity::Capacity>),
    ("incompatible", Sample::start::<myrmex_incompatible::Incompatible>),
    ("load-cost", Sample::start::<myrmex_load_cost::LoadCost>),
    ("loading-order", Sample::start::<myrmex_loading_order::LoadingOrder>),
    ("no-consecutive", Sample::start::<myrmex_no_consecutive::NoConsecutive>),
    ("precedence", Sample::start::<myrmex_precedence::Precedence>),
    ("preference", Sample::start::<myrmex_preference::Preference>),
    ("rules", Sample::start::<myrmex_rules::Rules>),
    ("ride-time", Sample::start::<myrmex_ride_time::RideTime>),
    ("route-length", Sample::start::<myrmex_route_length::RouteLength>),
    ("schedule", Sample::start::<myrmex_schedule::Schedule>),
    ("skills", Sample::start::<myrmex_skills::Skills>),
    ("stop-count", Sample::start::<myrmex_stop_count::StopCount>),
];

type With = fn(Sample) -> Sample;

/// The plugins that `schedule` follows.
const TIME_RULES: [(&str, With); 5] = [
    ("changeover", Sample::with::<myrmex_changeover::Changeover>),
    ("charging", Sample::with::<myrmex_charging::Charging>),
    ("docks", Sample::with::<myrmex_docks::Docks>),
    ("sync", Sample::with::<myrmex_sync::Synchronised>),
    ("traffic", Sample::with::<myrmex_traffic::Traffic>),
];

/// What the checker finds in the plugins of these names.
pub fn findings(case: &Case, names: &[&str]) -> Vec<String> {
    let sample = sample(&case.problem);
    let settings = |name: &str| case.choices.get(name).into_iter().flat_map(|choice| &choice.settings);
    let mut findings = Vec::new();
    for (name, start) in PLUGINS.into_iter().filter(|(name, _)| names.contains(name)) {
        let mut sample = sample.clone();
        if ["balance", "load-cost", "ride-time", "rules"].contains(&name) {
            sample = sample.with::<myrmex_capacity::Capacity>().with::<myrmex_schedule::Schedule>();
        }
        for (other, with) in TIME_RULES.into_iter().filter(|(it, _)| name == "schedule" && names.contains(it)) {
            sample = settings(other).fold(with(sample), |sample, (key, value)| sample.set_other(key, value.clone()));
        }
        let sample = settings(name).fold(sample, |sample, (key, value)| sample.set(key, value.clone()));
        findings.extend(start(&sample).unwrap().check().findings.iter().map(|finding| format!("{name}: {finding}")));
    }
    findings
}

/// All vehicles travel as the first does.
fn sample(problem: &Problem) -> Sample {
    let (stops, mut sample) = (0..problem.stops.len() as u32, Sample::new());
    for (id, stop) in stops.clone().zip(&problem.stops).skip(1) {
        let at = [stop.place.map_or(-1.0, |place| place.0.into()), 0.0];
        let is_served = problem.jobs.iter().any(|job| job.stops.contains(&StopId(id)));
        sample = if is_served { sample.stop(id, at) } else { sample.depot(id, at) };
    }
    for (from, to) in stops.clone().flat_map(|from| stops.clone().map(move |to| (from, to))) {
        let leg = problem.leg(VehicleId(0), StopId(from), StopId(to));
        sample = sample.leg(from, to, leg.distance, leg.duration);
    }
    for job in problem.jobs.iter().filter(|job| job.stops.len() > 1) {
        sample = sample.job(job.stops.iter().map(|stop| stop.0));
    }
    for vehicle in &problem.vehicles {
        sample = sample.vehicle(&vehicle.id).between(vehicle.start.0, vehicle.end.0);
        sample = vehicle.reloads.iter().fold(sample, |sample, depot| sample.reloading_at(depot.0));
    }
    for column in &problem.attributes {
        let cell = |row: usize| column.numbers(row).to_vec();
        sample = match column.scope {
            Scope::Stop => stops.clone().fold(sample, |sample, id| sample.at(id, &column.name, cell(id as usize))),
            _ => sample.vehicles(&column.name, (0..problem.vehicles.len()).map(cell)),
        };
    }
    sample
}
