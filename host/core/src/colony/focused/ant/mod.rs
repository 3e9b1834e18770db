//! One ant: a trail move, a ruin and a recreate in one neighbourhood of a plan, and the decision to keep the result.

mod acceptance;

use super::context::Context;
use super::mean_leg::LegCosts;
use super::moves::Moves;
use super::parameters::PARAMETERS;
use super::recreate::Recreate;
use super::ruin;
use super::trails::Trails;
use super::working::WorkingPlan;
use super::workspace::{Goal, Workspace};
use crate::colony::rng::Rng;
use crate::colony::score::Solution;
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
        let threshold = acceptance::draw_threshold(&mut self.workspace.rng, temperature);
        let start = self.choose_start(trails, focus);
        let junctions = self.moves.apply(&mut self.workspace, trails, start);
        let is_joint = self.recreate.draw_joint(&mut self.workspace);
        let is_finished = ruin::remove_strings(&mut self.workspace, start, &junctions, is_joint)
            && self.recreate.insert_all(&mut self.workspace, threshold, is_joint);
        let is_accepted = self.accept_or_undo(is_finished, threshold);
        self.moves.record(is_accepted);
    }

    /// Draws a stop. One is more likely if it is unassigned, or if the trails through it are unsettled.
    pub fn choose_start(&mut self, trails: &Trails, focus: &[StopId]) -> StopId {
        let Workspace { context, plan, rng, goal, .. } = &mut self.workspace;
        let at_unassigned = match goal {
            Goal::Serve { .. } => PARAMETERS.start.unassigned_when_serving,
            Goal::Improve if plan.score().leaves_out_wanted() => PARAMETERS.start.unassigned_when_improving,
            Goal::Improve => 0.0,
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

    /// Lets `ruin` change the plan in place of the usual move and ruin, recreates it, and accepts the result at any
    /// cost. Returns the stops of the routes that changed, of which there are none if the result was not allowed.
    pub fn run_with(&mut self, ruin: impl FnOnce(&mut Workspace<'s>) -> bool) -> Vec<StopId> {
        let is_finished =
            ruin(&mut self.workspace) && self.recreate.insert_all(&mut self.workspace, f64::INFINITY, false);
        let Workspace { context, plan, .. } = &self.workspace;
        let visited = plan.touched().flat_map(|route| plan.path(route)).copied();
        let changed = visited.filter(|&stop| !context.is_waypoint(stop)).collect();
        if self.accept_or_undo(is_finished, f64::INFINITY) { changed } else { Vec::new() }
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

    /// Takes up a plan or a region whose routes are all allowed. `spare` counts the unused vehicles of each kind.
    pub fn load(&mut self, plan: &Solution, spare: &[u32], goal: Goal) {
        self.workspace.plan.load(plan, spare);
        self.workspace.goal = goal;
        self.recreate.forget_routes();
    }

    pub fn set_leg_costs(&mut self, costs: LegCosts) {
        self.workspace.mean_leg = costs.mean_leg;
        self.workspace.plugin_rate = costs.plugin_rate;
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
        let workspace = &mut self.workspace;
        let score = (is_finished && workspace.plan.is_allowed()).then(|| workspace.plan.rescore());
        let accepted = score.filter(|score| acceptance::accepts(workspace, score, threshold));
        match accepted {
            Some(score) => workspace.plan.commit(score),
            None => workspace.undo(),
        }
        debug_assert_eq!(workspace.removed.len(), 0, "an accepted plan has lost a task");
        workspace.plan.check_invariants();
        accepted.is_some()
    }
}
