//! Annealing in which the ants [trade](crate::colony::focused::absence), and the way back to a complete plan.

use super::Colony;
use crate::colony::focused::cooling::CoolingSchedule;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::workspace::Goal;

impl Colony<'_> {
    /// Trading needs a complete plan to fall back on, and tasks that guided ejection can bring back.
    pub(super) fn may_trade(&self, schedule: &CoolingSchedule) -> bool {
        schedule.affords_trading() && self.context.may_eject_singly() && !self.best.score.leaves_out_wanted()
    }

    /// Returns the schedule to follow. Fewer vehicles drive longer legs than the first plan's, so it measures them anew.
    pub(super) fn start_trading(&mut self) -> CoolingSchedule {
        let tuned = &PARAMETERS.trading;
        self.goal = Goal::Trade { share: tuned.first_share };
        self.mean_leg = self.workers.measure_legs(&self.best);
        let ants = self.workers.ants_left() / self.workers.threads() as f64;
        for ant in self.workers.ants() {
            ant.workspace().start_trading(ants);
        }
        self.schedule(tuned.first_temperature)
    }

    /// Sets the goal of the next batches of annealing. Once a plan is complete again, or the time for that is up, the
    /// best plan gets the remaining ants.
    pub(super) fn choose_goal(&mut self, schedule: &CoolingSchedule) {
        if self.goal == Goal::Improve {
            return;
        }
        let is_complete = self.population.iter().any(|plan| !plan.score.leaves_out_wanted());
        if let Some(share) = schedule.share_unassigned() {
            self.goal = Goal::Trade { share };
        } else if is_complete || schedule.gives_up_trading() {
            self.goal = Goal::Improve;
            self.population = vec![self.best.clone()];
        } else {
            self.goal = Goal::Complete;
        }
    }
}
