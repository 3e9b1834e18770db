//! Inserting a few tasks at once, for stops that fit only by way of one another.
//!
//! Road matrices break the triangle inequality: the way to a stop through another may be shorter than the direct one.
//! Then a route may be allowed with both stops and refused with either, and inserting one at a time never gets there.

use smallvec::SmallVec;

use super::Recreate;
use super::allowance::Allowance;
use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::{DEFAULTS, PARAMETERS};
use crate::colony::focused::ruin;
use crate::colony::focused::workspace::Workspace;
use crate::problem::{Job, StopId, TaskId};

type Tasks = SmallVec<[TaskId; DEFAULTS.thorough.max_joint_tasks]>;

/// The allowance for joint insertions. There is none if neither a rule nor a missing road can make a leg matter.
pub fn allowance(context: &Context) -> Option<Allowance> {
    (context.may_depend_on_order || context.stack.has_gaps).then(|| Allowance::by_size(context))
}

impl Recreate {
    /// Draws whether this ant starts with a joint insertion. Such an ant carries on even if the ruin has left a route
    /// that is refused, since the stops that it has lost may have been a short cut.
    #[inline]
    pub fn draw_joint(&mut self, Workspace { plan, rng, .. }: &mut Workspace) -> bool {
        let tuned = &PARAMETERS.thorough;
        let Some(allowance) = &mut self.joint_allowance else { return false };
        let is_complete = plan.unassigned().tasks().is_empty();
        allowance.earn(if is_complete { tuned.joint_work_per_ant } else { tuned.joint_work_with_unassigned });
        allowance.is_open() && rng.chance(tuned.joint_rate)
    }

    /// Inserts a removed task together with some of its neighbours. If they do not fit, they all stay removed.
    #[inline(never)]
    pub(super) fn insert_jointly(&mut self, workspace: &mut Workspace) {
        let Workspace { plan, removed, rng, .. } = workspace;
        let seed = if plan.drawn().is_empty() { removed.next() } else { Some(rng.pick(plan.drawn())) };
        let Some(seed) = seed.filter(|&seed| removed.contains(seed)) else { return };
        let tasks = remove_companions(workspace, seed);
        interleave(workspace, &tasks, &mut self.joint_job);
        let (fits, work) = self.inserter.insert_jointly(workspace, seed, &self.joint_job);
        if fits {
            for task in tasks {
                workspace.removed.take(task);
            }
        }
        if let Some(allowance) = &mut self.joint_allowance {
            allowance.spend(work + PARAMETERS.thorough.joint_ant_work);
        }
    }
}

/// Removes some tasks near the seed from wherever they are. Returns them and the seed.
fn remove_companions(workspace: &mut Workspace, seed: TaskId) -> Tasks {
    let (context, tuned) = (workspace.context, &PARAMETERS.thorough);
    let neighbours = context.neighbours.of(context.tasks.first_stop(seed));
    let reach = tuned.joint_neighbours.min(neighbours.len() as f64);
    let mut tasks = Tasks::from_slice(&[seed]);
    while !neighbours.is_empty() && tasks.len() < tuned.max_joint_tasks {
        let companion = context.tasks.of(neighbours[(workspace.rng.unit() * reach) as usize]);
        workspace.draw_unassigned(companion);
        if !workspace.removed.contains(companion) {
            ruin::remove_task(workspace, companion, None);
        }
        if workspace.removed.contains(companion) && !tasks.contains(&companion) {
            tasks.push(companion);
        }
        if !workspace.rng.chance(tuned.further_companion) {
            break;
        }
    }
    tasks
}

/// Makes one job of an alternative of each task. Its stops come in a random order that keeps each job's own, perhaps
/// with reloads between them.
fn interleave(Workspace { context, rng, .. }: &mut Workspace, tasks: &[TaskId], joint: &mut Job) {
    let (stack, tuned) = (context.stack, &PARAMETERS.thorough);
    let mut unfinished = SmallVec::<[&[StopId]; 8]>::new();
    for &task in tasks {
        let mut alternatives = context.tasks.jobs(task);
        unfinished.extend(alternatives.nth(rng.below(alternatives.len())).map(|job| &job.stops[..]));
    }
    let vehicle = stack.fleet.kinds[rng.below(stack.fleet.kinds.len())].vehicle;
    let (reloads, travel) = (&stack.problem().vehicle(vehicle).reloads, stack.graph().travel(vehicle));
    let follows_legs = rng.chance(tuned.joint_by_legs);
    joint.stops.clear();
    while !unfinished.is_empty() {
        if !joint.stops.is_empty() && !reloads.is_empty() && rng.chance(tuned.joint_reload) {
            joint.stops.push(rng.pick(reloads));
        }
        let nearest = joint.stops.last().filter(|_| follows_legs).and_then(|&last| {
            let leg = |index: usize| travel.leg(last, unfinished[index][0]).duration;
            (0..unfinished.len()).min_by(|&a, &b| leg(a).total_cmp(&leg(b)))
        });
        let index = nearest.unwrap_or_else(|| rng.below(unfinished.len()));
        joint.stops.push(unfinished[index][0]);
        unfinished[index] = &unfinished[index][1..];
        if unfinished[index].is_empty() {
            unfinished.swap_remove(index);
        }
    }
}
