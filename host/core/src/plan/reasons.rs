//! Why a plan leaves a stop out.

use std::time::Instant;

use myrmex_abi::Status;

use super::closest::{Objection, are_mendable, closest, objections};
use super::short_cuts::ShortCuts;
use super::{LeftOut, Route};
use crate::problem::{Job, StopId, TaskId, Tasks, Vehicle, VehicleId};
use crate::stack::{RouteData, Slot, Stack, Tally, Values};

/// The legs that may be measured in all, to find the routes nearest to the jobs that are left out.
const MOST_LEGS: usize = 5_000_000;

/// The jobs that may be tried in the timetable of the whole plan, which takes as long as the plan is large.
const MOST_PLAN_TRIALS: usize = 200;

/// Why one job is left out. The fields are those of [`LeftOut`].
struct Cause {
    impossible: bool,
    plugin: Option<usize>,
    reason: String,
}

impl Cause {
    /// A cause in which no plugin has a part.
    fn plain(reason: String) -> Self {
        Self { impossible: false, plugin: None, reason }
    }
}

pub(super) fn worded(reason: &str) -> &str {
    if reason.is_empty() { "not allowed" } else { reason }
}

/// `tally` holds each of the routes in the slot of its index.
pub(super) fn left_out<'a>(
    stack: &'a Stack,
    tasks: &'a Tasks<'a>,
    routes: &'a [&Route],
    tally: Tally<'a>,
    unserved: &[TaskId],
    deadline: Option<Instant>,
) -> Vec<LeftOut> {
    let mut spare: Vec<u32> = stack.fleet.kinds.iter().map(|kind| kind.count).collect();
    for route in routes {
        let spare = &mut spare[stack.fleet.kind_of(route.vehicle)];
        *spare = spare.saturating_sub(1);
    }
    let legs = routes.iter().map(|route| route.stops.len()).sum::<usize>().saturating_mul(unserved.len());
    let stride = legs.div_ceil(MOST_LEGS).max(1);
    let short_cuts = ShortCuts::new(stack);
    let mut inquiry = Inquiry {
        stack,
        tasks,
        routes,
        stride,
        spare,
        short_cuts,
        tally,
        plan_trials: MOST_PLAN_TRIALS,
        values: Values::default(),
    };
    let mut left_out = Vec::new();
    for &task in unserved {
        for job in tasks.jobs(task) {
            let Cause { impossible, plugin, reason } = match deadline {
                Some(deadline) if Instant::now() > deadline => {
                    Cause::plain("the search was stopped before it had found a place for it".to_owned())
                }
                _ => inquiry.why(job, tasks[task].prize),
            };
            let plugin = plugin.map(|plugin| stack.names()[plugin].to_owned());
            let required = tasks[task].prize.is_none();
            let entry = |&stop| LeftOut {
                stop,
                required,
                impossible,
                plugin: plugin.clone(),
                reason: reason.clone(),
                amount: None,
            };
            left_out.extend(job.stops.iter().map(entry));
        }
    }
    left_out.sort_by_key(|entry| stack.problem().stop(entry.stop).number);
    left_out
}

struct Inquiry<'a> {
    stack: &'a Stack,
    tasks: &'a Tasks<'a>,
    routes: &'a [&'a Route],
    /// One route in this many is measured, which keeps within [`MOST_LEGS`].
    stride: usize,
    /// Unused vehicles, by kind.
    spare: Vec<u32>,
    short_cuts: ShortCuts<'a>,
    tally: Tally<'a>,
    /// How many more jobs may be put to the rules of the whole plan.
    plan_trials: usize,
    values: Values,
}

impl<'a> Inquiry<'a> {
    fn why(&mut self, job: &Job, prize: Option<f64>) -> Cause {
        let stack = self.stack;
        let Some(first) = stack.fleet.kinds.first() else {
            return Cause { impossible: true, ..Cause::plain("there is no vehicle".to_owned()) };
        };
        let mut route = RouteData::new(stack, first.vehicle, &[]);
        let mut alone = Vec::with_capacity(self.spare.len());
        for (index, kind) in stack.fleet.kinds.iter().enumerate() {
            route.assign(stack, kind.vehicle, &self.only(job, kind.vehicle));
            let objections = objections(stack, &route, &mut self.values);
            if objections.is_empty() && self.spare[index] > 0 {
                return self.held_up(job, kind.vehicle, true).unwrap_or_else(|| passed_over(prize));
            }
            alone.push(objections);
        }
        match closest(&alone) {
            Some((kind, objection)) if !objection.is_mendable || prize.is_none() => {
                self.refused_alone(job, kind, objection)
            }
            _ => {
                let suited = stack.fleet.kinds.iter().zip(&alone).find(|(_, objections)| objections.is_empty());
                let held_up = suited.and_then(|(kind, _)| self.held_up(job, kind.vehicle, false));
                held_up.or_else(|| self.lost_out(job, &alone)).unwrap_or_else(|| passed_over(prize))
            }
        }
    }

    /// The vehicle's route if it has nothing left to do but the job. One that has left reloads first, if that meets the
    /// first objection.
    fn only(&mut self, job: &Job, vehicle: VehicleId) -> Vec<StopId> {
        let (stack, direct) = (self.stack, self.stack.problem().only(job, vehicle));
        let Vehicle { past, reloads, .. } = stack.problem().vehicle(vehicle);
        let Some(&depot) = reloads.first().filter(|_| !past.stops.is_empty()) else { return direct };
        let reloading = [&past.stops[..], &[depot], &job.stops].concat();
        let [before, after] =
            [&direct, &reloading].map(|it| objections(stack, &RouteData::new(stack, vehicle, it), &mut self.values));
        if before.first().is_some_and(|first| after.iter().all(|other| other.rule != first.rule)) {
            reloading
        } else {
            direct
        }
    }

    /// What the timetable of the whole plan has against the job, which the vehicle may serve alone. The job and each of
    /// its partners get a route of their own: first with no other route, and then beside the plan's if `is_spare`.
    fn held_up(&mut self, job: &Job, vehicle: VehicleId, is_spare: bool) -> Option<Cause> {
        let stack = self.stack;
        self.plan_trials = self.plan_trials.checked_sub(1).filter(|_| stack.has_plan_publishers())?;
        // A vehicle that has left has no route to spare, and its past must not be in the plan twice.
        let has_no_past = |&vehicle: &VehicleId| stack.problem().vehicle(vehicle).past.stops.is_empty();
        let mut routes = vec![RouteData::new(stack, Some(vehicle).filter(has_no_past)?, &job.stops)];
        let partners = self.partners_of(job);
        let id = |job: &Job| &stack.problem().stop(job.stops[0]).id;
        for partner in &partners {
            let mut alone = stack.fleet.kinds.iter().map(|kind| RouteData::new(stack, kind.vehicle, &partner.stops));
            let Some(route) = alone.find(|route| are_mendable(&objections(stack, route, &mut self.values))) else {
                return Some(Cause::plain(format!("it goes with stop {}, which no vehicle can serve", id(partner))));
            };
            routes.push(route);
        }
        let first_slot = self.routes.len() as u32;
        let objection = |tally: &mut Tally<'a>, context: &str| {
            let slots = (first_slot..).map(Slot).take(routes.len());
            slots.clone().zip(&routes).for_each(|(slot, route)| tally.add(slot, route));
            let is_refused = tally.publishers_evaluation().is_refused();
            let found =
                tally.explain().into_iter().find(|(_, verdict, _)| is_refused && verdict.status == Status::REFUSED);
            slots.for_each(|slot| tally.remove(slot));
            let (plugin, _, reason) = found?;
            Some(Cause { impossible: false, plugin: Some(plugin), reason: format!("{context} {}", worded(&reason)) })
        };
        let is_comparable = is_spare && self.tally.publishers_evaluation().is_allowed();
        objection(&mut Tally::new(stack), "even with nothing else to do, a plan that serves it")
            .or_else(|| objection(is_comparable.then_some(&mut self.tally)?, "with one more route for it, the plan"))
            .or_else(|| {
                let partner = id(partners.first()?);
                Some(Cause::plain(format!(
                    "it goes with stop {partner}, and no vehicles were found to serve both in step"
                )))
            })
    }

    /// The other jobs that time lags join to this one, so that they are served all or none.
    fn partners_of(&self, job: &Job) -> Vec<&'a Job> {
        let lags = self.stack.lags.iter().filter(|lag| lag.needs_both != 0);
        let ends = lags.flat_map(|lag| [(lag.first, lag.second), (lag.second, lag.first)]);
        let mut jobs = vec![self.tasks.job_of(job.stops[0])];
        let mut index = 0;
        while let Some(&known) = jobs.get(index) {
            for (_, other) in ends.clone().filter(|(own, _)| known.stops.contains(own)) {
                if !jobs.iter().any(|job| job.stops.contains(&other)) {
                    jobs.push(self.tasks.job_of(other));
                }
            }
            index += 1;
        }
        jobs.split_off(1)
    }

    /// The cause for a job that no vehicle may serve alone. `objection` is to the kind that comes closest.
    fn refused_alone(&mut self, job: &Job, kind: usize, objection: Objection) -> Cause {
        let kinds = &self.stack.fleet.kinds;
        let vehicle = kinds[kind].vehicle;
        let stops = self.only(job, vehicle);
        let cause = self.explain(&RouteData::new(self.stack, vehicle, &stops), objection);
        let reason = match self.name(vehicle) {
            Some(name) if kinds.len() > 1 => format!("{name} comes closest: {}", cause.reason),
            Some(name) => format!("{name}: {}", cause.reason),
            None => cause.reason,
        };
        if objection.is_mendable {
            let needs_stations = cause.plugin.is_some_and(|plugin| self.stack.has_stations_of(plugin));
            let how = if needs_stations { " with stations that are in reach, open and quick enough" } else { "" };
            return Cause { reason: format!("no route was found for it{how}; alone, {reason}"), ..cause };
        }
        if stops.len() > job.stops.len() {
            // Short cuts are looked for from the depot, which this vehicle has left.
            return Cause { reason, ..cause };
        }
        if kinds.iter().any(|kind| self.short_cuts.might_help(kind.vehicle, &job.stops)) {
            let reason =
                format!("no route was found for it, though one by way of other stops may exist; alone, {reason}");
            return Cause { reason, ..cause };
        }
        Cause { impossible: true, reason, ..cause }
    }

    /// What is against the job on the nearest route whose vehicle suits it. `alone` has the objections to each kind.
    fn lost_out(&mut self, job: &Job, alone: &[Vec<Objection>]) -> Option<Cause> {
        let stack = self.stack;
        let suits = |route: &&Route| are_mendable(&alone[stack.fleet.kind_of(route.vehicle)]);
        let (vehicle, mut stops) = nearest(stack, self.routes.iter().copied().filter(suits).step_by(self.stride), job)?;
        let trip = self.only(job, vehicle).split_off(stack.problem().vehicle(vehicle).past.stops.len());
        if trip.len() > job.stops.len() {
            // The job needs a reload first, so it is tried as a last trip of its own.
            stops.retain(|stop| !job.stops.contains(stop));
            stops.extend(trip);
        }
        let route = RouteData::new(stack, vehicle, &stops);
        let (_, objection) = closest(&[objections(stack, &route, &mut self.values)])?;
        let cause = self.explain(&route, objection);
        let whose = self.name(vehicle).map_or(String::new(), |name| format!(" that suits it, that of {name}"));
        let reason = format!("lost out to other stops; on the nearest route{whose}, {}", cause.reason);
        Some(Cause { reason, ..cause })
    }

    /// Puts an objection to the route into words.
    fn explain(&mut self, route: &RouteData, objection: Objection) -> Cause {
        let stack = self.stack;
        let Some(rule) = objection.rule.and_then(|index| stack.route_rules().nth(index)) else {
            let gap = route.gap().unwrap_or(0);
            let [from, to] = [gap, gap + 1].map(|entry| &stack.problem().stop(route.path[entry]).id);
            return Cause::plain(format!("there is no road from {from} to {to}"));
        };
        let values = if route.gap().is_some() { &[] } else { self.values.read(stack, route) };
        let (_, reason) = rule.explain(stack, route, values);
        Cause { impossible: false, plugin: Some(rule.plugin), reason: worded(&reason).to_owned() }
    }

    /// What a reason calls the vehicle. In a fleet of alike vehicles that are only numbered or are there as often as
    /// needed, a name would tell the reader nothing.
    fn name(&self, vehicle: VehicleId) -> Option<String> {
        let id = &self.stack.problem().vehicle(vehicle).id;
        let is_nameless = match &self.stack.fleet.kinds[..] {
            [kind] => kind.count == Vehicle::UNLIMITED || (kind.count > 1 && id.parse::<u64>().is_ok()),
            _ => false,
        };
        (!is_nameless).then(|| format!("vehicle {id}"))
    }
}

/// The cause for a job that no rule keeps out of the plan.
fn passed_over(prize: Option<f64>) -> Cause {
    Cause::plain(match prize {
        Some(prize) => format!("serving it costs more than its prize, {prize}"),
        None => "the plan does not serve it, though a vehicle could".to_owned(),
    })
}

/// The route to which the job adds the least travel, with the job on it.
fn nearest<'a>(stack: &Stack, routes: impl Iterator<Item = &'a Route>, job: &Job) -> Option<(VehicleId, Vec<StopId>)> {
    let [first, last] = job.ends();
    let places = routes.flat_map(|route| {
        let (vehicle, travel) = (stack.problem().vehicle(route.vehicle), stack.graph().travel(route.vehicle));
        let (before, after) =
            ([&vehicle.start].into_iter().chain(&route.stops), route.stops.iter().chain([&vehicle.end]));
        let detour = |(&a, &b)| travel.cost(a, first) + travel.cost(last, b) - travel.cost(a, b);
        before
            .zip(after)
            .map(detour)
            .enumerate()
            .skip(vehicle.past.stops.len())
            .map(move |(place, detour)| (detour, route, place))
    });
    let (_, route, place) = places.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((route.vehicle, [&route.stops[..place], &job.stops, &route.stops[place..]].concat()))
}
