//! The pheromone: for each edge to a neighbour, how much of late the colony's plans have used it.

use rayon::prelude::*;

use super::ground::Ground;
use crate::colony::score::Snapshot;
use crate::problem::StopId;

pub(super) struct Trails {
    /// By edge, from 0 to 1, whichever way it was driven.
    strength: Vec<f32>,
    /// By stop: how settled the edges through it are, from 0 to 1.
    settled: Vec<f32>,
}

impl Trails {
    pub fn new(ground: &Ground) -> Self {
        Self { strength: vec![0.0; ground.neighbours.edges()], settled: vec![0.0; ground.stack.problem().stops.len()] }
    }

    /// Lets this share of every trail evaporate, and lays as much on the plans' edges.
    pub fn lay<'a>(&mut self, ground: &Ground, plans: impl ExactSizeIterator<Item = &'a Snapshot>, share: f32) {
        /// Weaker trails are wiped before they decay into subnormal numbers, which are slow.
        const FAINTEST: f32 = 1e-4;
        let (neighbours, amount) = (&ground.neighbours, share / plans.len() as f32);
        self.strength
            .iter_mut()
            .for_each(|trail| *trail = if *trail > FAINTEST { *trail * (1.0 - share) } else { 0.0 });
        for pair in plans.flat_map(|plan| &plan.routes).flat_map(|route| route.stops.windows(2)) {
            for (from, to) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                if let Some(edge) = edge(ground, from, to) {
                    self.strength[edge] += amount;
                }
            }
        }
        let (depots, strength) = (ground.stack.problem().depots(), self.strength.par_chunks(neighbours.count.max(1)));
        self.settled[depots..].par_iter_mut().zip(strength).with_min_len(4096).for_each(|(settled, trails)| {
            let (sum, squares) =
                trails.iter().fold((0.0, 0.0), |(sum, squares), trail| (sum + trail, squares + trail * trail));
            *settled = if sum > 0.0 { squares / sum } else { 1.0 };
        });
    }

    /// The trails to the stop's neighbours.
    #[inline]
    pub fn around(&self, ground: &Ground, stop: StopId) -> &[f32] {
        &self.strength[ground.neighbours.row(stop)]
    }

    #[inline]
    pub fn between(&self, ground: &Ground, from: StopId, to: StopId) -> f32 {
        edge(ground, from, to).map_or(0.0, |edge| self.strength[edge])
    }

    #[inline]
    pub fn settled(&self, stop: StopId) -> f32 {
        self.settled[stop.index()]
    }
}

#[inline]
fn edge(ground: &Ground, from: StopId, to: StopId) -> Option<usize> {
    if ground.is_depot(from) || ground.is_depot(to) {
        return None;
    }
    Some(ground.neighbours.row(from).start + ground.neighbours.of(from).iter().position(|&other| other == to)?)
}
