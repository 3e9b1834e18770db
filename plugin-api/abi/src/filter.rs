//! `filter/1`: a rule that remembers routes, and so answers questions about changes to them quickly.
//!
//! The host keeps routes in slots, and changes a plan by filling new slots while the old ones stay
//! as they are. So a change is undone by going back to the old slots, without a call.

use abi_stable::StableAbi;

use crate::{Leg, Opaque, Prices, Route, Slice, SliceMut, Slot, StopId, Table, ValidatorTable, VehicleId, Verdict};

/// A `memory` is used by one thread at a time; several memories are used at once.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct FilterTable {
    /// The whole-route function, with which every other answer agrees.
    pub whole: ValidatorTable,
    /// A sum of the flags on this type.
    pub flags: u32,
    /// Makes an empty memory. Any thread.
    pub open: unsafe extern "C" fn(this: Opaque) -> Opaque,
    pub close: unsafe extern "C" fn(memory: Opaque),
    /// A slot has a new route.
    pub update: unsafe extern "C" fn(memory: Opaque, change: &Change) -> Verdict,
    /// Narrows the spans in which `stop` may go, moves those that are left to the front in their
    /// order, and returns their number.
    pub screen: unsafe extern "C" fn(memory: Opaque, stop: StopId, prices: Prices, spans: SliceMut<Span>) -> usize,
    /// Adds to each place's cost the price of the route with the stop in that place.
    pub places: unsafe extern "C" fn(memory: Opaque, places: &Places, costs: SliceMut<f64>),
    /// Writes a verdict for each of the middles.
    pub trials: unsafe extern "C" fn(memory: Opaque, trials: &Trials, verdicts: SliceMut<Verdict>),
}

impl FilterTable {
    /// The order of stops does not matter: `screen` adds the price to [`Span::cost`], and `places`
    /// has nothing to add.
    pub const ORDER_FREE: u32 = 1;
    /// It only saves asking another rule of its plugin, which refuses all that it does.
    pub const ADVISORY: u32 = 2;
    /// Its exact answers are slow, so it is best asked last. With a [`Places::bound`] of minus infinity, `places` adds
    /// a quick lower bound to every finite cost, or a low estimate. A host that does not know this flag loses only
    /// time.
    pub const BOUNDING: u32 = 4;
}

impl Table for FilterTable {
    const NAME: &'static str = "filter/1";
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Change {
    pub slot: Slot,
    /// A slot, perhaps the same, that held a route of the same vehicle with the same first `head`
    /// and last `tail` entries of its path; or [`Slot::NONE`], and both are 0. They overlap in
    /// neither route.
    pub source: Slot,
    pub head: u32,
    pub tail: u32,
    pub route: Route,
}

/// Places `from..to` of a route. Place `i` is between entries `i` and `i + 1` of the path.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Span {
    pub slot: Slot,
    pub from: u32,
    pub to: u32,
    pub cost: f64,
}

/// One stop, and a run of places for it in one route.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Places {
    pub slot: Slot,
    pub stop: StopId,
    /// The first place.
    pub from: u32,
    /// Not 0 if only the cheapest place matters: each place may lower the bound for the next.
    pub only_best: u32,
    /// A place that costs this much already need not be looked at.
    pub bound: f64,
    pub prices: Prices,
    pub route: Route,
    /// For each place, the legs to the stop and on from it.
    pub distances_in: Slice<f64>,
    pub durations_in: Slice<f64>,
    pub distances_out: Slice<f64>,
    pub durations_out: Slice<f64>,
}

/// Routes that do not exist yet: the head of a known route, one of several middles, and the tail
/// of a known route. Both known routes have this vehicle.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Trials {
    pub vehicle: VehicleId,
    pub head: Part,
    pub tail: Part,
    pub middles: Slice<Middle>,
    pub steps: Slice<Step>,
}

/// The first or last `len` entries of a known route's path: at least the start or the end.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Part {
    pub slot: Slot,
    pub len: u32,
    pub route: Route,
}

/// Steps `from..to` of [`Trials::steps`], and the leg on to the tail.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Middle {
    pub from: u32,
    pub to: u32,
    pub exit: Leg,
}

/// A leg and the stop that it leads to.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Step {
    pub leg: Leg,
    pub stop: StopId,
}
