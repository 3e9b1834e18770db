//! The relaxed form of `summary`. A vehicle that comes late is set back to the window's close, and the sum of that
//! *time warp* says how far the route is from being allowed (Nagata, Bräysy and Dullaert, 2010).

use myrmex_plugin_api::*;

use crate::model::Model;
use crate::summary::{Shift, Windows};
use crate::timing::Timing;

/// A stretch that is reached at a time t ends at max(min(t, `latest`) + `busy`, `finish`). It has `warp` in any case,
/// and as much more as t is after `latest`.
#[derive(Clone, Copy)]
pub struct Warped {
    /// Its `busy` is less the warp.
    timing: Timing,
    warp: f64,
}

pub struct TimeWarp<const DRIVERS: bool> {
    windows: Windows<DRIVERS>,
    usual_visit: f64,
}

impl<const DRIVERS: bool> TimeWarp<DRIVERS> {
    pub fn new(problem: &Problem, windows: Windows<DRIVERS>, model: &Model) -> Self {
        /// Stops are numbered along a curve, so the leg from the one before is a short one.
        const SAMPLES: usize = 256;
        let stops: Vec<_> = problem.job_stops().collect();
        let pairs = || stops.windows(2).step_by(stops.len().div_ceil(SAMPLES).max(1));
        let mut visits: Vec<f64> = problem
            .vehicles()
            .take(1)
            .flat_map(|vehicle| {
                pairs().map(move |pair| problem.leg(vehicle, pair[0], pair[1]).duration + model.visits[pair[1]].service)
            })
            .collect();
        visits.sort_unstable_by(f64::total_cmp);
        Self { windows, usual_visit: visits.get(visits.len() / 2).copied().unwrap_or(1.0) }
    }
}

impl<const DRIVERS: bool> Summary for TimeWarp<DRIVERS> {
    type Stretch = Warped;

    #[inline]
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> Warped {
        Warped { timing: self.windows.of_stop(vehicle, stop), warp: 0.0 }
    }

    #[inline]
    fn join(&self, vehicle: VehicleId, first: &Warped, leg: Leg, second: &Warped) -> Warped {
        let (reached, next) = (first.timing.after(self.windows.travel(vehicle, leg)), second.timing);
        let late = larger(reached.finish - next.latest, 0.0);
        let timing = Timing {
            busy: reached.busy + next.busy - late,
            finish: larger(smaller(reached.finish, next.latest) + next.busy, next.finish),
            latest: smaller(reached.latest, larger(next.latest, reached.finish) - reached.busy),
        };
        Warped { timing, warp: first.warp + second.warp + late }
    }

    #[inline(always)]
    fn allowed(&self, vehicle: VehicleId, &Warped { timing, warp }: &Warped) -> Verdict {
        if !DRIVERS {
            return Verdict::require(warp == 0.0, String::new).over_by(warp);
        }
        let Shift { shift_start, shift_end, max_duration, wages, .. } = self.windows.shift(vehicle);
        let end = larger(timing.finish, smaller(*shift_start, timing.latest) + timing.busy);
        let duration = timing.duration() + warp;
        let excess = warp
            + larger(shift_start - timing.latest, 0.0)
            + larger(end - shift_end, 0.0)
            + larger(duration - max_duration, 0.0);
        Verdict::require(excess == 0.0, String::new).over_by(excess).plus(wages.of(duration))
    }
}

impl<const DRIVERS: bool> RelaxedSummary for TimeWarp<DRIVERS> {
    fn usual_excess(&self) -> f64 {
        self.usual_visit
    }

    #[inline]
    fn excess_after(&self, vehicle: VehicleId, head: &Warped, stop: StopId) -> f64 {
        head.timing.finish - self.windows.of_stop(vehicle, stop).latest
    }

    #[inline]
    fn excess_before(&self, vehicle: VehicleId, stop: StopId, tail: &Warped) -> f64 {
        self.windows.of_stop(vehicle, stop).finish - tail.timing.latest
    }
}
