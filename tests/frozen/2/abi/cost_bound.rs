//! `cost-bound/1`: how little a validator can charge for a route once stops are inserted in it.

use abi_stable::StableAbi;

use crate::{Leg, Opaque, Route, Slice, SliceMut, Table};

/// A lower bound on the cost of one `validator/1`, the plugin's one with the same `this`, which has no other bound.
/// Any thread may call it, several at once.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct CostBoundTable {
    /// Writes a number for each detour. The validator refuses the longer route, or charges at least that much for it.
    pub least_costs: unsafe extern "C" fn(this: Opaque, detours: &Detours, costs: SliceMut<f64>),
}

impl Table for CostBoundTable {
    const NAME: &'static str = "cost-bound/1";
}

/// Several ways to insert the same stops in one route. Both routes have stops and published values.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Detours {
    pub route: Route,
    /// The route of the same vehicle that serves only the new stops, in their order. None of them is a reload.
    pub alone: Route,
    /// For each detour, the entry of the route's path that each new stop comes after. A detour's places never fall.
    pub places: Slice<u32>,
    /// For each detour, what it adds to the sum of the route's legs.
    pub added: Slice<Leg>,
}
