//! Published values that depend on the plan's other routes.

use crate::engine::Places;
use crate::{Event, Leg, Problem, Publisher, Route, Slot, StopId, Verdict};

/// A publisher whose values depend on the whole plan, as times do once vehicles wait for each other. It is a rule of
/// the whole plan too. As a [`Publisher`] it still answers for a route by itself.
///
/// Its verdict and its values must depend only on the plan's routes, and not on their slots or on the order in which
/// they came. No cost may be negative.
pub trait PlanPublisher: Publisher {
    /// What it keeps about one plan.
    type Plan: Send + 'static;

    /// A plan without routes.
    fn open(&self) -> Self::Plan;

    /// A route with stops joins the plan, in a slot that is free. A route that changes leaves and joins again.
    fn add(&self, plan: &mut Self::Plan, slot: Slot, route: &Route);

    /// The route in that slot leaves the plan.
    fn remove(&self, plan: &mut Self::Plan, slot: Slot);

    /// Whether the plan is allowed, and what it costs on top of its routes.
    fn judge(&self, plan: &mut Self::Plan, problem: &Problem) -> Verdict;

    /// Like [`Publisher::publish`] for the route in that slot. Returns the route's share of the verdict's cost.
    fn publish_in(&self, plan: &mut Self::Plan, problem: &Problem, slot: Slot, values: &mut [f64]) -> f64;

    /// Like [`Publisher::events`] for the route in that slot.
    fn events_in(&self, plan: &mut Self::Plan, problem: &Problem, slot: Slot) -> Vec<Event>;

    /// Adds to each place's cost what the plan would cost more with the stop there, or infinity if it would be refused.
    /// That only steers the search, so it may be an estimate, and may be infinity for any place but the cheapest.
    fn price_places(&self, plan: &mut Self::Plan, places: &PlanPlaces, costs: &mut [f64]);
}

/// A run of places for one stop in one route. Place `i` lies after entry `i` of the path.
pub struct PlanPlaces<'a> {
    pub(crate) slot: Option<Slot>,
    pub(crate) places: Places<'a>,
}

impl<'a> PlanPlaces<'a> {
    /// The route's slot in the plan, or `None` if it is a new route and has no stops yet.
    pub fn slot(&self) -> Option<Slot> {
        self.slot
    }

    /// The route without the stop.
    pub fn route(&self) -> &Route<'a> {
        &self.places.route
    }

    /// The stop that is to be inserted.
    pub fn stop(&self) -> StopId {
        self.places.stop
    }

    /// The place that the first cost is for.
    pub fn first(&self) -> usize {
        self.places.from
    }

    /// A place that costs this much is of no use.
    pub fn bound(&self) -> f64 {
        self.places.bound
    }

    /// The legs to the stop and on from it, for the place that the cost of this index is for.
    #[inline]
    pub fn legs(&self, index: usize) -> (Leg, Leg) {
        self.places.legs(index + 1)(index)
    }
}
