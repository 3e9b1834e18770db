//! When the usual ways of making a first plan must give way to a quicker one.

use std::time::Duration;

use crate::colony::Budget;
use crate::colony::focused::parameters::PARAMETERS;

/// All times count from the start of the run.
pub struct Clock<'b> {
    budget: &'b Budget<'b>,
    /// `None` if the run has no limit on its time.
    limits: Option<Limits>,
}

struct Limits {
    began: Duration,
    hurry_from: Duration,
    all: Duration,
}

impl<'b> Clock<'b> {
    /// To be called when the work on the first plan begins.
    pub fn start(budget: &'b Budget<'b>) -> Self {
        let (began, tuned) = (budget.elapsed(), &PARAMETERS.hurry);
        let limits = budget.longest().map(|all| {
            let usual = all.saturating_sub(began).mul_f64(tuned.usual_share);
            let least = began.mul_f64(tuned.share_of_reading).max(Duration::from_secs_f64(tuned.min_seconds));
            Limits { began, hurry_from: began + usual.max(least), all }
        });
        Self { budget, limits }
    }

    pub fn is_cut_short(&self) -> bool {
        self.budget.is_cut_short()
    }

    pub fn must_hurry(&self) -> bool {
        self.limits.as_ref().is_some_and(|limits| self.budget.elapsed() >= limits.hurry_from)
    }

    /// Whether the work will end in good time at its pace so far, now that this share of it is done.
    pub fn will_finish(&self, done: f64) -> bool {
        self.limits.as_ref().is_none_or(|limits| {
            let available = limits.all.mul_f64(PARAMETERS.hurry.finishing_share).saturating_sub(limits.began);
            self.budget.elapsed() - limits.began < available.mul_f64(done)
        })
    }

    pub fn now(&self) -> Duration {
        self.budget.elapsed()
    }

    /// Whether to stop inserting, if the last insertion that succeeded was at that time.
    pub fn is_fruitless_since(&self, last_success: Duration) -> bool {
        self.limits.as_ref().is_some_and(|limits| {
            self.now() >= limits.all && self.now() - last_success > limits.all.mul_f64(PARAMETERS.hurry.fruitless_share)
        })
    }
}
