//! A route's stops and legs, in the arrays that plugins read.

use std::ops::Range;

use myrmex_abi::{self as abi, Slice};

use super::Stack;
use crate::problem::{Leg, NO_ROAD, StopId, Travel, VehicleId};

/// One vehicle's path with the cost, distance and duration of each leg.
#[derive(Clone)]
pub struct RouteData<'s> {
    pub vehicle: VehicleId,
    pub travel: &'s Travel,
    /// The vehicle's multiplier on the cost of its legs.
    pub rate: f64,
    pub fixed_cost: f64,
    /// The vehicle's start, the stops, and the vehicle's end.
    pub path: Vec<StopId>,
    /// The legs as each of the travel's metrics measures them. The first metric is the cost.
    pub(super) legs: [Vec<f64>; 3],
    end: StopId,
}

impl<'s> RouteData<'s> {
    /// The route of a vehicle through these stops.
    pub fn new(stack: &'s Stack, vehicle: VehicleId, stops: &[StopId]) -> Self {
        let mut route = Self {
            vehicle,
            travel: stack.graph().travel(vehicle),
            rate: 0.0,
            fixed_cost: 0.0,
            path: Vec::new(),
            legs: Default::default(),
            end: stack.problem().vehicle(vehicle).end,
        };
        route.assign(stack, vehicle, stops);
        route
    }

    /// Replaces the route, reusing its buffers.
    pub fn assign(&mut self, stack: &'s Stack, vehicle: VehicleId, stops: &[StopId]) {
        self.begin(stack, vehicle);
        stops.iter().for_each(|&stop| self.push(stop));
        self.finish();
    }

    /// The path without its start and its end.
    #[inline]
    pub fn stops(&self) -> &[StopId] {
        &self.path[1..self.path.len() - 1]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.path.len() == 2
    }

    /// The rate by which to rank detours. It is never 0, so that they have an order even for a vehicle that is paid
    /// only by the hour.
    #[inline]
    pub fn ranking_rate(&self) -> f64 {
        const NEXT_TO_NOTHING: f64 = 1e-12;
        if self.rate > 0.0 { self.rate } else { NEXT_TO_NOTHING }
    }

    /// Each leg's cost before the rate.
    #[inline]
    pub fn leg_costs(&self) -> &[f64] {
        &self.legs[0]
    }

    /// The leg from entry `index` of the path to the next.
    #[inline]
    pub fn leg(&self, index: usize) -> Leg {
        Leg { distance: self.legs[self.travel.distance][index], duration: self.legs[self.travel.duration][index] }
    }

    /// The cost of the legs and of the vehicle. An unused vehicle costs nothing.
    #[inline]
    pub fn cost(&self) -> f64 {
        if self.is_empty() { 0.0 } else { self.fixed_cost + self.travel_cost() }
    }

    /// The cost of the legs alone.
    #[inline]
    pub fn travel_cost(&self) -> f64 {
        if self.is_empty() { 0.0 } else { self.rate * self.legs[0].iter().sum::<f64>() }
    }

    /// What the first stop adds on top of its detour: the fixed cost, and the leg from start to end, which an unused
    /// vehicle does not pay for. It is 0 once the route has a stop.
    #[inline]
    pub fn opening_cost(&self) -> f64 {
        if self.is_empty() { self.fixed_cost + self.rate * self.legs[0][0] } else { 0.0 }
    }

    /// Gives each leg another length. `length` is told the index of the travel's metric, and the leg's two ends.
    pub(crate) fn replace_legs(&mut self, mut length: impl FnMut(usize, StopId, StopId) -> f64) {
        for (metric, legs) in self.legs.iter_mut().enumerate() {
            for (leg, ends) in legs.iter_mut().zip(self.path.windows(2)) {
                *leg = length(metric, ends[0], ends[1]);
            }
        }
    }

    /// The index of the first leg that cannot be driven.
    pub fn gap(&self) -> Option<usize> {
        self.legs.iter().find_map(|legs| legs.iter().position(|&leg| leg == NO_ROAD)).filter(|_| !self.is_empty())
    }

    #[inline]
    pub(crate) fn raw(&self, values: &[f64]) -> abi::Route {
        abi::Route {
            vehicle: self.vehicle,
            path: Slice::new(&self.path),
            distances: Slice::new(&self.legs[self.travel.distance]),
            durations: Slice::new(&self.legs[self.travel.duration]),
            values: Slice::new(values),
        }
    }

    /// Starts over, with only the vehicle's start.
    #[inline]
    pub(super) fn begin(&mut self, stack: &'s Stack, vehicle: VehicleId) {
        let details = stack.problem().vehicle(vehicle);
        self.vehicle = vehicle;
        self.travel = stack.graph().travel(vehicle);
        self.rate = details.rate;
        self.fixed_cost = details.fixed_cost;
        self.end = details.end;
        self.path.clear();
        self.legs.iter_mut().for_each(Vec::clear);
        self.path.push(details.start);
    }

    #[inline]
    pub(super) fn push(&mut self, stop: StopId) {
        let last = self.path[self.path.len() - 1];
        for (legs, metric) in self.legs.iter_mut().zip(&self.travel.metrics) {
            legs.push(metric.between(last, stop));
        }
        self.path.push(stop);
    }

    /// Appends entries of another route's path. Their legs are copied if both vehicles travel alike and the direction
    /// makes no difference, and are measured again otherwise.
    #[inline]
    pub(super) fn extend(&mut self, source: &Self, entries: Range<usize>, reversed: bool) {
        let stops = &source.path[entries.clone()];
        let metrics = self.travel.metrics.len();
        let [first, .., last] = *stops else { return stops.iter().for_each(|&stop| self.push(stop)) };
        let inner = entries.start..entries.end - 1;
        match (std::ptr::eq(self.travel, source.travel), reversed) {
            (true, false) => {
                self.push(first);
                self.path.extend_from_slice(&stops[1..]);
                (0..metrics)
                    .for_each(|metric| self.legs[metric].extend_from_slice(&source.legs[metric][inner.clone()]));
            }
            (true, true) if self.travel.symmetric => {
                self.push(last);
                self.path.extend(stops[..stops.len() - 1].iter().rev());
                (0..metrics)
                    .for_each(|metric| self.legs[metric].extend(source.legs[metric][inner.clone()].iter().rev()));
            }
            (_, true) => stops.iter().rev().for_each(|&stop| self.push(stop)),
            (_, false) => stops.iter().for_each(|&stop| self.push(stop)),
        }
    }

    /// Closes the route with the leg to the vehicle's end.
    #[inline]
    pub(super) fn finish(&mut self) {
        self.push(self.end);
    }

    /// Puts the stop after entry `place` of the path, and returns what that adds to [`RouteData::travel_cost`].
    #[inline]
    pub(super) fn insert(&mut self, place: usize, stop: StopId) -> f64 {
        let (before, after) = (self.path[place], self.path[place + 1]);
        let saved = if self.is_empty() { 0.0 } else { self.rate * self.legs[0][place] };
        self.path.insert(place + 1, stop);
        for (legs, metric) in self.legs.iter_mut().zip(&self.travel.metrics) {
            legs.insert(place, metric.between(before, stop));
            legs[place + 1] = metric.between(stop, after);
        }
        self.rate * (self.legs[0][place] + self.legs[0][place + 1]) - saved
    }
}
