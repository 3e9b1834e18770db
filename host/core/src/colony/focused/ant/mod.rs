//! One ant: a trail move, a ruin and a recreate in one neighbourhood of a plan, and the decision to keep the result.

mod acceptance;

use super::context::Context;
use super::mean_leg::LegCosts;
use super::moves::Moves;
use super::parameters::PARAMETERS;
use super::recreate::Recreate;
use super::ruin;
use super::trails::Trails;
use super::working::{Limits, WorkingPlan};
use super::workspace::{Goal, Workspace};
use crate::colony::rng::Rng;
use crate::colony::score::{Score, Solution};
use crate::problem::{StopId, TaskId};
use crate::stack::Slot;

/// The state that one thread's ants use in turn.
pub(super) struct Ant<'s> {
    workspace: Workspace<'s>,
    moves: Moves<'s>,
    recreate: Recreate,
}

impl<'s> Ant<'s> {
    pub fn new(context: &'s Context<'s>, rng: Rng) -> Self {
        Self { workspace: Workspace::new(context, rng), moves: Moves::new(context), recreate: Recreate::new(context) }
    }

    /// Runs one ant, which changes the plan or leaves it as it was. It starts at one of the stops of `focus`, or at
    /// any stop if that is empty.
    pub fn run(&mut self, trails: &Trails, temperature: f64, focus: &[StopId]) {
        if matches!(self.workspace.goal, Goal::SaveVehicle { .. } | Goal::Complete) && self.try_guided_ejection() {
            return;
        }
        let start = self.choose_start(trails, focus);
        let temperature = temperature * f64::from(self.workspace.context.local_heat[start.index()]);
        let threshold = acceptance::draw_threshold(&mut self.workspace.rng, temperature);
        let junctions = self.moves.apply(&mut self.workspace, trails, start);
        let is_joint = self.recreate.draw_joint(&mut self.workspace);
        let is_finished = ruin::remove_strings(&mut self.workspace, start, &junctions, is_joint)
            && self.recreate.insert_all(&mut self.workspace, threshold, is_joint);
        let is_accepted = self.accept_or_undo(is_finished, threshold);
        self.moves.record(is_accepted);
    }

    /// Now and then it forces an unassigned task into the plan, and keeps the result if that is allowed. Returns
    /// whether it has tried.
    #[inline(never)]
    fn try_guided_ejection(&mut self) -> bool {
        let Workspace { context, plan, rng, .. } = &mut self.workspace;
        if !context.may_eject_singly() || !rng.chance(PARAMETERS.guided_ejection.rate) {
            return false;
        }
        let task = rng.pick(plan.unassigned().tasks());
        if !Score::of_left_out(&context.tasks, task).leaves_out_wanted() {
            return false;
        }
        let is_finished = self.recreate.force(&mut self.workspace, task);
        self.keep_or_undo(is_finished, |_, _| true);
        true
    }

    /// Draws a stop. One is more likely if it is unassigned, if its route is in excess, or if the trails through it are
    /// unsettled.
    fn choose_start(&mut self, trails: &Trails, focus: &[StopId]) -> StopId {
        if focus.is_empty()
            && let Some(stop) = self.draw_start_in_excess()
        {
            return stop;
        }
        let Workspace { context, plan, rng, goal, .. } = &mut self.workspace;
        let at_unassigned = match goal {
            Goal::Serve => PARAMETERS.start.unassigned_when_serving,
            Goal::SaveVehicle { .. } => PARAMETERS.start.unassigned_when_saving,
            _ if plan.score().leaves_out_wanted() => PARAMETERS.start.unassigned_when_improving,
            _ => 0.0,
        };
        let unassigned = plan.unassigned().tasks();
        if !unassigned.is_empty() && rng.chance(at_unassigned) {
            return context.tasks.first_stop(rng.pick(unassigned));
        }
        let stops = if focus.is_empty() { plan.stops() } else { focus };
        loop {
            let stop = rng.pick(stops);
            let skip = PARAMETERS.start.skip_settled * context.alpha.min(1.0) * f64::from(trails.settled(stop));
            if !rng.chance(skip) {
                return stop;
            }
        }
    }

    /// For some of the ants, a stop of a route that exceeds a relaxed limit.
    #[inline]
    fn draw_start_in_excess(&mut self) -> Option<StopId> {
        let Workspace { context, plan, rng, .. } = &mut self.workspace;
        let tuned = &PARAMETERS.start;
        let chance = if plan.limits() == Limits::Repairing { tuned.in_excess_when_repairing } else { tuned.in_excess };
        if plan.score().in_excess == 0 || !rng.chance(chance) {
            return None;
        }
        let route = plan.in_excess().nth(rng.below(plan.score().in_excess as usize))?;
        Some(rng.pick(plan.stored(route).data.stops())).filter(|&stop| !context.is_waypoint(stop))
    }

    /// Lets `ruin` change the plan in place of the usual move and ruin, and recreates it. Returns whether the result
    /// was kept, which it is if it costs at most `threshold` more.
    pub fn run_with(&mut self, threshold: f64, ruin: impl FnOnce(&mut Workspace<'s>) -> bool) -> bool {
        let is_finished = ruin(&mut self.workspace) && self.recreate.insert_all(&mut self.workspace, threshold, false);
        self.accept_or_undo(is_finished, threshold)
    }

    /// Tries to serve an unassigned task with no ruin: at its cheapest place, or else on a new route.
    pub fn insert_unassigned(&mut self, task: TaskId) {
        for on_new_route in [false, true] {
            if self.workspace.plan.unassigned().contains(task) {
                self.recreate.insert_unassigned(&mut self.workspace, task, on_new_route);
                self.accept_or_undo(true, 0.0);
            }
        }
    }

    /// Adds an allowed route of unassigned tasks, which is in that slot of the plan's store, if the plan ranks better
    /// with it.
    pub fn add_route(&mut self, slot: Slot, tasks: &[TaskId]) {
        self.workspace.plan.open(slot);
        for &task in tasks {
            self.workspace.plan.draw(task);
        }
        self.accept_or_undo(true, 0.0);
    }

    /// Takes up a plan or a region whose routes these limits allow. `spare` counts the unused vehicles of each kind.
    pub fn load(&mut self, plan: &Solution, spare: &[u32], goal: Goal, limits: Limits) {
        self.workspace.plan.load(plan, spare, limits, self.workspace.mean_leg);
        self.workspace.goal = goal;
        self.recreate.forget_routes();
    }

    pub fn set_leg_costs(&mut self, costs: LegCosts) {
        self.workspace.mean_leg = costs.mean_leg;
        self.workspace.plugin_rate = costs.plugin_rate;
        self.workspace.absence.mean_task = costs.mean_task;
    }

    /// Measures the legs of any plan.
    pub fn measure_legs(&mut self, plan: &Solution) -> LegCosts {
        LegCosts::measure(self.workspace.context, &mut self.workspace.plan.store, plan)
    }

    pub fn plan(&self) -> &WorkingPlan<'s> {
        &self.workspace.plan
    }

    pub fn workspace(&mut self) -> &mut Workspace<'s> {
        &mut self.workspace
    }

    /// Ends an ant, and returns whether its changes were kept.
    fn accept_or_undo(&mut self, is_finished: bool, threshold: f64) -> bool {
        self.keep_or_undo(is_finished, |workspace, score| acceptance::accepts(workspace, score, threshold))
    }

    #[inline]
    fn keep_or_undo(&mut self, is_finished: bool, accepts: impl FnOnce(&Workspace, &Score) -> bool) -> bool {
        let workspace = &mut self.workspace;
        let score = (is_finished && workspace.plan.is_allowed()).then(|| workspace.plan.rescore());
        let accepted = score.filter(|score| accepts(workspace, score));
        match accepted {
            Some(score) => workspace.plan.commit(score),
            None => workspace.undo(),
        }
        debug_assert_eq!(workspace.removed.len(), 0, "an accepted plan has lost a task");
        workspace.plan.check_invariants();
        accepted.is_some()
    }
}
