//! One colony's pheromone, and the ants that build plans on it.

use myrmex_plugin_api::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Macs, cross, settings::Settings};

/// The chance that a restless ant ends an allowed route, at each stop.
const HOMING: f64 = 0.25;

/// An ant's plan. Its routes are allowed.
#[derive(Clone)]
pub struct Tour {
    pub routes: Plan,
    pub left_out: Vec<StopId>,
    pub cost: f64,
}

pub struct Nest<'a> {
    macs: &'a Macs,
    arena: &'a Arena<'a>,
    pub settings: Settings,
    bench: Bench<'a>,
    trails: Pheromone<'a>,
    tau0: f64,
    random: Xoshiro256PlusPlus,
    /// The paper's IN: how often each stop has been left out.
    pub absences: PerStop<f64>,
    keys: Vec<f64>,
    /// Half its ants may go home early, which leaves a last route enough stops for a rule such as "at least 8".
    pub is_restless: bool,
}

impl<'a> Nest<'a> {
    pub fn new(macs: &'a Macs, arena: &'a Arena<'a>, seed: u64, tau0: f64) -> Self {
        let (settings, random) = (macs.settings.clone(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let absences = arena.problem().stops().map(|_| 0.0).collect();
        Self {
            macs,
            arena,
            settings,
            bench: arena.bench(),
            trails: arena.pheromone(tau0),
            tau0,
            random,
            absences,
            keys: Vec::new(),
            is_restless: false,
        }
    }

    /// One ant with at most so many vehicles. It may leave stops out.
    pub fn ant(&mut self, vehicles: usize, shortens: bool, is_over: &dyn Fn() -> bool) -> Tour {
        let (problem, vehicle) = (self.arena.problem(), self.arena.kinds()[0].vehicle);
        let mut waiting: Vec<_> = problem.job_stops().collect();
        let (mut slots, mut false_starts) = (Vec::new(), Vec::new());
        let homing = if self.is_restless && self.random.random() { HOMING } else { 0.0 };
        while slots.len() < vehicles && !is_over() {
            let mut candidates: Vec<_> = waiting.iter().copied().filter(|stop| !false_starts.contains(stop)).collect();
            let slot = self.bench.build(vehicle, &[]);
            let first = self.extend(slot, &mut candidates);
            if let Some(first) = first {
                let mut candidates = waiting.iter().copied().filter(|&stop| stop != first).collect();
                let mut goes_on = |nest: &mut Self| {
                    let goes_home =
                        homing > 0.0 && nest.bench.route(slot).is_allowed && nest.random.random_bool(homing);
                    !goes_home && nest.extend(slot, &mut candidates).is_some()
                };
                while goes_on(self) {}
            }
            // The longest head of the route that is allowed.
            let mut heads = (2..self.bench.route(slot).path.len()).rev().map(|end| [Piece::of(slot, 1..end)]);
            let kept = heads.find(|head| self.bench.allows(vehicle, head)).map(|head| self.bench.build(vehicle, &head));
            self.bench.release(slot);
            match (kept, first) {
                (Some(kept), _) => {
                    let path = self.bench.route(kept).path;
                    waiting.retain(|stop| !path.contains(stop));
                    self.trails.blend(path[path.len() - 2], path[path.len() - 1], self.settings.xi, self.tau0);
                    slots.push(kept);
                }
                (None, Some(first)) => false_starts.push(first),
                (None, None) => break,
            }
        }
        if self.settings.insertion {
            self.insert(&mut waiting, &slots);
        }
        if shortens && self.settings.local_search && waiting.is_empty() {
            cross::shorten(self.arena, &mut self.bench, &mut slots, is_over);
        }
        let built = || slots.iter().map(|&slot| self.bench.route(slot)).filter(|route| route.path.len() > 2);
        let routes = built().map(|route| (vehicle, route.path[1..route.path.len() - 1].to_vec())).collect();
        let tour = Tour { routes, left_out: waiting, cost: built().map(|route| route.cost).sum() };
        slots.into_iter().for_each(|slot| self.bench.release(slot));
        tour
    }

    /// Hands the plan in. `None` if a rule of the whole plan refuses it; otherwise it has that rule's cost too.
    pub fn judged(&self, tour: Tour) -> Option<Tour> {
        self.arena.submit(&tour.routes).map(|rank| Tour { cost: rank.cost, ..tour })
    }

    /// The global update, on a plan's edges.
    pub fn deposit(&mut self, tour: &Tour) {
        for (vehicle, stops) in &tour.routes {
            let Vehicle { start, end, .. } = self.arena.problem().vehicle(*vehicle);
            for leg in [&[start], &stops[..], &[end]].concat().windows(2) {
                self.trails.blend(leg[0], leg[1], self.settings.rho, 1.0 / tour.cost.max(1e-9));
            }
        }
    }

    /// Draws the route's next stop from the candidates. Those that are refused now stay refused.
    fn extend(&mut self, slot: Slot, candidates: &mut Vec<StopId>) -> Option<StopId> {
        let Built { vehicle, path, is_allowed, .. } = self.bench.route(slot);
        let (place, here) = (path.len() - 2, path[path.len() - 2]);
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
                    || (place == 0 || !is_allowed) && {
                        let mut alone = vec![stop];
                        self.bench.filter(slot, &mut alone);
                        !alone.is_empty()
                    };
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

    /// Fills `keys` with the logarithm of each option's weight, which no power can overflow.
    fn weigh(&mut self, slot: Slot, here: StopId, options: &[StopId]) {
        if options.is_empty() {
            return;
        }
        let (vehicle, alpha, beta) = (self.arena.kinds()[0].vehicle, self.settings.alpha, self.settings.beta);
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

    fn draw(&mut self) -> usize {
        let keys = &self.keys;
        let best = (1..keys.len()).fold(0, |best, index| if keys[index] > keys[best] { index } else { best });
        if self.random.random_bool(self.settings.q0) {
            return best;
        }
        let weights = || keys.iter().map(|key| (key - keys[best]).exp());
        let drawn = self.random.random::<f64>() * weights().sum::<f64>();
        weights()
            .scan(0.0, |sum, weight| Some(std::mem::replace(sum, *sum + weight) + weight))
            .position(|sum| sum > drawn)
            .unwrap_or(best)
    }

    /// Puts the stops that were left out where they are cheapest, the largest demand first.
    fn insert(&mut self, waiting: &mut Vec<StopId>, slots: &[Slot]) {
        waiting.sort_by(|&a, &b| self.macs.demand[b].total_cmp(&self.macs.demand[a]));
        waiting.retain(|&stop| {
            let Some(Insertion { slot, after, .. }) = self.bench.cheapest(stop, slots) else { return true };
            let route = self.bench.route(slot);
            let (vehicle, cut, end) = (route.vehicle, after + 1, route.path.len() - 1);
            let fits =
                self.bench.allows(vehicle, &[Piece::of(slot, 1..cut), Piece::stop(stop), Piece::of(slot, cut..end)]);
            if fits {
                self.bench.insert(slot, after, stop);
            }
            !fits
        });
    }
}
