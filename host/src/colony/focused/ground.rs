//! What all ants know and none changes.

use crate::colony::{Objective, Run, neighbours::Neighbours};
use crate::problem::{StopId, TaskId, Tasks};
use crate::stack::Stack;

/// Fewer than this lose quality where routes are tight; large problems get fewer to save memory and time.
const NEIGHBOURS: (usize, usize) = (16, 100);
const MOST_EDGES: usize = 1_500_000;
/// The edges to neighbours that a second of the budget pays for, and the neighbours that even no time does.
const EDGES_A_SECOND: f64 = 200_000.0;
const HURRIED_NEIGHBOURS: usize = 32;

pub(super) struct Ground<'s> {
    pub stack: &'s Stack,
    /// The weight of the trails.
    pub alpha: f64,
    pub objective: Objective,
    pub tasks: Tasks<'s>,
    pub neighbours: Neighbours,
    /// Stops below this index are depots.
    depots: u32,
    /// The plugins' keys to order insertions by, each by task.
    pub orders: Vec<Vec<f32>>,
    /// By task: the travel from and to the nearest depot.
    pub remoteness: Vec<f32>,
    /// By task: the least that a route of its own costs.
    pub least_alone: Vec<f32>,
    /// Sets of tasks that must share a route.
    ties: Vec<Vec<TaskId>>,
    /// By task, an index into `ties`; empty if there are none.
    tie_of: Vec<Option<u32>>,
    /// By stop, how many first stops of the route that it starts must stay; empty if none must.
    fixed: Vec<usize>,
    /// The lowest of the vehicles' rates.
    pub least_rate: f64,
    pub has_reloads: bool,
    pub may_depend_on_order: bool,
    /// Every task is one stop that goes its own way, and no vehicle reloads.
    pub is_simple: bool,
    /// And there is no rule of the whole plan.
    pub is_plain: bool,
}

impl<'s> Ground<'s> {
    pub fn new(stack: &'s Stack, run: &Run, alpha: f64) -> Self {
        let (problem, tasks) = (stack.problem(), Tasks::new(stack.problem()));
        let by_task =
            |key: &dyn Fn(StopId) -> f64| tasks.all().map(|task| key(tasks.first_stop(task)) as f32).collect();
        let round_trip = |[first, last]: [StopId; 2], with_vehicle: bool| {
            let trips = stack.fleet.kinds.iter().map(|kind| {
                let (vehicle, travel) = (problem.vehicle(kind.vehicle), stack.graph().travel(kind.vehicle));
                let legs = travel.cost(vehicle.start, first) + travel.cost(last, vehicle.end);
                if with_vehicle { vehicle.fixed_cost + vehicle.rate * legs } else { legs }
            });
            trips.fold(f64::INFINITY, f64::min)
        };
        let alone = |task| tasks.jobs(task).map(|job| round_trip(job.ends(), true));
        let mut fixed = Vec::new();
        for (route, &count) in run.initial.iter().flat_map(|plan| &plan.routes).zip(&run.fixed) {
            if let Some(first) = route.stops.first().filter(|_| count > 0) {
                fixed.resize(problem.stops.len(), 0);
                fixed[first.index()] = if count == usize::MAX { count } else { count.min(route.stops.len()) };
            }
        }
        let (ties, tie_of) = merge_ties(&tasks, stack.ties());
        let has_reloads = problem.vehicles.iter().any(|vehicle| !vehicle.reloads.is_empty());
        let is_simple = tasks.are_single_stops() && ties.is_empty() && !has_reloads;
        Self {
            stack,
            alpha,
            objective: run.objective,
            neighbours: Neighbours::new(stack, neighbour_count(problem.stops.len(), run)),
            depots: problem.depots() as u32,
            orders: stack.orders().iter().map(|keys| by_task(&|stop| keys[stop.index()])).collect(),
            remoteness: by_task(&|stop| round_trip([stop; 2], false)),
            least_alone: tasks
                .all()
                .map(|task| (alone(task).fold(f64::INFINITY, f64::min) as f32).next_down())
                .collect(),
            is_simple,
            is_plain: is_simple && !stack.has_plan_rules(),
            least_rate: problem.vehicles.iter().map(|vehicle| vehicle.rate).fold(f64::INFINITY, f64::min),
            ties,
            tie_of,
            fixed,
            has_reloads,
            may_depend_on_order: stack.may_depend_on_order(),
            tasks,
        }
    }

    #[inline]
    pub fn is_depot(&self, stop: StopId) -> bool {
        stop.0 < self.depots
    }

    /// The tasks that must share a route with this one, itself included; none if it is free.
    #[inline]
    pub fn tie(&self, task: TaskId) -> &[TaskId] {
        self.tie_of.get(task.index()).copied().flatten().map_or(&[], |tie| &self.ties[tie as usize])
    }

    /// How many first stops of this route must stay; `usize::MAX` if it is closed to others too.
    #[inline]
    pub fn fixed(&self, stops: &[StopId]) -> usize {
        stops.first().and_then(|first| self.fixed.get(first.index())).copied().unwrap_or(0)
    }

    pub fn has_ties(&self) -> bool {
        !self.ties.is_empty()
    }

    pub fn has_fixed_stops(&self) -> bool {
        !self.fixed.is_empty()
    }
}

fn neighbour_count(stops: usize, run: &Run) -> usize {
    let affordable = run.time.map_or(usize::MAX, |time| (time.as_secs_f64() * EDGES_A_SECOND) as usize / stops);
    (MOST_EDGES / stops).min(affordable.max(HURRIED_NEIGHBOURS)).clamp(NEIGHBOURS.0, NEIGHBOURS.1)
}

/// Joins the sets that share a task.
fn merge_ties(tasks: &Tasks, sets: Vec<Vec<StopId>>) -> (Vec<Vec<TaskId>>, Vec<Option<u32>>) {
    let mut tie_of = vec![None; if sets.is_empty() { 0 } else { tasks.all().len() }];
    let mut ties: Vec<Vec<TaskId>> = Vec::new();
    for set in sets {
        let mut members: Vec<_> = set.iter().map(|&stop| tasks.of(stop)).collect();
        for tie in set.iter().filter_map(|&stop| tie_of[tasks.of(stop).index()]) {
            members.append(&mut ties[tie as usize]);
        }
        members.sort_unstable();
        members.dedup();
        members.iter().for_each(|task| tie_of[task.index()] = Some(ties.len() as u32));
        ties.push(members);
    }
    (ties, tie_of)
}
