//! `relaxed-filter/1` for a [`RelaxedEngine`].

use myrmex_abi::{self as abi, Opaque, Prices, RelaxedFilterTable, Slice, SliceMut, Span, Step, StopId};

use super::filter::{Memory, borrow_places, filter_table, keep_screened};
use super::hosted::Hosted;
use crate::engine::{Change, Engine, Part, Places, RelaxedEngine};
use crate::{Leg, Route, Verdict};

/// An engine, with the `this` of the filter that it stands for.
pub(super) struct StandIn<E> {
    pub engine: E,
    pub strict: Opaque,
}

// SAFETY: the pointer is only handed back to the host, and the engine may be sent.
unsafe impl<E: Send> Send for StandIn<E> {}
// SAFETY: the pointer never changes, and the engine may be shared.
unsafe impl<E: Sync> Sync for StandIn<E> {}

impl<E: Engine> Engine for StandIn<E> {
    type Known = E::Known;

    fn judge(&self, route: &Route) -> Verdict {
        self.engine.judge(route)
    }

    #[inline]
    fn update(&self, known: &mut E::Known, source: Option<&E::Known>, change: &Change) -> Verdict {
        self.engine.update(known, source, change)
    }

    fn screen(&self, _: &E::Known, _: StopId, _: Prices, _: &mut Span) -> bool {
        true
    }

    fn places(&self, _: &E::Known, _: &Places, _: &mut [f64]) {}

    #[inline]
    fn trial(&self, head: &Part<E::Known>, steps: &[Step], exit: Leg, tail: &Part<E::Known>) -> Verdict {
        self.engine.trial(head, steps, exit, tail)
    }
}

pub(super) const fn relaxed_table<E: RelaxedEngine>(flags: u32) -> RelaxedFilterTable {
    RelaxedFilterTable {
        filter: filter_table::<StandIn<E>>(flags),
        strict: strict::<E>,
        usual_excess: usual_excess::<E>,
        screen: screen::<E>,
        places: places::<E>,
    }
}

unsafe extern "C" fn strict<E>(this: Opaque) -> Opaque {
    // SAFETY: `this` came with this table.
    unsafe { Hosted::<StandIn<E>>::get(this) }.0.strict
}

unsafe extern "C" fn usual_excess<E: RelaxedEngine>(this: Opaque) -> f64 {
    // SAFETY: `this` came with this table.
    let (stand_in, link) = unsafe { Hosted::<StandIn<E>>::get(this) };
    link.guard(1.0, || stand_in.engine.usual_excess())
}

unsafe extern "C" fn screen<E: RelaxedEngine>(
    memory: Opaque,
    stop: StopId,
    prices: Slice<f64>,
    max_penalty: f64,
    spans: SliceMut<Span>,
) -> usize {
    // SAFETY: the memory came from this table's `open`, and the slices are valid for this call.
    let (Memory { engine, link, known }, prices, spans) =
        unsafe { (&*memory.cast::<Memory<StandIn<E>>>(), prices.get(), spans.get()) };
    let screen = move |engine: &E, known: &E::Known, span: &mut Span| {
        engine.screen_at(known, stop, prices[span.slot.index()], max_penalty, span)
    };
    link.guard(0, || keep_screened(&engine.engine, known, spans, screen))
}

unsafe extern "C" fn places<E: RelaxedEngine>(memory: Opaque, asked: &abi::Places, price: f64, costs: SliceMut<f64>) {
    // SAFETY: the memory came from this table's `open`, and the costs are valid for this call.
    let (Memory { engine, link, known }, costs) = unsafe { (&*memory.cast::<Memory<StandIn<E>>>(), costs.get()) };
    // SAFETY: the slices are valid for this call.
    let places = unsafe { borrow_places(link, asked) };
    link.guard((), || engine.engine.places_at(&known[asked.slot.index()], &places, price, costs));
}
