//! The pheromone: a moving average of the edges in the colony's plans, without regard to their direction.
//!
//! It has two uses: ants start where the trails are unsettled, and follow them to choose their move. Letting them also
//! choose the routes to ruin or to try, or enter the annealed cost, gains nothing measurable. Nor does laying them only
//! along the best plans.

use rayon::prelude::*;

use super::context::Context;
use super::parameters::PARAMETERS;
use crate::colony::rng::Rng;
use crate::colony::score::Solution;
use crate::problem::StopId;

/// Each stop keeps only its strongest trails, as many as fill one line of the cache.
const TRAILS_PER_STOP: usize = 8;
/// Weaker trails are wiped before they decay into subnormal numbers, which are slow to compute with.
const FAINTEST: f32 = 1e-4;
/// A thread takes at least this many stops at a time, since the work for each is tiny.
const STOPS_PER_JOB: usize = 4096;

/// One stop's trails. A strength is from 0 to 1, and at 0 the trail leads nowhere.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct StopTrails {
    to: [StopId; TRAILS_PER_STOP],
    strength: [f32; TRAILS_PER_STOP],
}

pub(super) struct Trails {
    by_stop: Vec<StopTrails>,
    /// By stop. See [`Trails::settled`].
    settled: Vec<f32>,
}

impl Trails {
    pub fn new(stops: usize) -> Self {
        let none = StopTrails { to: [StopId::NONE; TRAILS_PER_STOP], strength: [0.0; TRAILS_PER_STOP] };
        Self { by_stop: vec![none; stops], settled: vec![0.0; stops] }
    }

    /// The update τ ← (1 - ρ) τ + ρ Δτ of Dorigo and Gambardella (1997). Here ρ is the share that evaporates, and Δτ is
    /// the share of the plans that have the edge.
    pub fn update(&mut self, context: &Context, plans: &[Solution], evaporated: f32) {
        if context.alpha == 0.0 {
            return;
        }
        self.by_stop.par_iter_mut().with_min_len(STOPS_PER_JOB).for_each(|trails| trails.scale(1.0 - evaporated));
        let deposit = evaporated / plans.len() as f32;
        for edge in plans.iter().flat_map(|plan| &plan.routes).flat_map(|route| route.stops.windows(2)) {
            if !context.is_waypoint(edge[0]) && !context.is_waypoint(edge[1]) {
                self.by_stop[edge[0].index()].add(edge[1], deposit);
                self.by_stop[edge[1].index()].add(edge[0], deposit);
            }
        }
        let stops = self.settled.par_iter_mut().zip(&self.by_stop).with_min_len(STOPS_PER_JOB);
        stops.for_each(|(settled, trails)| *settled = trails.settled());
    }

    /// Follows one of the stop's trails, in proportion to its strength, but not to either of the `adjacent` stops.
    /// Where the trails are faint, it mostly follows none.
    #[inline]
    pub fn draw(&self, stop: StopId, adjacent: [StopId; 2], rng: &mut Rng) -> Option<StopId> {
        let StopTrails { to, strength } = &self.by_stop[stop.index()];
        let mut total = 0.0;
        let mut running_totals = [0.0; TRAILS_PER_STOP];
        for index in 0..TRAILS_PER_STOP {
            total += if to[index] == adjacent[0] || to[index] == adjacent[1] { 0.0 } else { strength[index] };
            running_totals[index] = total;
        }
        let drawn = rng.unit() as f32 * (total + PARAMETERS.trails.no_trail_weight);
        to.get(running_totals.iter().filter(|&&total| total <= drawn).count()).copied()
    }

    /// From 0 to 1: it is 1 if all plans of late have had the same stops next to this one.
    #[inline]
    pub fn settled(&self, stop: StopId) -> f32 {
        self.settled[stop.index()]
    }
}

impl StopTrails {
    fn scale(&mut self, factor: f32) {
        self.strength = self.strength.map(|strength| if strength > FAINTEST { strength * factor } else { 0.0 });
    }

    /// A new trail takes the place of the weakest.
    fn add(&mut self, other: StopId, deposit: f32) {
        if let Some(index) = self.to.iter().position(|&to| to == other) {
            self.strength[index] += deposit;
            return;
        }
        let weakest = (1..TRAILS_PER_STOP).fold(0, |a, b| if self.strength[b] < self.strength[a] { b } else { a });
        self.to[weakest] = other;
        self.strength[weakest] = deposit;
    }

    /// The mean strength of a trail that is drawn in proportion to its strength.
    fn settled(&self) -> f32 {
        let sum: f32 = self.strength.iter().sum();
        let squares: f32 = self.strength.iter().map(|strength| strength * strength).sum();
        if sum > 0.0 { squares / sum } else { PARAMETERS.trails.settled_without_trail }
    }
}
