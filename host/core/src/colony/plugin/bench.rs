//! The arena's functions for routes. Each checks the colony's indices before it passes them to the store.

use myrmex_abi::{self as abi, Inspected, Opaque, Place, Slice, SliceMut, Status, Text};
use smallvec::SmallVec;

use super::Host;
use super::checks::{self, Checked};
use crate::problem::{StopId, VehicleId};
use crate::stack::{Evaluation, Factors, NO_PRICES, Piece, Query, Slot, Span, Store, StoredRoute};

/// The routes of one of the colony's threads.
struct Bench<'s> {
    host: &'s Host<'s>,
    store: Store<'s>,
    /// For each slot, whether the colony has built a route there and not yet released it.
    is_held: Vec<bool>,
    factors: Option<Factors<'s>>,
    evaluations: Vec<Evaluation>,
    spans: Vec<Span>,
}

/// Runs a service on a bench, under [`Host::guard`].
///
/// # Safety
/// `bench` must come from [`open`], be still open, and be used by this thread alone.
unsafe fn serve<'a, T>(bench: Opaque, fallback: T, service: impl FnOnce(&mut Bench<'a>) -> Checked<T>) -> T {
    // SAFETY: `bench` points to the `Bench` that `open` boxed, and no other thread is using it.
    let bench = unsafe { &mut *bench.cast::<Bench>() };
    let host = bench.host;
    host.guard(fallback, || service(bench))
}

fn status(evaluation: &Evaluation) -> Status {
    if evaluation.is_allowed() {
        Status::ALLOWED
    } else if evaluation.is_refused() || evaluation.validator_refusals > 0 {
        Status::REFUSED
    } else {
        Status::INCOMPLETE
    }
}

impl<'s> Bench<'s> {
    /// The route in a slot that the colony holds.
    #[inline]
    fn route(&self, slot: Slot) -> Checked<&StoredRoute<'s>> {
        match self.is_held.get(slot.index()) {
            Some(true) => Ok(&self.store[slot]),
            _ => Err(checks::unknown("the route in slot", slot.0)),
        }
    }

    #[inline]
    fn piece(&self, abi::Piece { slot, from, to }: abi::Piece) -> Checked<Piece> {
        if slot == Slot::NONE {
            checks::stop(self.host.stack.problem(), StopId(from))?;
            return Ok(Piece::Stop(StopId(from)));
        }
        let len = self.route(slot)?.data.path.len();
        let entries = from.min(to) as usize..from.max(to) as usize;
        let is_valid = if entries.is_empty() { entries.end <= len } else { entries.start > 0 && entries.end < len };
        if !is_valid {
            return Err(format!("asked the host for entries {entries:?} of a route whose stops are 1..{}", len - 1));
        }
        Ok(if from <= to { Piece::Forward(slot, entries) } else { Piece::Reversed(slot, entries) })
    }

    fn pieces(&self, pieces: &[abi::Piece]) -> Checked<SmallVec<[Piece; 6]>> {
        let mut checked = SmallVec::with_capacity(pieces.len());
        for &piece in pieces {
            checked.push(self.piece(piece)?);
        }
        Ok(checked)
    }

    fn build(&mut self, vehicle: VehicleId, pieces: &[abi::Piece]) -> Checked<Slot> {
        checks::vehicle(self.host.stack.problem(), vehicle)?;
        let pieces = self.pieces(pieces)?;
        let slot = self.store.derive(vehicle, &pieces);
        if slot.index() >= self.is_held.len() {
            self.is_held.resize(slot.index() + 1, false);
        }
        self.is_held[slot.index()] = true;
        Ok(slot)
    }

    fn release(&mut self, slot: Slot) -> Checked<()> {
        self.route(slot)?;
        self.is_held[slot.index()] = false;
        self.store.release(slot);
        Ok(())
    }

    fn insert(&mut self, slot: Slot, place: u32, stop: StopId) -> Checked<()> {
        checks::stop(self.host.stack.problem(), stop)?;
        let places = self.route(slot)?.data.path.len() - 1;
        if place as usize >= places {
            return Err(checks::unknown("insertion place", place));
        }
        self.store.insert(slot, place as usize, stop, None);
        Ok(())
    }

    fn inspect(&self, slot: Slot) -> Checked<Inspected> {
        let stored = self.route(slot)?;
        Ok(Inspected {
            path: Slice::new(&stored.data.path),
            cost: stored.cost(),
            vehicle: stored.data.vehicle,
            status: status(&stored.evaluation),
        })
    }

    fn trial(&mut self, vehicle: VehicleId, pieces: &[abi::Piece]) -> Checked<Status> {
        checks::vehicle(self.host.stack.problem(), vehicle)?;
        let pieces = self.pieces(pieces)?;
        // No rule is ever asked about a route without stops.
        if pieces.iter().all(|piece| matches!(piece, Piece::Forward(_, entries) if entries.is_empty())) {
            return Ok(Status::ALLOWED);
        }
        Ok(status(&self.store.trial(vehicle, &pieces, 0)))
    }

    fn next(&mut self, slot: Slot, candidates: &[StopId], statuses: &mut [Status]) -> Checked<()> {
        self.route(slot)?;
        checks::batch(self.host.stack.problem(), candidates, statuses)?;
        self.store.next(slot, candidates, &mut self.evaluations);
        for (answer, evaluation) in statuses.iter_mut().zip(&self.evaluations) {
            *answer = status(evaluation);
        }
        Ok(())
    }

    fn weigh(&mut self, slot: Slot, candidates: &[StopId], sums: &mut [f64]) -> Checked<()> {
        self.route(slot)?;
        checks::batch(self.host.stack.problem(), candidates, sums)?;
        if let Some(factors) = &mut self.factors {
            factors.add_logarithms(&self.store[slot].data, candidates, sums);
        }
        Ok(())
    }

    fn cheapest(&mut self, stop: StopId, slots: &[Slot]) -> Checked<Option<Place>> {
        checks::stop(self.host.stack.problem(), stop)?;
        self.spans.clear();
        for &slot in slots {
            self.route(slot)?;
            self.spans.push(self.store.span(slot));
        }
        let query = Query { stop, prices: NO_PRICES, bound: f64::INFINITY, skipped: &[], allows_unfinished: false };
        let best = self.store.cheapest(&query, &mut self.spans);
        Ok(best.map(|best| Place { slot: best.slot, after: best.place as u32, cost: best.cost }))
    }

    fn published(&mut self, slot: Slot, name: &str) -> Checked<&[f64]> {
        let len = self.route(slot)?.data.path.len();
        let Some(index) = self.host.stack.value_names.iter().position(|known| known == name) else { return Ok(&[]) };
        Ok(&self.store.published(slot)[index * len..][..len])
    }
}

pub(super) unsafe extern "C" fn open(host: Opaque) -> Opaque {
    // SAFETY: `host` is the arena's `Host`, which outlives the colony's run and so every use of the bench.
    let host = unsafe { &*host.cast::<Host>() };
    let bench = Bench {
        host,
        store: Store::new(host.stack),
        is_held: Vec::new(),
        factors: Factors::new(host.stack),
        evaluations: Vec::new(),
        spans: Vec::new(),
    };
    Box::into_raw(Box::new(bench)).cast()
}

pub(super) unsafe extern "C" fn close(bench: Opaque) {
    // SAFETY: `bench` is the box that `open` made, and this is the last call with it.
    drop(unsafe { Box::from_raw(bench.cast::<Bench>()) });
}

pub(super) unsafe extern "C" fn build(bench: Opaque, vehicle: VehicleId, pieces: Slice<abi::Piece>) -> Slot {
    // SAFETY: one thread at a time uses an open bench, and the pieces are valid for this call.
    unsafe { serve(bench, Slot::NONE, |bench| bench.build(vehicle, pieces.get())) }
}

pub(super) unsafe extern "C" fn release(bench: Opaque, slot: Slot) {
    // SAFETY: one thread at a time uses an open bench.
    unsafe { serve(bench, (), |bench| bench.release(slot)) }
}

pub(super) unsafe extern "C" fn insert(bench: Opaque, slot: Slot, place: u32, stop: StopId) {
    // SAFETY: one thread at a time uses an open bench.
    unsafe { serve(bench, (), |bench| bench.insert(slot, place, stop)) }
}

pub(super) unsafe extern "C" fn inspect(bench: Opaque, slot: Slot) -> Inspected {
    let nothing = Inspected { path: Slice::new(&[]), cost: 0.0, vehicle: VehicleId(0), status: Status::REFUSED };
    // SAFETY: one thread at a time uses an open bench.
    unsafe { serve(bench, nothing, |bench| bench.inspect(slot)) }
}

pub(super) unsafe extern "C" fn trial(bench: Opaque, vehicle: VehicleId, pieces: Slice<abi::Piece>) -> Status {
    // SAFETY: one thread at a time uses an open bench, and the pieces are valid for this call.
    unsafe { serve(bench, Status::REFUSED, |bench| bench.trial(vehicle, pieces.get())) }
}

pub(super) unsafe extern "C" fn next(bench: Opaque, slot: Slot, candidates: Slice<StopId>, statuses: SliceMut<Status>) {
    // SAFETY: one thread at a time uses an open bench, and the colony lends both slices for this call.
    unsafe { serve(bench, (), |bench| bench.next(slot, candidates.get(), statuses.get())) }
}

pub(super) unsafe extern "C" fn weigh(bench: Opaque, slot: Slot, candidates: Slice<StopId>, sums: SliceMut<f64>) {
    // SAFETY: one thread at a time uses an open bench, and the colony lends both slices for this call.
    unsafe { serve(bench, (), |bench| bench.weigh(slot, candidates.get(), sums.get())) }
}

pub(super) unsafe extern "C" fn cheapest(bench: Opaque, stop: StopId, slots: Slice<Slot>, found: &mut Place) -> bool {
    // SAFETY: one thread at a time uses an open bench, and the slots are valid for this call.
    let best = unsafe { serve(bench, None, |bench| bench.cheapest(stop, slots.get())) };
    let Some(best) = best else { return false };
    *found = best;
    true
}

pub(super) unsafe extern "C" fn published(bench: Opaque, slot: Slot, name: Text) -> Slice<f64> {
    // SAFETY: one thread at a time uses an open bench, and the name is valid for this call.
    unsafe { serve(bench, Slice::new(&[]), |bench| bench.published(slot, name.get()).map(Slice::new)) }
}
