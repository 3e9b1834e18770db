//! A route's tail, or a short segment of it, goes to a spare vehicle of the same kind.

use smallvec::smallvec;

use super::Junctions;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::Position;
use crate::colony::focused::workspace::Workspace;
use crate::stack::Piece::Forward;

/// The part that is split off starts at `from`.
pub fn apply(workspace: &mut Workspace, from: Position) -> Junctions {
    let may_open_route = workspace.may_open_route();
    let Workspace { context, plan, rng, .. } = workspace;
    let tuned = &PARAMETERS.moves;
    let (slot, end, vehicle) = (plan.slot(from.route), plan.end(from.route), plan.vehicle(from.route));
    let longest = (end - from.entry).min(tuned.max_split_segment);
    let segment = from.entry..if rng.chance(tuned.split_tail) { end } else { from.entry + 1 + rng.below(longest) };
    if !may_open_route || !plan.has_spare(context.stack.fleet.kind_of(vehicle)) || segment == (1..end) {
        return Junctions::new();
    }
    let split_off = plan.store.draft(vehicle, &[Forward(slot, segment.clone())]);
    plan.redraft(from.route, vehicle, &[Forward(slot, 1..segment.start), Forward(slot, segment.end..end)]);
    let new_route = plan.open(split_off);
    smallvec![from.at(segment.start - 1), Position { route: new_route, entry: 0 }]
}
