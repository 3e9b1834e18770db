//! The search lets one vehicle stand for its whole kind. This gives each route of the result a real one.

use std::cmp::Reverse;

use super::Run;
use crate::plan::{Plan, Route};
use crate::problem::VehicleId;
use crate::stack::Stack;

/// The route of the user's plan that a stop was on. A route with fixed stops is known by its first, which alone is not
/// free. Such routes sort first, and so keep their vehicles.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Origin {
    is_free: bool,
    route: usize,
    vehicle: VehicleId,
}

/// A route keeps the vehicle that the user's plan gave most of its stops, if it can. The others take their kind's
/// vehicles in the order of the input.
pub(super) fn hand_out(stack: &Stack, run: &Run, plan: &mut Plan) {
    let (problem, fleet) = (stack.problem(), &stack.fleet);
    let mut origins = vec![None; problem.stops.len()];
    for (index, route) in run.initial.iter().flat_map(|plan| plan.routes.iter().enumerate()) {
        let fixed = run.fixed.get(index).map_or(&[][..], |fixed| fixed.stops_of(&route.stops));
        // A station is fixed together with the stop after it.
        let first_served = route.stops.iter().position(|&stop| !problem.is_waypoint(stop));
        for (position, stop) in route.stops.iter().enumerate() {
            let is_free = fixed.is_empty() || Some(position) != first_served;
            origins[stop.index()] = Some(Origin { is_free, route: index, vehicle: route.vehicle });
        }
    }
    // A route's origin, and how many of its stops have that one.
    let origin = |route: &Route| {
        let served = route.stops.iter().filter(|&&stop| !problem.is_waypoint(stop));
        let mut all: Vec<Origin> = served.filter_map(|stop| origins[stop.index()]).collect();
        if let Some(&fixed) = all.first().filter(|first| !first.is_free) {
            return Some((fixed, usize::MAX));
        }
        all.sort_unstable();
        all.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).max_by_key(|&(_, count)| count)
    };
    plan.routes.retain(|route| !route.stops.is_empty());
    plan.routes.sort_by_cached_key(|route| {
        let origin = origin(route).map(|(origin, count)| (origin, Reverse(count)));
        (origin.is_none(), origin, route.stops[0])
    });

    let mut copies_left: Vec<u32> = problem.vehicles.iter().map(|vehicle| vehicle.count).collect();
    let mut without_vehicle = Vec::new();
    for route in &mut plan.routes {
        if let Some((Origin { vehicle, .. }, _)) = origin(route)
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
