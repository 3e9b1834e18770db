//! VROOM's reply. What it repeats from the request, the reader has kept as JSON in the attributes `vroom`.

pub(crate) mod plan_mode;

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Solved;
use super::view::{View, tidy};
use crate::error::{Error, Result};
use crate::plan::{RouteReport, Visit};
use crate::problem::{Problem, Scope, StopId};

pub(super) fn check(problem: &Problem) -> Result<()> {
    let other = || Error::Input("the format `vroom` is the reply to a VROOM request, and the problem is none".into());
    problem.attribute(Scope::Vehicle, "vroom").filter(|echo| echo.descriptive).map(drop).ok_or_else(other)
}

/// VROOM's `code` for a failure. The 4 is that of vroom-express.
pub(crate) fn code(error: &Error) -> u8 {
    match error {
        Error::Input(_) => 2,
        Error::Router(_) | Error::NoRoad(_) => 3,
        Error::TooLarge(_) => 4,
        _ => 1,
    }
}

/// The reply to a request that failed.
pub(crate) fn failure(error: &Error) -> Value {
    json!({"code": code(error), "error": error.to_string()})
}

/// What a route and the summary both add up.
#[derive(Default, Serialize)]
struct Totals {
    pub cost: i64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub delivery: Vec<i64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pickup: Vec<i64>,
    pub setup: i64,
    pub service: i64,
    pub duration: i64,
    pub waiting_time: i64,
    pub priority: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<i64>,
}

impl Totals {
    /// Nothing yet, with loads of so many numbers.
    pub fn new(dimensions: usize) -> Self {
        Self { delivery: vec![0; dimensions], pickup: vec![0; dimensions], ..Self::default() }
    }

    pub fn add(&mut self, other: &Self) {
        self.cost = self.cost.saturating_add(other.cost);
        add_loads(&mut self.delivery, other.delivery.iter().copied());
        add_loads(&mut self.pickup, other.pickup.iter().copied());
        self.setup += other.setup;
        self.service += other.service;
        self.duration += other.duration;
        self.waiting_time += other.waiting_time;
        self.priority += other.priority;
        self.distance = other.distance.map(|distance| distance + self.distance.unwrap_or(0)).or(self.distance);
    }

    /// As a route or a summary has them, with `more`.
    pub fn with(&self, more: Value) -> Value {
        let old_name = (!self.delivery.is_empty()).then_some(&self.delivery);
        merged([more, json!(self), json!({"amount": old_name, "violations": []})])
    }
}

fn add_loads(sums: &mut [i64], loads: impl Iterator<Item = i64>) {
    sums.iter_mut().zip(loads).for_each(|(sum, load)| *sum = sum.saturating_add(load));
}

/// The keys of all these objects, but for those that are null.
fn merged<const N: usize>(objects: [Value; N]) -> Value {
    let entries =
        objects.into_iter().flat_map(|object| if let Value::Object(object) = object { object } else { Map::new() });
    entries.filter(|(_, value)| !value.is_null()).collect::<Map<_, _>>().into()
}

/// VROOM counts in hundredths of a second, and cuts them off in a reply.
fn seconds(time: f64) -> i64 {
    (time + 0.005).floor() as i64
}

struct Reply<'a> {
    solved: Solved<'a>,
    view: View<'a>,
    /// By stop; a shipment's priority is spread over its two.
    priorities: Vec<u32>,
}

pub(super) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    let mut reply = reply(solved);
    let solving = solved.history.last().map_or(0, |sample| (sample.seconds * 1e3) as u64);
    reply["summary"]["computing_times"] = json!({"loading": 0, "solving": solving, "routing": 0});
    writeln!(out, "{reply}")
}

/// The reply, without its `computing_times`.
pub(crate) fn reply(solved: Solved) -> Value {
    let Solved { problem, report, .. } = solved;
    let mut reply = Reply { solved, view: View::of(solved), priorities: vec![0; problem.stops.len()] };
    for job in &problem.jobs {
        job.stops.iter().for_each(|stop| reply.priorities[stop.index()] = job.priority / job.stops.len() as u32);
    }
    let mut totals = reply.no_totals();
    let routes = report.routes.iter().map(|route| reply.route(route));
    let routes: Vec<_> = routes.inspect(|(_, own)| totals.add(own)).map(|(route, _)| route).collect();
    let unassigned: Vec<_> = report.left_out.iter().map(|it| reply.echo(Scope::Stop, it.stop.index())).collect();
    let mut whole = whole_reply(&totals, routes, unassigned);
    add_geometry(&mut whole, solved);
    whole
}

/// Gives each route its `geometry`, if the shapes are at hand.
pub(crate) fn add_geometry(reply: &mut Value, solved: Solved) {
    for (index, route) in reply["routes"].as_array_mut().into_iter().flatten().enumerate() {
        if let Some(polyline) = solved.polyline(index) {
            route["geometry"] = polyline.into();
        }
    }
}

fn whole_reply(totals: &Totals, routes: Vec<Value>, unassigned: Vec<Value>) -> Value {
    let summary = totals.with(json!({"routes": routes.len(), "unassigned": unassigned.len()}));
    let mut reply = json!({"code": 0, "summary": summary});
    reply["unassigned"] = unassigned.into();
    reply["routes"] = routes.into();
    reply
}

/// A step's times: when it is reached and starts, and its setup and service.
struct Times([i64; 4]);

impl Reply<'_> {
    fn echo(&self, scope: Scope, row: usize) -> Value {
        let kept = self.view.problem.attribute(scope, "vroom");
        kept.and_then(|kept| serde_json::from_str(kept.text(row)).ok()).unwrap_or_default()
    }

    fn numbers(&self, name: &str, stop: StopId) -> impl Iterator<Item = i64> {
        let found = self.view.problem.attribute(Scope::Stop, name);
        found.map_or(&[][..], |found| found.numbers(stop.index())).iter().map(|&number| number as i64)
    }

    fn no_totals(&self) -> Totals {
        let dimensions = self.view.problem.attribute(Scope::Vehicle, "capacity").map_or(0, |it| it.numbers(0).len());
        Totals::new(dimensions)
    }

    fn route(&self, route: &RouteReport) -> (Value, Totals) {
        let vehicle = self.echo(Scope::Vehicle, route.vehicle.index());
        let has_distances = vehicle["has_distances"] == true;
        let (mut totals, mut steps, mut left_at, mut driven) = (self.no_totals(), Vec::new(), None, 0.0);
        for (position, visit) in route.visits.iter().enumerate() {
            let load: Vec<i64> = self.view.load(visit).iter().map(|&amount| amount as i64).collect();
            driven += visit.leg.distance;
            let mut step = |about: Value, Times([arrival, start, setup, service]), distance: f64| {
                totals.duration += arrival - left_at.unwrap_or(arrival);
                totals.waiting_time += start - arrival;
                totals.setup += setup;
                totals.service += service;
                left_at = Some(start + setup + service);
                let is_task = ["job", "pickup", "delivery"].iter().any(|kind| about["type"] == *kind);
                let old_name = is_task.then(|| about["id"].clone());
                let times = json!({
                    "job": old_name, "setup": setup, "service": service, "waiting_time": start - arrival,
                    "load": (!load.is_empty()).then_some(&load), "arrival": arrival, "duration": totals.duration,
                    "violations": [], "distance": has_distances.then_some(distance as i64),
                });
                steps.push(merged([about, times]));
            };
            step(self.about(route, position, &vehicle), self.times(route, visit), driven);
            for (index, times, along_leg) in self.breaks(route, position) {
                let about = vehicle["breaks"].get(index).cloned().unwrap_or(json!({"type": "break"}));
                step(about, times, driven + along_leg);
            }
            totals.priority += i64::from(self.priorities[visit.stop.index()]);
            let change = |sign: i64| self.numbers("load_change", visit.stop).map(move |it| (sign * it).max(0));
            for (sums, name, sign) in [(&mut totals.delivery, "demand", -1), (&mut totals.pickup, "pickup", 1)] {
                add_loads(sums, self.numbers(name, visit.stop));
                add_loads(sums, change(sign));
            }
        }

        totals.cost = self.cost(route, &vehicle, &totals);
        totals.distance = has_distances.then(|| route.distance() as i64);
        let who =
            json!({"vehicle": vehicle["id"], "vehicle_copy": vehicle["copy"], "description": vehicle["description"]});
        let mut whole = totals.with(who);
        whole["steps"] = steps.into();
        (whole, totals)
    }

    /// VROOM rounds the cost of travel to the nearest unit, and that of tasks and breaks down.
    fn cost(&self, route: &RouteReport, vehicle: &Value, totals: &Totals) -> i64 {
        /// It keeps the noise of adding up floats from tipping a cost that lies on a boundary.
        const NUDGE: f64 = 1e-6;
        let priced = |time: f64, rate: &str| time * vehicle[rate].as_f64().unwrap_or(0.0) / 3600.0;
        // VROOM prices the duration that it reports, which lacks the fractions that were cut off.
        let driving_time = self.solved.driving_time(route);
        let cut_off = self.view.times(&route.visits[0]).map_or(0.0, |_| totals.duration as f64 - driving_time);
        let of_tasks = priced((totals.setup + totals.service) as f64, "per_task_hour");
        let of_the_rest = route.cost - of_tasks + priced(cut_off, "per_hour");
        ((of_the_rest + NUDGE).round() + (of_tasks + NUDGE).floor()) as i64
    }

    /// The breaks after a visit: which of the vehicle's each is, its times, and how far along the leg it is taken.
    /// As in VROOM, distance grows in proportion to the time driven.
    fn breaks(&self, route: &RouteReport, position: usize) -> Vec<(usize, Times, f64)> {
        let length = route.visits.get(position + 1).map_or(0.0, |next| next.leg.distance);
        let duration = self.view.driving_after(route, position);
        let [.., mut left_at] = self.view.times(&route.visits[position]).unwrap_or_default();
        let (mut breaks, mut time_driven) = (Vec::new(), 0.0);
        for (event, [arrival, start, end]) in self.view.events(route, position) {
            time_driven += arrival - left_at;
            left_at = end;
            if event.name == "break" {
                let share = if duration > 0.0 { (time_driven / duration).clamp(0.0, 1.0) } else { 0.0 };
                let times = Times([arrival, start, 0.0, end - start].map(seconds));
                breaks.push((event.index as usize, times, (share * length).round()));
            }
        }
        breaks
    }

    /// An open start or end is reported at the task next to it.
    fn about(&self, route: &RouteReport, position: usize, vehicle: &Value) -> Value {
        let task = |position: usize| self.echo(Scope::Stop, route.visits[position].stop.index());
        let (kind, neighbour) = match position {
            0 => ("start", 1),
            _ if position + 1 == route.visits.len() => ("end", position - 1),
            _ if self.view.problem.is_station(route.visits[position].stop) => {
                return merged([task(position), self.about_station(&route.visits[position])]);
            }
            _ => return task(position),
        };
        let is_open = self.view.problem.stop(route.visits[position].stop).place.is_none();
        let place = if is_open { task(neighbour) } else { vehicle[kind].clone() };
        json!({"type": kind, "location": place["location"], "location_index": place["location_index"]})
    }

    /// A station's step is that of the job which the request made of it, with the charge on arrival and what is added.
    fn about_station(&self, visit: &Visit) -> Value {
        let values = || self.solved.report.value_names.iter().zip(&visit.values);
        let value = |wanted: &str| values().find(|(name, _)| *name == wanted).map(|(_, &value)| tidy(value));
        json!({"station": true, "charge": value("charge"), "charged": value("charged")})
    }

    /// The published times tell how long a visit takes, and the attributes only how much of that is setup.
    fn times(&self, route: &RouteReport, visit: &Visit) -> Times {
        let [arrival, start, departure] = self.view.times(visit).unwrap_or_default();
        let work = seconds(departure) - seconds(start);
        let setup = seconds(departure - start - self.view.service_time(route, visit.stop)).min(work).max(0);
        // Charging at a station and loading at a depot are service.
        let setup = if self.view.problem.is_waypoint(visit.stop) { 0 } else { setup };
        Times([seconds(arrival), seconds(start), setup, work - setup])
    }
}
