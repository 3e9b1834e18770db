//! Annealing with relaxed limits, and the way back to allowed plans.
//!
//! Where routes are nearly full, few changes keep them within their limits, and the best plans are the hardest to
//! reach. So while the plans are hot, their routes may exceed a limit at a price. Where allowed plans are so rare that
//! the ants do not find their way back, the prices run away, and the colony anneals strictly for the time that is left.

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

    /// The limits for the next batches of annealing. If those become strict, it first makes every plan allowed.
    pub(super) fn choose_limits(&mut self, schedule: &CoolingSchedule) -> Limits {
        if !self.relaxes_annealing {
            return Limits::Strict;
        }
        let tuned = &PARAMETERS.penalties;
        let is_hopeless = self.workers.ants()[0].plan().highest_mean_price() > tuned.hopeless;
        let Some(share) = schedule.share_in_excess(self.best.routes.len()).filter(|_| !is_hopeless) else {
            self.become_strict(schedule, if is_hopeless { tuned.trial_repair } else { tuned.last_repair });
            return Limits::Strict;
        };
        if schedule.repair_is_due() {
            // A repaired copy is a recent plan to report, and to fall back on.
            let copy = vec![self.population[0].clone()];
            let population = std::mem::replace(&mut self.population, copy);
            self.repair(schedule, tuned.trial_repair);
            self.population = population;
        }
        Limits::Relaxed { share }
    }

    /// Repairs the plans within this share of the budget, and replaces those that stay in excess with the best. If all
    /// do, the best may be as old as the annealing, so it first tries to serve one plan's excess elsewhere.
    fn become_strict(&mut self, schedule: &CoolingSchedule, share: f64) {
        self.repair(schedule, share);
        self.relaxes_annealing = false;
        self.relaxes_offspring = self.population.iter().any(|plan| plan.score.in_excess == 0);
        let served = if self.relaxes_offspring {
            None
        } else {
            self.serve_excess(&self.population[0].clone(), schedule.temperature(self.workers.spent()))
        };
        for plan in self.population.iter_mut().filter(|plan| plan.score.in_excess > 0) {
            plan.clone_from(served.as_ref().unwrap_or(&self.best));
        }
    }

    /// Spends at most this share of the budget on the plans that are in excess.
    fn repair(&mut self, schedule: &CoolingSchedule, share: f64) {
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
        self.population.extend(repaired);
    }
}
