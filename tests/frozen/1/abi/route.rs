//! Routes, and verdicts on them.

use abi_stable::StableAbi;

use crate::{Slice, StopId, VehicleId};

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Route {
    pub vehicle: VehicleId,
    /// With the start and the end.
    pub path: Slice<StopId>,
    /// One for each leg.
    pub distances: Slice<f64>,
    pub durations: Slice<f64>,
    /// Published values, one run as long as `path` for each [`ValueId`](crate::ValueId). Filled
    /// in for those that the callee subscribes to, and never for a filter.
    pub values: Slice<f64>,
}

#[repr(transparent)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Status(pub u32);

impl Status {
    pub const ALLOWED: Self = Self(0);
    /// Not allowed, but more stops may mend it.
    pub const INCOMPLETE: Self = Self(1);
    pub const REFUSED: Self = Self(2);
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    /// What the route or plan costs on top of its travel.
    pub cost: f64,
    /// How far it is from being allowed, in the rule's own unit; 0 if the rule cannot say.
    pub over: f64,
    pub status: Status,
}

impl Verdict {
    pub const ALLOWED: Self = Self { cost: 0.0, over: 0.0, status: Status::ALLOWED };
    pub const REFUSED: Self = Self { cost: 0.0, over: 0.0, status: Status::REFUSED };
}

/// What the search charges for a verdict that is not allowed.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct Prices {
    /// For being incomplete, and again for each unit of `over`.
    pub incomplete: f64,
}

impl Prices {
    /// The verdict's cost and its price, which is infinite for a refusal.
    #[inline]
    pub fn of(self, verdict: Verdict) -> f64 {
        match verdict.status {
            Status::ALLOWED => verdict.cost,
            Status::INCOMPLETE => verdict.cost + self.incomplete * (1.0 + verdict.over),

            _ => f64::INFINITY,
        }
    }
}
