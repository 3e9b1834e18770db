//! 2-opt* (Potvin and Rousseau, 1995): two routes are cut, and their parts are joined the other way.

use smallvec::smallvec;

use super::Junctions;
use crate::colony::focused::working::Position;
use crate::colony::focused::workspace::Workspace;
use crate::stack::Piece::{Forward, Reversed};

/// The routes swap tails, so that `to` and the stops after it follow `from`.
#[inline]
pub fn apply(workspace: &mut Workspace, from: Position, to: Position) -> Junctions {
    let plan = &mut workspace.plan;
    let (a, i, end_a) = (plan.slot(from.route), from.entry, plan.end(from.route));
    let (b, j, end_b) = (plan.slot(to.route), to.entry, plan.end(to.route));
    plan.redraft_both([
        (from.route, &[Forward(a, 1..i + 1), Forward(b, j..end_b)]),
        (to.route, &[Forward(b, 1..j), Forward(a, i + 1..end_a)]),
    ]);
    smallvec![from, to.at(j - 1)]
}

/// One route gets both heads and the other both tails. One part of each is then driven backwards, so this suits
/// symmetric travel only.
#[inline]
pub fn apply_reversed(workspace: &mut Workspace, from: Position, to: Position) -> Junctions {
    let Workspace { plan, rng, .. } = workspace;
    if plan.has_fixed_stops(from.route) || plan.has_fixed_stops(to.route) {
        return Junctions::new();
    }
    // The two stops become adjacent either as the last of the heads, or as the first of the tails.
    let shift = if rng.coin() { 0 } else { 1 };
    let (a, i, end_a) = (plan.slot(from.route), from.entry - shift, plan.end(from.route));
    let (b, j, end_b) = (plan.slot(to.route), to.entry - shift, plan.end(to.route));
    plan.redraft_both([
        (from.route, &[Forward(a, 1..i + 1), Reversed(b, 1..j + 1)]),
        (to.route, &[Reversed(a, i + 1..end_a), Forward(b, j + 1..end_b)]),
    ]);
    smallvec![from.at(i), to.at(end_a - i - 1)]
}
