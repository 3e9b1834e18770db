//! Gives a plan's routes real vehicles, where the search let one stand for its whole kind.

use super::Run;
use crate::plan::Plan;
use crate::stack::Stack;

/// A route keeps the vehicle that the first plan gave its first stop, if it can.
pub(super) fn hand_out(stack: &Stack, run: &Run, plan: &mut Plan) {
    let (problem, fleet) = (stack.problem(), &stack.fleet);
    let mut earlier = vec![None; problem.stops.len()];
    for (index, route) in run.initial.iter().flat_map(|plan| plan.routes.iter().enumerate()) {
        let is_free = run.fixed.get(index).is_none_or(|&fixed| fixed == 0);
        route.stops.iter().for_each(|stop| earlier[stop.index()] = Some((is_free, index, route.vehicle)));
    }
    plan.routes.retain(|route| !route.stops.is_empty());
    plan.routes.sort_by_key(|route| {
        (earlier[route.stops[0].index()].is_none(), earlier[route.stops[0].index()], route.stops[0])
    });

    let mut left: Vec<u32> = problem.vehicles.iter().map(|vehicle| vehicle.count).collect();
    let mut waiting = Vec::new();
    for route in &mut plan.routes {
        match earlier[route.stops[0].index()] {
            Some((.., own)) if fleet.kind_of(own) == fleet.kind_of(route.vehicle) && left[own.index()] > 0 => {
                left[own.index()] -= 1;
                route.vehicle = own;
            }
            _ => waiting.push(route),
        }
    }
    let mut members: Vec<_> = fleet.kinds.iter().map(|kind| kind.members.iter().peekable()).collect();
    for route in waiting {
        let members = &mut members[fleet.kind_of(route.vehicle)];
        while members.next_if(|member| left[member.index()] == 0).is_some() {}
        if let Some(&&member) = members.peek() {
            left[member.index()] -= 1;
            route.vehicle = member;
        }
    }
}
