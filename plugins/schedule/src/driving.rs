//! The limit on a route's total driving time. Where legs are timed, the timetable keeps that limit instead.

use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::model::{Driver, Model};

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
        let time = legs * driver.pace;
        Verdict::at_most(time, driver.max_driving, || describe(driver, time))
    }
}

pub fn describe(driver: &Driver, driving: f64) -> String {
    format!("drives for {}, over the longest driving time, {}", rounded(driving), rounded(driver.max_driving))
}
