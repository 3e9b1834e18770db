//! In a mixed fleet, a route gets a vehicle of another kind: a spare one, or that of another route in exchange.

use super::Junctions;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::{Position, RouteId, WorkingPlan};
use crate::colony::focused::workspace::Workspace;
use crate::problem::{StopId, VehicleId};
use crate::stack::Piece;

/// `here` is the position of `start`.
pub fn apply(workspace: &mut Workspace, start: StopId, here: Position) -> Junctions {
    let kinds = &workspace.context.stack.fleet.kinds;
    let kind = workspace.rng.below(kinds.len());
    let (old_vehicle, new_vehicle) = (workspace.plan.vehicle(here.route), kinds[kind].vehicle);
    let mut junctions = Junctions::new();
    if new_vehicle == old_vehicle || workspace.plan.has_fixed_stops(here.route) {
        return junctions;
    }
    if !workspace.plan.has_spare(kind) || workspace.rng.chance(PARAMETERS.moves.swap_vehicles) {
        let Some(partner) = find_partner(workspace, start, new_vehicle) else { return junctions };
        assign(&mut workspace.plan, partner.route, old_vehicle);
        junctions.push(partner);
    }
    assign(&mut workspace.plan, here.route, new_vehicle);
    junctions.push(here);
    junctions
}

/// A position on a route that this vehicle drives: half of the time the nearest, and otherwise any.
fn find_partner(workspace: &mut Workspace, start: StopId, vehicle: VehicleId) -> Option<Position> {
    let Workspace { context, plan, rng, .. } = workspace;
    let suits = |other: &Position| plan.vehicle(other.route) == vehicle && !plan.has_fixed_stops(other.route);
    // One draw serves as the coin, and as the route from which to look.
    let drawn = rng.below(plan.routes().len());
    if drawn.is_multiple_of(2) {
        let nearest = context.neighbours.of(start).iter().filter_map(|&stop| plan.movable_position(stop)).find(suits);
        if nearest.is_some() {
            return nearest;
        }
    }
    plan.used().skip_while(|&route| route < drawn).map(|route| Position { route, entry: 1 }).find(suits)
}

fn assign(plan: &mut WorkingPlan, route: RouteId, vehicle: VehicleId) {
    plan.redraft(route, vehicle, &[Piece::Forward(plan.slot(route), 1..plan.end(route))]);
}
