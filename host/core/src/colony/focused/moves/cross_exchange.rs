//! CROSS-exchange (Taillard, Badeau, Gendreau, Guertin and Potvin, 1997): two routes swap a segment each.

use smallvec::smallvec;

use super::{Junctions, segment_length};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::Position;
use crate::colony::focused::workspace::Workspace;
use crate::stack::Piece::Forward;

/// A segment that starts at `to` takes the place of one that follows `from`. The latter may be empty.
#[inline]
pub fn apply(workspace: &mut Workspace, from: Position, to: Position) -> Junctions {
    let Workspace { context, plan, rng, .. } = workspace;
    let (a, i, end_a) = (plan.slot(from.route), from.entry, plan.end(from.route));
    let (b, j, end_b) = (plan.slot(to.route), to.entry, plan.end(to.route));
    let is_one_way = context.may_depend_on_order && rng.chance(PARAMETERS.moves.one_way_exchange);
    let given = if is_one_way { 0 } else { segment_length(rng, i + 1, end_a) };
    let taken = segment_length(rng, j, end_b);
    plan.redraft_both([
        (from.route, &[Forward(a, 1..i + 1), Forward(b, j..j + taken), Forward(a, i + 1 + given..end_a)]),
        (to.route, &[Forward(b, 1..j), Forward(a, i + 1..i + 1 + given), Forward(b, j + taken..end_b)]),
    ]);
    // Of the four new edges, the trail's own is likely to be good. The second route is repaired at one of its two.
    let junction = if rng.coin() { j - 1 } else { j - 1 + given };
    smallvec![from.at(i + taken), to.at(junction)]
}
