//! Time windows in constant time, by concatenating the [`Timing`] of segments.
//!
//! This is exact if each stop has one hard window and there are no setups or breaks. Any other problem is relaxed to
//! that form, so that the summary never refuses a route that has a timetable.

use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::labelling;
use crate::model::{Driver, Model};
use crate::timing::{Timing, Window};

/// `DRIVERS` is false if no vehicle has a shift, a speed, or a limit or cost on its duration. The code that looks up
/// the vehicle is then compiled out.
pub struct Windows<const DRIVERS: bool> {
    stops: PerStop<Timing>,
    drivers: PerVehicle<Limits>,
    /// The model if the summary is exact, and `None` if it is a relaxation.
    exact: Option<Arc<Model>>,
}

struct Limits {
    shift: Window,
    pace: f64,
    max_duration: f64,
    duration_cost: f64,
    /// The total length of the vehicle's listed breaks.
    breaks: f64,
}

impl<const DRIVERS: bool> Windows<DRIVERS> {
    pub fn new(model: &Arc<Model>) -> Self {
        let stops = model.visits.iter().map(|visit| {
            let Window { open, close } = Window::hull(&visit.windows);
            let close = if visit.is_soft() { f64::INFINITY } else { lenient(close) };
            Timing::of(Window { open, close }, visit.service)
        });
        let exact = model.has_exact_summary().then(|| model.clone());
        let limits = |driver: &Driver| Limits {
            shift: Window::hull(&driver.shifts),
            pace: driver.pace,
            max_duration: driver.max_duration,
            duration_cost: if exact.is_some() { driver.duration_cost } else { 0.0 },
            breaks: driver.breaks.iter().map(|pause| pause.length).sum(),
        };
        Self { stops: stops.collect(), drivers: model.drivers.iter().map(limits).collect(), exact }
    }

    /// The verdict with its reason in words, or `None` if the summary is only a relaxation.
    pub fn explain(&self, route: &Route) -> Option<Verdict> {
        self.exact.as_ref().map(|model| labelling::judge(model, route))
    }

    #[inline]
    pub fn travel(&self, vehicle: VehicleId, leg: Leg) -> f64 {
        if DRIVERS { leg.duration * self.drivers[vehicle].pace } else { leg.duration }
    }
}

impl<const DRIVERS: bool> Summary for Windows<DRIVERS> {
    type Stretch = Timing;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Timing {
        self.stops[stop]
    }

    #[inline]
    fn join(&self, vehicle: VehicleId, first: &Timing, leg: Leg, second: &Timing) -> Timing {
        first.join(self.travel(vehicle, leg), *second)
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Timing) -> Verdict {
        if !DRIVERS {
            return Verdict::require(route.latest > f64::NEG_INFINITY, String::new);
        }
        let limits = &self.drivers[vehicle];
        if route.latest < limits.shift.open {
            return Verdict::refused(String::new);
        }
        let busy = route.busy + limits.breaks;
        let end = larger(route.finish, limits.shift.open + busy);
        let duration = larger(route.duration(), busy);
        Verdict::at_most(end, limits.shift.close, String::new)
            .and(Verdict::at_most(duration, limits.max_duration, String::new))
            .plus(duration * limits.duration_cost)
    }

    fn judge(&self, route: &Route) -> Verdict {
        self.explain(route).unwrap_or_else(|| self.allowed(route.vehicle(), &self.of_route(route)))
    }

    #[inline]
    fn may_follow(&self, _: VehicleId, head: &Timing, stop: StopId) -> bool {
        head.finish <= self.stops[stop].latest
    }

    #[inline]
    fn may_precede(&self, _: VehicleId, stop: StopId, tail: &Timing) -> bool {
        self.stops[stop].finish <= tail.latest
    }
}
