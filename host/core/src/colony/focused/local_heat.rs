//! How hot an ant is for the place where it starts.
//!
//! Real stops cluster. A temperature that lets routes change in the countryside would only scramble them in a town, and
//! one that suits the town would leave the countryside frozen.

use super::parameters::PARAMETERS;
use crate::colony::neighbours::Neighbours;
use crate::problem::{StopId, VehicleId};
use crate::stack::Stack;

/// By stop: what the temperature is multiplied by. It grows with the legs to the stop's nearest neighbours, and is 1
/// where those are as long as on average.
pub(super) fn factors(stack: &Stack, neighbours: &Neighbours) -> Vec<f32> {
    let (problem, travel, tuned) = (stack.problem(), stack.graph().travel(VehicleId(0)), &PARAMETERS.local_heat);
    let spread = |stop: StopId| -> f64 {
        let nearest = neighbours.of(stop).iter().take(tuned.neighbours);
        nearest.map(|&other| travel.cost(stop, other).min(travel.cost(other, stop))).sum()
    };
    let spreads: Vec<f64> = (problem.waypoints() as u32..problem.stops.len() as u32).map(StopId).map(spread).collect();
    let mut factors = vec![1.0; problem.stops.len()];
    if let Some(mean) = mean_without_outliers(&spreads) {
        for (factor, spread) in factors[problem.waypoints()..].iter_mut().zip(spreads) {
            *factor = (spread / mean).clamp(1.0 / tuned.max_ratio, tuned.max_ratio).powf(tuned.power) as f32;
        }
    }
    factors
}

/// A stop that few roads lead to has a huge spread, which must not swamp the others. Returns `None` if most are 0.
fn mean_without_outliers(spreads: &[f64]) -> Option<f64> {
    let mut sorted = spreads.to_vec();
    let middle = spreads.len().checked_sub(1)? / 2;
    let median = *sorted.select_nth_unstable_by(middle, f64::total_cmp).1;
    let cap = PARAMETERS.local_heat.outlier_factor * median;
    (median > 0.0).then(|| spreads.iter().map(|spread| spread.min(cap)).sum::<f64>() / spreads.len() as f64)
}
