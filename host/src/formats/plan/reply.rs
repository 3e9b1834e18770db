//! VROOM's reply as a plan, whether we wrote it or VROOM did.

use std::collections::{HashMap, VecDeque};

use serde::Deserialize;

use super::{Break, Timetable};
use crate::problem::{Problem, Scope, StopId};

/// A route is compared with at most so many vehicles of its id, which keeps the time linear.
const MOST_COMPARED: usize = 1000;

#[derive(Deserialize)]
pub(super) struct Reply {
    routes: Vec<Route>,
}

#[derive(Deserialize)]
struct Route {
    vehicle: u64,
    /// Which of the vehicles with that id it is, from 1. Only our own replies say.
    vehicle_copy: Option<u64>,
    description: Option<String>,
    steps: Vec<Step>,
}

#[derive(Deserialize)]
struct Step {
    #[serde(rename = "type")]
    kind: String,
    id: Option<u64>,
    location_index: Option<u64>,
    location: Option<Vec<f64>>,
    arrival: Option<f64>,
    waiting_time: Option<f64>,
    setup: Option<f64>,
    service: Option<f64>,
    #[serde(default)]
    load: Vec<f64>,
}

/// What the request's reader has kept of a vehicle.
#[derive(Deserialize)]
struct Vehicle {
    id: u64,
    copy: Option<u64>,
    description: Option<String>,
    start: Depot,
    end: Depot,
}

#[derive(Deserialize)]
struct Depot {
    location_index: Option<u64>,
    location: Option<Vec<f64>>,
}

/// The id of each route's vehicle, those of its stops, and its times.
pub(super) fn routes(reply: &Reply, problem: &Problem) -> Vec<(String, Vec<String>, Timetable)> {
    let mut finder = Finder::new(problem);
    let named = |route: &Route| {
        let vehicle = finder.take_vehicle(route).map(|row| problem.vehicles[row].id.clone());
        let stop = |step: &Step| {
            let id = step.id.filter(|_| step.kind != "break")?;
            let known = finder.stop(step).map(|stop| problem.stop(stop).id.clone());
            Some(known.unwrap_or_else(|| format!("{} {id}", step.kind)))
        };
        let as_written = || match route.vehicle_copy {
            Some(copy @ 2..) => format!("{}#{copy}", route.vehicle),
            _ => route.vehicle.to_string(),
        };
        (vehicle.unwrap_or_else(as_written), route.steps.iter().filter_map(stop).collect(), timetable(route))
    };
    reply.routes.iter().map(named).collect()
}

fn timetable(route: &Route) -> Timetable {
    let mut timetable = Timetable::default();
    for step in &route.steps {
        let times = step.arrival.map(|arrival| {
            let start = arrival + step.waiting_time.unwrap_or(0.0);
            [arrival, start, start + step.setup.unwrap_or(0.0) + step.service.unwrap_or(0.0)]
        });
        match step.kind.as_str() {
            "start" => timetable.leaves = times,
            "break" => {
                let after = timetable.visits.len();
                timetable.breaks.extend(times.map(|[_, start, end]| Break { after, start, end }));
            }
            _ => timetable.visits.extend(step.id.map(|_| times)),
        }
    }
    timetable
}

struct Finder<'a> {
    problem: &'a Problem,
    /// A step names its task by type and id together.
    stops: HashMap<(String, Option<u64>), StopId>,
    /// For each id that several vehicles have, those that have no route yet, each with its row.
    namesakes: HashMap<u64, VecDeque<(usize, Vehicle)>>,
}

impl<'a> Finder<'a> {
    fn new(problem: &'a Problem) -> Self {
        let kept = |scope: Scope| {
            let column = problem.attribute(scope, "vroom");
            column.into_iter().flat_map(|column| (0..column.rows()).map(|row| (row, column.text(row))))
        };
        let mut finder = Self { problem, stops: HashMap::new(), namesakes: HashMap::new() };
        for (row, text) in kept(Scope::Stop) {
            if let Ok(Step { kind, id, .. }) = serde_json::from_str(text) {
                finder.stops.insert((kind, id), StopId(row as u32));
            }
        }
        for (row, text) in kept(Scope::Vehicle) {
            if let Ok(vehicle @ Vehicle { copy: Some(_), .. }) = serde_json::from_str(text) {
                finder.namesakes.entry(vehicle.id).or_default().push_back((row, vehicle));
            }
        }
        finder
    }

    fn stop(&self, step: &Step) -> Option<StopId> {
        self.stops.get(&(step.kind.clone(), step.id)).copied()
    }

    /// The row of the route's vehicle, if the id alone leaves it open. VROOM lists routes in the order of their
    /// vehicles, so it is the first free one that fits, or failing that the first free one.
    fn take_vehicle(&mut self, route: &Route) -> Option<usize> {
        if route.vehicle_copy.is_some() {
            return None;
        }
        let mut free = self.namesakes.get(&route.vehicle)?.iter().take(MOST_COMPARED);
        let position = free.position(|(row, vehicle)| self.fits(route, *row, vehicle)).unwrap_or(0);
        self.namesakes.get_mut(&route.vehicle)?.remove(position).map(|(row, _)| row)
    }

    /// Whether nothing in the route speaks against this vehicle: description, depots, shift, capacity or skills.
    fn fits(&self, route: &Route, row: usize, vehicle: &Vehicle) -> bool {
        let numbers = |scope, name, row| self.problem.attribute(scope, name).map_or(&[][..], |it| it.numbers(row));
        let [shift, capacity, skills] =
            ["time_window", "capacity", "skills"].map(|it| numbers(Scope::Vehicle, it, row));
        let step_fits = |step: &Step| {
            let is_in_place = match step.kind.as_str() {
                "start" => vehicle.start.agrees_with(step),
                "end" => vehicle.end.agrees_with(step),
                _ => true,
            };
            let is_in_shift = match (step.arrival, shift) {
                (Some(arrival), &[open, close]) => (open..=close).contains(&arrival),
                _ => true,
            };
            let has_room = step.load.iter().zip(capacity).all(|(load, most)| load <= most);
            let needs = self.stop(step).map_or(&[][..], |stop| numbers(Scope::Stop, "skills", stop.index()));
            is_in_place && is_in_shift && has_room && needs.iter().all(|skill| skills.contains(skill))
        };
        let is_described_alike = route.description.is_none() || route.description == vehicle.description;
        is_described_alike && route.steps.iter().all(step_fits)
    }
}

impl Depot {
    fn agrees_with(&self, step: &Step) -> bool {
        /// In degrees. A coordinate may lose its last digits on the way through another program.
        const TOLERANCE: f64 = 1e-6;
        match (self.location_index.zip(step.location_index), self.location.as_ref().zip(step.location.as_ref())) {
            (Some((own, found)), _) => own == found,
            (None, Some((own, found))) => own.iter().zip(found).all(|(own, found)| (own - found).abs() < TOLERANCE),
            (None, None) => true,
        }
    }
}
