//! Annealing with relaxed limits, and the way back to allowed plans.
//!
//! Where routes are nearly full, few changes keep them within their limits, and the best plans are the hardest to reach.
//! So while the plans are hot, their routes may exceed a limit at a price. Where allowed plans are so rare that the ants
//! do not find their way back, the colony must notice that while it has time to anneal strictly.

use super::Colony;
use crate::colony::focused::cooling::CoolingSchedule;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::Limits;

impl Colony<'_> {
    /// An unassigned task that is worth more than the penalties would be served in excess, and never given up again.
    pub(super) fn may_relax(&self, schedule: &CoolingSchedule) -> bool {
        let (context, tuned) = (self.context, &PARAMETERS.penalties);
        let is_cheap =
            |&task| context.tradable_prize(task).is_some_and(|prize| prize <= tuned.max_prize * self.mean_leg);
        schedule.affords_relaxing() && !context.stack.relaxed.is_empty() && self.best.unassigned.iter().all(is_cheap)
    }

    /// The limits for the next batches of annealing. If those are strict, it first makes every plan allowed.
    pub(super) fn choose_limits(&mut self, schedule: &CoolingSchedule) -> Limits {
        if self.relaxes && schedule.repair_is_due() {
            // A copy is repaired, to learn whether that is possible, and to have a recent plan to fall back on.
            let population = std::mem::take(&mut self.population);
            self.population.push(population[0].clone());
            self.relaxes = self.repair(schedule, PARAMETERS.penalties.trial_repair);
            self.population = population;
        }
        if let Some(share) = schedule.share_in_excess(self.best.routes.len()).filter(|_| self.relaxes) {
            return Limits::Relaxed { share };
        }
        if !self.repair(schedule, if self.relaxes { PARAMETERS.penalties.last_repair } else { 0.0 }) {
            for plan in self.population.iter_mut().filter(|plan| plan.score.in_excess > 0) {
                plan.clone_from(&self.best);
            }
        }
        Limits::Strict
    }

    /// Spends at most this share of the budget on the plans that are in excess. Returns whether none is any more.
    fn repair(&mut self, schedule: &CoolingSchedule, share: f64) -> bool {
        let end = (self.workers.spent() + share).min(1.0);
        let mut repaired = Vec::new();
        let ants = schedule.repair_ants(share, self.population.len());
        loop {
            repaired.extend(self.population.extract_if(.., |plan| plan.score.in_excess == 0));
            if self.population.is_empty() || self.workers.spent() >= end {
                break;
            }
            self.anneal(1, ants, &|_| schedule.repair_temperature(), Limits::Repairing);
        }
        let has_succeeded = self.population.is_empty();
        self.population.extend(repaired);
        has_succeeded
    }
}
