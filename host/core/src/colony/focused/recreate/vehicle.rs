//! The last step in a mixed fleet: each touched route gets the spare vehicle that drives it most cheaply.

use smallvec::SmallVec;

use crate::colony::focused::working::RouteId;
use crate::colony::focused::workspace::Workspace;
use crate::colony::score::rounding_error;
use crate::stack::Piece;

pub fn choose_cheapest(workspace: &mut Workspace) {
    for index in 0..workspace.plan.touched_count() {
        choose_for(workspace, workspace.plan.touched_route(index));
    }
}

fn choose_for(Workspace { context, plan, .. }: &mut Workspace, route: RouteId) {
    let (stack, stored) = (context.stack, plan.stored(route));
    let ([first, .., last] | [first @ last]) = *stored.data.stops() else { return };
    if plan.has_fixed_stops(route) {
        return;
    }
    let legs = stored.data.leg_costs();
    let between_stops: f64 = legs[1..legs.len() - 1].iter().sum();
    let all_stops = [Piece::Forward(plan.slot(route), 1..plan.end(route))];
    let reloads: SmallVec<[_; 8]> =
        stored.data.stops().iter().copied().filter(|&stop| context.is_depot(stop)).collect();
    let current = stored.data.vehicle;
    let mut least_cost = stored.cost();
    let mut cheapest = None;
    for (index, kind) in stack.fleet.kinds.iter().enumerate() {
        let (vehicle, travel) = (stack.problem().vehicle(kind.vehicle), stack.graph().travel(kind.vehicle));
        // On the same profile the legs between stops cost the same, so the travel is known without a walk.
        let has_same_profile = vehicle.profile == stack.problem().vehicle(current).profile;
        if !plan.has_spare(index) || kind.vehicle == current || !has_same_profile {
            continue;
        }
        let driven = travel.cost(vehicle.start, first) + between_stops + travel.cost(last, vehicle.end);
        let cost = vehicle.fixed_cost + vehicle.rate * driven;
        if cost < least_cost - rounding_error(least_cost) && reloads.iter().all(|depot| vehicle.reloads.contains(depot))
        {
            let evaluation = plan.store.trial(kind.vehicle, &all_stops, 0);
            if evaluation.is_allowed() && cost + evaluation.cost < least_cost {
                least_cost = cost + evaluation.cost;
                cheapest = Some(kind.vehicle);
            }
        }
    }
    if let Some(vehicle) = cheapest {
        plan.rebuild(route, vehicle, &all_stops);
    }
}
