//! A written plan with its times, which is what a replan goes by.

use std::collections::{HashMap, HashSet, VecDeque};

use super::resolve::{StopNames, VehicleNames};
use super::{Name, Written, WrittenPlan};
use crate::error::Error;
use crate::formats::replan::Carrier;
use crate::problem::{Problem, StopId, VehicleId};

/// The arrival, the start and the departure.
pub type Times = [f64; 3];

/// What a file says of a route besides its stops. A format may have none of it.
#[derive(Default)]
pub(super) struct Timetable {
    /// Which of the vehicles of its id drives it, from 1.
    pub copy: Option<u32>,
    pub depot: Option<Name>,
    pub leaves: Option<Times>,
    /// One for each of the route's stops.
    pub visits: Vec<Option<Times>>,
    pub breaks: Vec<Break>,
    /// The first time that could not be read. It matters only to a replan.
    pub fault: Option<Error>,
}

#[derive(Clone, Copy)]
pub struct Break {
    /// How many of the route's visits come before it.
    pub after: usize,
    pub start: f64,
    pub end: f64,
}

pub struct EarlierRoute {
    /// The vehicle, or else its id if the problem no longer has it.
    pub vehicle: Result<VehicleId, String>,
    /// Which of the vehicles of that id drives it, from 0.
    pub copy: u32,
    /// Where it starts, if the file says and the problem has that row.
    pub depot: Option<StopId>,
    pub leaves: Option<Times>,
    pub visits: Vec<EarlierVisit>,
    pub breaks: Vec<Break>,
}

pub struct EarlierVisit {
    /// None if the problem no longer has the stop, and several where the visit is made up of parts.
    pub stops: Vec<StopId>,
    pub times: Option<Times>,
}

impl WrittenPlan {
    pub fn file(&self) -> &str {
        &self.file
    }

    /// What is wrong with the first time that could not be read.
    pub(in crate::formats) fn fault_in_times(&self) -> Option<Error> {
        self.routes.iter().find_map(|route| route.timetable.fault.clone())
    }

    /// The routes that have stops, in the file's order.
    pub(in crate::formats) fn earlier_routes(&self, problem: &Problem) -> Vec<EarlierRoute> {
        let (stops, vehicles) = (StopNames::new(problem, &self.routes), VehicleNames::new(problem));
        let mut copies = Copies::default();
        let mut routes = Vec::new();
        for (index, route) in self.routes.iter().enumerate().filter(|(_, route)| !route.stops.is_empty()) {
            let timetable = &route.timetable;
            let visit = |(position, (_, name)): (usize, &(usize, Name))| {
                let parts = self.parts.get(&(index, position)).cloned().unwrap_or(0..1);
                let of_first = |first: StopId| parts.map(move |part| StopId(first.0 + part as u32)).collect();
                let stops = stops.find_one(name).map_or(Vec::new(), of_first);
                EarlierVisit { stops, times: timetable.visits.get(position).copied().flatten() }
            };
            let vehicle = vehicles.find(&route.vehicle).ok_or_else(|| route.vehicle.as_id());
            let id = vehicle.as_ref().map_or_else(Clone::clone, |&found| problem.vehicle(found).id.clone());
            routes.push(EarlierRoute {
                vehicle,
                copy: copies.take(&id, timetable.copy),
                depot: timetable.depot.as_ref().and_then(|name| stops.find_one(name)),
                leaves: timetable.leaves,
                visits: route.stops.iter().enumerate().map(visit).collect(),
                breaks: timetable.breaks.clone(),
            });
        }
        routes
    }

    /// The stops that the plan leaves out although a vehicle has their goods.
    pub(in crate::formats) fn left_on_board(&self, problem: &Problem) -> Vec<(StopId, Carrier)> {
        let stops = StopNames::new(problem, &self.routes);
        let found = |(name, carrier): &(Name, Carrier)| Some((stops.find_one(name)?, carrier.clone()));
        self.on_board.iter().filter_map(found).collect()
    }

    /// Whether the problem lacks one of the plan's stops.
    pub fn has_lost_stops(&self, problem: &Problem) -> bool {
        let stops = StopNames::new(problem, &self.routes);
        self.routes.iter().flat_map(|route| &route.stops).any(|(_, name)| stops.find(name).is_none())
    }

    /// Has each visit to a splittable stop serve the parts that the same vehicle serves there in the other plan, since
    /// the stops were cut to fit that one.
    pub fn borrow_parts(&mut self, other: &Self) {
        let key = |route: &Written, position: usize| {
            (route.vehicle.as_id(), route.timetable.copy, route.stops[position].1.as_id())
        };
        let mut served = HashMap::<_, VecDeque<_>>::new();
        for (&(route, position), parts) in &other.parts {
            served.entry(key(&other.routes[route], position)).or_default().push_back(parts.clone());
        }
        for (index, route) in self.routes.iter().enumerate() {
            for position in 0..route.stops.len() {
                let parts = served.get_mut(&key(route, position)).and_then(VecDeque::pop_front);
                let parts = parts.or(route.amounts.contains_key(&position).then_some(0..0));
                self.parts.extend(parts.map(|parts| ((index, position), parts)));
            }
        }
    }
}

/// Gives each route of a vehicle that stands for several the copy that its file names, or else the first free one.
#[derive(Default)]
pub(super) struct Copies(HashMap<String, (HashSet<u32>, u32)>);

impl Copies {
    /// `written` counts from 1, and the result from 0.
    pub fn take(&mut self, id: &str, written: Option<u32>) -> u32 {
        let (taken, first_free) = self.0.entry(id.into()).or_default();
        if let Some(copy) = written.and_then(|copy| copy.checked_sub(1)).filter(|&copy| taken.insert(copy)) {
            return copy;
        }
        while !taken.insert(*first_free) {
            *first_free += 1;
        }
        *first_free
    }
}
