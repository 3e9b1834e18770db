//! Steering the ants' choice of a next stop.

use crate::{Published, Route, StopId};

/// How attractive each next stop is. It enters an ant's choice as factor^exponent, and never
/// changes what is allowed.
pub trait Factor: Send + Sync + 'static {
    /// The power that the factor is raised to.
    fn exponent(&self) -> f64;

    /// The factor of one candidate: 1 is neutral. With 0 or less it is all but never chosen while
    /// another has more.
    fn weigh(&self, choice: &Choice, candidate: StopId) -> f64;
}

/// An ant that is about to choose its next stop.
pub struct Choice<'a> {
    pub(crate) route: Route<'a>,
    pub(crate) peek: &'a dyn Fn(StopId, Published) -> f64,
}

impl<'a> Choice<'a> {
    /// The route so far, closed with the leg to the vehicle's end.
    #[inline]
    pub fn route(&self) -> &Route<'a> {
        &self.route
    }

    /// Where the ant stands: the vehicle's start, on the first step of a route.
    #[inline]
    pub fn here(&self) -> StopId {
        self.route.path[self.route.path.len() - 2]
    }

    /// A published value at the candidate, were it the next stop. It takes a walk along the route.
    pub fn value_at(&self, candidate: StopId, value: Published) -> f64 {
        (self.peek)(candidate, value)
    }
}
