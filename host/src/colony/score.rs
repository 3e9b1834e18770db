//! How plans rank, and a plan at rest.

use std::cmp::Ordering;

use crate::colony::Objective;
use crate::plan::Route;
use crate::problem::{TaskId, Tasks};

/// The fields rank in their order. The score of a plan is the sum of its regions' scores.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    /// How far the rules of the whole plan are from allowing it.
    pub flaw: f64,
    /// The priorities of the tasks that are left out.
    pub priority: i64,
    /// Required stops that are left out.
    pub missing: i64,
    pub vehicles: i64,
    /// With the prizes of the tasks that are left out.
    pub cost: f64,
}

/// A gain of less than this share is the noise of adding up floats.
const NOISE: f64 = 1e-12;

impl Score {
    /// What leaving the task out adds.
    #[inline]
    pub fn of_left_out(tasks: &Tasks, task: TaskId) -> Self {
        let stops = || tasks.jobs(task).map(|job| job.stops.len()).min().unwrap_or(0) as i64;
        let (prize, priority) = (tasks[task].prize, i64::from(tasks[task].priority));
        Self {
            priority,
            missing: if prize.is_some() { 0 } else { stops() },
            cost: prize.unwrap_or(0.0),
            ..Self::default()
        }
    }

    /// Adds the other score, or with a sign of -1 takes it away.
    #[inline]
    pub fn add(&mut self, sign: i64, other: Self) {
        self.flaw += sign as f64 * other.flaw;
        self.priority += sign * other.priority;
        self.missing += sign * other.missing;
        self.vehicles += sign * other.vehicles;
        self.cost += sign as f64 * other.cost;
    }

    /// Compares all that ranks before the cost.
    #[inline]
    pub fn rank(&self, other: &Self, objective: Objective) -> Ordering {
        let vehicles = |score: &Self| if objective == Objective::Vehicles { score.vehicles } else { 0 };
        let key = |score: &Self| (score.priority, score.missing, vehicles(score));
        self.flaw.total_cmp(&other.flaw).then_with(|| key(self).cmp(&key(other)))
    }

    pub fn compare(&self, other: &Self, objective: Objective) -> Ordering {
        self.rank(other, objective).then(self.cost.total_cmp(&other.cost))
    }

    #[inline]
    pub fn beats(&self, other: &Self, objective: Objective) -> bool {
        let rank = self.rank(other, objective);
        rank.is_lt() || rank.is_eq() && self.cost < other.cost - NOISE * other.cost.abs()
    }

    /// Whether it leaves out something that ranks before the cost.
    #[inline]
    pub fn is_wanting(&self) -> bool {
        self.priority + self.missing > 0
    }
}

/// A plan, or a region of one, while no ant works on it.
#[derive(Clone, Debug, Default)]
pub(super) struct Solution {
    pub routes: Vec<Route>,
    /// The tasks that are left out.
    pub unassigned: Vec<TaskId>,
    pub score: Score,
}

impl Solution {
    pub fn absorb(&mut self, region: Self) {
        self.routes.extend(region.routes);
        self.unassigned.extend(region.unassigned);
        self.score.add(1, region.score);
    }
}
