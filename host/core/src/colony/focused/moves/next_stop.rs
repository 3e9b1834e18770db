//! The stop that an ant goes to from its start: by trail or by nearness, and then by the stack's factors.

use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::{DEFAULTS, PARAMETERS};
use crate::colony::focused::trails::Trails;
use crate::colony::focused::working::Position;
use crate::colony::focused::workspace::Workspace;
use crate::problem::StopId;
use crate::stack::{Factors, Piece};

pub struct NextStop<'s> {
    factors: Option<Factors<'s>>,
}

impl<'s> NextStop<'s> {
    pub fn new(context: &'s Context<'s>) -> Self {
        Self { factors: Factors::new(context.stack) }
    }

    pub fn has_factors(&self) -> bool {
        self.factors.is_some()
    }

    /// `here` is the position of `start`.
    #[inline]
    pub fn choose(&mut self, workspace: &mut Workspace<'s>, trails: &Trails, start: StopId, here: Position) -> StopId {
        const CANDIDATES: usize = DEFAULTS.moves.factor_candidates;
        let Some(factors) = &mut self.factors else { return draw(workspace, trails, start, here) };
        let candidates: [StopId; CANDIDATES] = std::array::from_fn(|_| draw(workspace, trails, start, here));
        let Workspace { plan, rng, .. } = workspace;
        // The factors see the route as far as the start, as if the ant were building it stop by stop.
        let so_far = [Piece::Forward(plan.slot(here.route), 1..here.entry + 1)];
        let head = plan.store.draft(plan.vehicle(here.route), &so_far);
        // Adding Gumbel noise to the weights' logarithms and taking the largest draws in proportion to the weights.
        let mut keys = candidates.map(|_| -(-rng.unit().ln()).ln());
        factors.add_logarithms(&plan.store[head].data, &candidates, &mut keys);
        plan.store.release(head);
        candidates[(1..CANDIDATES).fold(0, |best, index| if keys[index] > keys[best] { index } else { best })]
    }
}

/// Draws a stop by trail or, failing that, by nearness. It avoids the two that are next to the start already.
#[inline]
fn draw(workspace: &mut Workspace, trails: &Trails, start: StopId, here: Position) -> StopId {
    let Workspace { context, plan, rng, .. } = workspace;
    let tuned = &PARAMETERS.moves;
    let path = plan.path(here.route);
    let adjacent = [path[here.entry - 1], path[here.entry + 1]];
    if rng.chance(context.alpha * tuned.follow_trail)
        && let Some(next) = trails.draw(start, adjacent, rng)
    {
        return next;
    }
    let neighbours = context.neighbours.of(start);
    let reach = (neighbours.len() as f64).min(tuned.neighbours);
    let mut drawn = neighbours[0];
    for _ in 0..tuned.neighbour_tries {
        // A product of two uniform numbers favours the nearest.
        drawn = neighbours[(rng.unit() * rng.unit() * reach) as usize];
        if !adjacent.contains(&drawn) {
            break;
        }
    }
    drawn
}
