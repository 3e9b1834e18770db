//! The tasks that a plan leaves out, and how long each has waited.

use crate::problem::TaskId;

pub struct Pool {
    pub tasks: Vec<TaskId>,
    /// By task: its index in `tasks`.
    index: Vec<u32>,
    /// By task: the ants that it has spent in the unassigned, less the time of its entry while it is there.
    waited: Vec<i32>,
    pub now: i32,
}

const SERVED: u32 = u32::MAX;

impl Pool {
    pub fn new(tasks: usize) -> Self {
        Self { tasks: Vec::new(), index: vec![SERVED; tasks], waited: vec![0; tasks], now: 0 }
    }

    #[inline]
    pub fn holds(&self, task: TaskId) -> bool {
        self.index[task.index()] != SERVED
    }

    pub fn waited(&self, task: TaskId) -> i64 {
        i64::from(self.waited[task.index()].wrapping_add(if self.holds(task) { self.now } else { 0 }))
    }

    pub fn add(&mut self, task: TaskId) {
        self.index[task.index()] = self.tasks.len() as u32;
        self.tasks.push(task);
        self.waited[task.index()] = self.waited[task.index()].wrapping_sub(self.now);
    }

    pub fn remove(&mut self, task: TaskId) {
        let index = std::mem::replace(&mut self.index[task.index()], SERVED) as usize;
        self.tasks.swap_remove(index);
        if let Some(moved) = self.tasks.get(index) {
            self.index[moved.index()] = index as u32;
        }
        self.waited[task.index()] = self.waited[task.index()].wrapping_add(self.now);
    }

    /// Empties it. The tasks remember how long they have waited.
    pub fn clear(&mut self) {
        while let Some(&task) = self.tasks.last() {
            self.remove(task);
        }
    }

    pub fn forget_waits(&mut self) {
        self.clear();
        self.waited.fill(0);
    }
}
