//! The problem as plugins see it. All of it stays valid and unchanged until the plugin is stopped.

use abi_stable::StableAbi;

use crate::{Opaque, Sink, Slice, StopId, Text, VehicleId};

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Problem {
    /// The first `depots` stops are depots; each of the others belongs to one job.
    pub stops: Slice<Stop>,
    pub depots: u32,
    pub jobs: Slice<Job>,
    pub vehicles: Slice<Vehicle>,
    pub attributes: Slice<Attribute>,
    pub host: Opaque,
    /// Any thread.
    pub leg: unsafe extern "C" fn(host: Opaque, vehicle: VehicleId, from: StopId, to: StopId) -> Leg,
    /// Writes a time as the user would. Any thread.
    pub show_time: unsafe extern "C" fn(host: Opaque, time: f64, sink: Sink),
}

/// The travel from one stop to the next.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Leg {
    /// In the problem's unit of length.
    pub distance: f64,
    /// In the problem's unit of time.
    pub duration: f64,
}

/// Stands for no place, job or group.
pub const NO_INDEX: u32 = u32::MAX;

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Stop {
    pub id: Text,
    /// [`NO_INDEX`] for an open start or end.
    pub place: u32,
    /// [`NO_INDEX`] for a depot.
    pub job: u32,
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Job {
    pub stops: Slice<StopId>,
    /// Infinite for a job that must be served.
    pub prize: f64,
    pub priority: u32,
    /// Shared by alternatives, or [`NO_INDEX`].
    pub group: u32,
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Vehicle {
    pub id: Text,
    pub reloads: Slice<StopId>,
    pub fixed_cost: f64,
    pub rate: f64,
    /// `u32::MAX` for no limit.
    pub count: u32,
    pub start: StopId,
    pub end: StopId,
}

/// What an attribute has a row for.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope(pub u32);

impl Scope {
    pub const STOP: Self = Self(0);
    pub const VEHICLE: Self = Self(1);
    pub const PROBLEM: Self = Self(2);
}

/// A column. Row `i` runs from the end of row `i - 1` to its own end; rows past the last are empty.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Attribute {
    pub name: Text,
    pub scope: Scope,
    pub numbers: Slice<f64>,
    pub number_ends: Slice<u32>,
    pub text: Text,
    pub text_ends: Slice<u32>,
    pub file: Text,
    /// Counted from 1; 0 where there is none.
    pub lines: Slice<u32>,
}
