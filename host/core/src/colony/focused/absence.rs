//! The price of leaving a wanted task unassigned for a while.
//!
//! Where no vehicle is spare, few changes keep every task served, and the plan freezes early. So the ants may *trade*:
//! they leave a task out at a price, and are paid that price for serving it again. The price rises for as long as the
//! task is absent, until it takes the place of an easier one. The gap thus wanders through the plan until it finds
//! room, and the routes stay short on the way. This needs no word from a plugin, so it works under any rule.

use super::parameters::PARAMETERS;
use super::workspace::{Goal, Workspace};
use crate::colony::score::Score;
use crate::problem::TaskId;

pub(super) struct AbsencePrices {
    /// See [`LegCosts::mean_task`](super::mean_leg::LegCosts::mean_task).
    pub mean_task: f64,
    /// The price of a task that has never been absent, in mean tasks.
    level: f64,
    /// The share of that by which a task's price rises for each ant of its absence.
    rise: f64,
}

impl AbsencePrices {
    /// For a problem with so many tasks, while vehicles are being saved.
    pub fn new(tasks: usize) -> Self {
        let tuned = &PARAMETERS.trading;
        Self { mean_task: 1.0, level: tuned.first_level, rise: tuned.rise_when_saving / tasks as f64 }
    }
}

impl Workspace<'_> {
    /// Starts afresh for an annealing in which this thread will run about so many ants.
    pub fn start_trading(&mut self, ants: f64) {
        self.plan.forget_absences();
        self.absence.rise = PARAMETERS.trading.whole_rise / ants;
    }

    /// What it costs to leave out those of the tasks that are wanted. It is 0 unless the ants trade.
    #[inline]
    pub fn absence_price(&self, tasks: &[TaskId]) -> f64 {
        if !self.goal.trades() {
            return 0.0;
        }
        let AbsencePrices { mean_task, level, rise } = self.absence;
        let wanted = tasks.iter().filter(|&&task| Score::of_left_out(&self.context.tasks, task).leaves_out_wanted());
        level * mean_task * wanted.map(|&task| 1.0 + rise * self.plan.unassigned().absence(task) as f64).sum::<f64>()
    }

    /// Steers the level towards the goal's share of unassigned stops, after so many ants.
    pub fn steer_absence_prices(&mut self, ants: u64) {
        let share = match self.goal {
            Goal::Trade { share } => share,
            Goal::Complete => 0.0,
            Goal::Improve | Goal::Serve | Goal::SaveVehicle { .. } => return,
        };
        let (tuned, score) = (&PARAMETERS.trading, self.plan.score());
        let stops = self.plan.stops().len() as f64;
        // A task with a priority may be left out without any required stop.
        let unassigned = score.missing.max(score.leaves_out_wanted().into()) as f64;
        let surplus = ((unassigned - share * stops) / (share * stops).max(1.0)).min(1.0);
        let factor = (tuned.steering * surplus * ants as f64 / stops).exp();
        self.absence.level = (self.absence.level * factor).clamp(tuned.lowest_level, tuned.highest_level);
    }
}
