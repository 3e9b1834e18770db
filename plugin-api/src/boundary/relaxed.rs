//! `relaxed-filter/1` for a [`RelaxedEngine`].

use myrmex_abi::{self as abi, Opaque, RelaxedFilterTable, Slice, SliceMut, Span, StopId};

use super::filter::{self, Memory, borrow_places, keep_screened};
use super::hosted::Hosted;
use crate::engine::RelaxedEngine;

/// An engine, with the `this` of the filter that it stands for.
pub(super) struct RelaxedForm<E> {
    pub engine: E,
    pub strict: Opaque,
}

pub(super) const fn relaxed_table<E: RelaxedEngine>() -> RelaxedFilterTable {
    RelaxedFilterTable {
        strict: strict::<E>,
        usual_excess: usual_excess::<E>,
        open: open::<E>,
        close: filter::close::<E>,
        update: filter::update::<E>,
        screen: screen::<E>,
        places: places::<E>,
        trials: filter::trials::<E>,
    }
}

unsafe extern "C" fn strict<E>(this: Opaque) -> Opaque {
    // SAFETY: `this` came with this table.
    unsafe { Hosted::<RelaxedForm<E>>::get(this) }.0.strict
}

unsafe extern "C" fn usual_excess<E: RelaxedEngine>(this: Opaque) -> f64 {
    // SAFETY: `this` came with this table.
    let (form, link) = unsafe { Hosted::<RelaxedForm<E>>::get(this) };
    link.guard(1.0, || form.engine.usual_excess())
}

unsafe extern "C" fn open<E: RelaxedEngine>(this: Opaque) -> Opaque {
    // SAFETY: `this` came with this table, and memories are closed before the plugin is stopped.
    let (form, link) = unsafe { Hosted::<RelaxedForm<E>>::get(this) };
    Memory::open(&form.engine, link)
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
        unsafe { (&*memory.cast::<Memory<E>>(), prices.get(), spans.get()) };
    let screen = move |engine: &E, known: &E::Known, span: &mut Span| {
        engine.screen_at(known, stop, prices[span.slot.index()], max_penalty, span)
    };
    link.guard(0, || keep_screened(*engine, known, spans, screen))
}

unsafe extern "C" fn places<E: RelaxedEngine>(memory: Opaque, asked: &abi::Places, price: f64, costs: SliceMut<f64>) {
    // SAFETY: the memory came from this table's `open`, and the costs are valid for this call.
    let (Memory { engine, link, known }, costs) = unsafe { (&*memory.cast::<Memory<E>>(), costs.get()) };
    // SAFETY: the slices are valid for this call.
    let places = unsafe { borrow_places(link, asked) };
    link.guard((), || engine.places_at(&known[asked.slot.index()], &places, price, costs));
}
