//! Or-opt (Or, 1976): a segment moves to another place in its route, and keeps its direction.

use smallvec::smallvec;

use super::{Junctions, segment_length};
use crate::colony::focused::working::Position;
use crate::colony::focused::workspace::Workspace;
use crate::stack::Piece::Forward;

/// A segment that starts at `to` moves to just after `from`. The junction is at the segment's end.
#[inline]
pub fn apply(workspace: &mut Workspace, from: Position, to: Position) -> Junctions {
    let Workspace { plan, rng, .. } = workspace;
    let (slot, end) = (plan.slot(from.route), plan.end(from.route));
    let (i, j) = (from.entry, to.entry);
    let length = segment_length(rng, j, if j < i { i } else { end });
    // Either way, two adjacent runs of entries trade places: the segment, and what lies between it and `from`.
    let (earlier, later) = if j < i { (j..j + length, j + length..i + 1) } else { (i + 1..j, j..j + length) };
    let pieces = [1..earlier.start, later.clone(), earlier, later.end..end].map(|entries| Forward(slot, entries));
    plan.redraft(from.route, plan.vehicle(from.route), &pieces);
    smallvec![from.at(if j < i { i } else { i + length })]
}
