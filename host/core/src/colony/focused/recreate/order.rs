//! The order in which the removed tasks are inserted.

use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::workspace::{Goal, Workspace};

/// Sorts the removed tasks in an order that is drawn for this ant.
#[inline]
pub fn draw(Workspace { context, plan, removed, rng, goal, .. }: &mut Workspace) {
    let tuned = &PARAMETERS.recreate;
    let drawn = rng.unit();
    let keys_and_sign = if drawn < tuned.farthest_first {
        Some((&context.depot_distance, 1.0))
    } else if drawn < tuned.farthest_first + tuned.nearest_first {
        Some((&context.depot_distance, -1.0))
    } else if drawn > 1.0 - tuned.hinted_order && !context.hinted_orders.is_empty() {
        Some((&context.hinted_orders[rng.below(context.hinted_orders.len())], 1.0))
    } else {
        None
    };
    match keys_and_sign {
        Some((keys, sign)) => removed.sort_by_float(|task| sign * keys[task.index()]),
        None => removed.shuffle(rng),
    }
    if !plan.drawn().is_empty() && rng.chance(tuned.important_first) {
        removed.sort_by_key(|task| {
            let is_required = context.tasks[task].prize.is_none();
            let absence = if *goal == Goal::Improve { 0 } else { plan.unassigned().absence(task) };
            (context.tasks[task].priority, is_required, absence)
        });
    }
}
