//! The commonest rule: a sum over a route's stops stays within the vehicle's limit.

use crate::{Leg, PerStop, PerVehicle, Route, StopId, Summary, VehicleId, Verdict};

pub(crate) struct Limit<R> {
    /// 0 at a depot.
    pub amounts: PerStop<f64>,
    pub limits: PerVehicle<f64>,
    pub reason: R,
}

impl<R: Fn(&Route, f64) -> String + Send + Sync + 'static> Summary for Limit<R> {
    type Stretch = f64;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> f64 {
        self.amounts[stop]
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &f64, _: Leg, second: &f64) -> f64 {
        first + second
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, sum: &f64) -> Verdict {
        Verdict::at_most(*sum, self.limits[vehicle], String::new)
    }

    fn judge(&self, route: &Route) -> Verdict {
        let sum = self.of_route(route);
        Verdict::at_most(sum, self.limits[route.vehicle()], || (self.reason)(route, sum))
    }

    fn order_free(&self) -> bool {
        true
    }
}
