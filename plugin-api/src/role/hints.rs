//! Advice for the search.

use crate::{Leg, PerStop, StopId};

/// Advice that helps the search find good plans, and never changes what is allowed.
pub trait Hints: Send + Sync + 'static {
    /// Keys to order insertions by: stops with a larger key are harder to place, and go first.
    fn orders(&self) -> Vec<PerStop<f64>> {
        Vec::new()
    }

    /// How much worse than the leg suggests two stops are as neighbours on a route, in either
    /// order, in the unit of durations.
    fn remoteness(&self, _stop: StopId, _leg: Leg, _other: StopId) -> f64 {
        0.0
    }

    /// Sets of stops that must share a route. The search moves each set as one.
    fn ties(&self) -> Vec<Vec<StopId>> {
        Vec::new()
    }
}
