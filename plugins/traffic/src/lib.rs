//! Speeds that depend on the time of day.
//!
//! The model is Ichoua, Gendreau and Potvin's (2003). In a period in which the whole leg would take `D`, a vehicle
//! covers `1 / D` of it in each unit of time, and it changes speed in mid-leg when the period does. So a later
//! departure never arrives earlier.

#![forbid(unsafe_code)]

mod periods;
mod roads;
mod timeline;

use std::sync::Arc;

use myrmex_plugin_api::*;
use roads::Roads;
use timeline::Timeline;

/// The remoteness of two stops between which the road is always closed. The search needs a finite number.
const NO_ROAD: f64 = 1e15;

pub struct Traffic {
    timeline: Timeline,
    roads: Arc<Roads>,
}

impl Plugin for Traffic {
    const ABOUT: About = About::new("traffic", env!("CARGO_PKG_VERSION"), "Makes speeds depend on the time of day")
        .roles(&[Role::Time])
        .settings(&[
            Setting::new(
                "periods",
                "[]",
                "Tables of `from`, `to`, and `speed_factor` or `durations`, such as \
                 [{from = \"07:00\", to = \"09:00\", speed_factor = 0.5}]",
            ),
            Setting::new("classes", "\"road_class\"", "The name of the matrix that gives each leg's class of road"),
        ])
        .attributes(&[
            ("road_class", "Of a stop: the class of the road to each place"),
            ("duration_factor", "Of a vehicle: multiplies the durations of a period's matrix"),
        ]);

    fn start(setup: &mut Setup) -> Result<()> {
        let Some((timeline, speeds)) = periods::read(setup)? else { return Ok(()) };
        let roads = Arc::new(Roads::read(setup, &speeds)?);
        if roads.differ() {
            setup.add_hints(FastRoads(roads.clone()));
        }
        setup.add_leg_time(Traffic { timeline, roads });
        Ok(())
    }
}

impl LegTime for Traffic {
    #[inline]
    fn applies(&self, leg: &TimedLeg) -> bool {
        self.roads.connect(leg.from, leg.to)
    }

    #[inline]
    fn arrival(&self, leg: &TimedLeg, departure: f64) -> Arrival {
        self.timeline.arrival(departure, self.roads.durations(leg))
    }

    #[inline]
    fn least_duration(&self, leg: &TimedLeg) -> f64 {
        self.roads.least_duration(leg)
    }
}

/// Makes the search prefer neighbours that a fast road leads to.
struct FastRoads(Arc<Roads>);

impl Hints for FastRoads {
    fn remoteness(&self, stop: StopId, leg: Leg, other: StopId) -> f64 {
        if !self.0.connect(stop, other) {
            return 0.0;
        }
        let least = |from, to| self.0.least_for(from, to, leg.duration, || 1.0);
        let loss = smaller(least(stop, other), least(other, stop)) - leg.duration * self.0.best_pace();
        smaller(larger(loss, 0.0), NO_ROAD)
    }
}

export!(Traffic);
