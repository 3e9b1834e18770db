//! Time windows in constant time, by concatenating the [`Timing`] of segments. It suits a day on which each stop has
//! one hard window and one service time, and there are no breaks.

use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::model::{Driver, Model, Wages};
use crate::timing::{Timing, Window};
use crate::whole::Day;

/// `DRIVERS` is false if no vehicle has a shift, a speed, or a limit or cost on its duration. The code that looks up
/// the vehicle is then compiled out. A clone shares the lists, which are indexed by stop and by vehicle.
#[derive(Clone)]
pub struct Windows<const DRIVERS: bool> {
    stops: Arc<[Timing]>,
    drivers: Arc<[Shift]>,
    model: Arc<Model>,
}

pub struct Shift {
    pub shift_start: f64,
    /// This and the next have room for rounding errors.
    pub shift_end: f64,
    pub max_duration: f64,
    pace: f64,
    pub wages: Wages,
}

impl<const DRIVERS: bool> Windows<DRIVERS> {
    pub fn new(model: &Arc<Model>) -> Self {
        let stops = model.visits.iter().map(|visit| Timing::of(visit.relaxed, visit.service));
        let limits = |driver: &Driver| {
            let Window { open, close } = driver.shifts[0];
            let (shift_end, max_duration) = (lenient(close), lenient(driver.limits.max_duration));
            Shift { shift_start: open, shift_end, max_duration, pace: driver.pace, wages: driver.limits.wages }
        };
        Self { stops: stops.collect(), drivers: model.drivers.iter().map(limits).collect(), model: model.clone() }
    }

    #[inline]
    pub fn shift(&self, vehicle: VehicleId) -> &Shift {
        &self.drivers[vehicle.index()]
    }

    #[inline]
    pub fn travel(&self, vehicle: VehicleId, leg: Leg) -> f64 {
        if DRIVERS { leg.duration * self.drivers[vehicle.index()].pace } else { leg.duration }
    }
}

impl<const DRIVERS: bool> Summary for Windows<DRIVERS> {
    type Stretch = Timing;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Timing {
        self.stops[stop.index()]
    }

    #[inline]
    fn join(&self, vehicle: VehicleId, first: &Timing, leg: Leg, second: &Timing) -> Timing {
        first.join(self.travel(vehicle, leg), *second)
    }

    #[inline(always)]
    fn allowed(&self, vehicle: VehicleId, route: &Timing) -> Verdict {
        if !DRIVERS {
            return Verdict::require(route.latest > f64::NEG_INFINITY, String::new);
        }
        let limits = &self.drivers[vehicle.index()];
        if route.latest < limits.shift_start {
            return Verdict::refused(String::new);
        }
        let end = larger(route.finish, limits.shift_start + route.busy);
        let duration = route.duration();
        Verdict::require((end <= limits.shift_end) & (duration <= limits.max_duration), String::new)
            .plus(limits.wages.of(duration))
    }

    fn judge(&self, route: &Route) -> Verdict {
        Day::of(&self.model, route, |day| day.judge())
    }

    #[inline]
    fn may_follow(&self, _: VehicleId, head: &Timing, stop: StopId) -> bool {
        head.finish <= self.stops[stop.index()].latest
    }

    #[inline]
    fn may_precede(&self, _: VehicleId, stop: StopId, tail: &Timing) -> bool {
        self.stops[stop.index()].finish <= tail.latest
    }
}
