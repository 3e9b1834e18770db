//! The tasks that a plan leaves out, and how long each has been left out.
//!
//! The latter are the absence counters of Christiaens and Vanden Berghe (2020). A task that is often unassigned is hard
//! to serve, so while the goal is to serve all, the ants prefer plans that leave out the easier tasks. The counters
//! last from one attempt to the next, since a task that was hard to serve is no easier with one vehicle fewer.

use super::WorkingPlan;
use crate::colony::score::Score;
use crate::problem::TaskId;

pub struct Unassigned {
    tasks: Vec<TaskId>,
    /// By task: its index in `tasks`.
    indices: Vec<Option<u32>>,
    /// By task: the number of ants that it has been unassigned for. While it is, the time at which it became so is
    /// subtracted, so that one clock advances all counters at once.
    absences: Vec<i32>,
    clock: i32,
}

impl Unassigned {
    pub fn new(tasks: usize) -> Self {
        Self { tasks: Vec::new(), indices: vec![None; tasks], absences: vec![0; tasks], clock: 0 }
    }

    #[inline]
    pub fn tasks(&self) -> &[TaskId] {
        &self.tasks
    }

    #[inline]
    pub fn contains(&self, task: TaskId) -> bool {
        // Most plans serve everything, and then the look-up would only cost a miss in the cache.
        !self.tasks.is_empty() && self.indices[task.index()].is_some()
    }

    pub fn absence(&self, task: TaskId) -> i64 {
        let running = if self.contains(task) { self.clock } else { 0 };
        i64::from(self.absences[task.index()].wrapping_add(running))
    }

    pub(super) fn add(&mut self, task: TaskId) {
        debug_assert!(!self.contains(task), "a task is unassigned twice");
        self.indices[task.index()] = Some(self.tasks.len() as u32);
        self.tasks.push(task);
        self.absences[task.index()] = self.absences[task.index()].wrapping_sub(self.clock);
    }

    pub(super) fn remove(&mut self, task: TaskId) {
        let index = self.indices[task.index()].take().expect("only unassigned tasks are drawn");
        self.tasks.swap_remove(index as usize);
        if let Some(moved) = self.tasks.get(index as usize) {
            self.indices[moved.index()] = Some(index);
        }
        self.absences[task.index()] = self.absences[task.index()].wrapping_add(self.clock);
    }

    /// Empties the set. The absence counters keep their values.
    pub(super) fn clear(&mut self) {
        while let Some(&task) = self.tasks.last() {
            self.remove(task);
        }
    }
}

impl WorkingPlan<'_> {
    /// As of the last ant that was accepted.
    #[inline]
    pub fn unassigned(&self) -> &Unassigned {
        &self.unassigned
    }

    /// Counts one more ant for every unassigned task.
    #[inline]
    pub fn count_absences(&mut self) {
        self.unassigned.clock = self.unassigned.clock.wrapping_add(1);
    }

    /// Sets every absence counter to 0.
    pub fn forget_absences(&mut self) {
        self.unassigned.clock = 0;
        self.unassigned.absences.fill(0);
    }

    /// How much it matters to serve these tasks: the longer one has been absent, the more.
    pub fn urgency(&self, tasks: &[TaskId]) -> i64 {
        let urgency = |&task: &TaskId| {
            let loss = Score::of_left_out(&self.context.tasks, task);
            (loss.missing + loss.priority).saturating_mul(1 + self.unassigned.absence(task))
        };
        tasks.iter().map(urgency).fold(0, i64::saturating_add)
    }

    /// Whether the task is unassigned, and the running ant has not drawn it.
    #[inline]
    pub fn is_waiting(&self, task: TaskId) -> bool {
        self.unassigned.contains(task) && !self.drawn.contains(&task)
    }

    /// Notes that the running ant will insert or drop this waiting task.
    pub fn draw(&mut self, task: TaskId) {
        self.drawn.push(task);
    }

    #[inline]
    pub fn drawn(&self) -> &[TaskId] {
        &self.drawn
    }

    /// Notes that the running ant has found no place for the task.
    pub fn drop_task(&mut self, task: TaskId) {
        self.dropped.push(task);
    }

    /// Takes back the last [`WorkingPlan::drop_task`].
    pub fn undrop_last(&mut self) {
        self.dropped.pop();
    }

    #[inline]
    pub fn dropped(&self) -> &[TaskId] {
        &self.dropped
    }
}
