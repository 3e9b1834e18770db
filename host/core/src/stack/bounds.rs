//! Asking how little the validators can charge for a route once stops are inserted in it.

use myrmex_abi::{Detours, Slice, Slot};

use super::{RouteData, Stack, Values};
use crate::problem::{Leg, StopId, VehicleId};

/// A route's published values. The route is kept beside them, so no change to a slot has to announce itself.
#[derive(Default)]
struct Remembered {
    vehicle: VehicleId,
    path: Vec<StopId>,
    values: Vec<f64>,
}

impl Remembered {
    #[inline]
    fn is_of(&self, route: &RouteData) -> bool {
        self.vehicle == route.vehicle && self.path == route.path
    }

    fn set(&mut self, route: &RouteData, values: &[f64]) {
        self.vehicle = route.vehicle;
        self.path.clone_from(&route.path);
        values.clone_into(&mut self.values);
    }
}

/// The stack's cost bounds, as one thread asks them.
pub(super) struct Bounds<'s> {
    stack: &'s Stack,
    /// Publishing a route's values takes as long as judging it, so they are kept until the slot has another route.
    by_slot: Vec<Remembered>,
    /// The route that is likely to be in a slot next.
    expected: Remembered,
    /// The route of the new stops alone.
    alone: RouteData<'s>,
    alone_values: Values,
    // The rest are the next question and its answer.
    places: Vec<u32>,
    added: Vec<Leg>,
    answers: Vec<f64>,
    sums: Vec<f64>,
    values: Values,
}

impl<'s> Bounds<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        Self {
            stack,
            by_slot: Vec::new(),
            expected: Remembered::default(),
            alone: RouteData::new(stack, VehicleId(0), &[]),
            alone_values: Values::default(),
            places: Vec::new(),
            added: Vec::new(),
            answers: Vec::new(),
            sums: Vec::new(),
            values: Values::default(),
        }
    }

    /// Whether there is a bound to ask about this route. A missing road is a huge leg that would round a detour away.
    #[inline]
    pub fn apply_to(&self, route: &RouteData) -> bool {
        let lacks_a_road = || self.stack.has_gaps && route.gap().is_some();
        !(self.stack.cost_bounds.is_empty() || route.is_empty() || lacks_a_road())
    }

    /// Keeps the values of a route that may be put in a slot, which saves publishing them again.
    #[inline]
    pub fn expect(&mut self, route: &RouteData, values: &[f64]) {
        if !self.stack.cost_bounds.is_empty() {
            self.expected.set(route, values);
        }
    }

    /// Adds a detour to the next question. It has a place for each new stop.
    #[inline]
    pub fn add_detour(&mut self, places: impl IntoIterator<Item = usize>, added: Leg) {
        self.places.extend(places.into_iter().map(|place| place as u32));
        self.added.push(added);
    }

    /// The least that the validators charge after each detour that was added since the last question. Each counts as 0
    /// or more, as a validator without a bound does.
    pub fn least_costs(&mut self, slot: Slot, route: &RouteData, stops: &[StopId]) -> &[f64] {
        self.sums.clear();
        if self.added.is_empty() {
            return &self.sums;
        }
        self.remember(slot, route);
        if self.alone.vehicle != route.vehicle || self.alone.stops() != stops {
            self.alone.assign(self.stack, route.vehicle, stops);
            self.alone_values.read(self.stack, &self.alone);
        }
        let detours = Detours {
            route: route.raw(&self.by_slot[slot.index()].values),
            alone: self.alone.raw(self.alone_values.latest()),
            places: Slice::new(&self.places),
            added: Slice::new(&self.added),
        };
        self.sums.resize(self.added.len(), 0.0);
        for bound in &self.stack.cost_bounds {
            self.answers.clear();
            self.answers.resize(self.added.len(), 0.0);
            bound.least_costs(self.stack, &detours, &mut self.answers);
            self.sums.iter_mut().zip(&self.answers).for_each(|(sum, answer)| *sum += answer.max(0.0));
        }
        self.places.clear();
        self.added.clear();
        &self.sums
    }

    fn remember(&mut self, slot: Slot, route: &RouteData) {
        if slot.index() >= self.by_slot.len() {
            self.by_slot.resize_with(slot.index() + 1, Remembered::default);
        }
        let remembered = &mut self.by_slot[slot.index()];
        if remembered.is_of(route) {
            return;
        }
        let values =
            if self.expected.is_of(route) { &self.expected.values } else { self.values.read(self.stack, route) };
        remembered.set(route, values);
    }
}
