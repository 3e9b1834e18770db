//! What the writers for people look up: names, times, loads, colours and places on a map.

use crate::error::{Error, Result};
use crate::formats::Defaulted;
use crate::plan::{Event, RouteReport, Visit};
use crate::problem::{Attribute, Problem, Scope, StopId};
use crate::roads::Shapes;

use super::Solved;
use super::labels::Labels;

/// Dark enough for white numerals, and clear on both a light and a dark ground.
const COLOURS: [&str; 12] = [
    "#2f6fe4", "#e0592a", "#12976b", "#a04bd6", "#d6336f", "#0e93b3", "#a97c0b", "#5f9622", "#6461e0", "#9c5f43",
    "#c346ad", "#5b7a94",
];

pub(super) fn colour(route: usize) -> &'static str {
    COLOURS[route % COLOURS.len()]
}

/// Refuses a problem that has no coordinates.
pub(super) fn needs_map(problem: &Problem, extension: &str) -> Result<()> {
    let lacking = || Error::Input(format!("a .{extension} needs coordinates, and the problem has none"));
    problem.map.as_ref().map(drop).ok_or_else(lacking)
}

/// A number without the noise of adding up floats.
pub(super) fn tidy(number: f64) -> f64 {
    (number * 1e6).round() / 1e6 + 0.0
}

pub(super) struct View<'a> {
    pub problem: &'a Problem,
    pub labels: Labels<'a>,
    shapes: &'a Shapes,
    names: Option<&'a Attribute>,
    /// Positions among a visit's values.
    times: Option<[usize; 3]>,
    loads: Vec<usize>,
    driving: Option<usize>,
    /// The longitude that the map is drawn around: one on a route, if there is any.
    meridian: f64,
}

impl<'a> View<'a> {
    pub fn of(solved @ Solved { problem, report, shapes, .. }: Solved<'a>) -> Self {
        let position = |name: &str| report.value_names.iter().position(|found| found == name);
        let times = (|| Some([position("arrival")?, position("start")?, position("departure")?]))();
        let loads = (0..).map_while(|dimension| position(&of_dimension("load", dimension)));
        let names = problem.attribute(Scope::Stop, "name");
        let mut view = Self {
            problem,
            labels: Labels::of(problem),
            shapes,
            names,
            times,
            loads: loads.collect(),
            driving: solved.driving_value(),
            meridian: 0.0,
        };
        let visited = report.routes.iter().flat_map(|route| &route.visits).map(|visit| visit.stop);
        view.meridian = visited.chain(view.stops()).find_map(|stop| view.point(stop)).map_or(0.0, |[x, _]| x);
        view
    }

    /// Empty where the input has none.
    pub fn name(&self, stop: StopId) -> &'a str {
        self.names.map_or("", |names| names.text(stop.index()))
    }

    /// A route's visits and their positions, without an open start or end.
    pub fn visits(&self, route: &'a RouteReport) -> impl Iterator<Item = (usize, &'a Visit)> {
        route.visits.iter().enumerate().filter(|(_, visit)| self.problem.stop(visit.stop).place.is_some())
    }

    /// Arrival, start and departure, if a plugin keeps time.
    pub fn times(&self, visit: &Visit) -> Option<[f64; 3]> {
        self.times.map(|positions| positions.map(|position| visit.values[position]))
    }

    /// Which of the three [`View::times`] a visit has at this position among its values.
    pub fn time_at(&self, position: usize) -> Option<usize> {
        self.times?.iter().position(|&found| found == position)
    }

    /// Whether the value at this position is none of the times and loads, which have displays of their own.
    pub fn is_further_value(&self, position: usize) -> bool {
        self.time_at(position).is_none() && !self.loads.contains(&position)
    }

    /// The events after a visit, with their arrival, start and end. An event may interrupt the leg; if the leg is
    /// over first, the vehicle waits for it.
    pub fn events<'b>(
        &self,
        route: &'b RouteReport,
        after: usize,
    ) -> impl Iterator<Item = (&'b Event, [f64; 3])> + use<'b> {
        let mut clock = self.times(&route.visits[after]).map(|[.., departure]| departure);
        let mut to_drive = self.driving_after(route, after);
        route.events.iter().filter(move |event| event.after == after).map(move |event| {
            let left = clock.replace(event.end).unwrap_or(event.start);
            let driving = to_drive.min(event.start - left);
            to_drive -= driving;
            (event, [left + driving, event.start, event.end])
        })
    }

    /// How long the leg after a visit takes at the vehicle's own `speed`, in the traffic that it meets.
    pub fn driving_after(&self, route: &RouteReport, position: usize) -> f64 {
        if let Some(driving) = self.driving {
            return route.visits.get(position + 1).map_or(0.0, |next| next.values[driving]);
        }
        let speed = self.of_vehicle(route, "speed");
        let duration = route.visits.get(position + 1).map_or(0.0, |next| next.leg.duration);
        duration / speed.filter(|&speed| speed > 0.0).unwrap_or(1.0)
    }

    /// An attribute of the route's vehicle, or else the problem's default for it.
    pub fn of_vehicle(&self, route: &RouteReport, name: &str) -> Option<f64> {
        Defaulted::of(self.problem, Scope::Vehicle, name).numbers(route.vehicle.index()).first().copied()
    }

    /// The part of a visit that is service and not setup, for the route's vehicle.
    pub fn service_time(&self, route: &RouteReport, stop: StopId) -> f64 {
        let numbers = |name| Defaulted::of(self.problem, Scope::Stop, name).numbers(stop.index());
        let type_number = self.of_vehicle(route, "type_number");
        let of_type = numbers("service_time_by_type").chunks_exact(2).find(|pair| Some(pair[0]) == type_number);
        let time = of_type.map(|pair| pair[1]).or(numbers("service_time").first().copied());
        time.unwrap_or(0.0) * self.of_vehicle(route, "service_factor").unwrap_or(1.0)
    }

    pub fn load(&self, visit: &Visit) -> Vec<f64> {
        self.loads.iter().map(|&position| tidy(visit.values[position])).collect()
    }

    /// How many dimensions a load has.
    pub fn dimensions(&self) -> usize {
        self.loads.len()
    }

    /// Which dimension of the load a visit has at this position among its values.
    pub fn dimension_at(&self, position: usize) -> Option<usize> {
        self.loads.iter().position(|&found| found == position)
    }

    /// What the route's vehicle can carry in each dimension. It is empty if there is no limit.
    pub fn capacity(&self, route: &RouteReport) -> &'a [f64] {
        Defaulted::of(self.problem, Scope::Vehicle, "capacity").numbers(route.vehicle.index())
    }

    /// The input's `[x, y]` or `[longitude, latitude]`.
    pub fn point(&self, stop: StopId) -> Option<[f64; 2]> {
        self.problem.map.as_ref()?.points.get(self.problem.stop(stop).place?.0 as usize).copied()
    }

    /// Where to draw a stop, with y downwards; on the Earth, in Web Mercator's unit square.
    pub fn projected(&self, stop: StopId) -> Option<[f64; 2]> {
        let (map, [x, y]) = (self.problem.map.as_ref()?, self.point(stop)?);
        Some(if map.geographic { self.mercator([x, y]) } else { [x, -y] })
    }

    /// Where to draw the road from a route's visit to the next. It is empty if the leg is drawn straight.
    pub fn projected_road(&self, route: usize, leg: usize) -> Vec<[f64; 2]> {
        let line = self.shapes.of_route(route).and_then(|legs| legs.get(leg));
        line.into_iter().flatten().map(|&point| self.mercator(point)).collect()
    }

    fn mercator(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        /// Where the unit square ends.
        const MOST_LATITUDE: f64 = 85.05;
        // A plan that straddles the date line is drawn in one piece.
        let east = x - 360.0 * ((x - self.meridian) / 360.0).round();
        let north = y.clamp(-MOST_LATITUDE, MOST_LATITUDE).to_radians().tan().asinh();
        [0.5 + east / 360.0, 0.5 - north / std::f64::consts::TAU]
    }

    pub fn stops(&self) -> impl Iterator<Item = StopId> + use<> {
        (0..self.problem.stops.len() as u32).map(StopId)
    }
}

/// As the config's `fixed` table names a route.
pub(super) fn route_name(problem: &Problem, route: &RouteReport) -> String {
    let vehicle = problem.vehicle(route.vehicle);
    if vehicle.count > 1 { format!("{}#{}", vehicle.id, route.copy + 1) } else { vehicle.id.clone() }
}

/// The name of a value in one dimension of the loads, from 0: `load`, `load_2` and so on.
pub(super) fn of_dimension(name: &str, dimension: usize) -> String {
    if dimension == 0 { name.into() } else { format!("{name}_{}", dimension + 1) }
}
