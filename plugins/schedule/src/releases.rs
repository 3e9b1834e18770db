//! Release times in constant time. A trip cannot leave its depot before the goods of all its stops are released.

use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::model::Model;
use crate::summary::Windows;
use crate::timing::Timing;

pub struct Releases {
    windows: Windows<true>,
    stops: PerStop<Stretch>,
}

#[derive(Clone, Copy)]
pub struct Stretch {
    /// The timing of the whole stretch.
    whole: Timing,
    /// The timing from the last depot on, if there is a depot. Stops that are appended later can still delay this
    /// trip.
    trip: Option<Timing>,
    /// The latest release time among the stops before the first depot. It delays the trip that they are appended to.
    release: f64,
}

impl Releases {
    pub fn new(problem: &Problem, model: &Arc<Model>) -> Self {
        let windows = Windows::new(model);
        let stretch = |stop| {
            let whole = windows.of_stop(VehicleId::NONE, stop);
            Stretch { whole, trip: problem.is_depot(stop).then_some(whole), release: model.visits[stop].release }
        };
        Self { stops: problem.stops().map(stretch).collect(), windows }
    }
}

impl Summary for Releases {
    type Stretch = Stretch;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Stretch {
        self.stops[stop]
    }

    #[inline]
    fn join(&self, vehicle: VehicleId, first: &Stretch, leg: Leg, second: &Stretch) -> Stretch {
        let travel = self.windows.travel(vehicle, leg);
        let Some(trip) = first.trip else {
            let release = larger(first.release, second.release);
            return Stretch { whole: first.whole.join(travel, second.whole), trip: second.trip, release };
        };
        // The stops at the start of `second` join the last trip of `first`, which now waits for their release.
        let delayed = Timing {
            busy: first.whole.busy,
            finish: larger(first.whole.finish, second.release + trip.busy),
            latest: if second.release > trip.latest { f64::NEG_INFINITY } else { first.whole.latest },
        };
        let trip = second.trip.unwrap_or_else(|| trip.after(travel).then(second.whole));
        Stretch { whole: delayed.join(travel, second.whole), trip: Some(trip), release: first.release }
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Stretch) -> Verdict {
        self.windows.allowed(vehicle, &route.whole)
    }

    fn judge(&self, route: &Route) -> Verdict {
        self.windows.judge(route)
    }

    #[inline]
    fn may_follow(&self, vehicle: VehicleId, head: &Stretch, stop: StopId) -> bool {
        self.windows.may_follow(vehicle, &head.whole, stop)
    }

    #[inline]
    fn may_precede(&self, vehicle: VehicleId, stop: StopId, tail: &Stretch) -> bool {
        self.windows.may_precede(vehicle, stop, &tail.whole)
    }
}
