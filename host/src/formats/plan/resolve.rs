//! Finds the stops and vehicles that a plan's file names.

use std::collections::HashMap;
use std::fmt;

use super::{Name, PlanInput, Purpose, Written};
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::plan::Route;
use crate::problem::{Problem, Roster, StopId, VehicleId};

pub(super) fn resolve(file: &str, routes: Vec<Written>, problem: &Problem, purpose: Purpose) -> Result<PlanInput> {
    let mut resolver = Resolver::new(file, problem, purpose, &routes);
    for route in routes.iter().filter(|route| !route.stops.is_empty()) {
        if let Some(vehicle) = resolver.vehicle(route)? {
            resolver.add(vehicle, route)?;
        }
    }
    Ok(resolver.finish())
}

struct Resolver<'a> {
    file: &'a str,
    problem: &'a Problem,
    purpose: Purpose,
    roster: Roster,
    /// [`StopId::NONE`] for an id that several stops have.
    stop_ids: HashMap<&'a str, StopId>,
    stop_numbers: HashMap<usize, StopId>,
    vehicle_ids: HashMap<&'a str, VehicleId>,
    routes_driven: Vec<u32>,
    visited: Vec<bool>,
    gone_stops: Vec<&'a Name>,
    gone_vehicles: Vec<&'a Name>,
    input: PlanInput,
}

impl<'a> Resolver<'a> {
    fn new(file: &'a str, problem: &'a Problem, purpose: Purpose, routes: &[Written]) -> Self {
        let has_ids = routes.iter().any(|route| !matches!(route.vehicle, Name::Number(..)));
        let (mut stop_ids, mut stop_numbers) = (HashMap::new(), HashMap::new());
        for (id, stop) in (0..).map(StopId).zip(&problem.stops).filter(|(_, stop)| stop.place.is_some()) {
            if !has_ids {
                stop_numbers.insert(stop.number as usize, id);
            } else if stop_ids.insert(stop.id.as_str(), id).is_some_and(|other| !problem.is_depot(other)) {
                stop_ids.insert(stop.id.as_str(), StopId::NONE);
            }
        }
        Self {
            file,
            problem,
            purpose,
            roster: Roster::of(problem),
            stop_ids,
            stop_numbers,
            vehicle_ids: problem.vehicles.iter().map(|vehicle| vehicle.id.as_str()).zip((0..).map(VehicleId)).collect(),
            routes_driven: vec![0; problem.vehicles.len()],
            visited: vec![false; problem.stops.len()],
            gone_stops: Vec::new(),
            gone_vehicles: Vec::new(),
            input: PlanInput::default(),
        }
    }

    /// `None` for a route that is dropped.
    fn vehicle(&mut self, route: &'a Written) -> Result<Option<VehicleId>> {
        let found = match &route.vehicle {
            Name::Id(id) => self.vehicle_ids.get(id.as_str()).copied(),
            Name::Cell(cell) => by_cell(&self.vehicle_ids, cell).copied(),
            Name::Number(number, _) => self.roster.vehicle(*number as u64),
        };
        let is_free = |it: &VehicleId| self.routes_driven[it.index()] < self.problem.vehicle(*it).count;
        match (self.purpose, found, &route.vehicle, self.problem.vehicles.len().checked_sub(1)) {
            (Purpose::Start, ..) => {
                let found = found.filter(is_free);
                self.gone_vehicles.extend(found.is_none().then_some(&route.vehicle));
                Ok(found)
            }
            (_, Some(_), ..) => Ok(found),
            // The last vehicle stands in, so that the route is judged and priced all the same.
            (_, _, Name::Number(number, _), Some(last)) => {
                self.input.faults.push(format!("route {number} has no vehicle: there are more routes than vehicles"));
                Ok(Some(VehicleId(last as u32)))
            }
            _ => Err(self.error(route.line, format!("the problem has no vehicle {}", route.vehicle))),
        }
    }

    fn add(&mut self, vehicle: VehicleId, route: &'a Written) -> Result<()> {
        let (mut stops, mut dropped) = (Vec::new(), Vec::new());
        for (position, (line, name)) in route.stops.iter().enumerate() {
            match self.stop(*line, name)? {
                Some(stop) => stops.push(stop),
                None => dropped.push(position),
            }
        }
        self.routes_driven[vehicle.index()] += 1;
        self.input.plan.routes.push(Route { vehicle, stops });
        self.input.dropped.push(dropped);
        Ok(())
    }

    /// `None` for a stop that is dropped.
    fn stop(&mut self, line: usize, name: &'a Name) -> Result<Option<StopId>> {
        let found = match name {
            Name::Id(id) => self.stop_ids.get(id.as_str()),
            Name::Cell(cell) => by_cell(&self.stop_ids, cell),
            Name::Number(number, first) => number.checked_sub(*first).and_then(|at| self.stop_numbers.get(&at)),
        };
        match (self.purpose, found.copied()) {
            (_, Some(StopId::NONE)) => Err(self.error(line, format!("several stops have the id {name}"))),
            (Purpose::Check, None) => Err(self.error(line, format!("the problem has no stop {name}"))),
            (Purpose::Start, None) => {
                self.gone_stops.push(name);
                Ok(None)
            }
            (Purpose::Start, Some(stop)) if self.visited[stop.index()] => {
                Err(self.error(line, format!("stop {name} is visited twice")))
            }
            (_, Some(stop)) => {
                self.visited[stop.index()] = !self.problem.is_depot(stop);
                Ok(Some(stop))
            }
        }
    }

    fn finish(mut self) -> PlanInput {
        const MOST_NAMED: usize = 10;
        for (gone, what) in [(&self.gone_stops, "stops"), (&self.gone_vehicles, "the routes of vehicles")] {
            if !gone.is_empty() {
                let names: Vec<_> = gone.iter().take(MOST_NAMED).map(|name| name.to_string()).collect();
                let more = gone.len().checked_sub(MOST_NAMED + 1).map(|more| format!(" and {} more", more + 1));
                let (file, names, more) = (self.file, names.join(", "), more.unwrap_or_default());
                self.input.warnings.push(format!("{file}: dropped {what} that the problem lacks: {names}{more}"));
            }
        }
        if matches!(self.gone_stops.first(), Some(Name::Number(..))) {
            let cause = "it names stops by position, so others may have shifted; a .json plan names them by id";
            self.input.warnings.push(format!("{}: {cause}", self.file));
        }
        self.input
    }

    fn error(&self, line: usize, cause: String) -> Error {
        if line == 0 { Error::Input(format!("{}: {cause}", self.file)) } else { Error::at(self.file, line, cause) }
    }
}

fn by_cell<'a, T>(known: &'a HashMap<&str, T>, cell: &str) -> Option<&'a T> {
    known.get(cell).or_else(|| known.get(cell.strip_suffix(".0")?))
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) | Self::Cell(id) => quoted(id).fmt(f),
            Self::Number(number, _) => number.fmt(f),
        }
    }
}
