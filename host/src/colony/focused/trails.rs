//! The pheromone: for each stop, the others that the colony's plans have had next to it of late, and how much.

use rayon::prelude::*;

use super::ground::Ground;
use crate::colony::rng::Rng;
use crate::colony::score::Solution;
use crate::problem::StopId;

/// The trails that a stop keeps. They fill one line of the cache.
const KEPT: usize = 8;
/// Weaker trails are wiped before they decay into subnormal numbers, which are slow.
const FAINTEST: f32 = 1e-4;

/// How settled a stop counts as that has no trail, because it is alone on its route or left out.
const UNTRAILED: f32 = 0.7;
/// Where the trails to draw from add up to this, half of the draws find none.
const WEAK: f32 = 0.1;

/// One stop's trails, whichever way they were driven. A trail is from 0 to 1, and leads nowhere at 0.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Around {
    to: [StopId; KEPT],
    strength: [f32; KEPT],
}

pub(super) struct Trails {
    /// By stop.
    around: Vec<Around>,
    /// By stop: how settled the edges through it are, from 0 to 1.
    settled: Vec<f32>,
}

impl Trails {
    pub fn new(stops: usize) -> Self {
        let none = Around { to: [StopId::NONE; KEPT], strength: [0.0; KEPT] };
        Self { around: vec![none; stops], settled: vec![0.0; stops] }
    }

    /// Lets this share of every trail evaporate, and lays as much on the plans' edges.
    pub fn lay(&mut self, ground: &Ground, plans: &[Solution], share: f32) {
        if ground.alpha == 0.0 {
            return;
        }
        let amount = share / plans.len() as f32;
        self.around.par_iter_mut().with_min_len(4096).for_each(|around| around.fade(1.0 - share));
        for pair in plans.iter().flat_map(|plan| &plan.routes).flat_map(|route| route.stops.windows(2)) {
            if !ground.is_depot(pair[0]) && !ground.is_depot(pair[1]) {
                self.around[pair[0].index()].add(pair[1], amount);
                self.around[pair[1].index()].add(pair[0], amount);
            }
        }
        self.settled.par_iter_mut().zip(&self.around).with_min_len(4096).for_each(|(settled, around)| {
            let sum: f32 = around.strength.iter().sum();
            let squares: f32 = around.strength.iter().map(|trail| trail * trail).sum();
            *settled = if sum > 0.0 { squares / sum } else { UNTRAILED };
        });
    }

    /// A stop to which this one has a trail, but neither of these two: the more likely the stronger its trail, and
    /// none if all are weak.
    #[inline]
    pub fn draw(&self, stop: StopId, [before, after]: [StopId; 2], rng: &mut Rng) -> Option<StopId> {
        let Around { to, strength } = &self.around[stop.index()];
        let mut sum = 0.0;
        let sums: [f32; KEPT] = std::array::from_fn(|index| {
            sum += if to[index] == before || to[index] == after { 0.0 } else { strength[index] };
            sum
        });
        let drawn = rng.unit() as f32 * (sum + WEAK);
        to.get(sums.iter().filter(|&&sum| sum <= drawn).count()).copied()
    }

    #[inline]
    pub fn settled(&self, stop: StopId) -> f32 {
        self.settled[stop.index()]
    }
}

impl Around {
    fn fade(&mut self, kept: f32) {
        self.strength = self.strength.map(|trail| if trail > FAINTEST { trail * kept } else { 0.0 });
    }

    /// A new trail takes the place of the weakest.
    fn add(&mut self, other: StopId, amount: f32) {
        let index = self.to.iter().position(|&to| to == other).unwrap_or_else(|| {
            let weakest = (1..KEPT).fold(0, |a, b| if self.strength[b] < self.strength[a] { b } else { a });
            (self.to[weakest], self.strength[weakest]) = (other, 0.0);
            weakest
        });
        self.strength[index] += amount;
    }
}
