//! The commonest rule: a sum over a route's stops stays within the vehicle's limit.

use std::sync::Arc;

use crate::{Leg, RelaxedSummary, Route, StopId, Summary, VehicleId, Verdict};

type Reason = dyn Fn(&Route, f64) -> String + Send + Sync;

/// The strict form and the relaxed one are clones, which share the numbers.
#[derive(Clone)]
pub(crate) struct Limit {
    /// By stop, with 0 at a depot.
    pub amounts: Arc<[f64]>,
    /// By vehicle.
    pub limits: Arc<[f64]>,
    pub reason: Arc<Reason>,
}

impl Summary for Limit {
    type Stretch = f64;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> f64 {
        self.amounts[stop.index()]
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &f64, _: Leg, second: &f64) -> f64 {
        first + second
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, sum: &f64) -> Verdict {
        Verdict::at_most(*sum, self.limits[vehicle.index()], String::new)
    }

    fn judge(&self, route: &Route) -> Verdict {
        let sum = self.of_route(route);
        Verdict::at_most(sum, self.limits[route.vehicle().index()], || (self.reason)(route, sum))
    }

    fn order_free(&self) -> bool {
        true
    }
}

impl RelaxedSummary for Limit {
    fn usual_excess(&self) -> f64 {
        let counted = || self.amounts.iter().filter(|&&amount| amount > 0.0 && amount.is_finite());
        counted().sum::<f64>() / counted().count().max(1) as f64
    }
}
