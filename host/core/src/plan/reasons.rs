//! Why a plan leaves a stop out.

use myrmex_abi::Status;

use super::{LeftOut, Route};
use crate::problem::{Job, StopId, TaskId, Tasks, VehicleId};
use crate::stack::{RouteData, Stack, Values};

/// The legs that may be measured in all, to find the routes nearest to the jobs that are left out.
const MOST_LEGS: usize = 5_000_000;

/// What stands in a route's way.
struct Refusal {
    plugin: Option<usize>,
    reason: String,
    /// More stops might mend it.
    mendable: bool,
    /// How many rules object, and how far over the first of them the route is.
    distance: (usize, f64),
}

pub(super) fn worded(reason: &str) -> &str {
    if reason.is_empty() { "not allowed" } else { reason }
}

pub(super) fn left_out(stack: &Stack, tasks: &Tasks, routes: &[&Route], unserved: &[TaskId]) -> Vec<LeftOut> {
    let mut spare: Vec<u32> = stack.fleet.kinds.iter().map(|kind| kind.count).collect();
    for route in routes {
        let spare = &mut spare[stack.fleet.kind_of(route.vehicle)];
        *spare = spare.saturating_sub(1);
    }
    let legs = routes.iter().map(|route| route.stops.len()).sum::<usize>().saturating_mul(unserved.len());
    let sampled: Vec<_> = routes.iter().copied().step_by(legs.div_ceil(MOST_LEGS).max(1)).collect();
    let mut inquiry = Inquiry { stack, routes: &sampled, spare, values: Values::default() };
    let mut left_out = Vec::new();
    for &task in unserved {
        for job in tasks.jobs(task) {
            let (impossible, plugin, reason) = inquiry.why(job, tasks[task].prize);
            let plugin = plugin.map(|plugin| stack.names()[plugin].to_owned());
            let required = tasks[task].prize.is_none();
            let entry = |&stop| LeftOut { stop, required, impossible, plugin: plugin.clone(), reason: reason.clone() };
            left_out.extend(job.stops.iter().map(entry));
        }
    }
    left_out.sort_by_key(|entry| stack.problem().stop(entry.stop).number);
    left_out
}

struct Inquiry<'a> {
    stack: &'a Stack,
    routes: &'a [&'a Route],
    /// Unused vehicles, by kind.
    spare: Vec<u32>,
    values: Values,
}

impl Inquiry<'_> {
    /// Whether no vehicle could serve the job alone, the plugin that refuses it, and the reason.
    fn why(&mut self, job: &Job, prize: Option<f64>) -> (bool, Option<usize>, String) {
        let kinds = &self.stack.fleet.kinds;
        let alone: Vec<_> = kinds.iter().map(|kind| self.refusal(kind.vehicle, &job.stops)).collect();
        let idle_one_could = alone.iter().zip(&self.spare).any(|(refusal, &spare)| refusal.is_none() && spare > 0);
        let some_could = alone.iter().any(Option::is_none);
        let nearness = |refusal: &Refusal| (!refusal.mendable, refusal.distance.0, refusal.distance.1.to_bits());
        match alone.into_iter().flatten().min_by_key(nearness) {
            _ if kinds.is_empty() => return (true, None, "there is no vehicle".to_owned()),
            Some(refusal) if !some_could && !refusal.mendable => return (true, refusal.plugin, refusal.reason),
            Some(refusal) if !some_could && prize.is_none() => {
                return (false, refusal.plugin, format!("no route was found for it; alone, {}", refusal.reason));
            }
            _ => {}
        }
        let nearest = self.nearest(job).filter(|_| !idle_one_could);
        match (nearest.and_then(|(vehicle, stops)| self.refusal(vehicle, &stops)), prize) {
            (Some(refusal), _) => {
                (false, refusal.plugin, format!("lost out to other stops; on the nearest route, {}", refusal.reason))
            }
            (None, Some(prize)) => (false, None, format!("serving it costs more than its prize, {prize}")),
            (None, None) => (false, None, "the plan does not serve it, though a vehicle could".to_owned()),
        }
    }

    /// The route to which the job adds the least travel, with the job on it.
    fn nearest(&self, job: &Job) -> Option<(VehicleId, Vec<StopId>)> {
        let [first, last] = job.ends();
        let places = self.routes.iter().flat_map(|&route| {
            let (vehicle, travel) =
                (self.stack.problem().vehicle(route.vehicle), self.stack.graph().travel(route.vehicle));
            let (before, after) =
                ([&vehicle.start].into_iter().chain(&route.stops), route.stops.iter().chain([&vehicle.end]));
            let detour = |(&a, &b)| travel.cost(a, first) + travel.cost(last, b) - travel.cost(a, b);
            before.zip(after).map(detour).enumerate().map(move |(place, detour)| (detour, route, place))
        });
        let (_, route, place) = places.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((route.vehicle, [&route.stops[..place], &job.stops, &route.stops[place..]].concat()))
    }

    fn refusal(&mut self, vehicle: VehicleId, stops: &[StopId]) -> Option<Refusal> {
        let stack = self.stack;
        let data = RouteData::new(stack, vehicle, stops);
        if let Some(gap) = data.gap() {
            let [from, to] = [gap, gap + 1].map(|entry| &stack.problem().stop(data.path[entry]).id);
            let reason = format!("there is no road from {from} to {to}");
            return Some(Refusal { plugin: None, reason, mendable: false, distance: (usize::MAX, 0.0) });
        }
        let values = self.values.read(stack, &data);
        let answers = stack.route_rules().map(|rule| (rule.plugin, rule.explain(stack, &data, values)));
        let objections: Vec<_> = answers.filter(|(_, (verdict, _))| verdict.status != Status::ALLOWED).collect();
        let (plugin, (verdict, reason)) = objections.iter().rev().max_by_key(|(_, (verdict, _))| verdict.status)?;
        Some(Refusal {
            plugin: Some(*plugin),
            reason: worded(reason).to_owned(),
            mendable: verdict.status == Status::INCOMPLETE,
            distance: (objections.len(), verdict.over),
        })
    }
}
