//! One colony's pheromone, and the ants that build plans on it.

use myrmex_plugin_api::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Macs, cross, settings::Settings};

/// The probability, at each stop of an allowed route, that an ant which may return early does so.
const EARLY_RETURN_PROBABILITY: f64 = 0.25;
/// A cost is raised to at least this before it is inverted, so that a cost of 0 gives a finite trail.
pub const MIN_COST: f64 = 1e-9;

/// An ant's plan. Each of its routes is allowed, but it may leave stops out.
#[derive(Clone)]
pub struct Solution {
    pub routes: Plan,
    pub left_out: Vec<StopId>,
    pub cost: f64,
}

pub struct AntColony<'a> {
    macs: &'a Macs,
    arena: &'a Arena<'a>,
    pub settings: Settings,
    bench: Bench<'a>,
    trails: Pheromone<'a>,
    tau0: f64,
    rng: Xoshiro256PlusPlus,
    /// The paper's IN: how often each stop has been left out.
    pub absences: PerStop<f64>,
    /// The logarithm of the weight of each stop that the ant is choosing from.
    keys: Vec<f64>,
    /// Whether about half of the ants may end a route that still has room. Under a rule such as "at least 8 stops",
    /// full routes could leave too few stops for the last one.
    pub may_return_early: bool,
}

impl<'a> AntColony<'a> {
    pub fn new(macs: &'a Macs, arena: &'a Arena<'a>, seed: u64, tau0: f64) -> Self {
        let settings = macs.settings.clone();
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let absences = arena.problem().stops().map(|_| 0.0).collect();
        Self {
            macs,
            arena,
            settings,
            bench: arena.bench(),
            trails: arena.pheromone(tau0),
            tau0,
            rng,
            absences,
            keys: Vec::new(),
            may_return_early: false,
        }
    }

    /// Builds a plan with at most this many vehicles. This is the paper's procedure `new_active_ant`.
    pub fn run_ant(&mut self, vehicles: usize, uses_local_search: bool, is_over: &dyn Fn() -> bool) -> Solution {
        let vehicle = self.arena.kinds()[0].vehicle;
        let mut unassigned: Vec<_> = self.arena.problem().job_stops().collect();
        let mut slots = Vec::new();
        // The stops from which no allowed route grew. No later route starts with them.
        let mut false_starts = Vec::new();
        let may_return_early = self.may_return_early && self.rng.random();
        while slots.len() < vehicles && !is_over() {
            let mut candidates: Vec<_> =
                unassigned.iter().copied().filter(|stop| !false_starts.contains(stop)).collect();
            let slot = self.bench.build(vehicle, &[]);
            let first = self.extend(slot, &mut candidates);
            if let Some(first) = first {
                let candidates = unassigned.iter().copied().filter(|&stop| stop != first).collect();
                self.complete_route(slot, candidates, may_return_early);
            }
            let kept = self.longest_allowed_prefix(vehicle, slot);
            self.bench.release(slot);
            match (kept, first) {
                (Some(kept), _) => {
                    let path = self.bench.route(kept).path;
                    unassigned.retain(|stop| !path.contains(stop));
                    self.trails.blend(path[path.len() - 2], path[path.len() - 1], self.settings.xi, self.tau0);
                    slots.push(kept);
                }
                (None, Some(first)) => false_starts.push(first),
                (None, None) => break,
            }
        }
        if self.settings.insertion {
            self.insert(&mut unassigned, &slots);
        }
        if uses_local_search && self.settings.local_search && unassigned.is_empty() {
            cross::local_search(self.arena, &mut self.bench, &mut slots, is_over);
        }
        let built = || slots.iter().map(|&slot| self.bench.route(slot)).filter(|route| route.path.len() > 2);
        let routes = built().map(|route| (vehicle, route.path[1..route.path.len() - 1].to_vec())).collect();
        let solution = Solution { routes, left_out: unassigned, cost: built().map(|route| route.cost).sum() };
        slots.into_iter().for_each(|slot| self.bench.release(slot));
        solution
    }

    /// Extends the route until no candidate fits, or until the ant returns early.
    fn complete_route(&mut self, slot: Slot, mut candidates: Vec<StopId>, may_return_early: bool) {
        loop {
            let may_return = may_return_early && self.bench.route(slot).is_allowed;
            if may_return && self.rng.random_bool(EARLY_RETURN_PROBABILITY) {
                return;
            }
            let Some(_) = self.extend(slot, &mut candidates) else { return };
        }
    }

    /// Builds the longest allowed prefix of the route in a new slot, unless no prefix with a stop is allowed.
    fn longest_allowed_prefix(&mut self, vehicle: VehicleId, slot: Slot) -> Option<Slot> {
        for end in (2..self.bench.route(slot).path.len()).rev() {
            let prefix = [Piece::of(slot, 1..end)];
            if self.bench.allows(vehicle, &prefix) {
                return Some(self.bench.build(vehicle, &prefix));
            }
        }
        None
    }

    /// Submits the plan to the host, and returns it with the cost that the whole stack gives it. Returns `None` if a
    /// rule of the whole plan refuses it.
    pub fn submit(&self, solution: Solution) -> Option<Solution> {
        self.arena.submit(&solution.routes).map(|rank| Solution { cost: rank.cost, ..solution })
    }

    /// The global update of a plan's edges: tau ← (1 - rho) × tau + rho / cost.
    pub fn global_update(&mut self, solution: &Solution) {
        for (vehicle, stops) in &solution.routes {
            let Vehicle { start, end, .. } = self.arena.problem().vehicle(*vehicle);
            for leg in [&[start], &stops[..], &[end]].concat().windows(2) {
                self.trails.blend(leg[0], leg[1], self.settings.rho, 1.0 / solution.cost.max(MIN_COST));
            }
        }
    }

    /// Draws the route's next stop from the candidates, appends it, and applies the local update to the edge.
    /// Candidates that the filters refuse are removed from the list, so they are not tried again on this route.
    fn extend(&mut self, slot: Slot, candidates: &mut Vec<StopId>) -> Option<StopId> {
        let Built { vehicle, path, is_allowed, .. } = self.bench.route(slot);
        let place = path.len() - 2;
        let here = path[place];
        let returns = self.settings.returns_on_refusal && place > 0;
        if !returns {
            self.bench.filter(slot, candidates);
        }
        let near =
            self.arena.neighbours(here).iter().take(self.settings.candidates).filter(|stop| candidates.contains(stop));
        for mut options in [near.copied().collect::<Vec<_>>(), candidates.clone()] {
            self.weigh(slot, here, &options);
            while !options.is_empty() {
                let drawn = self.draw();
                let stop = options.swap_remove(drawn);
                self.keys.swap_remove(drawn);
                // A route that is not allowed yet may need more stops, so only the filters have a say.
                let fits = self.bench.allows(vehicle, &[Piece::of(slot, 1..place + 1), Piece::stop(stop)])
                    || ((place == 0 || !is_allowed) && self.passes_filters(slot, stop));
                if fits {
                    self.bench.insert(slot, place, stop);
                    self.trails.blend(here, stop, self.settings.xi, self.tau0);
                    candidates.retain(|&other| other != stop);
                    return Some(stop);
                } else if returns {
                    return None;
                }
            }
        }
        None
    }

    fn passes_filters(&mut self, slot: Slot, stop: StopId) -> bool {
        let mut alone = vec![stop];
        self.bench.filter(slot, &mut alone);
        !alone.is_empty()
    }

    /// Fills `keys` with ln(tau^alpha × eta^beta) for each option. As logarithms, the weights cannot overflow.
    ///
    /// The paper's attractiveness is eta = 1 / max(1, (start of service - now) × (latest start - now) - IN).
    fn weigh(&mut self, slot: Slot, here: StopId, options: &[StopId]) {
        if options.is_empty() {
            return;
        }
        let vehicle = self.arena.kinds()[0].vehicle;
        let Settings { alpha, beta, .. } = self.settings;
        let now = if let [.., now, _] = *self.bench.published(slot, "departure") { now } else { 0.0 };
        self.trails.read(here, options, &mut self.keys);
        for (key, &stop) in self.keys.iter_mut().zip(options) {
            let (open, close) = self.macs.windows[stop];
            let start = larger(now + self.arena.problem().leg(vehicle, here, stop).duration, open);
            let urgency = if close.is_finite() { close - now } else { 1.0 };
            let distance = larger((start - now) * urgency - self.absences[stop], 1.0);
            *key = if alpha == beta { alpha * (*key / distance).ln() } else { alpha * key.ln() - beta * distance.ln() };
        }
        self.bench.weigh(slot, options, &mut self.keys);
    }

    /// The pseudo-random proportional rule (Dorigo and Gambardella, 1997). With probability q0 it takes the best
    /// option, and otherwise it draws one in proportion to its weight. Returns an index into `keys`.
    fn draw(&mut self) -> usize {
        let keys = &self.keys;
        let best = (1..keys.len()).fold(0, |best, index| if keys[index] > keys[best] { index } else { best });
        if self.rng.random_bool(self.settings.q0) {
            return best;
        }
        let weights = || keys.iter().map(|key| (key - keys[best]).exp());
        let drawn = self.rng.random::<f64>() * weights().sum::<f64>();
        let mut sum = 0.0;
        for (index, weight) in weights().enumerate() {
            sum += weight;
            if sum > drawn {
                return index;
            }
        }
        best
    }

    /// The paper's insertion procedure. It inserts the unassigned stops in falling order of demand, and leaves in the
    /// list those that do not fit.
    fn insert(&mut self, unassigned: &mut Vec<StopId>, slots: &[Slot]) {
        unassigned.sort_by(|&a, &b| self.macs.demand[b].total_cmp(&self.macs.demand[a]));
        let mut left = 0;
        for index in 0..unassigned.len() {
            let stop = unassigned[index];
            if let Some(Insertion { slot, after, .. }) = self.allowed_insertion(stop, slots) {
                self.bench.insert(slot, after, stop);
            } else {
                unassigned[left] = stop;
                left += 1;
            }
        }
        unassigned.truncate(left);
    }

    /// The cheapest insertion of the stop, if the whole stack allows the route that it gives.
    fn allowed_insertion(&mut self, stop: StopId, slots: &[Slot]) -> Option<Insertion> {
        let insertion = self.bench.cheapest(stop, slots)?;
        let Built { vehicle, path, .. } = self.bench.route(insertion.slot);
        let head = Piece::of(insertion.slot, 1..insertion.after + 1);
        let tail = Piece::of(insertion.slot, insertion.after + 1..path.len() - 1);
        self.bench.allows(vehicle, &[head, Piece::stop(stop), tail]).then_some(insertion)
    }
}
