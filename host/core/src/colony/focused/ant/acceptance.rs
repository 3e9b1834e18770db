//! Whether the colony keeps what an ant has made.

use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::workspace::{Goal, Workspace};
use crate::colony::score::Score;
use crate::colony::{Objective, rng::Rng};

/// How much more than the current plan the result may cost.
///
/// Simulated annealing accepts a loss Δ with the probability exp(-Δ / T) (Kirkpatrick, Gelatt and Vecchi, 1983), which
/// is to say when Δ ≤ -T ln U for a uniform U. Drawing U first lets the ant give up as soon as it has lost that much.
#[inline]
pub fn draw_threshold(rng: &mut Rng, temperature: f64) -> f64 {
    -temperature * (1.0 - rng.unit()).ln()
}

/// `new` is the score of the plan with the ant's changes.
#[inline]
pub fn accepts(workspace: &Workspace, new: &Score, threshold: f64) -> bool {
    let Workspace { context, plan, goal, .. } = workspace;
    let old = plan.score();
    // No penalty outweighs a vehicle that counts first or costs a lot, so it would be saved and the excess kept for
    // good.
    if new.in_excess > 0 && new.vehicles < old.vehicles {
        let [_, fixed_costs, _] = plan.added_costs();
        if context.objective == Objective::Vehicles
            || -fixed_costs > PARAMETERS.penalties.max_added * workspace.mean_leg
        {
            return false;
        }
    }
    let rank = match goal {
        Goal::Improve => new.rank(old, context.objective),
        Goal::Serve { .. } => match new.rank(old, Objective::Cost) {
            rank if rank.is_lt() || new.violation != old.violation => rank,
            // Trading a task that has long been unassigned for others that are easier to serve counts as progress.
            _ => plan.urgency(plan.dropped()).cmp(&plan.urgency(plan.drawn())),
        },
    };
    rank.is_lt() || rank.is_eq() && new.cost_above(old) <= threshold
}
