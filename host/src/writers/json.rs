//! Our own format for a plan. It holds nothing that differs between two runs of one seed.

use std::io::{self, Write};

use serde::{Serialize, Serializer, ser::SerializeMap};

use super::Solved;
use crate::formats::replan::Carrier;
use crate::plan::{FORMAT_VERSION, RouteReport, Visit};

#[derive(Serialize)]
struct Plan<'a> {
    version: u32,
    problem: &'a str,
    cost: f64,
    #[serde(serialize_with = "as_object")]
    costs: &'a [(String, f64)],
    routes: Vec<Route<'a>>,
    left_out: Vec<LeftOut<'a>>,
    faults: &'a [String],
}

#[derive(Serialize)]
struct Route<'a> {
    vehicle: &'a str,
    /// From 1, and only for a vehicle that stands for several.
    #[serde(skip_serializing_if = "Option::is_none")]
    copy: Option<u32>,
    cost: f64,
    distance: f64,
    driving_time: f64,
    start: Option<Stop<'a>>,
    stops: Vec<Stop<'a>>,
    end: Option<Stop<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    events: Vec<Event<'a>>,
}

struct Stop<'a> {
    id: &'a str,
    is_station: bool,
    amount: Option<f64>,
    names: &'a [String],
    values: &'a [f64],
}

#[derive(Serialize)]
struct Event<'a> {
    name: &'a str,
    /// How many of the route's `stops` come before it.
    after: usize,
    start: f64,
    end: f64,
}

#[derive(Serialize)]
struct LeftOut<'a> {
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    amount: Option<f64>,
    required: bool,
    impossible: bool,
    plugin: Option<&'a str>,
    reason: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_board: Option<Carrier>,
}

pub(super) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    let Solved { problem, report, .. } = solved;
    let left_out = report.left_out.iter().map(|stop| LeftOut {
        id: &problem.stop(stop.stop).id,
        amount: stop.amount,
        required: stop.required,
        impossible: stop.impossible,
        plugin: stop.plugin.as_deref(),
        reason: &stop.reason,
        on_board: Carrier::of(problem, stop.stop),
    });
    let plan = Plan {
        version: FORMAT_VERSION,
        problem: &problem.name,
        cost: report.cost,
        costs: &report.costs,
        routes: report.routes.iter().map(|report| route(solved, report)).collect(),
        left_out: left_out.collect(),
        faults: &report.faults,
    };
    serde_json::to_writer_pretty(&mut *out, &plan)?;
    writeln!(out)
}

fn route<'a>(solved @ Solved { problem, report, .. }: Solved<'a>, route: &'a RouteReport) -> Route<'a> {
    let vehicle = problem.vehicle(route.vehicle);
    let stop = |visit: &'a Visit| Stop {
        id: &problem.stop(visit.stop).id,
        is_station: problem.is_station(visit.stop),
        amount: visit.amount,
        names: &report.value_names,
        values: &visit.values,
    };
    let unless_open =
        |visit: Option<&'a Visit>| visit.filter(|visit| problem.stop(visit.stop).place.is_some()).map(stop);
    let events = route.events.iter();
    Route {
        vehicle: &vehicle.id,
        copy: (vehicle.count > 1).then_some(route.copy + 1),
        cost: route.cost,
        distance: route.distance(),
        driving_time: solved.driving_time(route),
        start: unless_open(route.visits.first()),
        stops: route.stops().iter().map(stop).collect(),
        end: unless_open(route.visits.last()),
        events: events.map(|it| Event { name: &it.name, after: it.after, start: it.start, end: it.end }).collect(),
    }
}

impl Serialize for Stop<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("id", self.id)?;
        if self.is_station {
            object.serialize_entry("station", &true)?;
        }
        if let Some(amount) = self.amount {
            object.serialize_entry("amount", &amount)?;
        }
        let is_taken = |name: &str| match name {
            "station" => self.is_station,
            "amount" => self.amount.is_some(),
            _ => name == "id",
        };
        for (name, value) in self.names.iter().zip(self.values).filter(|(name, _)| !is_taken(name)) {
            object.serialize_entry(name, value)?;
        }
        object.end()
    }
}

fn as_object<S: Serializer>(pairs: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}
