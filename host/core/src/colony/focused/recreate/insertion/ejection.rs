//! Guided ejection: a task that fits nowhere takes the place of one or two that have been easier to serve.
//!
//! The idea is that of Nagata and Bräysy (2009), with the absence counters in the place of their penalty counters.

use smallvec::SmallVec;

use super::{Cheapest, Inserter, Look, place};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::RouteId;
use crate::colony::focused::workspace::Workspace;
use crate::problem::TaskId;
use crate::stack::{Piece, Slot};

/// Tasks of one route that might make room.
#[derive(Clone, Copy)]
pub struct Ejection {
    /// How hard the tasks have been to serve.
    weight: f64,
    route: RouteId,
    first: TaskId,
    second: Option<TaskId>,
}

impl Ejection {
    fn tasks(self) -> impl Iterator<Item = TaskId> {
        [self.first].into_iter().chain(self.second)
    }
}

impl Inserter {
    /// Serves the task on a plan that the ant has not touched, and returns whether it could. The tasks that it has
    /// ejected are then the removed ones.
    pub fn insert_by_ejection(&mut self, workspace: &mut Workspace, task: TaskId) -> bool {
        let mut ejections = std::mem::take(&mut self.ejections);
        list_lightest(workspace, task, &mut ejections);
        let context = workspace.context;
        let has_slow_validators = workspace.plan.store.has_slow_validators();
        let is_served = ejections
            .iter()
            .take_while(|_| !(has_slow_validators && context.is_past_deadline()))
            .any(|&ejection| self.try_ejection(workspace, task, ejection));
        self.ejections = ejections;
        is_served
    }

    fn try_ejection(&mut self, workspace: &mut Workspace, task: TaskId, ejection: Ejection) -> bool {
        let slot = route_without(workspace, ejection);
        let mut cheapest = Cheapest::anywhere(Look::First);
        if !workspace.plan.store[slot].evaluation.is_refused() {
            for job in workspace.context.tasks.jobs(task) {
                self.spans.clear();
                self.spans.push(workspace.plan.store.span(slot));
                self.search_spans(workspace, job, &mut cheapest);
            }
        }
        let Some(placement) = cheapest.placement else {
            workspace.plan.store.release(slot);
            return false;
        };
        workspace.plan.replace(ejection.route, slot);
        place(&mut workspace.plan, placement);
        ejection.tasks().for_each(|task| workspace.mark_removed(task));
        true
    }
}

/// Lists the ejections from the routes near the task that are worth trying, the lightest first.
fn list_lightest(workspace: &mut Workspace, task: TaskId, ejections: &mut Vec<Ejection>) {
    let tuned = &PARAMETERS.guided_ejection;
    ejections.clear();
    for route in routes_near(workspace, task) {
        let Workspace { context, plan, rng, .. } = workspace;
        let weighed = |task| (task, tuned.least_weight + plan.urgency(&[task]) as f64);
        let tasks: SmallVec<[_; 64]> = context.tasks_served(plan.stored(route).data.stops()).map(weighed).collect();
        let mut blurred = |weight: f64| weight * (1.0 + tuned.noise * rng.unit());
        for (index, &(first, weight)) in tasks.iter().enumerate() {
            ejections.push(Ejection { weight: blurred(weight), route, first, second: None });
            for &(second, second_weight) in tasks[index + 1..].iter().take(tuned.apart) {
                let weight = blurred(weight + second_weight + tuned.weight_of_two);
                ejections.push(Ejection { weight, route, first, second: Some(second) });
            }
        }
    }
    let by_weight = |a: &Ejection, b: &Ejection| a.weight.total_cmp(&b.weight);
    if ejections.len() > tuned.tries {
        ejections.select_nth_unstable_by(tuned.tries, by_weight);
        ejections.truncate(tuned.tries);
    }
    ejections.sort_unstable_by(by_weight);
}

/// The nearest routes to each of the task's stops, less those with fixed stops and those that are too long to try
/// again and again.
fn routes_near(Workspace { context, plan, .. }: &Workspace, task: TaskId) -> SmallVec<[RouteId; 32]> {
    let may_eject =
        |&route: &RouteId| !plan.has_fixed_stops(route) && plan.end(route) <= PARAMETERS.candidates.long_route as usize;
    let mut routes = SmallVec::new();
    for stop in context.tasks.stops(task) {
        let enough = routes.len() + PARAMETERS.guided_ejection.routes;
        let near = context.neighbours.of(stop).iter().filter_map(|&stop| Some(plan.untouched_position(stop)?.route));
        for route in near.filter(may_eject) {
            if routes.len() < enough && !routes.contains(&route) {
                routes.push(route);
            }
        }
    }
    routes
}

/// A new slot with what the ejection would leave of its route.
fn route_without(Workspace { context, plan, .. }: &mut Workspace, ejection: Ejection) -> Slot {
    let (slot, end) = (plan.slot(ejection.route), plan.end(ejection.route));
    let stops = ejection.tasks().flat_map(|task| context.tasks.stops(task));
    let mut entries: SmallVec<[_; 8]> = stops.filter_map(|stop| Some(plan.recorded_position(stop)?.entry)).collect();
    entries.sort_unstable();
    let mut pieces = SmallVec::<[Piece; 8]>::new();
    let mut from = 1;
    for entry in entries.into_iter().chain([end]) {
        pieces.push(Piece::Forward(slot, from..entry));
        from = entry + 1;
    }
    plan.store.derive(plan.vehicle(ejection.route), &pieces)
}
