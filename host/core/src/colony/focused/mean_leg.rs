//! The cost of a typical leg between two stops, which is the unit of all temperatures.

use super::context::Context;
use super::parameters::PARAMETERS;
use crate::colony::score::Solution;
use crate::problem::{StopId, VehicleId};

/// It is positive, even where no leg costs anything.
pub(super) fn mean_leg(context: &Context, plan: &Solution) -> f64 {
    let mut legs = sample_legs(context, plan);
    legs.sort_unstable_by(f64::total_cmp);
    let Some(&least_positive) = legs.iter().find(|&&leg| leg > 0.0) else { return 1.0 };
    let lower_quartile = legs[legs.len() / 4].max(least_positive);
    legs.retain(|&leg| leg <= PARAMETERS.mean_leg.outlier_factor * lower_quartile);
    legs.iter().sum::<f64>() / legs.len() as f64
}

/// The costs of the plan's legs between stops or, if it has too few, of the legs between neighbours.
fn sample_legs(context: &Context, plan: &Solution) -> Vec<f64> {
    let (stack, tasks) = (context.stack, &context.tasks);
    let cost = |vehicle: VehicleId, from: StopId, to: StopId| {
        stack.problem().vehicle(vehicle).rate * stack.graph().travel(vehicle).cost(from, to)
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
