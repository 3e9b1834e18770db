//! `colony/1`, and the host's services behind safe methods.

use myrmex_abi::{self as abi, Opaque, Sink, Slice, SliceMut};

use super::{hosted::Hosted, problem::given};
use crate::{Bench, Colony, Problem, StopId, VehicleId};

pub(super) const fn colony_table<C: Colony>() -> abi::ColonyTable {
    unsafe extern "C" fn run<C: Colony>(this: Opaque, raw: &abi::Arena, reason: Sink) -> bool {
        // SAFETY: `this` came with this table.
        let (colony, link) = unsafe { Hosted::<C>::get(this) };
        // SAFETY: the arena and its slices are valid until `run` returns.
        let kinds =
            unsafe { raw.kinds.get() }.iter().map(|kind| Kind { vehicle: kind.vehicle, count: given(kind.count) });
        let arena = Arena { raw, problem: link.problem(), kinds: kinds.collect() };
        let refusal = link.guard(None, || colony.run(&arena).err());
        // SAFETY: the sink is valid for this call.
        refusal.inspect(|error| unsafe { reason.write(&error.to_string()) }).is_none()
    }
    abi::ColonyTable { run: run::<C> }
}

/// A plan: each route's vehicle, and its stops without the start and the end.
pub type Plan = Vec<(VehicleId, Vec<StopId>)>;

/// Vehicles that the stack cannot tell apart.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Kind {
    /// The one that stands for all of them.
    pub vehicle: VehicleId,
    /// How many there are, if there is a limit.
    pub count: Option<u32>,
}

/// Where an allowed plan stands. Less is better, and the fields rank in their order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rank {
    /// The sum of the priorities of the jobs that it does not serve.
    pub priority_missed: u64,
    /// Required stops that it does not serve.
    pub left_out: usize,
    /// Its routes that have stops. They rank only if [`Arena::wants_fewest_vehicles`].
    pub vehicles: usize,
    /// With the plugins' costs and the prizes that it misses.
    pub cost: f64,
}

/// What the host offers a [`Colony`]. Several threads may use it at once.
pub struct Arena<'a> {
    raw: &'a abi::Arena,
    problem: &'a Problem,
    kinds: Vec<Kind>,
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
        &self.kinds
    }

    /// The user's first plan, which has been submitted already; no routes if there is none.
    pub fn initial(&self) -> Plan {
        // SAFETY: the arena is borrowed, and its first plan is unchanged until `run` returns.
        unsafe { self.raw.initial.get().iter().map(|route| (route.vehicle, route.stops.get().to_vec())).collect() }
    }

    /// Tells the host how far the search is. Returns the share of the budget that is spent: at 1, stop.
    pub fn progress(&self, iterations: u64, ants: u64) -> f64 {
        // SAFETY: the arena is borrowed, so its host is alive, and any thread may report progress.
        unsafe { (self.raw.progress)(self.raw.host, iterations, ants) }
    }

    /// Hands in a plan, which may leave stops out. `None` if the stack does not allow it.
    pub fn submit(&self, plan: &Plan) -> Option<Rank> {
        let routes: Vec<_> = plan
            .iter()
            .map(|(vehicle, stops)| abi::PlanRoute { vehicle: *vehicle, stops: Slice::new(stops) })
            .collect();
        let mut rank = abi::Rank::default();
        // SAFETY: the arena is borrowed, so its host is alive, and `routes` and `plan` outlive the call.
        let is_allowed = unsafe { (self.raw.submit)(self.raw.host, Slice::new(&routes), &mut rank) };
        let abi::Rank { priority_missed, left_out, vehicles, cost } = rank;
        is_allowed.then_some(Rank { priority_missed, left_out: left_out as usize, vehicles: vehicles as usize, cost })
    }

    /// The stop's nearest others, nearest first. A depot has none, and is none.
    pub fn neighbours(&self, stop: StopId) -> &[StopId] {
        // SAFETY: the host checks the stop, and keeps its lists of neighbours as long as the arena.
        unsafe { (self.raw.neighbours)(self.raw.host, stop).get() }
    }

    /// What a leg costs the vehicle.
    #[inline]
    pub fn cost(&self, vehicle: VehicleId, from: StopId, to: StopId) -> f64 {
        // SAFETY: the arena is borrowed, so its host is alive, and it checks all three ids.
        unsafe { (self.raw.cost)(self.raw.host, vehicle, from, to) }
    }

    /// A new pheromone matrix with every trail at this level.
    pub fn pheromone(&self, level: f64) -> Pheromone<'_> {
        // SAFETY: the arena is borrowed, so its host is alive, and the matrix cannot outlive that borrow.
        Pheromone { raw: self.raw, matrix: unsafe { (self.raw.open_matrix)(self.raw.host, level) } }
    }

    /// Room for one thread's routes.
    pub fn bench(&self) -> Bench<'_> {
        Bench::open(self.raw)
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
        // SAFETY: the matrix is open, both slices outlive the call, and the host checks the stops.
        unsafe { (self.raw.read_trails)(self.matrix, from, Slice::new(to), SliceMut::new(trails)) }
    }

    /// trail ← (1 − share) × trail + share × target.
    pub fn blend(&mut self, from: StopId, to: StopId, share: f64, target: f64) {
        // SAFETY: the matrix is open and borrowed mutably, and the host checks the stops.
        unsafe { (self.raw.blend_trail)(self.matrix, from, to, share, target) }
    }
}

impl Drop for Pheromone<'_> {
    fn drop(&mut self) {
        // SAFETY: the matrix is open, and this is the last call with it.
        unsafe { (self.raw.close_matrix)(self.matrix) }
    }
}
