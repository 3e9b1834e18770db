//! Clarke and Wright's savings: joins routes end to end, the largest saving first, as the stack allows.

use rayon::prelude::*;

use super::ground::Ground;
use crate::colony::Budget;
use crate::plan::Route;
use crate::problem::StopId;
use crate::stack::{Evaluation, Piece, Slot, Store};

/// How many of a stop's neighbours it may be joined to.
const PARTNERS: usize = 40;
/// Plain savings make round routes, but good ones are long and serve stops on their way out and home. From so
/// many stops, ants are too few to stretch them.
const RADIAL_STOPS: usize = 750;
/// The weights of the leg between two stops, and of how much farther out one is. Together they favour legs that
/// point at the depot.
const RADIAL_WEIGHTS: (f64, f64) = (1.5, 2.15);

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Alone,
    EndOf(Slot),
    Inside,
}

/// Allowed routes for a simple problem with one kind of vehicle. They may be more than there are
/// vehicles, and need not serve every stop.
pub(super) fn routes(ground: &Ground, budget: &Budget) -> Vec<Route> {
    let (stack, vehicle) = (ground.stack, ground.stack.fleet.kinds[0].vehicle);
    let (known, travel) = (stack.problem().vehicle(vehicle), stack.graph().travel(vehicle));
    let stops = || (stack.problem().depots() as u32..stack.problem().stops.len() as u32).into_par_iter().map(StopId);
    let is_radial = stack.problem().stops.len() >= RADIAL_STOPS && !ground.may_depend_on_order;
    let (leg_weight, radial_weight) = if is_radial { RADIAL_WEIGHTS } else { (1.0, 0.0) };
    let of_stop = |a: StopId| {
        let partners = ground.neighbours.of(a).iter().take(PARTNERS);
        let partners = partners.filter(move |&&b| {
            !travel.symmetric || a < b || !ground.neighbours.of(b).iter().take(PARTNERS).any(|&c| c == a)
        });
        partners.map(move |&b| {
            let (home, out) = (travel.cost(a, known.end), travel.cost(known.start, b));
            ((home + out - leg_weight * travel.cost(a, b) + radial_weight * (home - out).abs()) as f32, a, b)
        })
    };
    let mut savings: Vec<_> = stops().flat_map_iter(of_stop).collect();
    savings.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));

    let mut store = Store::new(stack);
    let mut roles = vec![Role::Alone; stack.problem().stops.len()];
    for (index, &(_, a, b)) in savings.iter().enumerate() {
        let (of_a, of_b) = (roles[a.index()], roles[b.index()]);
        if of_a == Role::Inside || of_b == Role::Inside || of_a == of_b && of_a != Role::Alone {
            continue;
        }
        if index % 16 == 0 && budget.is_cut_short() {
            break;
        }
        // The route of a stop, turned so that the stop comes last or first.
        let turned = |store: &Store, stop: StopId, last: bool| match roles[stop.index()] {
            Role::EndOf(slot) => {
                let stops = store[slot].data.stops();
                let is_right = (stops[0] == stop) != last;
                (is_right || travel.symmetric)
                    .then(|| (if is_right { Piece::Forward } else { Piece::Reversed })(slot, 1..stops.len() + 1))
            }
            _ => Some(Piece::Stop(stop)),
        };
        for (first, second) in [(a, b), (b, a)].into_iter().take(if travel.symmetric { 2 } else { 1 }) {
            let (Some(head), Some(tail)) = (turned(&store, first, true), turned(&store, second, false)) else {
                continue;
            };
            let pieces = [head, tail];
            let evaluation = store.trial(vehicle, &pieces, 0);
            let is_whole = |role| matches!(role, Role::EndOf(slot) if store[slot].evaluation.is_allowed());
            let may_grow = |evaluation: Evaluation| {
                !evaluation.is_refused() && evaluation.validator_refusals == 0 && !(is_whole(of_a) && is_whole(of_b))
            };
            if evaluation.is_allowed() || may_grow(evaluation) {
                let joined = store.derive(vehicle, &pieces);
                for (stop, role) in [(a, of_a), (b, of_b)] {
                    roles[stop.index()] = Role::Inside;
                    if let Role::EndOf(slot) = role {
                        store.release(slot);
                    }
                }
                let stops = store[joined].data.stops();
                [stops[0], stops[stops.len() - 1]].iter().for_each(|end| roles[end.index()] = Role::EndOf(joined));
                break;
            }
        }
    }
    let route = |(index, role): (usize, &Role)| match *role {
        Role::EndOf(slot) if store[slot].data.stops()[0].index() == index && store[slot].evaluation.is_allowed() => {
            Some(Route { vehicle, stops: store[slot].data.stops().to_vec() })
        }
        _ => None,
    };
    roles.iter().enumerate().filter_map(route).collect()
}
