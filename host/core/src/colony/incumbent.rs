//! A copy of a search's best plan, for other threads to read while the search runs.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Objective, Score};
use crate::plan::Plan;

/// Several runs may share one, and it then holds the best plan of them all.
#[derive(Debug, Default)]
pub struct Incumbent(Mutex<Option<(Score, Plan)>>);

impl Incumbent {
    pub fn plan(&self) -> Option<Plan> {
        self.best().as_ref().map(|(_, plan)| plan.clone())
    }

    /// The plan is made only if its score is the best so far.
    pub(super) fn offer(&self, score: &Score, objective: Objective, plan: impl FnOnce() -> Plan) {
        let mut best = self.best();
        if best.as_ref().is_none_or(|(kept, _)| score.beats(kept, objective)) {
            *best = Some((*score, plan()));
        }
    }

    fn best(&self) -> MutexGuard<'_, Option<(Score, Plan)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
