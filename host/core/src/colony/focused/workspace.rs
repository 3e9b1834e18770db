//! What an ant's steps hand to one another.

use super::absence::AbsencePrices;
use super::context::Context;
use super::removed::Removed;
use super::working::WorkingPlan;
use crate::colony::{Objective, rng::Rng};
use crate::problem::TaskId;

/// What the ants of a batch are after.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    /// A plan that ranks better.
    Improve,
    /// A cheaper plan, by way of plans that leave about this share of the stops unassigned at a price.
    Trade { share: f64 },
    /// The end of trading: the prices rise until the plan serves every wanted task again.
    Complete,
    /// A plan that serves every wanted task, whatever that costs. On the way, plans that leave more tasks unassigned
    /// may be accepted.
    Serve,
    /// A plan that serves every wanted task with so many routes. Unassigned tasks have a price here too.
    SaveVehicle { max_routes: usize },
}

impl Goal {
    #[inline]
    pub fn saves_vehicle(self) -> bool {
        matches!(self, Self::SaveVehicle { .. })
    }

    /// Whether a wanted task may be left out at its [price](super::absence).
    #[inline]
    pub fn trades(self) -> bool {
        matches!(self, Self::Trade { .. } | Self::Complete | Self::SaveVehicle { .. })
    }

    /// Whether it is reached once every wanted task is served.
    #[inline]
    pub fn is_to_serve(self) -> bool {
        matches!(self, Self::Complete | Self::Serve | Self::SaveVehicle { .. })
    }
}

/// The state that the trail move, the ruin and the recreate all work on. Each part guards its own invariants.
pub(super) struct Workspace<'s> {
    pub context: &'s Context<'s>,
    pub plan: WorkingPlan<'s>,
    pub removed: Removed,
    pub rng: Rng,
    pub goal: Goal,
    pub absence: AbsencePrices,
    /// See [`LegCosts::mean_leg`](super::mean_leg::LegCosts::mean_leg).
    pub mean_leg: f64,
    /// See [`LegCosts::plugin_rate`](super::mean_leg::LegCosts::plugin_rate).
    pub plugin_rate: f64,
}

impl<'s> Workspace<'s> {
    pub fn new(context: &'s Context<'s>, rng: Rng) -> Self {
        let removed = Removed::new(context.tasks.all().len());
        Self {
            context,
            plan: WorkingPlan::new(context),
            removed,
            rng,
            goal: Goal::Improve,
            absence: AbsencePrices::new(context.tasks.all().len()),
            mean_leg: 1.0,
            plugin_rate: 0.0,
        }
    }

    /// Adds the task to those that are to be inserted. Taking its stops off their route is up to the caller.
    #[inline]
    pub fn mark_removed(&mut self, task: TaskId) {
        if self.removed.push(task) && self.plan.is_waiting(task) {
            self.plan.draw(task);
        }
    }

    /// Adds an unassigned task to those that are to be inserted, with its unassigned ties and partners.
    pub fn draw_unassigned(&mut self, task: TaskId) {
        for &task in [task].iter().chain(self.context.tie(task)).chain(self.context.partners(task)) {
            if self.plan.is_waiting(task) {
                self.mark_removed(task);
            }
        }
    }

    /// Whether a plan with one more route could be accepted.
    #[inline]
    pub fn may_open_route(&self) -> bool {
        match self.goal {
            Goal::Serve => true,
            Goal::SaveVehicle { max_routes } => self.plan.route_count() < max_routes,
            // The prices of absent tasks rise without end, and would pay for any vehicle.
            Goal::Trade { .. } | Goal::Complete => {
                self.context.objective == Objective::Cost && !self.plan.score().leaves_out_wanted()
            }
            Goal::Improve => self.context.objective == Objective::Cost || self.plan.score().leaves_out_wanted(),
        }
    }

    /// Takes back all that the ant has done.
    #[inline]
    pub fn undo(&mut self) {
        self.plan.undo();
        self.removed.forget(..);
    }
}
