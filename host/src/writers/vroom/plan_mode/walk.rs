//! Follows a timed route, and writes each step with its load and with the rules that it breaks.

use serde_json::{Value, json};

use super::violations::{Cause, Violations};
use super::{TICKS_PER_SECOND, travel_ticks};
use crate::formats::{GivenRoute, GivenStep, StepKind};
use crate::writers::vroom::{Totals, add_loads, merged};

pub(super) struct Walked {
    pub route: Value,
    pub totals: Totals,
    pub violations: Violations,
}

/// The state of a vehicle after a step.
struct Walk<'a> {
    route: &'a GivenRoute,
    totals: Totals,
    violations: Violations,
    load: Vec<i64>,
    tasks: u64,
    /// When the last step's work ended, in ticks.
    left_at: i64,
    /// The ticks that were driven on the present leg before its breaks so far.
    driven: i64,
    /// The metres of the whole legs so far.
    distance_of_legs: i64,
    /// Those, and the metres along the present leg.
    distance: i64,
}

/// `times` says when each step's work begins, in ticks.
pub(super) fn along(route: &GivenRoute, times: &[i64]) -> Walked {
    let mut load = vec![0; route.capacity.len()];
    for step in route.steps.iter().filter(|step| step.kind == StepKind::Job) {
        add_loads(&mut load, step.delivery.iter().copied());
    }
    let mut walk = Walk {
        route,
        totals: Totals::new(load.len()),
        violations: Violations::default(),
        load,
        tasks: 0,
        left_at: times[0],
        driven: 0,
        distance_of_legs: 0,
        distance: 0,
    };
    let steps: Vec<_> = route.steps.iter().zip(times).map(|(step, &time)| walk.step(step, time)).collect();
    let Walk { mut totals, mut violations, distance, .. } = walk;
    violations.note(Cause::MissingBreak, route.misses_a_break);
    totals.cost = cost(route, &totals, distance);
    totals.distance = route.has_distances.then_some(distance);
    let mut whole = totals.with(route.about.clone());
    whole["steps"] = steps.into();
    whole["violations"] = violations.to_json();
    Walked { route: whole, totals, violations }
}

/// VROOM rounds the cost of travel to the nearest unit, and that of tasks and breaks down.
fn cost(route: &GivenRoute, totals: &Totals, distance: i64) -> i64 {
    let costs = &route.costs;
    let by_rates = costs.per_hour * totals.duration as f64 / 3600.0 + costs.per_km * distance as f64 / 1000.0;
    let of_tasks = costs.per_task_hour * (totals.setup + totals.service) as f64 / 3600.0;
    (costs.fixed + costs.by_matrix.unwrap_or(by_rates).round() + of_tasks.floor()) as i64
}

impl Walk<'_> {
    fn step(&mut self, step: &GivenStep, time: i64) -> Value {
        let arrival = self.drive(step, time);
        let waiting_time = time / TICKS_PER_SECOND - arrival;
        self.left_at = time + (step.setup + step.service) * TICKS_PER_SECOND;
        self.totals.waiting_time += waiting_time;
        self.totals.setup += step.setup;
        self.totals.service += step.service;
        self.totals.priority += step.priority;
        add_loads(&mut self.totals.delivery, step.delivery.iter().copied());
        add_loads(&mut self.totals.pickup, step.pickup.iter().copied());
        add_loads(&mut self.load, step.pickup.iter().copied());
        add_loads(&mut self.load, step.delivery.iter().map(|amount| -amount));
        self.tasks += u64::from(step.kind.is_task());

        let violations = self.judge(step, time / TICKS_PER_SECOND);
        self.violations.add(&violations);
        let found = json!({
            "job": step.kind.is_task().then(|| &step.about["id"]), "setup": step.setup, "service": step.service,
            "waiting_time": waiting_time, "load": (!self.load.is_empty()).then_some(&self.load), "arrival": arrival,
            "duration": self.totals.duration, "violations": violations.to_json(),
            "distance": self.route.has_distances.then_some(self.distance),
        });
        merged([step.about.clone(), found])
    }

    /// Drives to a step that begins at `time`, and returns the second of the arrival. As in VROOM, the vehicle drives
    /// as far as it can before a break, and distance grows in proportion to the time driven.
    fn drive(&mut self, step: &GivenStep, time: i64) -> i64 {
        let whole_leg = travel_ticks(step);
        let driving = (whole_leg - self.driven).min(time - self.left_at);
        let arrival = (self.left_at + driving) / TICKS_PER_SECOND;
        let seconds = arrival - self.left_at / TICKS_PER_SECOND;
        self.totals.duration += seconds;
        if step.kind == StepKind::Break {
            self.driven += driving;
            let leg_seconds = whole_leg / TICKS_PER_SECOND;
            if leg_seconds > 0 {
                self.distance += (seconds as f64 * step.leg.distance / leg_seconds as f64).round() as i64;
            }
        } else {
            self.driven = 0;
            self.distance_of_legs += step.leg.distance as i64;
            self.distance = self.distance_of_legs;
        }
        arrival
    }

    fn judge(&self, step: &GivenStep, second: i64) -> Violations {
        let route = self.route;
        let is_over = |most: &[i64]| self.load.iter().zip(most).any(|(load, most)| load > most);
        let mut found = Violations::of_time(second, &step.windows);
        found.note(Cause::Load, is_over(&route.capacity));
        found.note(Cause::MaxLoad, is_over(&step.max_load));
        found.note(Cause::Skills, step.lacks_skills);
        found.note(Cause::Precedence, step.breaks_precedence);
        found.note(Cause::MaxTasks, step.kind.is_task() && route.max_tasks.is_some_and(|most| self.tasks > most));
        found.note(Cause::MaxTravelTime, route.max_travel_time.is_some_and(|most| self.totals.duration > most));
        found.note(Cause::MaxDistance, route.max_distance.is_some_and(|most| self.distance > most));
        found
    }
}
