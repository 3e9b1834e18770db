//! A route that a plugin owns.

use crate::{Leg, Problem, Route, Splice, StopId, VehicleId};

/// A copy of a route, to keep or to change. Its buffers are used again for each route that it is given.
#[derive(Clone, Debug, Default)]
pub struct RouteBuf {
    vehicle: VehicleId,
    path: Vec<StopId>,
    distances: Vec<f64>,
    durations: Vec<f64>,
    values: Vec<f64>,
}

impl RouteBuf {
    /// Makes it a copy of this route, with its published values.
    pub fn assign(&mut self, route: &Route) {
        self.vehicle = route.vehicle;
        route.path.clone_into(&mut self.path);
        route.distances.clone_into(&mut self.distances);
        route.durations.clone_into(&mut self.durations);
        route.values.clone_into(&mut self.values);
    }

    /// Makes it the route that the splice describes, which has no published values.
    pub fn assign_splice<C>(&mut self, Splice { head, middle, exit, tail }: &Splice<C>) {
        self.vehicle = head.route.vehicle;
        self.values.clear();
        head.route.path[..=head.entry].clone_into(&mut self.path);
        head.route.distances[..head.entry].clone_into(&mut self.distances);
        head.route.durations[..head.entry].clone_into(&mut self.durations);
        for step in *middle {
            self.path.push(step.stop);
            self.distances.push(step.leg.distance);
            self.durations.push(step.leg.duration);
        }
        self.distances.push(exit.distance);
        self.durations.push(exit.duration);
        self.path.extend_from_slice(&tail.route.path[tail.entry..]);
        self.distances.extend_from_slice(&tail.route.distances[tail.entry..]);
        self.durations.extend_from_slice(&tail.route.durations[tail.entry..]);
    }

    /// Puts a stop after entry `place` of the path, with the legs to it and on from it. It drops the published values.
    pub fn insert(&mut self, place: usize, stop: StopId, (leg_in, leg_out): (Leg, Leg)) {
        self.values.clear();
        self.path.insert(place + 1, stop);
        self.distances[place] = leg_out.distance;
        self.distances.insert(place, leg_in.distance);
        self.durations[place] = leg_out.duration;
        self.durations.insert(place, leg_in.duration);
    }

    /// The start, the stops and reloads, and the end. It is empty until a route is assigned.
    #[inline]
    pub fn path(&self) -> &[StopId] {
        &self.path
    }

    /// The route as a rule sees it.
    #[inline]
    pub fn as_route<'a>(&'a self, problem: &'a Problem) -> Route<'a> {
        let Self { vehicle, path, distances, durations, values } = self;
        Route { problem, vehicle: *vehicle, path, distances, durations, values }
    }
}
