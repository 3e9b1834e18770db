//! `colony/1`: a plugin runs the search, with the host's routes, pheromone and stack as services.
//!
//! The host checks every index. A wrong one fails the run, and the call returns nothing of use.

use abi_stable::StableAbi;

use crate::{Opaque, Sink, Slice, SliceMut, Slot, Status, StopId, Table, Text, VehicleId};

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct ColonyTable {
    /// Searches until the budget is spent. False, with the reason, if it cannot handle the problem.
    pub run: unsafe extern "C" fn(this: Opaque, arena: &Arena, reason: Sink) -> bool,
}

impl Table for ColonyTable {
    const NAME: &'static str = "colony/1";
}

/// One run. All of it is valid until `run` returns. Any thread may call the functions that take
/// `host`; a `matrix` or a `bench` is used by one thread at a time.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Arena {
    pub host: Opaque,
    pub seed: u64,
    pub threads: u32,
    /// Not 0 if fewer vehicles rank before cost.
    pub fewest_vehicles: u32,
    /// Not 0 if the run has a budget of iterations, and so must repeat by seed.
    pub repeats: u32,
    pub kinds: Slice<Kind>,
    /// The user's first plan, if the stack allows its routes.
    pub initial: Slice<PlanRoute>,

    /// Tells the host how far the search is, and returns the share of the budget that is spent.
    pub progress: unsafe extern "C" fn(host: Opaque, iterations: u64, ants: u64) -> f64,
    /// Checks and ranks a plan. The best one is the run's result. False if it is not allowed.
    pub submit: unsafe extern "C" fn(host: Opaque, routes: Slice<PlanRoute>, rank: &mut Rank) -> bool,
    /// Nearest first. A depot has none, and is none.
    pub neighbours: unsafe extern "C" fn(host: Opaque, stop: StopId) -> Slice<StopId>,
    /// A leg's cost at the vehicle's rate.
    pub cost: unsafe extern "C" fn(host: Opaque, vehicle: VehicleId, from: StopId, to: StopId) -> f64,

    pub open_matrix: unsafe extern "C" fn(host: Opaque, level: f64) -> Opaque,
    pub close_matrix: unsafe extern "C" fn(matrix: Opaque),
    pub read_trails: unsafe extern "C" fn(matrix: Opaque, from: StopId, to: Slice<StopId>, trails: SliceMut<f64>),
    /// Moves a trail a share of the way to the target.
    pub blend_trail: unsafe extern "C" fn(matrix: Opaque, from: StopId, to: StopId, share: f64, target: f64),

    /// Room for routes, each in a slot with the stack's verdict.
    pub open_bench: unsafe extern "C" fn(host: Opaque) -> Opaque,
    pub close_bench: unsafe extern "C" fn(bench: Opaque),
    pub build: unsafe extern "C" fn(bench: Opaque, vehicle: VehicleId, pieces: Slice<Piece>) -> Slot,
    pub release: unsafe extern "C" fn(bench: Opaque, slot: Slot),
    /// Puts a stop after entry `place` of the path.
    pub insert: unsafe extern "C" fn(bench: Opaque, slot: Slot, place: u32, stop: StopId),
    /// Its path is valid until the bench is next changed.
    pub inspect: unsafe extern "C" fn(bench: Opaque, slot: Slot) -> Inspected,
    /// What the whole stack would say of a route.
    pub trial: unsafe extern "C" fn(bench: Opaque, vehicle: VehicleId, pieces: Slice<Piece>) -> Status,
    /// What the filters would say of each candidate as the route's last stop.
    pub next: unsafe extern "C" fn(bench: Opaque, slot: Slot, candidates: Slice<StopId>, statuses: SliceMut<Status>),
    /// Adds the logarithm of each candidate's factors, each to its exponent.
    pub weigh: unsafe extern "C" fn(bench: Opaque, slot: Slot, candidates: Slice<StopId>, sums: SliceMut<f64>),
    /// The cheapest place on these routes that is not refused. False if there is none.
    pub cheapest: unsafe extern "C" fn(bench: Opaque, stop: StopId, slots: Slice<Slot>, found: &mut Place) -> bool,
    /// A published value at each entry of the path; nothing if no plugin publishes it. Valid until the next call.
    pub published: unsafe extern "C" fn(bench: Opaque, slot: Slot, name: Text) -> Slice<f64>,
}

/// Vehicles that the stack cannot tell apart.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Kind {
    /// The one that stands for all of them.
    pub vehicle: VehicleId,
    /// `u32::MAX` for no limit.
    pub count: u32,
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct PlanRoute {
    pub vehicle: VehicleId,
    /// Without the start and the end.
    pub stops: Slice<StopId>,
}

/// Where an allowed plan stands.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Rank {
    /// With the plugins' costs and the prizes that it misses.
    pub cost: f64,
    /// The sum of the priorities of the jobs that it does not serve.
    pub priority_missed: u64,
    /// Required stops that it does not serve.
    pub left_out: u32,
    /// Its routes that have stops.
    pub vehicles: u32,
}

/// Entries `from..to` of a route's path, backwards if `from > to`; without a slot, the stop `from`.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Piece {
    pub slot: Slot,
    pub from: u32,
    pub to: u32,
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Inspected {
    pub path: Slice<StopId>,
    /// Travel, the vehicle and the plugins' costs.
    pub cost: f64,
    pub vehicle: VehicleId,
    pub status: Status,
}

/// Where a stop could go.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Place {
    /// The route.
    pub slot: Slot,
    /// The entry of its path that the stop would come after.
    pub after: u32,
    /// What the stop would add.
    pub cost: f64,
}
