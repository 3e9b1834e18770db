//! The arena's functions for routes.
//!
//! A plugin passes back the pointers that it was given, and slices that are valid for the call.

use myrmex_abi::{self as abi, Inspected, Opaque, Place, Slice, SliceMut, Status, Text};
use smallvec::SmallVec;

use super::Host;
use crate::problem::{StopId, VehicleId};
use crate::stack::{Evaluation, Factors, NO_PRICES, Piece, Query, Slot, Span, Store};

struct Bench<'s> {
    host: &'s Host<'s>,
    store: Store<'s>,
    factors: Option<Factors<'s>>,
    evaluations: Vec<Evaluation>,
    spans: Vec<Span>,
}

/// # Safety
/// `bench` must come from [`open`], and be used by this thread alone.
unsafe fn serve<'a, T>(bench: Opaque, fallback: T, service: impl FnOnce(&'a mut Bench<'a>) -> T) -> T {
    // SAFETY: the caller vouches for it.
    let bench = unsafe { &mut *bench.cast::<Bench>() };
    let host = bench.host;
    host.guard(fallback, || service(bench))
}

fn status(evaluation: &Evaluation) -> Status {
    match (evaluation.is_allowed(), evaluation.is_refused() || evaluation.validator_refusals > 0) {
        (true, _) => Status::ALLOWED,
        (_, true) => Status::REFUSED,
        _ => Status::INCOMPLETE,
    }
}

fn pieces(pieces: &[abi::Piece]) -> SmallVec<[Piece; 6]> {
    let piece = |&abi::Piece { slot, from, to }| match slot {
        Slot::NONE => Piece::Stop(StopId(from)),
        _ if from <= to => Piece::Forward(slot, from as usize..to as usize),
        _ => Piece::Reversed(slot, to as usize..from as usize),
    };
    pieces.iter().map(piece).collect()
}

pub(super) unsafe extern "C" fn open(host: Opaque) -> Opaque {
    // SAFETY: see the module.
    let host = unsafe { &*host.cast::<Host>() };
    let (store, factors) = (Store::new(host.stack), Factors::new(host.stack));
    Box::into_raw(Box::new(Bench { host, store, factors, evaluations: Vec::new(), spans: Vec::new() })).cast()
}

pub(super) unsafe extern "C" fn close(bench: Opaque) {
    // SAFETY: see the module.
    drop(unsafe { Box::from_raw(bench.cast::<Bench>()) });
}

pub(super) unsafe extern "C" fn build(bench: Opaque, vehicle: VehicleId, parts: Slice<abi::Piece>) -> Slot {
    // SAFETY: see the module.
    unsafe { serve(bench, Slot::NONE, |bench| bench.store.derive(vehicle, &pieces(parts.get()))) }
}

pub(super) unsafe extern "C" fn release(bench: Opaque, slot: Slot) {
    // SAFETY: see the module.
    unsafe { serve(bench, (), |bench| bench.store.release(slot)) }
}

pub(super) unsafe extern "C" fn insert(bench: Opaque, slot: Slot, place: u32, stop: StopId) {
    // SAFETY: see the module.
    unsafe { serve(bench, (), |bench| bench.store.insert(slot, place as usize, stop, None)) }
}

pub(super) unsafe extern "C" fn inspect(bench: Opaque, slot: Slot) -> Inspected {
    let nothing = Inspected { path: Slice::new(&[]), cost: 0.0, vehicle: VehicleId(0), status: Status::REFUSED };
    let inspect = |bench: &mut Bench| {
        let (stored, data) = (&bench.store[slot], &bench.store[slot].data);
        Inspected {
            path: Slice::new(&data.path),
            cost: stored.cost(),
            vehicle: data.vehicle,
            status: status(&stored.evaluation),
        }
    };
    // SAFETY: see the module.
    unsafe { serve(bench, nothing, inspect) }
}

pub(super) unsafe extern "C" fn trial(bench: Opaque, vehicle: VehicleId, parts: Slice<abi::Piece>) -> Status {
    // SAFETY: see the module.
    let parts = pieces(unsafe { parts.get() });
    let is_empty = |piece: &Piece| matches!(piece, Piece::Forward(_, entries) if entries.is_empty());
    if parts.iter().all(is_empty) {
        return Status::ALLOWED;
    }
    // SAFETY: see the module.
    unsafe { serve(bench, Status::REFUSED, |bench| status(&bench.store.trial(vehicle, &parts, 0))) }
}

pub(super) unsafe extern "C" fn next(bench: Opaque, slot: Slot, candidates: Slice<StopId>, statuses: SliceMut<Status>) {
    // SAFETY: see the module.
    unsafe {
        serve(bench, (), |bench| {
            bench.store.next(slot, candidates.get(), &mut bench.evaluations);
            statuses
                .get()
                .iter_mut()
                .zip(&bench.evaluations)
                .for_each(|(entry, evaluation)| *entry = status(evaluation));
        });
    }
}

pub(super) unsafe extern "C" fn weigh(bench: Opaque, slot: Slot, candidates: Slice<StopId>, sums: SliceMut<f64>) {
    // SAFETY: see the module.
    unsafe {
        serve(bench, (), |Bench { factors, store, .. }| {
            if let Some(factors) = factors {
                factors.add_logarithms(&store[slot].data, candidates.get(), sums.get());
            }
        });
    }
}

pub(super) unsafe extern "C" fn cheapest(bench: Opaque, stop: StopId, slots: Slice<Slot>, found: &mut Place) -> bool {
    let query = Query { stop, prices: NO_PRICES, bound: f64::INFINITY, skipped: &[], allows_unfinished: false };
    // SAFETY: see the module.
    let best = unsafe {
        serve(bench, None, |Bench { store, spans, .. }| {
            spans.clear();
            spans.extend(slots.get().iter().map(|&slot| store.span(slot)));
            store.cheapest(&query, spans)
        })
    };
    best.inspect(|best| *found = Place { slot: best.slot, after: best.place as u32, cost: best.cost }).is_some()
}

pub(super) unsafe extern "C" fn published(bench: Opaque, slot: Slot, name: Text) -> Slice<f64> {
    // SAFETY: see the module.
    let values = unsafe {
        serve(bench, None, |bench| {
            let index = bench.host.stack.value_names.iter().position(|known| known == name.get())?;
            let len = bench.store[slot].data.path.len();
            bench.store.published(slot).chunks(len).nth(index)
        })
    };
    Slice::new(values.unwrap_or_default())
}
