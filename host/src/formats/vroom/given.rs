//! The routes that the vehicles' `steps` give, with all that plan mode needs to time and judge them.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use super::lenient::{Loose, Object};
use super::request::{self, Request, Window};
use super::vehicles::profile_of;
use super::{Checked, fault};
use crate::problem::{NO_ROAD, Problem, Scope, StopId, VehicleId};

pub struct GivenPlan {
    /// One for each vehicle that has `steps`.
    pub routes: Vec<GivenRoute>,
    /// What the reply says of each task that no step names.
    pub unassigned: Vec<Value>,
    /// How many numbers a load has.
    pub dimensions: usize,
}

pub struct GivenRoute {
    pub vehicle: VehicleId,
    pub id: u64,
    /// What the reply repeats from the request.
    pub about: Value,
    /// With the start and the end, whether or not the request lists them.
    pub steps: Vec<GivenStep>,
    pub capacity: Vec<i64>,
    pub max_tasks: Option<u64>,
    pub max_travel_time: Option<i64>,
    pub max_distance: Option<i64>,
    pub misses_a_break: bool,
    pub has_distances: bool,
    pub costs: GivenCosts,
}

pub struct GivenCosts {
    pub fixed: f64,
    pub per_hour: f64,
    pub per_km: f64,
    pub per_task_hour: f64,
    /// The cost of all legs, if the profile has a matrix of `costs`.
    pub by_matrix: Option<f64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum StepKind {
    #[default]
    Start,
    Job,
    Pickup,
    Delivery,
    Break,
    End,
}

impl StepKind {
    pub fn is_task(self) -> bool {
        matches!(self, Self::Job | Self::Pickup | Self::Delivery)
    }
}

/// Times are in seconds. A list of amounts is empty where the request gives none.
#[derive(Default)]
pub struct GivenStep {
    pub kind: StepKind,
    /// What the reply repeats from the request.
    pub about: Value,
    /// A break has none.
    pub stop: Option<StopId>,
    /// The leg that ends here, or that a break lies on.
    pub leg: GivenLeg,
    pub setup: i64,
    pub service: i64,
    /// In order of time.
    pub windows: Vec<[i64; 2]>,
    /// The earliest and the latest time that `service_at`, `service_after` and `service_before` allow.
    pub bounds: [i64; 2],
    pub delivery: Vec<i64>,
    pub pickup: Vec<i64>,
    pub max_load: Vec<i64>,
    pub priority: i64,
    pub lacks_skills: bool,
    /// It is one end of a shipment whose other end is on the wrong side of it, or not on this route.
    pub breaks_precedence: bool,
}

#[derive(Clone, Copy, Default)]
pub struct GivenLeg {
    pub duration: f64,
    pub distance: f64,
    cost: f64,
}

const ANY_TIME: [i64; 2] = [0, i64::MAX];

#[derive(Clone, Copy)]
struct Task<'a> {
    kind: StepKind,
    name: &'static str,
    given: &'a request::Job,
    shipment: Option<&'a request::Shipment>,
    stop: StopId,
}

struct Reader<'a> {
    request: &'a Request,
    problem: &'a Problem,
    /// By `type` and `id`.
    tasks: HashMap<(&'a str, u64), Task<'a>>,
}

/// `problem` is what was made of the request, so the tasks that its steps name are known to exist and not to repeat.
pub(super) fn read(request: &Request, problem: &Problem) -> Checked<GivenPlan> {
    let tasks = tasks(request, problem);
    let reader = Reader { request, problem, tasks: tasks.iter().map(|it| ((it.name, it.given.id), *it)).collect() };
    let with_steps = (0..).zip(&request.vehicles).filter(|(_, vehicle)| !vehicle.steps.is_empty());
    let routes: Vec<_> = with_steps.map(|(index, it)| reader.route(VehicleId(index), it)).collect::<Checked<_>>()?;
    let served: HashSet<_> = routes.iter().flat_map(|route| &route.steps).filter_map(|step| step.stop).collect();
    let unassigned = tasks.iter().filter(|task| !served.contains(&task.stop));
    let unassigned = unassigned.map(|task| reader.echo(Scope::Stop, task.stop.index())).collect();
    Ok(GivenPlan { routes, unassigned, dimensions: request.vehicles.first().map_or(0, |it| it.capacity.len()) })
}

/// The tasks in the request's order, which is also that of their stops' numbers.
fn tasks<'a>(request: &'a Request, problem: &Problem) -> Vec<Task<'a>> {
    let mut stops: Vec<StopId> = problem.jobs.iter().flat_map(|job| job.stops.iter().copied()).collect();
    stops.sort_by_key(|&stop| problem.stop(stop).number);
    let jobs = request.jobs.iter().map(|job| (StepKind::Job, "job", &job.known, None));
    let ends = request.shipments.iter().flat_map(|Object { known: shipment, .. }| {
        [
            (StepKind::Pickup, "pickup", &shipment.pickup.known, Some(shipment)),
            (StepKind::Delivery, "delivery", &shipment.delivery.known, Some(shipment)),
        ]
    });
    let task = |((kind, name, given, shipment), stop)| Task { kind, name, given, shipment, stop };
    jobs.chain(ends).zip(stops).map(task).collect()
}

impl Reader<'_> {
    fn echo(&self, scope: Scope, row: usize) -> Value {
        let kept = self.problem.attribute(scope, "vroom");
        kept.and_then(|kept| serde_json::from_str(kept.text(row)).ok()).unwrap_or_default()
    }

    fn route(&self, index: VehicleId, vehicle: &request::Vehicle) -> Checked<GivenRoute> {
        let echo = self.echo(Scope::Vehicle, index.index());
        let mut steps = self.steps(index, vehicle)?;
        self.add_legs(index, &mut steps)?;
        describe_ends(&mut steps, &echo);
        let has_costs = self.request.matrices.get(profile_of(vehicle)).is_some_and(|it| it.costs.is_some());
        let legs = steps.iter().filter(|step| step.kind != StepKind::Break).map(|step| step.leg);
        let costs = GivenCosts {
            fixed: vehicle.costs.fixed.into(),
            per_hour: echo["per_hour"].as_f64().unwrap_or(0.0),
            per_km: vehicle.costs.per_km.into(),
            per_task_hour: vehicle.costs.per_task_hour.unwrap_or(0).into(),
            by_matrix: has_costs.then(|| legs.map(|leg| leg.cost).sum()),
        };
        let taken: HashSet<_> = vehicle.steps.iter().filter(|it| it.kind == "break").filter_map(|it| it.id).collect();
        Ok(GivenRoute {
            vehicle: index,
            id: vehicle.id,
            about: json!({"vehicle": vehicle.id, "vehicle_copy": echo["copy"], "description": vehicle.description}),
            steps,
            capacity: amounts(Some(&vehicle.capacity)),
            max_tasks: vehicle.max_tasks,
            max_travel_time: vehicle.max_travel_time.map(i64::from),
            max_distance: vehicle.max_distance.map(i64::from),
            misses_a_break: vehicle.breaks.iter().any(|pause| !taken.contains(&pause.id)),
            has_distances: echo["has_distances"] == true,
            costs,
        })
    }

    fn steps(&self, index: VehicleId, vehicle: &request::Vehicle) -> Checked<Vec<GivenStep>> {
        let depots = self.problem.vehicle(index);
        let [open, close] = vehicle.time_window.map_or(ANY_TIME, |window| window.items.map(i64::from));
        let depot = |kind, stop, window| GivenStep {
            kind,
            stop: Some(stop),
            windows: vec![window],
            bounds: ANY_TIME,
            ..GivenStep::default()
        };
        let mut steps = vec![depot(StepKind::Start, depots.start, [open, i64::MAX])];
        let mut end = depot(StepKind::End, depots.end, [0, close]);
        let positions: HashMap<_, _> = vehicle
            .steps
            .iter()
            .enumerate()
            .map(|(position, step)| ((step.kind.as_str(), step.id), position))
            .collect();
        for (position, step) in vehicle.steps.iter().enumerate() {
            let path = format!("vehicles[{}].steps[{position}]", index.index());
            let bounds = bounds(&path, step)?;
            match step.kind.as_str() {
                "start" if position == 0 => steps[0].bounds = bounds,
                "end" if position + 1 == vehicle.steps.len() => end.bounds = bounds,
                "start" => return Err(fault(path, "a `start` must be the first step")),
                "end" => return Err(fault(path, "an `end` must be the last step")),
                "break" => steps.push(GivenStep { bounds, ..pause(&path, vehicle, step.id)? }),
                kind => {
                    let task = step.id.and_then(|id| self.tasks.get(&(kind, id)));
                    let task = task.ok_or_else(|| fault(&path, format!("expected the `id` of a {kind}")))?;
                    let breaks_precedence = task.shipment.is_some_and(|shipment| {
                        let ends = [("pickup", shipment.pickup.id), ("delivery", shipment.delivery.id)];
                        let [pickup, delivery] = ends.map(|(kind, id)| positions.get(&(kind, Some(id))));
                        pickup.zip(delivery).is_none_or(|(pickup, delivery)| delivery < pickup)
                    });
                    steps.push(GivenStep { bounds, breaks_precedence, ..self.task(task, vehicle) });
                }
            }
        }
        steps.push(end);
        self.spare_setups(&mut steps, vehicle);
        Ok(steps)
    }

    fn task(&self, &Task { kind, given, shipment, stop, .. }: &Task, vehicle: &request::Vehicle) -> GivenStep {
        let for_type = |times: &Option<request::PerType>, usual: u32| {
            let own = times.as_ref().zip(vehicle.kind.as_ref()).and_then(|(times, kind)| times.get(kind));
            i64::from(own.copied().unwrap_or(usual))
        };
        let (delivery, pickup) = match shipment {
            Some(shipment) if kind == StepKind::Pickup => (None, shipment.amount.as_ref()),
            Some(shipment) => (shipment.amount.as_ref(), None),
            None if given.delivery.is_none() && given.pickup.is_none() => (given.amount.as_ref(), None),
            None => (given.delivery.as_ref(), given.pickup.as_ref()),
        };
        let skills = shipment.map_or(&given.skills, |shipment| &shipment.skills);
        GivenStep {
            kind,
            about: self.echo(Scope::Stop, stop.index()),
            stop: Some(stop),
            setup: for_type(&given.setup_per_type, given.setup),
            service: for_type(&given.service_per_type, given.service),
            windows: windows(given.time_windows.as_deref()),
            delivery: amounts(delivery),
            pickup: amounts(pickup),
            priority: shipment.map_or(given.priority, |shipment| shipment.priority).unwrap_or(0).into(),
            lacks_skills: skills.iter().flatten().any(|skill| !vehicle.skills.contains(skill)),
            ..GivenStep::default()
        }
    }

    /// A task has no setup if the vehicle is at its place already. With matrices, the index says so, since tasks at
    /// one index have places of their own where the diagonal is not 0.
    fn spare_setups(&self, steps: &mut [GivenStep], vehicle: &request::Vehicle) {
        let is_indexed = self.request.has_matrices();
        let mut last = None;
        for step in steps {
            let Some(stop) = step.stop else { continue };
            let here = match step.kind {
                _ if !is_indexed => self.problem.stop(stop).place.map(|place| u64::from(place.0)),
                StepKind::Start => vehicle.start_index.map(u64::from),
                _ => step.about["location_index"].as_u64(),
            };
            if here == last {
                step.setup = 0;
            }
            last = here;
        }
    }

    fn add_legs(&self, index: VehicleId, steps: &mut [GivenStep]) -> Checked<()> {
        let profile = &self.problem.profiles[self.problem.vehicle(index).profile];
        let stops = steps.iter().enumerate().filter_map(|(position, step)| Some((position, step.stop?)));
        let stops: Vec<_> = stops.map(|(position, stop)| (position, self.problem.stop(stop))).collect();
        for (&(leaves, from), &(arrives, to)) in stops.iter().zip(&stops[1..]) {
            let Some((a, b)) = from.place.zip(to.place) else { continue };
            let [duration, distance, cost] =
                [&profile.duration, &profile.distance, &profile.cost].map(|metric| metric.between(a, b));
            if duration >= NO_ROAD {
                let cause = format!("no road leads from `{}` to `{}`", from.id, to.id);
                return Err(fault(format!("vehicles[{}].steps", index.index()), cause));
            }
            steps[leaves + 1..=arrives].iter_mut().for_each(|step| step.leg = GivenLeg { duration, distance, cost });
        }
        Ok(())
    }
}

/// An open start or end is reported at the nearest step that has a place.
fn describe_ends(steps: &mut [GivenStep], vehicle: &Value) {
    let tasks = steps.iter().filter(|step| step.kind.is_task()).map(|step| &step.about);
    let all = [&vehicle["start"]].into_iter().chain(tasks).chain([&vehicle["end"]]);
    let placed: Vec<_> = all.filter(|it| !it["location"].is_null() || !it["location_index"].is_null()).collect();
    let about = |kind: &str, place: Option<&&Value>| {
        let place = place.copied().unwrap_or(&Value::Null);
        json!({"type": kind, "location": place["location"], "location_index": place["location_index"]})
    };
    let (start, end) = (about("start", placed.first()), about("end", placed.last()));
    if let [first, .., last] = steps {
        first.about = start;
        last.about = end;
    }
}

fn pause(path: &str, vehicle: &request::Vehicle, id: Option<u64>) -> Checked<GivenStep> {
    let pause = vehicle.breaks.iter().find(|pause| Some(pause.id) == id);
    let pause = pause.ok_or_else(|| fault(path, "expected the `id` of one of this vehicle's breaks"))?;
    Ok(GivenStep {
        kind: StepKind::Break,
        about: json!({"type": "break", "id": pause.id, "description": pause.description}),
        service: pause.service.into(),
        windows: windows(pause.time_windows.as_deref()),
        max_load: amounts(pause.max_load.as_ref()),
        ..GivenStep::default()
    })
}

fn bounds(path: &str, step: &Object<request::Step>) -> Checked<[i64; 2]> {
    let is_time = |time: f64| time.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&time);
    let time = |key: &str| match step.others.get(key) {
        None | Some(Loose::Empty) => Ok(None),
        Some(Loose::Numbers(numbers)) if numbers.len() == 1 && is_time(numbers[0]) => Ok(Some(numbers[0] as i64)),
        Some(_) => Err(fault(format!("{path}.{key}"), "expected a whole number from 0 to 4294967295")),
    };
    let (at, after, before) = (time("service_at")?, time("service_after")?, time("service_before")?);
    Ok([at.max(after).unwrap_or(0), at.into_iter().chain(before).min().unwrap_or(i64::MAX)])
}

fn windows(given: Option<&[Window]>) -> Vec<[i64; 2]> {
    let mut windows: Vec<_> = given.unwrap_or_default().iter().map(|window| window.items.map(i64::from)).collect();
    windows.sort_unstable();
    windows
}

fn amounts(given: Option<&Vec<u64>>) -> Vec<i64> {
    given.into_iter().flatten().map(|&amount| i64::try_from(amount).unwrap_or(i64::MAX)).collect()
}
