//! `colony/1`, and the host's services behind safe methods.
//!
//! The calls are sound because all these types borrow the arena, which lives only during `run`,
//! and because the host checks every index.

use std::ops::Range;

use myrmex_abi::{self as abi, Kind, Opaque, Place, Rank, Sink, Slice, SliceMut, Slot, Status, Text};

use super::hosted::Hosted;
use crate::{Colony, Problem, StopId, VehicleId};

pub(super) const fn colony_table<C: Colony>() -> abi::ColonyTable {
    unsafe extern "C" fn run<C: Colony>(this: Opaque, raw: &abi::Arena, reason: Sink) -> bool {
        // SAFETY: `this` came with this table.
        let (colony, link) = unsafe { Hosted::<C>::get(this) };
        let refusal = link.guard(None, || colony.run(&Arena { raw, problem: link.problem() }).err());
        // SAFETY: the sink is valid for this call.
        refusal.inspect(|error| unsafe { reason.write(&error.to_string()) }).is_none()
    }
    abi::ColonyTable { run: run::<C> }
}

/// A plan: each route's vehicle, and its stops without the start and the end.
pub type Plan = Vec<(VehicleId, Vec<StopId>)>;

/// What the host offers a [`Colony`]. Several threads may use it at once.
pub struct Arena<'a> {
    raw: &'a abi::Arena,
    problem: &'a Problem,
}

// SAFETY: the ABI lets any thread call the functions that take `host`.
unsafe impl Sync for Arena<'_> {}

impl Arena<'_> {
    /// The problem to be solved.
    pub fn problem(&self) -> &Problem {
        self.problem
    }

    /// The run's seed.
    pub fn seed(&self) -> u64 {
        self.raw.seed
    }

    /// How many threads the user allows.
    pub fn threads(&self) -> usize {
        self.raw.threads as usize
    }

    /// Whether fewer vehicles rank before cost.
    pub fn wants_fewest_vehicles(&self) -> bool {
        self.raw.fewest_vehicles != 0
    }

    /// Whether the run has a budget of iterations, and so must give the same plan for the same seed.
    pub fn must_repeat(&self) -> bool {
        self.raw.repeats != 0
    }

    /// The vehicles that differ, each with its number.
    pub fn kinds(&self) -> &[Kind] {
        // SAFETY: see the module.
        unsafe { self.raw.kinds.get() }
    }

    /// The user's first plan, which has been submitted already; no routes if there is none.
    pub fn initial(&self) -> Plan {
        // SAFETY: see the module.
        unsafe { self.raw.initial.get().iter().map(|route| (route.vehicle, route.stops.get().to_vec())).collect() }
    }

    /// Tells the host how far the search is. Returns the share of the budget that is spent: at 1, stop.
    pub fn progress(&self, iterations: u64, ants: u64) -> f64 {
        // SAFETY: see the module.
        unsafe { (self.raw.progress)(self.raw.host, iterations, ants) }
    }

    /// Hands in a plan, which may leave stops out. `None` if the stack does not allow it.
    pub fn submit(&self, plan: &Plan) -> Option<Rank> {
        let routes: Vec<_> = plan
            .iter()
            .map(|(vehicle, stops)| abi::PlanRoute { vehicle: *vehicle, stops: Slice::new(stops) })
            .collect();
        let mut rank = Rank::default();
        // SAFETY: see the module.
        unsafe { (self.raw.submit)(self.raw.host, Slice::new(&routes), &mut rank) }.then_some(rank)
    }

    /// The stop's nearest others, nearest first. A depot has none, and is none.
    pub fn neighbours(&self, stop: StopId) -> &[StopId] {
        // SAFETY: see the module.
        unsafe { (self.raw.neighbours)(self.raw.host, stop).get() }
    }

    /// What a leg costs the vehicle.
    #[inline]
    pub fn cost(&self, vehicle: VehicleId, from: StopId, to: StopId) -> f64 {
        // SAFETY: see the module.
        unsafe { (self.raw.cost)(self.raw.host, vehicle, from, to) }
    }

    /// A new pheromone matrix with every trail at this level.
    pub fn pheromone(&self, level: f64) -> Pheromone<'_> {
        // SAFETY: see the module.
        Pheromone { raw: self.raw, matrix: unsafe { (self.raw.open_matrix)(self.raw.host, level) } }
    }

    /// Room for one thread's routes.
    pub fn bench(&self) -> Bench<'_> {
        // SAFETY: see the module.
        Bench { raw: self.raw, bench: unsafe { (self.raw.open_bench)(self.raw.host) }, statuses: Vec::new() }
    }
}

/// A trail for each ordered pair of stops, kept by the host. A large problem has no full table.
pub struct Pheromone<'a> {
    raw: &'a abi::Arena,
    matrix: Opaque,
}

// SAFETY: the ABI lets a matrix move between threads.
unsafe impl Send for Pheromone<'_> {}

impl Pheromone<'_> {
    /// Fills `trails` with those from one stop to each of the others.
    pub fn read(&self, from: StopId, to: &[StopId], trails: &mut Vec<f64>) {
        trails.resize(to.len(), 0.0);
        // SAFETY: see the module.
        unsafe { (self.raw.read_trails)(self.matrix, from, Slice::new(to), SliceMut::new(trails)) }
    }

    /// trail ← (1 − share) × trail + share × target.
    pub fn blend(&mut self, from: StopId, to: StopId, share: f64, target: f64) {
        // SAFETY: see the module.
        unsafe { (self.raw.blend_trail)(self.matrix, from, to, share, target) }
    }
}

impl Drop for Pheromone<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the last call with it.
        unsafe { (self.raw.close_matrix)(self.matrix) }
    }
}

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

impl Bench<'_> {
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
    pub fn cheapest(&mut self, stop: StopId, slots: &[Slot]) -> Option<Place> {
        let mut found = Place::default();
        // SAFETY: see the module.
        unsafe { (self.raw.cheapest)(self.bench, stop, Slice::new(slots), &mut found) }.then_some(found)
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
