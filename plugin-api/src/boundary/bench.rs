//! The routes that the host keeps for a colony, behind safe methods.

use std::ops::Range;

use myrmex_abi::{self as abi, Opaque, Slice, SliceMut, Slot, Status, Text};

use super::narrow;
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
        Self(abi::Piece { slot, from: narrow(entries.start), to: narrow(entries.end.max(entries.start)) })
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
    // SAFETY: `Piece` is a transparent wrapper of `abi::Piece`, so the two slices have the same layout.
    Slice::new(unsafe { std::slice::from_raw_parts(pieces.as_ptr().cast(), pieces.len()) })
}

impl<'a> Bench<'a> {
    pub(super) fn open(raw: &'a abi::Arena) -> Self {
        // SAFETY: the host is alive while the arena is borrowed, and the bench cannot outlive that borrow.
        Self { raw, bench: unsafe { (raw.open_bench)(raw.host) }, statuses: Vec::new() }
    }

    /// A new route. Those that its pieces come from stay as they are.
    pub fn build(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> Slot {
        // SAFETY: the bench is open and borrowed mutably, and the pieces outlive the call.
        unsafe { (self.raw.build)(self.bench, vehicle, raw(pieces)) }
    }

    /// Frees a route's slot for another.
    pub fn release(&mut self, slot: Slot) {
        // SAFETY: the bench is open and borrowed mutably, and the host checks the slot.
        unsafe { (self.raw.release)(self.bench, slot) }
    }

    /// Puts a stop after that entry of the route's path.
    pub fn insert(&mut self, slot: Slot, after: usize, stop: StopId) {
        // SAFETY: the bench is open and borrowed mutably, and the host checks all three indices.
        unsafe { (self.raw.insert)(self.bench, slot, narrow(after), stop) }
    }

    /// The route as it is.
    pub fn route(&self, slot: Slot) -> Built<'_> {
        // SAFETY: the bench is open and not `Sync`, so no other thread is using it.
        let abi::Inspected { path, cost, vehicle, status } = unsafe { (self.raw.inspect)(self.bench, slot) };
        // SAFETY: the path is valid until the bench changes, which takes a mutable borrow.
        Built { vehicle, path: unsafe { path.get() }, cost, is_allowed: status == Status::ALLOWED }
    }

    /// Whether the whole stack would allow a route.
    pub fn allows(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> bool {
        // SAFETY: the bench is open and borrowed mutably, and the pieces outlive the call.
        unsafe { (self.raw.trial)(self.bench, vehicle, raw(pieces)) == Status::ALLOWED }
    }

    /// Keeps the candidates that no filter refuses as the route's last stop.
    pub fn filter(&mut self, slot: Slot, candidates: &mut Vec<StopId>) {
        self.statuses.resize(candidates.len(), Status::REFUSED);
        // SAFETY: the bench is open and borrowed mutably, and both slices outlive the call.
        unsafe { (self.raw.next)(self.bench, slot, Slice::new(candidates), SliceMut::new(&mut self.statuses)) };
        let mut statuses = self.statuses.iter();
        candidates.retain(|_| statuses.next() != Some(&Status::REFUSED));
    }

    /// Adds to each sum the logarithm of the candidate's factors, each to its exponent.
    pub fn weigh(&mut self, slot: Slot, candidates: &[StopId], sums: &mut [f64]) {
        // SAFETY: the bench is open and borrowed mutably, and both slices outlive the call.
        unsafe { (self.raw.weigh)(self.bench, slot, Slice::new(candidates), SliceMut::new(sums)) }
    }

    /// The cheapest place for a stop on these routes that the stack does not refuse.
    pub fn cheapest(&mut self, stop: StopId, slots: &[Slot]) -> Option<Insertion> {
        let mut found = abi::Place::default();
        // SAFETY: the bench is open and borrowed mutably, and the slots outlive the call.
        let fits = unsafe { (self.raw.cheapest)(self.bench, stop, Slice::new(slots), &mut found) };
        fits.then_some(Insertion { slot: found.slot, after: found.after as usize, cost: found.cost })
    }

    /// A published value at each entry of the route's path; nothing if no plugin on the stack publishes it.
    pub fn published(&mut self, slot: Slot, name: &str) -> &[f64] {
        // SAFETY: the values are valid until the next call, which the mutable borrow of the bench prevents.
        unsafe { (self.raw.published)(self.bench, slot, Text::new(name)).get() }
    }
}

impl Drop for Bench<'_> {
    fn drop(&mut self) {
        // SAFETY: the bench is open, and this is the last call with it.
        unsafe { (self.raw.close_bench)(self.bench) }
    }
}
