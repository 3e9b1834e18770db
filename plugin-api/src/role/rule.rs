//! The forms of a rule. None is asked about a route that serves no stop.

use crate::{Leg, Route, StopId, VehicleId, Verdict};

/// A rule as a function of a whole route. It is always enough, and the only form of a route's rule
/// that can read published values. The search asks it last, and only about its best candidates.
pub trait Validator: Send + Sync + 'static {
    /// True if a call takes many microseconds: it is then asked after all others, and its
    /// verdicts are remembered.
    const SLOW: bool = false;

    /// Whether the route is allowed, and what it costs.
    fn judge(&self, route: &Route) -> Verdict;
}

/// A rule as a walk along the route. An ant's next stop is tested in constant time, and an
/// insertion by walking on from it. The route's verdict is [all](Verdict::all) of the walk's.
pub trait Fold: Send + Sync + 'static {
    /// What the rule needs to know about the route so far.
    type State: Clone + Send + 'static;

    /// The state at the vehicle's start.
    fn start(&self, vehicle: VehicleId, start: StopId) -> Self::State;

    /// Drives to a stop or a reload, and serves it. A refusal ends the walk.
    fn step(&self, state: &mut Self::State, leg: Leg, stop: StopId) -> Verdict;

    /// Drives the last leg, to the vehicle's end.
    fn finish(&self, _state: Self::State, _leg: Leg, _end: StopId) -> Verdict {
        Verdict::ALLOWED
    }
}

/// A rule as a summary of a stretch of route. Every insertion is tested in constant time.
///
/// `join` must be associative: however a route is cut into stretches, the verdict is the same.
pub trait Summary: Send + Sync + 'static {
    /// What the rule needs to know about a stretch. The smaller, the faster.
    type Stretch: Clone + Send + 'static;

    /// The stretch of one stop or depot.
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> Self::Stretch;

    /// The stretch of `first`, the leg, and `second`.
    fn join(&self, vehicle: VehicleId, first: &Self::Stretch, leg: Leg, second: &Self::Stretch) -> Self::Stretch;

    /// The verdict on a stretch that runs from the vehicle's start to its end.
    fn allowed(&self, vehicle: VehicleId, route: &Self::Stretch) -> Verdict;

    /// The whole-route function, which every written plan has passed. Replace it to give a reason
    /// that names a stop.
    fn judge(&self, route: &Route) -> Verdict {
        self.allowed(route.vehicle(), &self.of_route(route))
    }

    /// The stretch of a whole route, joined stop by stop.
    fn of_route(&self, route: &Route) -> Self::Stretch {
        let vehicle = route.vehicle();
        let start = self.of_stop(vehicle, route.path()[0]);
        let add = |head, (leg, stop)| self.join(vehicle, &head, leg, &self.of_stop(vehicle, stop));
        route.steps().fold(start, add)
    }

    /// True if neither the order of the stops nor the legs matter, as in a sum. One test then
    /// answers for all places of a route.
    fn order_free(&self) -> bool {
        false
    }

    /// False if the route is refused wherever the stop goes. It only saves time.
    fn may_take(&self, _vehicle: VehicleId, _route: &Self::Stretch, _stop: StopId) -> bool {
        true
    }

    /// False if a route is refused when the stop comes anywhere after this head of it. It only saves time.
    fn may_follow(&self, _vehicle: VehicleId, _head: &Self::Stretch, _stop: StopId) -> bool {
        true
    }

    /// False if a route is refused when the stop comes anywhere before this tail of it. It only saves time.
    fn may_precede(&self, _vehicle: VehicleId, _stop: StopId, _tail: &Self::Stretch) -> bool {
        true
    }
}

/// A rule of the whole plan, kept up to date from the routes that come and go.
pub trait PlanValidator: Send + Sync + 'static {
    /// What the rule needs to know about one route.
    type Part: Send + 'static;
    /// What it needs to know about all routes. The default is that of a plan without routes.
    type Tally: Default + Send + 'static;

    /// Measures a route.
    fn part(&self, route: &Route) -> Self::Part;

    /// A route joins the plan.
    fn add(&self, tally: &mut Self::Tally, part: &Self::Part);

    /// A route that was added leaves the plan.
    fn remove(&self, tally: &mut Self::Tally, part: &Self::Part);

    /// Whether the plan is allowed, and what it costs on top of its routes.
    fn judge(&self, tally: &Self::Tally) -> Verdict;
}
