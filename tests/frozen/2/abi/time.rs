//! The time rules: `leg-time/1`, `stop-time/1` and `holds/1`.
//!
//! One plugin, the timekeeper, says when things happen. Others tell it what they need by these tables, which it finds
//! through [`PeersTable`](crate::PeersTable). Any thread may call their functions, several at once.

use abi_stable::StableAbi;

use crate::{Opaque, Route, Slice, SliceMut, StopId, Table, Text, VehicleId};

/// When a leg ends, given when it starts. Where several plugins time a leg, it ends at the latest of their times.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct LegTimeTable {
    /// No departure drives the leg in less time. Minus infinity says that the plugin leaves this leg alone.
    pub least_duration: unsafe extern "C" fn(this: Opaque, leg: &TimedLeg) -> f64,
    /// A later departure never arrives earlier. The time is minus infinity for a leg that the plugin leaves alone.
    pub arrival: unsafe extern "C" fn(this: Opaque, leg: &TimedLeg, departure: f64) -> Arrival,
}

impl Table for LegTimeTable {
    const NAME: &'static str = "leg-time/1";
}

/// One vehicle's way from one stop to the next.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct TimedLeg {
    /// Who drives it.
    pub vehicle: VehicleId,
    /// Where it starts.
    pub from: StopId,
    /// Where it ends.
    pub to: StopId,
    /// In the problem's unit of length.
    pub distance: f64,
    /// What it usually takes that vehicle, in the problem's unit of time.
    pub duration: f64,
}

/// The end of a leg for one departure, and for those soon after it.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct Arrival {
    /// When the leg ends. It is infinite if the leg can no longer be driven.
    pub time: f64,
    /// How much later it ends for each unit of time by which it starts later. That is 1 where the leg's duration is
    /// steady, and 0 where the vehicle would only wait, as for a ferry.
    pub slope: f64,
    /// The last departure for which the slope holds. It may be infinite. Just after it, the arrival may jump up.
    pub until: f64,
}

/// Time that a plugin adds at stops. That of several plugins adds up.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct StopTimeTable {
    /// Adds 0 or more to the time of each entry of the path, which is spent between its service and its departure. The
    /// end's is ignored. The route has no published values, and may have no stops or only part of a job.
    pub add_times: unsafe extern "C" fn(this: Opaque, route: &Route, times: SliceMut<f64>),
}

impl Table for StopTimeTable {
    const NAME: &'static str = "stop-time/1";
}

/// What may hold back a start for the sake of another route. Both lists are valid until the plugin is stopped.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct HoldsTable {
    pub lags: unsafe extern "C" fn(this: Opaque) -> Slice<Lag>,
    pub resources: unsafe extern "C" fn(this: Opaque) -> Slice<Resource>,
}

impl Table for HoldsTable {
    const NAME: &'static str = "holds/1";
}

/// Service at `second` starts at least `least` and at most `most` after service at `first`. Either may be negative or
/// infinite. The two stops differ, and neither is a depot or a station.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Lag {
    pub first: StopId,
    pub second: StopId,
    pub least: f64,
    pub most: f64,
    /// Not 0 if a plan must serve both stops or neither. Otherwise the lag holds only where it serves both.
    pub needs_both: u32,
}

/// At most `capacity` visits to these stops go on at once, each from the start of its service to its departure. A
/// route's start and its reloads are visits, and its end is not.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Resource {
    /// What a reason calls one unit of it, such as `dock`.
    pub name: Text,
    pub stops: Slice<StopId>,
    /// 1 or more.
    pub capacity: u32,
}
