//! The search lets one vehicle stand for its whole kind. This gives each route of the result a real one.

use super::{Fixed, Run};
use crate::plan::{Plan, Route};
use crate::problem::VehicleId;
use crate::stack::Stack;

/// The route of the user's plan that a stop was on. Routes with fixed stops sort first, and so keep their vehicles.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Origin {
    is_free: bool,
    route: usize,
    vehicle: VehicleId,
}

/// A route keeps the vehicle that the user's plan gave its first stop, if it can. The others take their kind's
/// vehicles in the order of the input.
pub(super) fn hand_out(stack: &Stack, run: &Run, plan: &mut Plan) {
    let (problem, fleet) = (stack.problem(), &stack.fleet);
    let mut origins = vec![None; problem.stops.len()];
    for (index, route) in run.initial.iter().flat_map(|plan| plan.routes.iter().enumerate()) {
        let is_free = run.fixed.get(index).is_none_or(|&fixed| fixed == Fixed::NOTHING);
        for stop in &route.stops {
            origins[stop.index()] = Some(Origin { is_free, route: index, vehicle: route.vehicle });
        }
    }
    let origin = |route: &Route| origins[route.stops.iter().find(|&&stop| !problem.is_station(stop))?.index()];
    plan.routes.retain(|route| !route.stops.is_empty());
    plan.routes.sort_by_key(|route| (origin(route).is_none(), origin(route), route.stops[0]));

    let mut copies_left: Vec<u32> = problem.vehicles.iter().map(|vehicle| vehicle.count).collect();
    let mut without_vehicle = Vec::new();
    for route in &mut plan.routes {
        if let Some(Origin { vehicle, .. }) = origin(route)
            && fleet.kind_of(vehicle) == fleet.kind_of(route.vehicle)
            && copies_left[vehicle.index()] > 0
        {
            copies_left[vehicle.index()] -= 1;
            route.vehicle = vehicle;
        } else {
            without_vehicle.push(route);
        }
    }
    let mut members_by_kind: Vec<_> = fleet.kinds.iter().map(|kind| kind.members.iter().peekable()).collect();
    for route in without_vehicle {
        let members = &mut members_by_kind[fleet.kind_of(route.vehicle)];
        while members.next_if(|member| copies_left[member.index()] == 0).is_some() {}
        if let Some(&&member) = members.peek() {
            copies_left[member.index()] -= 1;
            route.vehicle = member;
        }
    }
}
