//! The tasks that the ruin has removed and the recreate has yet to insert.

use crate::colony::rng::Rng;
use crate::problem::TaskId;

/// An ordered set of tasks. The last is the next to be inserted.
pub(super) struct Removed {
    order: Vec<TaskId>,
    /// By task: whether it is in `order`. Only this type writes to either, so the two always agree.
    is_member: Vec<bool>,
}

impl Removed {
    pub fn new(tasks: usize) -> Self {
        Self { order: Vec::new(), is_member: vec![false; tasks] }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.order.len()
    }

    #[inline]
    pub fn contains(&self, task: TaskId) -> bool {
        self.is_member[task.index()]
    }

    #[inline]
    pub fn tasks(&self) -> &[TaskId] {
        &self.order
    }

    /// The task that [`Removed::pop`] would give.
    pub fn next(&self) -> Option<TaskId> {
        self.order.last().copied()
    }

    /// Makes the task the next to be inserted, unless it is a member already. Returns whether it was added.
    #[inline]
    pub fn push(&mut self, task: TaskId) -> bool {
        let is_new = !self.contains(task);
        if is_new {
            self.is_member[task.index()] = true;
            self.order.push(task);
        }
        is_new
    }

    #[inline]
    pub fn pop(&mut self) -> Option<TaskId> {
        let task = self.order.pop()?;
        self.is_member[task.index()] = false;
        Some(task)
    }

    /// Takes the task out of turn, and returns the index that it had.
    pub fn take(&mut self, task: TaskId) -> Option<usize> {
        let index = self.order.iter().position(|&member| member == task)?;
        self.order.remove(index);
        self.is_member[task.index()] = false;
        Some(index)
    }

    /// Undoes [`Removed::take`].
    pub fn restore(&mut self, index: usize, task: TaskId) {
        if self.push(task) {
            self.order[index..].rotate_right(1);
        }
    }

    /// Forgets the tasks at these indices.
    #[inline]
    pub fn forget(&mut self, indices: impl std::ops::RangeBounds<usize>) {
        for task in self.order.drain(indices) {
            self.is_member[task.index()] = false;
        }
    }

    #[inline]
    pub fn shuffle(&mut self, rng: &mut Rng) {
        rng.shuffle(&mut self.order);
    }

    /// A stable sort, after which the task with the largest key is the next.
    pub fn sort_by_key<K: Ord>(&mut self, key: impl Fn(TaskId) -> K) {
        self.order.sort_by_key(|&task| key(task));
    }

    /// Makes the task with the largest key the next. Keys that differ only in their last five bits may count as equal.
    ///
    /// The set is mostly so small that counting each task's rank, which needs no branch, is faster than sorting.
    #[inline]
    pub fn sort_by_float(&mut self, key: impl Fn(TaskId) -> f32) {
        const SMALL: usize = 32;
        if self.order.len() > SMALL {
            return self.order.sort_unstable_by(|&a, &b| key(a).total_cmp(&key(b)));
        }
        let mut keys = [i32::MAX; SMALL];
        let mut tasks = [TaskId(0); SMALL];
        for (index, &task) in self.order.iter().enumerate() {
            // Flipping a negative float's other bits gives an integer that sorts as the float does.
            let bits = key(task).to_bits() as i32;
            let sortable = bits ^ (bits >> 31 & i32::MAX);
            // The index takes the place of the last bits, so that no two tasks get the same rank.
            keys[index] = sortable & !(SMALL as i32 - 1) | index as i32;
            tasks[index] = task;
        }
        for (&own, &task) in keys.iter().zip(&tasks).take(self.order.len()) {
            let rank: u32 = keys.iter().map(|&other| u32::from(other < own)).sum();
            self.order[rank as usize] = task;
        }
    }
}
