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
    if new.vehicles < old.vehicles && is_false_saving(workspace, new) {
        return false;
    }
    let mut loss = new.cost_above(old);
    let rank = match goal {
        Goal::Improve => new.rank(old, context.objective),
        Goal::Trade { .. } | Goal::Complete | Goal::SaveVehicle { .. } => {
            loss += workspace.absence_price(plan.dropped()) - workspace.absence_price(plan.drawn());
            let objective = if goal.saves_vehicle() { Objective::Cost } else { context.objective };
            Score { priority: old.priority, missing: old.missing, ..*new }.rank(old, objective)
        }
        Goal::Serve => match new.rank(old, Objective::Cost) {
            rank if rank.is_lt() || new.violation != old.violation => rank,
            // Trading a task that has long been unassigned for others that are easier to serve counts as progress.
            _ => plan.urgency(plan.dropped()).cmp(&plan.urgency(plan.drawn())),
        },
    };
    rank.is_lt() || rank.is_eq() && loss <= threshold
}

/// Whether the ant has saved a vehicle that the plan may not be able to do without. No price outweighs a vehicle that
/// counts first or costs a lot, so the excess or the unassigned tasks would stay for good.
#[inline]
fn is_false_saving(Workspace { context, plan, goal, mean_leg, .. }: &Workspace, new: &Score) -> bool {
    let is_dear = || {
        let [_, fixed_costs, _] = plan.added_costs();
        context.objective == Objective::Vehicles || -fixed_costs > PARAMETERS.penalties.max_added * mean_leg
    };
    matches!(goal, Goal::Trade { .. } | Goal::Complete) && new.leaves_out_wanted() || new.in_excess > 0 && is_dear()
}
