//! The timetable of a whole plan whose vehicles wait for each other, because of time lags or resources.
//!
//! A lagged stop starts as early as all routes allow: starts are raised until every lag holds, which gives the earliest
//! such timetable if there is any (Ceschia, Di Gaspero, Rosati and Schaerf, 2024). Each route then has its best
//! timetable around those starts. `simple` keeps that up to date stop by stop, where times only add up. `general` works
//! it out again after each change, under all rules and with resources.
//!
//! The plugin's rule of a single route then charges nothing for lateness. So this rule charges for all of it, and for
//! the wages that waiting adds.

mod general;
mod links;
mod pricing;
mod simple;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use myrmex_plugin_api::*;

use self::general::General;
use self::links::Links;
use self::simple::Simple;
use crate::Schedule;
use crate::model::Model;
use crate::timetable::Timetable;
use crate::timing::Window;
use crate::whole::Day;

pub struct Waiting {
    schedule: Schedule,
    /// The model of the rule of a single route, whose costs are already paid.
    alone: Arc<Model>,
    links: Links,
    worst_late_cost: f64,
}

pub struct Plan {
    /// By slot. A slot that is free keeps its last route.
    routes: Vec<RouteBuf>,
    /// By stop: where a lagged stop is.
    positions: PerStop<Option<Position>>,
    /// How many lags that need both stops have only one.
    half_served: usize,
    method: Method,
}

enum Method {
    Simple(Simple),
    General(General),
}

#[derive(Clone, Copy, PartialEq)]
struct Position {
    slot: u32,
    entry: u32,
}

/// The parts of a plan that both methods read.
#[derive(Clone, Copy)]
struct Scene<'a> {
    waiting: &'a Waiting,
    problem: &'a Problem,
    routes: &'a [RouteBuf],
    positions: &'a PerStop<Option<Position>>,
}

/// What a route, or all of them, come to once they have waited.
#[derive(Clone, Copy, Default)]
struct Outcome {
    /// Beyond what the rule of a single route charges.
    cost: f64,
    worst_lateness: f64,
    fault: Option<Fault>,
}

#[derive(Clone, Copy)]
enum Fault {
    /// The start of this stop rises without end.
    Deadlock(StopId),
    /// The route in this slot breaks one of its own rules.
    Late(u32),
}

impl Outcome {
    #[inline]
    fn and(self, other: Self) -> Self {
        let worst_lateness = larger(self.worst_lateness, other.worst_lateness);
        Self { cost: self.cost + other.cost, worst_lateness, fault: self.fault.or(other.fault) }
    }
}

impl Waiting {
    pub fn new(problem: &Problem, model: Arc<Model>, alone: Arc<Model>, worst_late_cost: f64) -> Self {
        Self { links: Links::new(problem, &model), schedule: Schedule(model), alone, worst_late_cost }
    }

    #[inline]
    fn model(&self) -> &Model {
        &self.schedule.0
    }

    #[inline]
    fn cost_of(&self, outcome: Outcome) -> f64 {
        outcome.cost + self.worst_late_cost * outcome.worst_lateness
    }
}

impl Plan {
    #[inline]
    fn parts<'a>(&'a mut self, waiting: &'a Waiting, problem: &'a Problem) -> (Scene<'a>, &'a mut Method) {
        (Scene { waiting, problem, routes: &self.routes, positions: &self.positions }, &mut self.method)
    }

    fn set_position(&mut self, links: &Links, stop: StopId, position: Option<Position>) {
        let comes_or_goes = self.positions[stop].is_some() != position.is_some();
        for edge in links.edges[stop].iter().filter(|edge| comes_or_goes && edge.needs_both) {
            let is_half = self.positions[edge.other].is_some() != position.is_some();
            self.half_served = if is_half { self.half_served + 1 } else { self.half_served - 1 };
        }
        self.positions[stop] = position;
    }
}

impl Method {
    #[inline]
    fn outcome(&mut self, scene: Scene) -> Outcome {
        match self {
            Self::Simple(simple) => simple.settle(scene),
            Self::General(general) => general.settle(scene),
        }
    }

    /// Lends the timetable of the route in that slot, with its day and its own cost. In a deadlock no route waits.
    fn with_timetable<T>(&mut self, scene: Scene, slot: usize, read: impl FnOnce(&mut Timetable, &Day, f64) -> T) -> T {
        let route = scene.routes[slot].as_route(scene.problem);
        let mut holds = vec![Window::ALWAYS; route.path().len()];
        let cost = match (self.outcome(scene).fault, self) {
            (Some(Fault::Deadlock(_)), _) => 0.0,
            (_, Self::Simple(simple)) => simple.holds_of(slot, &mut holds),
            (_, Self::General(general)) => general.holds_of(slot, &mut holds),
        };
        Day::with_loads(scene.waiting.model(), &route, |day| {
            let day = Day { holds: &holds, ..day };
            Timetable::of(&day, |timetable| read(timetable, &day, cost))
        })
    }

    fn describe(&mut self, scene: Scene, fault: Fault) -> String {
        match fault {
            Fault::Deadlock(stop) => {
                let mut served =
                    scene.waiting.links.edges[stop].iter().filter(|it| scene.positions[it.other].is_some());
                let [id, other] =
                    [stop, served.next().map_or(stop, |edge| edge.other)].map(|it| scene.problem.stop_id(it));
                format!("has vehicles wait for each other in a circle, so that stops {id} and {other} never start")
            }
            Fault::Late(slot) => {
                self.with_timetable(scene, slot as usize, |timetable, day, _| describe_wait(scene, timetable, day))
            }
        }
    }
}

/// Writes by how long each entry starts later than its arrival and its own window ask for. For the route's start, that
/// is how much later it is than it would be with no other route.
fn write_held_times(timetable: &Timetable, day: &Day, held: &mut [f64]) {
    let alone = Day { holds: &[], ..*day };
    for (entry, times) in timetable.times.iter().enumerate().filter(|&(entry, _)| day.holds[entry] != Window::ALWAYS) {
        let own = alone.entry(entry);
        let opened =
            own.visit.windows.iter().rfind(|window| !exceeds(window.open, times.start)).map_or(0.0, |it| it.open);
        let unheld = match entry {
            0 => alone.times().first().map_or(times.start, |times| times.start),
            _ => larger(times.arrival, larger(opened, own.release)),
        };
        held[entry] = if exceeds(times.start, unheld) { times.start - unheld } else { 0.0 };
    }
}

/// Says where a vehicle waits, and what that makes it miss.
fn describe_wait(scene: Scene, timetable: &Timetable, day: &Day) -> String {
    let (problem, path, links) = (scene.problem, day.route.path(), &scene.waiting.links);
    let vehicle = problem.vehicle(day.route.vehicle()).id;
    let fault = timetable.describe_fault(day);
    let alone = Day { holds: &[], starts_early: true, ..*day }.times();
    let waits = |&entry: &usize| alone.get(entry).is_some_and(|times| exceeds(day.holds[entry].open, times.start));
    let Some(entry) = (0..path.len()).find(waits) else {
        return format!("has a route of vehicle {vehicle} that {fault}");
    };
    let stop = path[entry];
    let cause = match links.edges[stop].iter().find(|edge| scene.positions[edge.other].is_some()) {
        Some(edge) => format!("stop {}", problem.stop_id(edge.other)),
        None => format!(
            "a {}",
            links.resources[stop].first().map_or("turn", |&it| &day.model.time_rules.resources()[it].name)
        ),
    };
    let (place, until) = (day.name_of(entry), problem.show_time(day.holds[entry].open));
    format!("has vehicle {vehicle} wait at {place} until {until} for {cause}, and then it {fault}")
}

impl Publisher for Waiting {
    fn names(&self) -> Vec<String> {
        [self.schedule.names(), vec!["held".to_owned()]].concat()
    }

    fn publish(&self, route: &Route, values: &mut [f64]) {
        let (times, _) = values.split_at_mut(values.len() - route.path().len());
        self.schedule.publish(route, times);
    }

    fn events(&self, route: &Route) -> Vec<Event> {
        self.schedule.events(route)
    }
}

impl PlanPublisher for Waiting {
    type Plan = Plan;

    fn open(&self) -> Plan {
        let is_simple = Simple::suits(self.model());
        let method =
            if is_simple { Method::Simple(Simple::new(&self.links)) } else { Method::General(General::default()) };
        Plan { routes: Vec::new(), positions: self.links.edges.iter().map(|_| None).collect(), half_served: 0, method }
    }

    fn add(&self, plan: &mut Plan, Slot(slot): Slot, route: &Route) {
        if plan.routes.len() <= slot as usize {
            plan.routes.resize_with(slot as usize + 1, RouteBuf::default);
        }
        plan.routes[slot as usize].assign(route);
        for (entry, &stop) in (0..).zip(route.path()).filter(|&(_, &stop)| self.links.is_lagged(stop)) {
            plan.set_position(&self.links, stop, Some(Position { slot, entry }));
        }
        match &mut plan.method {
            Method::Simple(simple) => simple.add(self, slot as usize, route),
            Method::General(general) => general.add(self, slot as usize, route),
        }
    }

    fn remove(&self, plan: &mut Plan, slot: Slot) {
        for entry in 0..plan.routes[slot.index()].path().len() {
            let stop = plan.routes[slot.index()].path()[entry];
            // A stop that has changed routes may have joined its new one already.
            if plan.positions[stop].is_some_and(|position| position.slot == slot.0) {
                plan.set_position(&self.links, stop, None);
            }
        }
        match &mut plan.method {
            Method::Simple(simple) => simple.remove(slot.index()),
            Method::General(general) => general.remove(slot.index()),
        }
    }

    fn judge(&self, plan: &mut Plan, problem: &Problem) -> Verdict {
        let half_served = plan.half_served;
        let (scene, method) = plan.parts(self, problem);
        let outcome = method.outcome(scene);
        let describe_half = || {
            let is_served = |stop| scene.positions[stop].is_some();
            let lags = self.model().time_rules.lags().iter().filter(|lag| lag.needs_both);
            let mut pairs = lags.flat_map(|lag| [[lag.first, lag.second], [lag.second, lag.first]]);
            let found = pairs.find(|&[a, b]| is_served(a) && !is_served(b));
            let [served, missing] = found.map_or([""; 2], |pair| pair.map(|stop| problem.stop_id(stop)));
            format!("serves stop {served} but not stop {missing}, which goes with it")
        };
        let timely = outcome.fault.map_or(Verdict::ALLOWED, |fault| Verdict::refused(|| method.describe(scene, fault)));
        timely.and(Verdict::at_most(half_served as f64, 0.0, describe_half).mendable()).plus(self.cost_of(outcome))
    }

    fn publish_in(&self, plan: &mut Plan, problem: &Problem, slot: Slot, values: &mut [f64]) -> f64 {
        let (scene, method) = plan.parts(self, problem);
        method.with_timetable(scene, slot.index(), |timetable, day, cost| {
            let (times, held) = values.split_at_mut(values.len() - day.route.path().len());
            timetable.publish(day, times);
            write_held_times(timetable, day, held);
            cost
        })
    }

    fn events_in(&self, plan: &mut Plan, problem: &Problem, slot: Slot) -> Vec<Event> {
        let (scene, method) = plan.parts(self, problem);
        method.with_timetable(scene, slot.index(), |timetable, day, _| timetable.events(day))
    }

    fn price_places(&self, plan: &mut Plan, places: &PlanPlaces, costs: &mut [f64]) {
        let (scene, method) = plan.parts(self, places.route().problem());
        match method {
            Method::Simple(simple) => simple.price_places(scene, places, costs),
            Method::General(general) => general.price_places(scene, places, costs),
        }
    }
}
