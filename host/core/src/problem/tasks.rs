//! Tasks are the units that a plan serves or leaves out. A task is one job, or a group of alternative jobs of which
//! a plan serves at most one.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::{Job, Problem, StopId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TaskId(pub u32);

impl TaskId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub struct Task {
    /// Indices into the problem's jobs.
    jobs: SmallVec<[u32; 2]>,
    /// The first stop of its first job.
    first: StopId,
    /// The cost of leaving it out: the largest of its jobs' prizes, if they all have one.
    pub prize: Option<f64>,
    pub priority: u32,
}

/// The entry of a depot or a station, which is out of range as a task and as a job. The search reads the entries in its
/// inner loops, where an `Option` would add a branch.
const NO_TASK: (TaskId, u32) = (TaskId(u32::MAX), u32::MAX);

pub struct Tasks<'p> {
    problem: &'p Problem,
    tasks: Vec<Task>,
    /// Each stop's task, and the index of its job. A waypoint has [`NO_TASK`].
    of_stop: Vec<(TaskId, u32)>,
}

impl std::ops::Index<TaskId> for Tasks<'_> {
    type Output = Task;

    #[inline]
    fn index(&self, task: TaskId) -> &Task {
        &self.tasks[task.index()]
    }
}

impl<'p> Tasks<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        let mut tasks = Vec::<Task>::new();
        let mut task_of_group = HashMap::new();
        let mut of_stop = vec![NO_TASK; problem.stops.len()];
        for (index, job) in (0..).zip(&problem.jobs) {
            let id = match job.group {
                Some(group) => *task_of_group.entry(group).or_insert(tasks.len()),
                None => tasks.len(),
            };
            if id == tasks.len() {
                tasks.push(Task { jobs: SmallVec::new(), first: job.stops[0], prize: job.prize, priority: 0 });
            }
            let task = &mut tasks[id];
            task.jobs.push(index);
            task.prize = task.prize.zip(job.prize).map(|(a, b)| a.max(b));
            task.priority = task.priority.max(job.priority);
            job.stops.iter().for_each(|stop| of_stop[stop.index()] = (TaskId(id as u32), index));
        }
        Self { problem, tasks, of_stop }
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = TaskId> + use<> {
        (0..self.tasks.len() as u32).map(TaskId)
    }

    /// The task of a stop that is neither a depot nor a station.
    #[inline]
    pub fn of(&self, stop: StopId) -> TaskId {
        self.of_stop[stop.index()].0
    }

    /// The job of a stop that is neither a depot nor a station.
    #[inline]
    pub fn job_of(&self, stop: StopId) -> &'p Job {
        &self.problem.jobs[self.of_stop[stop.index()].1 as usize]
    }

    /// The task's alternative jobs.
    #[inline]
    pub fn jobs(&self, task: TaskId) -> impl ExactSizeIterator<Item = &'p Job> + Clone {
        self[task].jobs.iter().map(|&job| &self.problem.jobs[job as usize])
    }

    /// The stops of all the task's alternative jobs.
    #[inline]
    pub fn stops(&self, task: TaskId) -> impl Iterator<Item = StopId> {
        self.jobs(task).flat_map(|job| job.stops.iter().copied())
    }

    /// A stop that says roughly where the task is.
    #[inline]
    pub fn first_stop(&self, task: TaskId) -> StopId {
        self[task].first
    }

    /// Whether every task is one stop.
    pub fn are_single_stops(&self) -> bool {
        self.tasks.len() + self.problem.waypoints() == self.problem.stops.len()
    }
}
