//! Where the goods are at the time of a replan, and which stops can no longer be served.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::history::History;
use super::{EARLIER_ROUTE, Fleet, Marks};
use crate::formats::Defaulted;
use crate::problem::{Attribute, Job, Problem, Scope, StopId, VehicleId};

/// Its number is for the plugins, and its text is a [`Carrier`] as JSON.
const ON_BOARD: &str = "replan_on_board";

/// Where the goods of a stop are, as a JSON plan says it of a stop that is left out.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Carrier {
    route: String,
    /// From 1.
    trip: usize,
}

impl Carrier {
    pub fn of(problem: &Problem, stop: StopId) -> Option<Self> {
        serde_json::from_str(problem.attribute(Scope::Stop, ON_BOARD)?.text(stop.index())).ok()
    }
}

/// `unplanned` has the stops that are done although the earlier plan has them on no route.
pub(super) fn mark(
    problem: &mut Problem,
    pasts: &[(VehicleId, History)],
    (fleet, left_on_board): (&Fleet, &[(StopId, Carrier)]),
    stranded: &BTreeSet<u32>,
    unplanned: &BTreeMap<StopId, f64>,
    marks: &mut Marks,
) {
    let begun = pasts.iter().flat_map(|(vehicle, history)| history.visits.iter().map(|&(stop, _)| (stop, *vehicle)));
    let servers: BTreeMap<_, _> = begun.collect();
    part_shipments(problem, &servers, stranded, marks);

    let demand = Defaulted::of(problem, Scope::Stop, "demand");
    let has_goods = |stop: &&StopId| demand.numbers(stop.index()).iter().any(|&load| load > 0.0);
    for (vehicle, history) in pasts.iter().filter(|(vehicle, _)| !is_gone(problem, *vehicle)) {
        let carrier = Carrier { route: fleet.name(problem, *vehicle), trip: history.trip(problem) };
        let text = serde_json::to_string(&carrier).expect("text and a number are JSON");
        // An earlier replan may have left out a stop whose goods are on board until the trip ends.
        let kept = left_on_board.iter().filter(|(_, other)| *other == carrier && !history.is_homeward);
        let on_board = history.rest_of_trip.iter().chain(kept.map(|(stop, _)| stop));
        for &stop in on_board.filter(has_goods).filter(|stop| !servers.contains_key(stop)) {
            *marks.of_stop(ON_BOARD, stop) = (vec![vehicle.0.into()], text.clone());
        }
    }

    let served = |job: &Job| job.stops.iter().any(|stop| servers.contains_key(stop));
    let settled: BTreeSet<u32> = problem.jobs.iter().filter(|job| served(job)).filter_map(|job| job.group).collect();
    for index in 0..problem.jobs.len() {
        let (job, first) = (&problem.jobs[index], problem.jobs[index].stops[0]);
        let id = &problem.stop(first).id;
        let done = unplanned.get(&first).filter(|_| job.stops.iter().all(|stop| unplanned.contains_key(stop)));
        if let Some(&time) = done {
            let time = problem.clock.show(time);
            marks.of_stop("replan_refusal", first).1 = format!("stop {id} was done at {time}, outside the plan");
        } else if !served(job) && job.group.is_some_and(|group| settled.contains(&group)) {
            marks.of_stop("replan_refusal", first).1 = format!("an alternative to stop {id} has been served");
        }
        // The search must not spend its time on these. The route of a vehicle that is gone is added after it.
        if done.is_some() || servers.get(&first).is_some_and(|&vehicle| is_gone(problem, vehicle)) {
            let job = &mut problem.jobs[index];
            job.prize = Some(0.0);
            job.priority = 0;
        }
    }
}

fn is_gone(problem: &Problem, vehicle: VehicleId) -> bool {
    problem.vehicle(vehicle).past.is_gone
}

/// Makes two jobs of each shipment that its vehicle has picked up and cannot deliver. The goods go to the depot with
/// that vehicle. If it is gone, they are delivered from there; otherwise the delivery is left out.
fn part_shipments(
    problem: &mut Problem,
    servers: &BTreeMap<StopId, VehicleId>,
    stranded: &BTreeSet<u32>,
    marks: &mut Marks,
) {
    let (mut jobs, mut loads) = (Vec::new(), BTreeMap::<&str, BTreeMap<usize, Vec<f64>>>::new());
    for job in &problem.jobs {
        let &[pickup, delivery] = &job.stops[..] else {
            jobs.push(job.clone());
            continue;
        };
        let carrier = servers.get(&pickup).filter(|&carrier| servers.get(&delivery) != Some(carrier));
        // An earlier replan may have given the delivery up already.
        let mut is_lost = |carrier: VehicleId| {
            stranded.contains(&problem.stop(delivery).number)
                || marks.of_stop(EARLIER_ROUTE, delivery).0 != [f64::from(carrier.0)]
        };
        let Some(&carrier) = carrier.filter(|&&carrier| is_gone(problem, carrier) || is_lost(carrier)) else {
            jobs.push(job.clone());
            continue;
        };
        jobs.push(Job::required(&[pickup]));
        jobs.push(Job { stops: [delivery][..].into(), group: None, ..job.clone() });
        let goods = Defaulted::of(problem, Scope::Stop, "load_change").numbers(pickup.index());
        if !goods.is_empty() {
            loads.entry("load_change").or_default().extend([pickup, delivery].map(|stop| (stop.index(), Vec::new())));
            loads.entry("pickup").or_default().insert(pickup.index(), goods.into());
            loads.entry("demand").or_default().insert(delivery.index(), goods.into());
        }
        if !is_gone(problem, carrier) {
            let (vehicle, id) = (&problem.vehicle(carrier).id, &problem.stop(delivery).id);
            let cause = "can no longer deliver them within its time windows and other rules";
            marks.of_stop("replan_refusal", delivery).1 =
                format!("vehicle {vehicle} has the goods for stop {id}, and {cause}");
        }
    }
    problem.jobs = jobs;
    for (name, changed) in loads {
        let index = problem.attributes.iter().position(|it| it.scope == Scope::Stop && it.name == name);
        let old = index.map_or_else(|| Attribute::new(Scope::Stop, name, ""), |it| problem.attributes.remove(it));
        let mut new = old.reordered([].into_iter());
        for row in 0..problem.stops.len() {
            new.push(changed.get(&row).map_or(old.numbers(row), Vec::as_slice), "", old.line(row));
        }
        problem.attributes.push(new);
    }
}
