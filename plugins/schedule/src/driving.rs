//! The limit on a route's total driving time.

use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::model::Model;

pub struct Driving(pub Arc<Model>);

impl Summary for Driving {
    type Stretch = f64;

    #[inline]
    fn of_stop(&self, _: VehicleId, _: StopId) -> f64 {
        0.0
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &f64, leg: Leg, second: &f64) -> f64 {
        first + leg.duration + second
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, legs: &f64) -> Verdict {
        let driver = &self.0.drivers[vehicle];
        let (time, limit) = (legs * driver.pace, driver.max_driving);
        Verdict::at_most(time, limit, || {
            format!("drives for {}, over the longest driving time, {}", rounded(time), rounded(limit))
        })
    }
}
