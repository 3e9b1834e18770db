//! The routes that the host keeps for a colony, behind safe methods.
//!
//! The calls are sound because a bench borrows the arena, and because the host checks every index.

use std::ops::Range;

use myrmex_abi::{self as abi, Opaque, Slice, SliceMut, Slot, Status, Text};

use crate::{StopId, VehicleId};

/// Part of a new route, between its vehicle's start and end.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Piece(abi::Piece);

impl Piece {
    /// One stop, or a depot to reload at.
    pub fn stop(stop: StopId) -> Self {
        Self(abi::Piece { slot: Slot::NONE, from: stop.0, to: 0 })
    }

    /// Entries of a route's path, neither its start nor its end.
    pub fn of(slot: Slot, entries: Range<usize>) -> Self {
        Self(abi::Piece { slot, from: entries.start as u32, to: entries.end.max(entries.start) as u32 })
    }

    /// The same entries, last first.
    pub fn reversed(slot: Slot, entries: Range<usize>) -> Self {
        let Self(abi::Piece { from, to, .. }) = Self::of(slot, entries);
        Self(abi::Piece { slot, from: to, to: from })
    }
}

/// A route on a [`Bench`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Built<'a> {
    /// Who drives it.
    pub vehicle: VehicleId,
    /// With the start and the end.
    pub path: &'a [StopId],
    /// Travel, the vehicle and the plugins' costs; 0 without stops.
    pub cost: f64,
    /// Whether the whole stack allows it.
    pub is_allowed: bool,
}

/// Where a stop could go.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Insertion {
    /// The route.
    pub slot: Slot,
    /// The entry of its path that the stop would come after.
    pub after: usize,
    /// What the stop would add.
    pub cost: f64,
}

/// Routes that the host keeps, each in a slot with the stack's verdict.
pub struct Bench<'a> {
    raw: &'a abi::Arena,
    bench: Opaque,
    statuses: Vec<Status>,
}

// SAFETY: the ABI lets a bench move between threads.
unsafe impl Send for Bench<'_> {}

fn raw(pieces: &[Piece]) -> Slice<abi::Piece> {
    // SAFETY: a piece is transparent.
    Slice::new(unsafe { std::slice::from_raw_parts(pieces.as_ptr().cast(), pieces.len()) })
}

impl<'a> Bench<'a> {
    pub(super) fn open(raw: &'a abi::Arena) -> Self {
        // SAFETY: see the module.
        Self { raw, bench: unsafe { (raw.open_bench)(raw.host) }, statuses: Vec::new() }
    }

    /// A new route. Those that its pieces come from stay as they are.
    pub fn build(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> Slot {
        // SAFETY: see the module.
        unsafe { (self.raw.build)(self.bench, vehicle, raw(pieces)) }
    }

    /// Frees a route's slot for another.
    pub fn release(&mut self, slot: Slot) {
        // SAFETY: see the module.
        unsafe { (self.raw.release)(self.bench, slot) }
    }

    /// Puts a stop after that entry of the route's path.
    pub fn insert(&mut self, slot: Slot, after: usize, stop: StopId) {
        // SAFETY: see the module.
        unsafe { (self.raw.insert)(self.bench, slot, after as u32, stop) }
    }

    /// The route as it is.
    pub fn route(&self, slot: Slot) -> Built<'_> {
        // SAFETY: see the module.
        let abi::Inspected { path, cost, vehicle, status } = unsafe { (self.raw.inspect)(self.bench, slot) };
        // SAFETY: changing the bench takes it mutably.
        Built { vehicle, path: unsafe { path.get() }, cost, is_allowed: status == Status::ALLOWED }
    }

    /// Whether the whole stack would allow a route.
    pub fn allows(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> bool {
        // SAFETY: see the module.
        unsafe { (self.raw.trial)(self.bench, vehicle, raw(pieces)) == Status::ALLOWED }
    }

    /// Keeps the candidates that no filter refuses as the route's last stop.
    pub fn filter(&mut self, slot: Slot, candidates: &mut Vec<StopId>) {
        self.statuses.resize(candidates.len(), Status::REFUSED);
        // SAFETY: see the module.
        unsafe { (self.raw.next)(self.bench, slot, Slice::new(candidates), SliceMut::new(&mut self.statuses)) };
        let mut statuses = self.statuses.iter();
        candidates.retain(|_| statuses.next() != Some(&Status::REFUSED));
    }

    /// Adds to each sum the logarithm of the candidate's factors, each to its exponent.
    pub fn weigh(&mut self, slot: Slot, candidates: &[StopId], sums: &mut [f64]) {
        // SAFETY: see the module.
        unsafe { (self.raw.weigh)(self.bench, slot, Slice::new(candidates), SliceMut::new(sums)) }
    }

    /// The cheapest place for a stop on these routes that the stack does not refuse.
    pub fn cheapest(&mut self, stop: StopId, slots: &[Slot]) -> Option<Insertion> {
        let mut found = abi::Place::default();
        // SAFETY: see the module.
        let fits = unsafe { (self.raw.cheapest)(self.bench, stop, Slice::new(slots), &mut found) };
        fits.then_some(Insertion { slot: found.slot, after: found.after as usize, cost: found.cost })
    }

    /// A published value at each entry of the route's path; nothing if no plugin on the stack publishes it.
    pub fn published(&mut self, slot: Slot, name: &str) -> &[f64] {
        // SAFETY: see the module.
        unsafe { (self.raw.published)(self.bench, slot, Text::new(name)).get() }
    }
}

impl Drop for Bench<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the last call with it.
        unsafe { (self.raw.close_bench)(self.bench) }
    }
}
