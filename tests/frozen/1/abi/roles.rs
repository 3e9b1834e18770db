//! The tables of validators, factors, publishers and hints. Any thread may call their functions,
//! several at once, unless a function says otherwise.

use abi_stable::StableAbi;

use crate::{Leg, Opaque, Route, Sink, Slice, SliceMut, Slot, StopId, Table, Text, ValueId, Verdict};

/// A function of a whole route. It is never asked about a route without stops.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct ValidatorTable {
    /// Not 0 if a call takes so long that it should come last and be remembered.
    pub slow: u32,
    pub judge: unsafe extern "C" fn(this: Opaque, route: &Route) -> Verdict,
    /// The same verdict, and the reason in words if it is not allowed.
    pub explain: unsafe extern "C" fn(this: Opaque, route: &Route, reason: Sink) -> Verdict,
}

impl Table for ValidatorTable {
    const NAME: &'static str = "validator/1";
}

/// A rule of the whole plan, kept up to date from the routes that come and go. A `tally` is used
/// by one thread at a time.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct PlanValidatorTable {
    /// Makes the tally of a plan without routes.
    pub open: unsafe extern "C" fn(this: Opaque) -> Opaque,
    pub close: unsafe extern "C" fn(tally: Opaque),
    /// A route with stops joins the plan, in a slot that the tally does not hold.
    pub add: unsafe extern "C" fn(tally: Opaque, slot: Slot, route: &Route),
    pub remove: unsafe extern "C" fn(tally: Opaque, slot: Slot),
    pub judge: unsafe extern "C" fn(tally: Opaque) -> Verdict,
    pub explain: unsafe extern "C" fn(tally: Opaque, reason: Sink) -> Verdict,
}

impl Table for PlanValidatorTable {
    const NAME: &'static str = "plan-validator/1";
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct FactorTable {
    pub exponent: unsafe extern "C" fn(this: Opaque) -> f64,
    /// Writes each candidate's factor, before the exponent.
    pub weigh: unsafe extern "C" fn(this: Opaque, choice: &Choice, factors: SliceMut<f64>),
}

impl Table for FactorTable {
    const NAME: &'static str = "factor/1";
}

/// An ant stands at the last entry before the end of `route`, and chooses its next stop.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Choice {
    pub route: Route,
    pub candidates: Slice<StopId>,
    pub host: Opaque,
    /// A subscribed value at a candidate, were it the next stop. Only during `weigh`, on its thread.
    pub peek: unsafe extern "C" fn(host: Opaque, candidate: StopId, value: ValueId) -> f64,
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct PublisherTable {
    /// The values' names, valid until the plugin is stopped.
    pub names: unsafe extern "C" fn(this: Opaque) -> Slice<Text>,
    /// Writes one run as long as the path for each name.
    pub publish: unsafe extern "C" fn(this: Opaque, route: &Route, values: SliceMut<f64>),
    pub events: unsafe extern "C" fn(this: Opaque, route: &Route, sink: EventSink),
}

impl Table for PublisherTable {
    const NAME: &'static str = "publisher/1";
}

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct EventSink {
    pub target: Opaque,
    pub push: unsafe extern "C" fn(target: Opaque, event: &Event),
}

/// Something timed between entries `after` and `after + 1` of a path.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Event {
    pub name: Text,
    /// Which of the vehicle's events of that name this is.
    pub index: u32,
    pub after: u32,
    pub start: f64,
    pub end: f64,
}

/// Advice for the search, which never changes what is allowed.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct HintsTable {
    /// Writes a key for each stop, by which to insert the largest first. False if there is no key
    /// of that index, counted from 0.
    pub order: unsafe extern "C" fn(this: Opaque, index: u32, keys: SliceMut<f64>) -> bool,
    /// Adds to each entry how much worse than its leg suggests it is to have that stop next to
    /// `stop`, in the unit of durations.
    pub remoteness: unsafe extern "C" fn(
        this: Opaque,
        stop: StopId,
        others: Slice<StopId>,
        legs: Slice<Leg>,
        remoteness: SliceMut<f64>,
    ),
    /// The stops of one set that must share a route, valid until the plugin is stopped. Empty if
    /// there is no set of that index, counted from 0.
    pub tie: unsafe extern "C" fn(this: Opaque, index: u32) -> Slice<StopId>,
}

impl Table for HintsTable {
    const NAME: &'static str = "hints/1";
}
