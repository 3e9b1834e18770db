//! The cost of a typical leg between two stops, which is the unit of all temperatures.

use super::context::Context;
use super::parameters::PARAMETERS;
use crate::colony::score::{Score, Solution, rounding_error};
use crate::problem::{StopId, VehicleId};
use crate::stack::Piece::{Forward, Reversed};
use crate::stack::Store;

#[derive(Clone, Copy)]
pub(super) struct LegCosts {
    /// It includes what the plugins charge, and is positive even where no leg costs anything.
    pub mean_leg: f64,
    /// What the plugins charge for each unit of travel on top of the vehicle's rate, as wages by the hour do.
    pub plugin_rate: f64,
    /// What the routes cost for each task that they serve, without the vehicles' fixed costs. It is at least a mean leg.
    pub mean_task: f64,
}

impl LegCosts {
    pub fn measure(context: &Context, store: &mut Store, plan: &Solution) -> Self {
        let plugin_rate = plugin_rate(context, store, plan);
        let mean_leg = mean_leg(context, plan, plugin_rate);
        Self { mean_leg, plugin_rate, mean_task: mean_task(context, plan).max(mean_leg) }
    }
}

fn mean_task(Context { stack, tasks, .. }: &Context, plan: &Solution) -> f64 {
    let mut score = plan.score;
    for &task in &plan.unassigned {
        score -= Score::of_left_out(tasks, task);
    }
    for route in &plan.routes {
        score.add_cost(-stack.problem().vehicle(route.vehicle).fixed_cost);
    }
    score.cost / (tasks.all().len() - plan.unassigned.len()).max(1) as f64
}

/// Swapping two stops changes a route's travel, and nothing that is charged for the stops themselves.
fn plugin_rate(context: &Context, store: &mut Store, plan: &Solution) -> f64 {
    let swaps = PARAMETERS.mean_leg.swaps;
    let mut rates = Vec::new();
    for route in plan.routes.iter().take(swaps) {
        let slot = store.add(route.vehicle, &route.stops);
        let (charged, end) = (store[slot].evaluation.cost, route.stops.len() + 1);
        let per_route =
            if charged > 0.0 && !context.is_past_deadline() { swaps.div_ceil(plan.routes.len()) } else { 0 };
        for entry in (1..end - 1).step_by(end.div_ceil(per_route.max(1))).take(per_route) {
            let (path, travel) = (&store[slot].data.path, store[slot].data.travel);
            let [a, b, c, d] = [0, 1, 2, 3].map(|offset| path[entry - 1 + offset]);
            let longer = travel.cost(a, c) + travel.cost(c, b) + travel.cost(b, d)
                - (travel.cost(a, b) + travel.cost(b, c) + travel.cost(c, d));
            let pieces = [Forward(slot, 1..entry), Reversed(slot, entry..entry + 2), Forward(slot, entry + 2..end)];
            let swapped = store.trial(route.vehicle, &pieces, 0);
            if swapped.is_allowed() && longer.abs() > rounding_error(travel.cost(a, b)) {
                rates.push((swapped.cost - charged) / longer);
            }
        }
        store.release(slot);
        if charged == 0.0 {
            rates.push(0.0);
        }
    }
    rates.sort_unstable_by(f64::total_cmp);
    rates.get(rates.len() / 2).map_or(0.0, |median| median.max(0.0))
}

fn mean_leg(context: &Context, plan: &Solution, plugin_rate: f64) -> f64 {
    let mut legs = sample_legs(context, plan, plugin_rate);
    legs.sort_unstable_by(f64::total_cmp);
    let Some(&least_positive) = legs.iter().find(|&&leg| leg > 0.0) else { return 1.0 };
    let lower_quartile = legs[legs.len() / 4].max(least_positive);
    legs.retain(|&leg| leg <= PARAMETERS.mean_leg.outlier_factor * lower_quartile);
    legs.iter().sum::<f64>() / legs.len() as f64
}

/// The costs of the plan's legs between stops or, if it has too few, of the legs between neighbours.
fn sample_legs(context: &Context, plan: &Solution, plugin_rate: f64) -> Vec<f64> {
    let (stack, tasks) = (context.stack, &context.tasks);
    let cost = |vehicle: VehicleId, from: StopId, to: StopId| {
        (stack.problem().vehicle(vehicle).rate + plugin_rate) * stack.graph().travel(vehicle).cost(from, to)
    };
    let mut legs = Vec::new();
    for route in &plan.routes {
        legs.extend(route.stops.windows(2).map(|pair| cost(route.vehicle, pair[0], pair[1])));
    }
    if legs.len() <= tasks.all().len() / PARAMETERS.mean_leg.tasks_per_leg {
        legs.clear();
        for stop in tasks.all().map(|task| tasks.first_stop(task)) {
            let nearest = context.neighbours.of(stop).iter().take(PARAMETERS.mean_leg.sampled_neighbours);
            legs.extend(nearest.map(|&other| cost(stack.fleet.kinds[0].vehicle, stop, other)));
        }
    }
    legs
}
