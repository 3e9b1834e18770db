//! Finds the stops and vehicles that a plan's file names.

use std::collections::HashMap;
use std::fmt;

use super::earlier::Copies;
use super::{Name, PlanInput, Purpose, Written, WrittenPlan};
use crate::error::Result;
use crate::formats::text::quoted;
use crate::plan::Route;
use crate::problem::{Problem, Roster, StopId, VehicleId};

impl WrittenPlan {
    /// The plan in terms of the problem that the plugins have started with.
    pub fn resolve(&self, problem: &Problem) -> Result<PlanInput> {
        let mut resolver = Resolver::new(self, problem);
        for (index, route) in self.routes.iter().enumerate().filter(|(_, route)| !route.stops.is_empty()) {
            if let Some(vehicle) = resolver.vehicle(route)? {
                resolver.add(vehicle, index)?;
            }
        }
        Ok(resolver.finish())
    }
}

/// The stops by what a plan calls them. A stop that is cut into parts is found as its first part.
pub(super) struct StopNames<'a> {
    /// [`StopId::NONE`] for an id that several stops have.
    ids: HashMap<&'a str, StopId>,
    numbers: HashMap<usize, StopId>,
}

impl<'a> StopNames<'a> {
    pub fn new(problem: &'a Problem, routes: &[Written]) -> Self {
        let has_ids = routes.iter().any(|route| !matches!(route.vehicle, Name::Number(..)));
        let (mut ids, mut numbers) = (HashMap::new(), HashMap::new());
        for (id, stop) in (0..).map(StopId).zip(&problem.stops).filter(|(_, stop)| stop.place.is_some()) {
            let is_later_part = id.0 > 0 && problem.stops[id.index() - 1].number == stop.number;
            if is_later_part {
                continue;
            }
            if !has_ids {
                numbers.insert(stop.number as usize, id);
            } else if ids.insert(stop.id.as_str(), id).is_some_and(|other| !problem.is_depot(other)) {
                ids.insert(stop.id.as_str(), StopId::NONE);
            }
        }
        Self { ids, numbers }
    }

    /// The stop, unless several have that name.
    pub fn find_one(&self, name: &Name) -> Option<StopId> {
        self.find(name).filter(|&stop| stop != StopId::NONE)
    }

    pub fn find(&self, name: &Name) -> Option<StopId> {
        match name {
            Name::Id(id) => self.ids.get(id.as_str()).copied(),
            Name::Cell(cell) => by_cell(&self.ids, cell).copied(),
            Name::Number(number, first) => self.numbers.get(&number.checked_sub(*first)?).copied(),
        }
    }
}

/// The vehicles by what a plan calls them.
pub(super) struct VehicleNames<'a> {
    ids: HashMap<&'a str, VehicleId>,
    roster: Roster,
}

impl<'a> VehicleNames<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let ids = problem.vehicles.iter().map(|vehicle| vehicle.id.as_str()).zip((0..).map(VehicleId)).collect();
        Self { ids, roster: Roster::of(problem) }
    }

    pub fn find(&self, name: &Name) -> Option<VehicleId> {
        match name {
            Name::Id(id) => self.ids.get(id.as_str()).copied(),
            Name::Cell(cell) => by_cell(&self.ids, cell).copied(),
            Name::Number(number, _) => self.roster.vehicle(*number as u64),
        }
    }
}

struct Resolver<'a> {
    written: &'a WrittenPlan,
    problem: &'a Problem,
    purpose: Purpose,
    stops: StopNames<'a>,
    vehicles: VehicleNames<'a>,
    copies: Copies,
    routes_driven: Vec<u32>,
    visited: Vec<bool>,
    gone_stops: Vec<&'a Name>,
    gone_vehicles: Vec<&'a Name>,
    input: PlanInput,
}

impl<'a> Resolver<'a> {
    fn new(written: &'a WrittenPlan, problem: &'a Problem) -> Self {
        Self {
            written,
            problem,
            purpose: written.purpose,
            stops: StopNames::new(problem, &written.routes),
            vehicles: VehicleNames::new(problem),
            copies: Copies::default(),
            routes_driven: vec![0; problem.vehicles.len()],
            visited: vec![false; problem.stops.len()],
            gone_stops: Vec::new(),
            gone_vehicles: Vec::new(),
            input: PlanInput::default(),
        }
    }

    /// `None` for a route that is dropped.
    fn vehicle(&mut self, route: &'a Written) -> Result<Option<VehicleId>> {
        let found = self.vehicles.find(&route.vehicle);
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
            _ => Err(self.written.error(route.line, format!("the problem has no vehicle {}", route.vehicle))),
        }
    }

    /// Adds the file's route of this index.
    fn add(&mut self, vehicle: VehicleId, index: usize) -> Result<()> {
        let (written, mut stops, mut stops_per_visit) = (self.written, Vec::new(), Vec::new());
        for (position, (line, name)) in written.routes[index].stops.iter().enumerate() {
            let (parts, before) = (written.parts.get(&(index, position)), stops.len());
            if let Some(first) = self.stop(*line, name, parts.is_some())? {
                stops.extend(parts.cloned().unwrap_or(0..1).map(|part| StopId(first.0 + part as u32)));
            }
            stops_per_visit.push(stops.len() - before);
        }
        self.routes_driven[vehicle.index()] += 1;
        self.input.plan.routes.push(Route { vehicle, stops });
        self.input
            .copies
            .push(self.copies.take(&self.problem.vehicle(vehicle).id, written.routes[index].timetable.copy));
        self.input.stops_per_visit.push(stops_per_visit);
        Ok(())
    }

    /// `None` for a stop that is dropped.
    fn stop(&mut self, line: usize, name: &'a Name, is_splittable: bool) -> Result<Option<StopId>> {
        match (self.purpose, self.stops.find(name)) {
            (_, Some(StopId::NONE)) => Err(self.written.error(line, format!("several stops have the id {name}"))),
            (Purpose::Check, None) => Err(self.written.error(line, format!("the problem has no stop {name}"))),
            (Purpose::Start, None) => {
                self.gone_stops.push(name);
                Ok(None)
            }
            (Purpose::Start, Some(stop)) if self.visited[stop.index()] => {
                Err(self.written.error(line, format!("stop {name} is visited twice")))
            }
            (_, Some(stop)) => {
                self.visited[stop.index()] = !self.problem.is_waypoint(stop) && !is_splittable;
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
                let (file, names, more) = (&self.written.file, names.join(", "), more.unwrap_or_default());
                self.input.warnings.push(format!("{file}: dropped {what} that the problem lacks: {names}{more}"));
            }
        }
        if matches!(self.gone_stops.first(), Some(Name::Number(..))) {
            let cause = "it names stops by position, so others may have shifted; a .json plan names them by id";
            self.input.warnings.push(format!("{}: {cause}", self.written.file));
        }
        self.input.gone_vehicles = self.gone_vehicles.iter().map(|name| name.as_id()).collect();
        let WrittenPlan { file, excesses, .. } = self.written;
        match self.purpose {
            Purpose::Check => self.input.faults.extend_from_slice(excesses),
            Purpose::Start => {
                let warnings = excesses.iter().map(|excess| format!("{file}: {excess}; the last visits get less"));
                self.input.warnings.extend(warnings);
            }
        }
        self.input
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
