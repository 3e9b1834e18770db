//! Sets of tasks that the search moves together.

use crate::problem::{StopId, TaskId, Tasks};

/// No task is in two of the sets.
pub(super) struct TaskSets {
    sets: Vec<Vec<TaskId>>,
    /// By task, an index into `sets`. It is empty if there are no sets.
    set_of: Vec<Option<u32>>,
}

impl TaskSets {
    /// Joins the sets of stops that share a task.
    pub fn merged(tasks: &Tasks, of_stops: Vec<Vec<StopId>>) -> Self {
        let mut set_of = vec![None; if of_stops.is_empty() { 0 } else { tasks.all().len() }];
        let mut sets: Vec<Vec<TaskId>> = Vec::new();
        for stops in of_stops {
            let mut members: Vec<_> = stops.iter().map(|&stop| tasks.of(stop)).collect();
            for set in stops.iter().filter_map(|&stop| set_of[tasks.of(stop).index()]) {
                members.append(&mut sets[set as usize]);
            }
            members.sort_unstable();
            members.dedup();
            for task in &members {
                set_of[task.index()] = Some(sets.len() as u32);
            }
            sets.push(members);
        }
        Self { sets, set_of }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    /// The set that the task is in, which is empty if there is none.
    #[inline]
    pub fn of(&self, task: TaskId) -> &[TaskId] {
        self.set_of.get(task.index()).copied().flatten().map_or(&[], |set| &self.sets[set as usize])
    }
}
