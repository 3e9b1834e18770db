//! `relaxed-filter/1`: a form of a filter in which a route may exceed the rule's limit, at a price.
//!
//! The search may use it in the filter's place, to cross from one allowed plan to another by way of plans that are not.

use abi_stable::StableAbi;

use crate::{FilterTable, Opaque, Places, Slice, SliceMut, Span, StopId, Table};

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct RelaxedFilterTable {
    /// Its `update` and `trials` allow a route that exceeds the limit, and give the excess as the verdict's `over`.
    /// With no excess, the verdict is the strict filter's. The two functions below take the place of its `screen` and
    /// `places`. It is order-free exactly if the strict filter is.
    pub filter: FilterTable,
    /// The `this` of the plugin's `filter/1` that it stands for. Any thread.
    pub strict: unsafe extern "C" fn(this: Opaque) -> Opaque,
    /// About how much excess one stop too many causes. It is more than 0. Any thread.
    pub usual_excess: unsafe extern "C" fn(this: Opaque) -> f64,
    /// As [`FilterTable::screen`]. `prices` has, by slot, what a unit of that route's excess costs. A place may be
    /// dropped if the stop would add more than `max_penalty` to the cost of the excess.
    pub screen: unsafe extern "C" fn(
        memory: Opaque,
        stop: StopId,
        prices: Slice<f64>,
        max_penalty: f64,
        spans: SliceMut<Span>,
    ) -> usize,
    /// As [`FilterTable::places`], where each unit of the route's excess costs `price`.
    pub places: unsafe extern "C" fn(memory: Opaque, places: &Places, price: f64, costs: SliceMut<f64>),
}

impl Table for RelaxedFilterTable {
    const NAME: &'static str = "relaxed-filter/1";
}
