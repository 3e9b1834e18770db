//! The trail move: an ant follows a trail from its start to another stop, and makes that one the next stop.
//!
//! A move only drafts the new routes, and may well break a rule or tear a job apart. The ruin then removes strings at
//! the junctions that the move has made, and only after that is the stack asked.

mod change_vehicle;
mod cross_exchange;
mod next_stop;
mod or_opt;
mod split_route;
mod two_opt;
mod two_opt_star;

use smallvec::SmallVec;

use self::next_stop::NextStop;
use super::context::Context;
use super::parameters::PARAMETERS;
use super::trails::Trails;
use super::working::Position;
use super::workspace::Workspace;
use crate::colony::rng::Rng;
use crate::problem::StopId;

/// The entries after which a move has joined two segments. A route is most likely to need repair there.
pub(super) type Junctions = SmallVec<[Position; 2]>;

#[derive(Clone, Copy)]
enum Move {
    TwoOptStar,
    ReversedTwoOptStar,
    CrossExchange,
    TwoOpt,
    OrOpt,
    SplitRoute,
}

impl Move {
    const COUNT: usize = Self::SplitRoute as usize + 1;
}

/// How often a kind of move has been tried and accepted of late. Under some rules a kind never survives.
#[derive(Clone, Copy, Default)]
struct Counts {
    tried: u32,
    accepted: u32,
}

pub(super) struct Moves<'s> {
    next_stop: NextStop<'s>,
    counts: [Counts; Move::COUNT],
    /// The move of the ant that is running.
    pending: Option<Move>,
}

impl<'s> Moves<'s> {
    pub fn new(context: &'s Context<'s>) -> Self {
        Self { next_stop: NextStop::new(context), counts: Default::default(), pending: None }
    }

    /// Makes a move at the start. Some ants make none, and then there are no junctions.
    #[inline]
    pub fn apply(&mut self, workspace: &mut Workspace<'s>, trails: &Trails, start: StopId) -> Junctions {
        let Some(here) = workspace.plan.movable_position(start) else { return Junctions::new() };
        if workspace.context.has_mixed_fleet() && workspace.rng.chance(PARAMETERS.moves.change_vehicle) {
            return change_vehicle::apply(workspace, start, here);
        }
        let Some((from, to)) = self.choose_edge(workspace, trails, start, here) else { return Junctions::new() };
        self.pending = self.choose_move(workspace, from, to);
        match self.pending {
            Some(Move::TwoOptStar) => two_opt_star::apply(workspace, from, to),
            Some(Move::ReversedTwoOptStar) => two_opt_star::apply_reversed(workspace, from, to),
            Some(Move::CrossExchange) => cross_exchange::apply(workspace, from, to),
            Some(Move::TwoOpt) => two_opt::apply(workspace, from, to),
            Some(Move::OrOpt) => or_opt::apply(workspace, from, to),
            Some(Move::SplitRoute) => split_route::apply(workspace, from),
            None => Junctions::new(),
        }
    }

    /// Notes whether the colony accepted what the ant made.
    #[inline]
    pub fn record(&mut self, is_accepted: bool) {
        let Some(kind) = self.pending.take() else { return };
        let counts = &mut self.counts[kind as usize];
        counts.tried += 1;
        counts.accepted += u32::from(is_accepted);
        if counts.tried == PARAMETERS.moves.memory {
            counts.tried /= 2;
            counts.accepted /= 2;
        }
    }

    /// The two stops that the move is to join.
    #[inline]
    fn choose_edge(
        &mut self,
        workspace: &mut Workspace<'s>,
        trails: &Trails,
        start: StopId,
        here: Position,
    ) -> Option<(Position, Position)> {
        let tuned = &PARAMETERS.moves;
        let rate = if workspace.goal.saves_vehicle() { tuned.rate_when_saving } else { tuned.rate };
        if workspace.context.neighbours.count == 0 || !workspace.rng.chance(rate) {
            return None;
        }
        let next = self.next_stop.choose(workspace, trails, start, here);
        let there = workspace.plan.movable_position(next)?;
        // Factors have judged the edge in one direction. Trails have none, so either stop may lead.
        let is_turned = !self.next_stop.has_factors() && workspace.rng.coin();
        Some(if is_turned { (there, here) } else { (here, there) })
    }

    #[inline]
    fn choose_move(&self, workspace: &mut Workspace, from: Position, to: Position) -> Option<Move> {
        let Workspace { context, plan, rng, .. } = workspace;
        let tuned = &PARAMETERS.moves;
        let is_two_opt = rng.chance(tuned.two_opt);
        let kind = if context.may_depend_on_order && rng.chance(tuned.split_route) {
            Move::SplitRoute
        } else if from.route == to.route {
            if from.entry.abs_diff(to.entry) == 1 {
                return None;
            }
            if is_two_opt { Move::TwoOpt } else { Move::OrOpt }
        } else if !is_two_opt {
            Move::CrossExchange
        } else if plan.stored(from.route).data.travel.symmetric && rng.coin() {
            Move::ReversedTwoOptStar
        } else {
            Move::TwoOptStar
        };
        let Counts { tried, accepted } = self.counts[kind as usize];
        let acceptance_rate = f64::from(accepted + 1) / f64::from(tried + 1);
        rng.chance((acceptance_rate * tuned.worthwhile_tries).max(tuned.min_chance)).then_some(kind)
    }
}

/// Draws the length of a segment that starts at the entry `from` and stops short of `end`.
#[inline]
fn segment_length(rng: &mut Rng, from: usize, end: usize) -> usize {
    let mut length = usize::from(from < end);
    while from + length < end && rng.chance(PARAMETERS.moves.extend_segment) {
        length += 1;
    }
    length
}
