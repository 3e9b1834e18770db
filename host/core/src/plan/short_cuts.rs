//! In a matrix, the way by other stops may be shorter than the direct leg. A job that is refused alone may then still
//! fit a longer route, and this module finds out whether that can be ruled out.

use std::collections::HashMap;

use myrmex_plugin_api::exceeds;

use super::closest::{are_mendable, objections};
use crate::problem::{StopId, VehicleId};
use crate::stack::{RouteData, Stack, Values};

/// The legs that all searches for shortest ways may measure together.
const MOST_LEGS: usize = 20_000_000;

/// What one search for shortest ways starts from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Origin {
    profile: usize,
    /// An index into the metrics of the profile's travel.
    metric: usize,
    stop: StopId,
    /// The ways lead to the stop, and not away from it.
    is_inbound: bool,
}

pub(super) struct ShortCuts<'a> {
    stack: &'a Stack,
    /// By profile: whether its distances or durations come from a matrix.
    has_matrix: Vec<bool>,
    /// By stop: whether some route may pass through it.
    is_passable: Vec<bool>,
    /// The length of the shortest way for each stop.
    ways: HashMap<Origin, Vec<f64>>,
    legs_left: usize,
    values: Values,
}

impl<'a> ShortCuts<'a> {
    pub fn new(stack: &'a Stack) -> Self {
        let problem = stack.problem();
        let metrics = problem.profiles.iter().map(|profile| [&profile.cost, &profile.distance, &profile.duration]);
        let has_matrix = metrics.map(|metrics| metrics.iter().any(|metric| metric.points().is_none())).collect();
        let mut is_passable = vec![true; problem.stops.len()];
        is_passable[..problem.depots()].fill(false);
        for reload in problem.vehicles.iter().flat_map(|vehicle| &vehicle.reloads) {
            is_passable[reload.index()] = true;
        }
        Self { stack, has_matrix, is_passable, ways: HashMap::new(), legs_left: MOST_LEGS, values: Values::default() }
    }

    /// Whether the vehicle, which may not serve these stops alone, could do so if each leg took the shortest way.
    pub fn might_help(&mut self, vehicle: VehicleId, stops: &[StopId]) -> bool {
        if !self.has_matrix[self.stack.problem().vehicle(vehicle).profile] {
            return false;
        }
        // A refusal that stands even without any travel, such as that of a load, needs no search.
        let mut route = RouteData::new(self.stack, vehicle, stops);
        route.replace_legs(|_, _, _| 0.0);
        if !are_mendable(&objections(self.stack, &route, &mut self.values)) {
            return false;
        }
        route.replace_legs(|metric, from, to| self.least_length(vehicle, metric, from, to));
        are_mendable(&objections(self.stack, &route, &mut self.values))
    }

    /// No way between the two stops is shorter than this. Once the searches have used up their legs, it is 0.
    fn least_length(&mut self, vehicle: VehicleId, metric: usize, from: StopId, to: StopId) -> f64 {
        let problem = self.stack.problem();
        // Searching from the depot's side lets all jobs share one search.
        let is_inbound = problem.is_depot(to);
        let (stop, other) = if is_inbound { (to, from) } else { (from, to) };
        let origin = Origin { profile: problem.vehicle(vehicle).profile, metric, stop, is_inbound };
        if !self.ways.contains_key(&origin) {
            let Some(legs_left) = self.legs_left.checked_sub(problem.stops.len().pow(2) / 2) else { return 0.0 };
            self.legs_left = legs_left;
            let ways = self.shortest_ways(vehicle, origin);
            self.ways.insert(origin, ways);
        }
        self.ways[&origin][other.index()]
    }

    /// Dijkstra's algorithm, in its form for a complete graph.
    fn shortest_ways(&self, vehicle: VehicleId, origin: Origin) -> Vec<f64> {
        let metric = &self.stack.graph().travel(vehicle).metrics[origin.metric];
        let leg = |near, far| if origin.is_inbound { metric.between(far, near) } else { metric.between(near, far) };
        let stops = (0..self.is_passable.len() as u32).map(StopId);
        let mut lengths: Vec<f64> = stops.clone().map(|stop| leg(origin.stop, stop)).collect();
        let mut open: Vec<StopId> = stops.filter(|stop| self.is_passable[stop.index()]).collect();
        while let Some(nearest) =
            (0..open.len()).min_by(|&a, &b| lengths[open[a].index()].total_cmp(&lengths[open[b].index()]))
        {
            let settled = open.swap_remove(nearest);
            for &stop in &open {
                let by_settled = lengths[settled.index()] + leg(settled, stop);
                if exceeds(lengths[stop.index()], by_settled) {
                    lengths[stop.index()] = by_settled;
                }
            }
        }
        lengths
    }
}
