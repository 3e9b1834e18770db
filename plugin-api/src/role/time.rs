//! The rules that change when things happen. The plugin that keeps time, which is `schedule`, follows them.

use crate::{Arrival, Route, StopId, TimedLeg};

/// Says when a leg ends, given when it starts: rush hour, a ferry, a bridge that opens.
///
/// A later departure must never arrive earlier. Where several plugins time a leg, it ends at the latest of their times.
pub trait LegTime: Send + Sync + 'static {
    /// Whether the rule times this leg at all. The other two methods are asked only about such legs.
    fn applies(&self, _leg: &TimedLeg) -> bool {
        true
    }

    /// The end of the leg for this departure, and how it changes for those soon after.
    fn arrival(&self, leg: &TimedLeg, departure: f64) -> Arrival;

    /// No departure drives the leg in less time. The default suits a rule that only ever slows a leg down.
    fn least_duration(&self, leg: &TimedLeg) -> f64 {
        leg.duration
    }
}

/// Adds time at stops: charging, cleaning between goods, unloading by weight. The times of several plugins add up.
pub trait StopTime: Send + Sync + 'static {
    /// Sets the time for each entry of the route's path. All start at 0, and none may be negative. The time is spent
    /// after the entry's service, before the vehicle leaves. The end's is ignored.
    ///
    /// The route has no published values. It may have no stops, or only part of a job.
    fn times(&self, route: &Route, times: &mut [f64]);
}

/// A time lag between the starts of service at two stops, which may be on different routes. The vehicle that is early
/// waits for the other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lag {
    /// The stop from whose start the lag counts.
    pub first: StopId,
    /// The other stop.
    pub second: StopId,
    /// The second starts at least this long after the first. It may be negative, or minus infinity.
    pub least: f64,
    /// The second starts at most this long after the first. It may be negative, or infinity.
    pub most: f64,
    /// Whether a plan must serve both stops or neither. Otherwise the lag holds only where it serves both.
    pub needs_both: bool,
}

impl Lag {
    /// A lag that holds where a plan serves both stops. They must differ, and neither may be a depot or a station.
    pub fn new(first: StopId, second: StopId, gap: std::ops::RangeInclusive<f64>) -> Self {
        Self { first, second, least: *gap.start(), most: *gap.end(), needs_both: false }
    }

    /// The same lag, for stops that a plan serves both or neither. Neither may be one of several alternatives.
    pub fn needing_both(self) -> Self {
        Self { needs_both: true, ..self }
    }
}

/// Something that vehicles queue for, such as a depot's docks. A visit to one of its stops takes up one unit of it from
/// the start of its service to its departure. A route's start and its reloads are visits, and its end is not.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resource {
    /// What a reason calls one unit of it, such as `dock`.
    pub name: String,
    /// Where it is used.
    pub stops: Vec<StopId>,
    /// How many visits may go on at once. It is 1 or more.
    pub capacity: u32,
}

impl Resource {
    /// So many units of that name, which these stops share.
    pub fn new(name: impl Into<String>, stops: impl IntoIterator<Item = StopId>, capacity: u32) -> Self {
        Self { name: name.into(), stops: stops.into_iter().collect(), capacity }
    }
}
