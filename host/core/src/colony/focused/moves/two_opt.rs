//! 2-opt (Croes, 1958): a segment of one route is reversed.

use smallvec::smallvec;

use super::Junctions;
use crate::colony::focused::working::Position;
use crate::colony::focused::workspace::Workspace;
use crate::stack::Piece::{Forward, Reversed};

/// Reverses the segment that brings `to` next to `from`. The junction is at the segment's other end.
#[inline]
pub fn apply(workspace: &mut Workspace, from: Position, to: Position) -> Junctions {
    let plan = &mut workspace.plan;
    let (slot, end) = (plan.slot(from.route), plan.end(from.route));
    let (segment, junction) = if from.entry < to.entry {
        (from.entry + 1..to.entry + 1, to.entry)
    } else {
        (to.entry..from.entry, to.entry - 1)
    };
    let pieces = [Forward(slot, 1..segment.start), Reversed(slot, segment.clone()), Forward(slot, segment.end..end)];
    plan.redraft(from.route, plan.vehicle(from.route), &pieces);
    smallvec![from.at(junction)]
}
