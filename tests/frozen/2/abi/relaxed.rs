//! `relaxed-filter/1`: a form of a filter in which a route may exceed the rule's limit, at a price.
//!
//! The search may use it in the filter's place, to cross from one allowed plan to another by way of plans that are not.

use abi_stable::StableAbi;

use crate::{Change, Opaque, Places, Slice, SliceMut, Span, Status, StopId, Table, Trials, Verdict};

/// It is asked as the [`FilterTable`](crate::FilterTable) that it stands for would be, and that table's flags hold for
/// it too. Its verdicts allow a route that exceeds the limit, and give the [excess](Verdict::excess). With no excess, a
/// verdict is the strict filter's.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct RelaxedFilterTable {
    /// The `this` of the plugin's `filter/1` that it stands for. Any thread.
    pub strict: unsafe extern "C" fn(this: Opaque) -> Opaque,
    /// About how much excess one stop too many causes. It is more than 0. Any thread.
    pub usual_excess: unsafe extern "C" fn(this: Opaque) -> f64,
    /// Makes an empty memory. Any thread.
    pub open: unsafe extern "C" fn(this: Opaque) -> Opaque,
    pub close: unsafe extern "C" fn(memory: Opaque),
    /// A slot has a new route. The verdict's cost leaves out the price of the excess.
    pub update: unsafe extern "C" fn(memory: Opaque, change: &Change) -> Verdict,
    /// As a filter's `screen`. `prices` has, by slot, what a unit of that route's excess costs. A place may be
    /// dropped if the stop would add more than `max_penalty` to the cost of the excess.
    pub screen: unsafe extern "C" fn(
        memory: Opaque,
        stop: StopId,
        prices: Slice<f64>,
        max_penalty: f64,
        spans: SliceMut<Span>,
    ) -> usize,
    /// As a filter's `places`, where each unit of the route's excess costs `price`.
    pub places: unsafe extern "C" fn(memory: Opaque, places: &Places, price: f64, costs: SliceMut<f64>),
    /// Writes a verdict for each of the middles, as `update` would give it.
    pub trials: unsafe extern "C" fn(memory: Opaque, trials: &Trials, verdicts: SliceMut<Verdict>),
}

impl Table for RelaxedFilterTable {
    const NAME: &'static str = "relaxed-filter/1";
}

impl Verdict {
    /// How far the route exceeds the limit, if this is a relaxed filter's verdict.
    #[inline]
    pub fn excess(self) -> f64 {
        if self.status == Status::ALLOWED { self.over } else { 0.0 }
    }
}
