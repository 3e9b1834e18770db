//! The search context: what is worked out once about the problem, and then read by every ant.

use std::collections::BTreeMap;
use std::time::Instant;

use super::local_heat;
use super::parameters::PARAMETERS;
use super::task_sets::TaskSets;
use crate::colony::{Fixed, Objective, Run, neighbours::Neighbours};
use crate::problem::{Problem, StopId, TaskId, Tasks, Vehicle, VehicleId};
use crate::stack::Stack;

pub(super) struct Context<'s> {
    pub stack: &'s Stack,
    /// The weight of the trails.
    pub alpha: f64,
    pub objective: Objective,
    pub tasks: Tasks<'s>,
    pub neighbours: Neighbours,
    /// See [`local_heat::factors`].
    pub local_heat: Vec<f32>,
    /// Stops below this index are depots.
    depots: u32,
    /// Stops below this index are depots or stations, and belong to no task.
    waypoints: u32,
    /// The insertion orders that plugins hint at. Each has a key for every task, and the largest key goes first.
    pub hinted_orders: Vec<Vec<f32>>,
    /// By task: the travel from the nearest depot to it and back.
    pub depot_distance: Vec<f32>,
    /// By task: a lower bound on the cost of a route that serves nothing else.
    pub own_route_cost: Vec<f32>,
    /// Sets of tasks that must share a route.
    ties: TaskSets,
    /// Sets of tasks that time lags join, and that are served all or none.
    partners: TaskSets,
    /// By stop: what is fixed of the route that starts with it. It is empty if nothing is fixed.
    fixed: Vec<Fixed>,
    /// The lowest of the vehicles' rates.
    pub least_rate: f64,
    pub has_reloads: bool,
    pub has_stations: bool,
    /// Whether some route may cost less with another vehicle, for its fixed cost, its rate, its depots or its roads.
    pub has_unequal_costs: bool,
    /// See [`Stack::may_depend_on_order`]. It picks the tuning that suits time windows.
    pub may_depend_on_order: bool,
    /// Whether a route may be another one when it is driven backwards.
    pub is_directed: bool,
    /// Every task is one stop, no tasks are tied, and there are no reloads or stations. So any stop can be moved by
    /// itself.
    pub has_independent_stops: bool,
    deadline: Option<Instant>,
}

impl<'s> Context<'s> {
    pub fn new(stack: &'s Stack, run: &Run, alpha: f64) -> Self {
        let problem = stack.problem();
        let tasks = Tasks::new(problem);
        let by_task = |key: &dyn Fn(TaskId) -> f32| tasks.all().map(key).collect();
        let hinted_order = |keys: &Vec<f64>| by_task(&|task| keys[tasks.first_stop(task).index()] as f32);
        let prices = |it: &Vehicle| (it.fixed_cost, it.rate, it.start, it.end, it.profile);
        let vehicles = cheapest_by_depots(problem);
        let ties = TaskSets::merged(&tasks, stack.ties());
        let lagged = stack.lags.iter().filter(|lag| lag.needs_both != 0).map(|lag| vec![lag.first, lag.second]);
        let has_stations = problem.stations > 0;
        let has_reloads = problem.vehicles.iter().any(|vehicle| !vehicle.reloads.is_empty());
        let neighbours = Neighbours::new(stack, neighbour_count(problem.stops.len(), run));
        Self {
            stack,
            alpha,
            objective: run.objective,
            local_heat: local_heat::factors(stack, &neighbours),
            neighbours,
            depots: problem.depots() as u32,
            waypoints: problem.waypoints() as u32,
            hinted_orders: stack.orders().iter().map(hinted_order).collect(),
            depot_distance: by_task(&|task| depot_distance(stack, &vehicles, tasks.first_stop(task)) as f32),
            // Rounding down keeps it a lower bound.
            own_route_cost: by_task(&|task| (own_route_cost(stack, &vehicles, &tasks, task) as f32).next_down()),
            has_independent_stops: tasks.are_single_stops() && ties.is_empty() && !has_reloads && !has_stations,
            least_rate: problem.vehicles.iter().map(|vehicle| vehicle.rate).fold(f64::INFINITY, f64::min),
            ties,
            partners: TaskSets::merged(&tasks, lagged.collect()),
            fixed: fixed_by_first_stop(problem, run),
            has_reloads,
            has_stations,
            has_unequal_costs: problem.vehicles.windows(2).any(|pair| prices(&pair[0]) != prices(&pair[1])),
            may_depend_on_order: stack.may_depend_on_order(),
            is_directed: stack.may_depend_on_order()
                || !stack.fleet.kinds.iter().all(|kind| stack.graph().travel(kind.vehicle).symmetric),
            deadline: run.time.and_then(|time| run.started.checked_add(time)),
            tasks,
        }
    }

    #[inline]
    pub fn is_depot(&self, stop: StopId) -> bool {
        stop.0 < self.depots
    }

    /// Whether it is a depot or a station.
    #[inline]
    pub fn is_waypoint(&self, stop: StopId) -> bool {
        stop.0 < self.waypoints
    }

    #[inline]
    pub fn is_station(&self, stop: StopId) -> bool {
        (self.depots..self.waypoints).contains(&stop.0)
    }

    /// The task of each stop that has one. A job of several stops comes once for each.
    pub fn tasks_at(&self, stops: &[StopId]) -> impl Iterator<Item = TaskId> {
        stops.iter().filter(|&&stop| !self.is_waypoint(stop)).map(|&stop| self.tasks.of(stop))
    }

    /// The tasks that a route with these stops serves, each once.
    pub fn tasks_served(&self, stops: &[StopId]) -> impl Iterator<Item = TaskId> {
        let starts_job = |stop: StopId| !self.is_waypoint(stop) && self.tasks.job_of(stop).stops[0] == stop;
        stops.iter().filter(move |&&stop| starts_job(stop)).map(|&stop| self.tasks.of(stop))
    }

    /// The tasks that must share a route with this one, itself included. There are none if it is not tied.
    #[inline]
    pub fn tie(&self, task: TaskId) -> &[TaskId] {
        self.ties.of(task)
    }

    /// The tasks that must be served if this one is, itself included. There are none if no time lag asks for that.
    #[inline]
    pub fn partners(&self, task: TaskId) -> &[TaskId] {
        self.partners.of(task)
    }

    pub fn has_partners(&self) -> bool {
        !self.partners.is_empty()
    }

    /// What is fixed of the route with these stops.
    #[inline]
    pub fn fixed(&self, stops: &[StopId]) -> Fixed {
        if self.fixed.is_empty() {
            return Fixed::NOTHING;
        }
        stops.iter().find(|&&stop| !self.is_station(stop)).map_or(Fixed::NOTHING, |first| self.fixed[first.index()])
    }

    /// What leaving the task out costs, if money is all that is at stake: it is optional, and has no priority.
    #[inline]
    pub fn tradable_prize(&self, task: TaskId) -> Option<f64> {
        self.tasks[task].prize.filter(|_| self.tasks[task].priority == 0)
    }

    pub fn is_past_deadline(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn has_ties(&self) -> bool {
        !self.ties.is_empty()
    }

    /// Whether any one task can be taken off its route by itself: none depends on another or on a waypoint, and no
    /// rule judges the whole plan.
    pub fn may_eject_singly(&self) -> bool {
        !(self.has_ties()
            || self.has_partners()
            || self.has_reloads
            || self.has_stations
            || self.stack.has_plan_rules())
    }

    pub fn has_fixed_stops(&self) -> bool {
        !self.fixed.is_empty()
    }

    /// Whether the vehicles are of more than one kind.
    #[inline]
    pub fn has_mixed_fleet(&self) -> bool {
        self.stack.fleet.kinds.len() > 1
    }
}

fn neighbour_count(stops: usize, run: &Run) -> usize {
    let tuned = &PARAMETERS.neighbours;
    let by_time = run.time.map_or(usize::MAX, |time| (time.as_secs_f64() * tuned.total_per_second) as usize / stops);
    let by_memory = tuned.max_total / stops;
    by_memory.min(by_time.max(tuned.min_when_hurried)).clamp(tuned.min, tuned.max)
}

/// For each start, end and profile, a vehicle with the lowest fixed cost and the lowest rate of those that share them.
/// A fleet may have hundreds of kinds, but it seldom has more than a few depots.
fn cheapest_by_depots(problem: &Problem) -> Vec<CheapestVehicle> {
    let mut groups = BTreeMap::new();
    for (id, vehicle) in (0..).map(VehicleId).zip(&problem.vehicles) {
        let own = CheapestVehicle { id, fixed_cost: vehicle.fixed_cost, rate: vehicle.rate };
        let cheapest = groups.entry((vehicle.start, vehicle.end, vehicle.profile)).or_insert(own);
        cheapest.fixed_cost = cheapest.fixed_cost.min(vehicle.fixed_cost);
        cheapest.rate = cheapest.rate.min(vehicle.rate);
    }
    groups.into_values().collect()
}

struct CheapestVehicle {
    id: VehicleId,
    fixed_cost: f64,
    rate: f64,
}

impl CheapestVehicle {
    /// The travel from its start to the first of these stops, and from the last to its end.
    fn out_and_home(&self, stack: &Stack, [first, last]: [StopId; 2]) -> f64 {
        let (vehicle, travel) = (stack.problem().vehicle(self.id), stack.graph().travel(self.id));
        travel.cost(vehicle.start, first) + travel.cost(last, vehicle.end)
    }
}

fn depot_distance(stack: &Stack, vehicles: &[CheapestVehicle], stop: StopId) -> f64 {
    vehicles.iter().map(|vehicle| vehicle.out_and_home(stack, [stop; 2])).fold(f64::INFINITY, f64::min)
}

/// No vehicle pays less than this to drive to the task's first stop, and home from its last.
fn own_route_cost(stack: &Stack, vehicles: &[CheapestVehicle], tasks: &Tasks, task: TaskId) -> f64 {
    let mut least = f64::INFINITY;
    for job in tasks.jobs(task) {
        for vehicle in vehicles {
            least = least.min(vehicle.fixed_cost + vehicle.rate * vehicle.out_and_home(stack, job.ends()));
        }
    }
    least
}

/// A route with fixed stops keeps its first stop, so that stop identifies it throughout the search. A station may be
/// on other routes too, so the stop after it is fixed with it.
fn fixed_by_first_stop(problem: &Problem, run: &Run) -> Vec<Fixed> {
    let mut by_stop = Vec::new();
    for (route, &fixed) in run.initial.iter().flat_map(|plan| &plan.routes).zip(&run.fixed) {
        if let Some(first) = route.stops.iter().position(|&stop| !problem.is_station(stop))
            && fixed != Fixed::NOTHING
        {
            by_stop.resize(problem.stops.len(), Fixed::NOTHING);
            by_stop[route.stops[first].index()] = match fixed {
                Fixed::First(count) => Fixed::First(count.clamp(first + 1, route.stops.len())),
                Fixed::Whole => Fixed::Whole,
            };
        }
    }
    by_stop
}
