//! How plans rank. Every comparison of two plans goes through [`Score`].

use std::cmp::Ordering;
use std::ops::{AddAssign, SubAssign};

use crate::colony::Objective;
use crate::plan::{Report, Route};
use crate::problem::{Problem, TaskId, Tasks};

/// Two ways of adding up the same costs may differ by this share.
const ROUNDING_SHARE: f64 = 1e-9;
/// A plan must be cheaper by this share to count as a new best. A smaller gain is the noise of the running sum.
const LEAST_GAIN: f64 = 1e-12;
/// Those shares are of a cost no larger than this. A huge cost is mostly a prize or a fixed cost that no ant can
/// change, and must not hide the gains that it can make. Taking noise for a gain does no harm.
const MAX_SCALE: f64 = 1e5;

/// The difference under which two costs of about this size count as equal.
pub(super) fn rounding_error(cost: f64) -> f64 {
    ROUNDING_SHARE * cost.abs().min(MAX_SCALE)
}

/// The fields rank in their order, and less is better. The score of a plan is the sum of its regions' scores.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    /// How far the plan is from being allowed. In the search, only the rules of the whole plan add to it.
    pub violation: f64,
    /// The sum of the priorities that are left out.
    pub priority: i64,
    /// The number of required stops that are left out.
    pub missing: i64,
    /// It ranks only with [`Objective::Vehicles`].
    pub vehicles: i64,
    /// How many routes exceed a relaxed limit. It does not rank, since the cost includes their penalties, but only a
    /// plan without such routes is allowed.
    pub(super) in_excess: i64,
    /// It includes the prizes of the tasks that are left out.
    pub cost: f64,
    /// What rounding has taken from `cost`. With it, a change of 0.001 still shows beside a prize of 10¹⁵.
    pub(super) cost_remainder: f64,
}

impl Score {
    /// The score of a plan that has been audited. Each broken rule counts as 1.
    pub fn of_report(problem: &Problem, report: &Report) -> Self {
        let mut is_served = vec![false; problem.stops.len()];
        for visit in report.routes.iter().flat_map(|route| &route.visits) {
            is_served[visit.stop.index()] = true;
        }
        let left_out = problem.jobs.iter().filter(|job| !is_served[job.stops[0].index()]);
        Self {
            violation: report.faults.len() as f64,
            priority: left_out.map(|job| i64::from(job.priority)).sum(),
            missing: report.left_out.iter().filter(|stop| stop.required).count() as i64,
            vehicles: report.routes.len() as i64,
            cost: report.cost,
            ..Self::default()
        }
    }

    /// What leaving the task out adds to a score.
    #[inline]
    pub(super) fn of_left_out(tasks: &Tasks, task: TaskId) -> Self {
        let priority = i64::from(tasks[task].priority);
        match tasks[task].prize {
            Some(prize) => Self { priority, cost: prize, ..Self::default() },
            None => {
                let fewest_stops = tasks.jobs(task).map(|job| job.stops.len()).min().unwrap_or(0);
                Self { priority, missing: fewest_stops as i64, ..Self::default() }
            }
        }
    }

    #[inline]
    pub(super) fn add_left_out(&mut self, tasks: &Tasks, left_out: &[TaskId]) {
        for &task in left_out {
            *self += Self::of_left_out(tasks, task);
        }
    }

    /// Adds to the cost without losing digits, by Knuth's two-sum.
    #[inline]
    pub(super) fn add_cost(&mut self, added: f64) {
        let sum = self.cost + added;
        let added_part = sum - self.cost;
        let remainder = self.cost_remainder + ((self.cost - (sum - added_part)) + (added - added_part));
        self.cost = sum + remainder;
        self.cost_remainder = remainder - (self.cost - sum);
    }

    /// How much more it costs than the other.
    #[inline]
    pub(super) fn cost_above(&self, other: &Self) -> f64 {
        (self.cost - other.cost) + (self.cost_remainder - other.cost_remainder)
    }

    /// Compares all that ranks before the cost.
    #[inline]
    pub fn rank(&self, other: &Self, objective: Objective) -> Ordering {
        let vehicles = |score: &Self| if objective == Objective::Vehicles { score.vehicles } else { 0 };
        let key = |score: &Self| (score.priority, score.missing, vehicles(score));
        self.violation.total_cmp(&other.violation).then_with(|| key(self).cmp(&key(other)))
    }

    pub fn compare(&self, other: &Self, objective: Objective) -> Ordering {
        self.rank(other, objective)
            .then(self.cost.total_cmp(&other.cost))
            .then(self.cost_remainder.total_cmp(&other.cost_remainder))
    }

    /// Whether it is better by more than noise.
    #[inline]
    pub fn beats(&self, other: &Self, objective: Objective) -> bool {
        let rank = self.rank(other, objective);
        rank.is_lt() || rank.is_eq() && self.cost_above(other) < -LEAST_GAIN * other.cost.abs().min(MAX_SCALE)
    }

    /// Whether it should take the other's place as the best so far. A plan in excess never does.
    #[inline]
    pub(super) fn is_new_best(&self, best: &Self, objective: Objective) -> bool {
        self.in_excess == 0 && (best.in_excess > 0 || self.beats(best, objective))
    }

    /// Whether it leaves out a wanted task: one that is required or has a priority, and so ranks before the cost.
    #[inline]
    pub fn leaves_out_wanted(&self) -> bool {
        self.priority + self.missing > 0
    }
}

impl AddAssign for Score {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.violation += other.violation;
        self.priority += other.priority;
        self.missing += other.missing;
        self.vehicles += other.vehicles;
        self.in_excess += other.in_excess;
        self.add_cost(other.cost);
        self.add_cost(other.cost_remainder);
    }
}

impl SubAssign for Score {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.violation -= other.violation;
        self.priority -= other.priority;
        self.missing -= other.missing;
        self.vehicles -= other.vehicles;
        self.in_excess -= other.in_excess;
        self.add_cost(-other.cost);
        self.add_cost(-other.cost_remainder);
    }
}

/// A plan or a region of one, with its score, while no ant works on it.
#[derive(Clone, Debug, Default)]
pub(super) struct Solution {
    pub routes: Vec<Route>,
    pub unassigned: Vec<TaskId>,
    pub score: Score,
}

impl Solution {
    /// Adds another region of the same plan.
    pub fn absorb(&mut self, region: Self) {
        self.routes.extend(region.routes);
        self.unassigned.extend(region.unassigned);
        self.score += region.score;
    }
}
