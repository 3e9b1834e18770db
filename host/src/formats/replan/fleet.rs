//! Gives each vehicle that had a route a row of its own, and joins the rows again for the writers.

use std::collections::BTreeMap;

use crate::formats::plan::EarlierRoute;
use crate::plan::Report;
use crate::problem::{Attribute, Past, Problem, Scope, StopId, Vehicle, VehicleId};

/// For each row of the split fleet, the vehicle that it comes from and the first of its copies. It is sorted.
pub struct Fleet(Vec<(VehicleId, u32)>);

/// Whether the problem lacks the route's vehicle, or has too few of it.
pub(super) fn is_gone(problem: &Problem, route: &EarlierRoute) -> bool {
    route.vehicle.as_ref().map_or(true, |&vehicle| route.copy >= problem.vehicle(vehicle).count)
}

impl Fleet {
    /// Also returns the row of each route.
    pub(super) fn split(problem: &mut Problem, routes: &[EarlierRoute]) -> (Self, Vec<VehicleId>) {
        let open_end =
            problem.stops.iter().position(|stop| stop.place.is_none()).map_or(StopId(0), |it| StopId(it as u32));
        let mut gone = BTreeMap::new();
        let mut origin = |route: &EarlierRoute| {
            let mut add = |id: &String| {
                let depot = route.depot.filter(|&depot| problem.is_depot(depot)).unwrap_or(open_end);
                add_again(problem, id, depot)
            };
            let id = route.vehicle.clone().unwrap_or_else(|id| *gone.entry(id).or_insert_with_key(&mut add));
            (id, route.copy)
        };
        let origins: Vec<_> = routes.iter().map(&mut origin).collect();
        let mut with_routes = vec![Vec::new(); problem.vehicles.len()];
        origins.iter().for_each(|&(vehicle, copy)| with_routes[vehicle.index()].push(copy));

        let (mut fleet, mut rows) = (Self(Vec::new()), Vec::new());
        for ((id, whole), mut copies) in (0..).map(VehicleId).zip(&problem.vehicles).zip(with_routes) {
            copies.sort_unstable();
            let mut add = |first, vehicle| {
                fleet.0.push((id, first));
                rows.push(vehicle);
            };
            let mut next = 0;
            for &copy in &copies {
                if next < copy.min(whole.count) {
                    add(next, Vehicle { count: copy.min(whole.count) - next, ..whole.clone() });
                }
                let past = Past { is_gone: copy >= whole.count, ..Past::default() };
                add(
                    copy,
                    Vehicle { count: 1, end: if past.is_gone { open_end } else { whole.end }, past, ..whole.clone() },
                );
                next = copy.saturating_add(1);
            }
            if next < whole.count || copies.is_empty() {
                let count = if whole.count == Vehicle::UNLIMITED { whole.count } else { whole.count - next };
                add(next, Vehicle { count, ..whole.clone() });
            }
        }
        problem.vehicles = rows;
        reorder_attributes(problem, fleet.0.iter().map(|(vehicle, _)| vehicle.index()));
        let rows = origins.into_iter().map(|(vehicle, copy)| fleet.row(vehicle, copy)).collect();
        (fleet, rows)
    }

    /// The row that holds this copy of a vehicle of the joined fleet.
    pub fn row(&self, vehicle: VehicleId, copy: u32) -> VehicleId {
        let first = self.0.partition_point(|&(other, _)| other < vehicle);
        VehicleId(self.0.partition_point(|&origin| origin <= (vehicle, copy)).saturating_sub(1).max(first) as u32)
    }

    /// What the plan calls the route of a row.
    pub(super) fn name(&self, split: &Problem, row: VehicleId) -> String {
        let ((vehicle, copy), id) = (self.0[row.index()], &split.vehicle(row).id);
        let has_twin = self.0.get(row.index() + 1).is_some_and(|&(next, _)| next == vehicle);
        if copy > 0 || has_twin { format!("{id}#{}", copy + 1) } else { id.clone() }
    }

    /// The problem with the vehicles of the input, followed by those that are gone.
    pub fn joined(&self, split: &Problem) -> Problem {
        let mut problem = Problem { vehicles: Vec::new(), ..split.clone() };
        let mut firsts = Vec::new();
        for (row, (&(vehicle, first), part)) in self.0.iter().zip(&split.vehicles).enumerate() {
            if vehicle.index() == problem.vehicles.len() {
                problem.vehicles.push(Vehicle { past: Past::default(), ..part.clone() });
                firsts.push(row);
            }
            problem.vehicles[vehicle.index()].count = first.saturating_add(part.count);
        }
        reorder_attributes(&mut problem, firsts.iter().copied());
        problem
    }

    /// Turns a report on the split fleet into one on the joined fleet.
    pub fn join(&self, report: &mut Report) {
        for route in &mut report.routes {
            let (vehicle, first) = self.0[route.vehicle.index()];
            route.vehicle = vehicle;
            route.copy = route.copy.saturating_add(first);
        }
    }
}

/// Adds a vehicle of which there are none. Nothing is known of it, but the reply to a VROOM request needs its id.
fn add_again(problem: &mut Problem, id: &str, depot: StopId) -> VehicleId {
    let row = problem.vehicles.len();
    problem.vehicles.push(Vehicle::at_depot(id, 0, depot));
    let is_echo = |it: &&mut Attribute| it.scope == Scope::Vehicle && it.name == "vroom" && it.descriptive;
    if let Some((echo, Ok(number))) = problem.attributes.iter_mut().find(is_echo).map(|it| (it, id.parse::<u64>())) {
        *echo = echo.reordered(0..row);
        echo.push(&[], &format!(r#"{{"id":{number},"start":{{}},"end":{{}}}}"#), 0);
    }
    VehicleId(row as u32)
}

fn reorder_attributes(problem: &mut Problem, rows: impl Iterator<Item = usize> + Clone) {
    for attribute in problem.attributes.iter_mut().filter(|attribute| attribute.scope == Scope::Vehicle) {
        *attribute = attribute.reordered(rows.clone());
    }
}
