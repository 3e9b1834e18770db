//! A plan as the edges at each stop, which is how crossover compares plans.

use crate::colony::focused::context::Context;
use crate::problem::StopId;

/// By stop: the stop before it and the stop after it. A depot or a station counts as [`StopId::NONE`].
#[derive(Clone)]
pub struct Edges {
    pub adjacent: Vec<[StopId; 2]>,
    /// If not, an edge is the same in both directions.
    pub is_directed: bool,
}

impl Edges {
    pub fn new<'a>(context: &Context, routes: impl Iterator<Item = &'a [StopId]>) -> Self {
        let mut adjacent = vec![[StopId::NONE; 2]; context.stack.problem().stops.len()];
        for edge in routes.flat_map(|stops| stops.windows(2)) {
            if !context.is_waypoint(edge[0]) && !context.is_waypoint(edge[1]) {
                adjacent[edge[0].index()][1] = edge[1];
                adjacent[edge[1].index()][0] = edge[0];
            }
        }
        Self { adjacent, is_directed: context.is_directed }
    }

    /// Whether the other plan has other stops next to this one.
    #[inline]
    pub fn differs_at(&self, other: &Self, stop: StopId) -> bool {
        let ([before, after], others) = (self.adjacent[stop.index()], other.adjacent[stop.index()]);
        (others != [before, after]) & (self.is_directed | (others != [after, before]))
    }

    /// The stops at which the other plan differs.
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = StopId> {
        (0..self.adjacent.len() as u32).map(StopId).filter(|&stop| self.differs_at(other, stop))
    }
}
