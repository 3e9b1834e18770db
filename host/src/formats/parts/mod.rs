//! Stops that are `splittable`. Each is cut into parts before the plugins start, and every part is a job of its own
//! with the stop's id, number and place. A stop's parts follow each other among the stops.

mod cut;
mod merge;
mod sizes;

use std::collections::{BTreeMap, HashSet};

use super::text::quoted;
use super::{Defaulted, Input, WrittenPlan, limits};
use crate::error::{Error, Result};
use crate::problem::{Attribute, Job, Problem, Scope, StopId};
pub use merge::merge_parts;
pub(super) use sizes::Parts;

pub(super) const SPLITTABLE: &str = "splittable";
/// The attribute that holds a number which the parts of one stop share.
const PART_OF: &str = "part_of";
/// The attributes that parts get a share of.
const LOADS: [&str; 2] = ["demand", "pickup"];

/// Cuts the splittable stops into parts, so that each visit of the written plan is made up of whole parts.
pub fn cut_into_parts(input: &mut Input, written: Option<&mut WrittenPlan>) -> Result<()> {
    let problem = &mut input.problem;
    let mut parts = splittable(problem)?;
    for flag in problem.attributes.iter_mut().filter(|it| it.name == SPLITTABLE && it.scope != Scope::Vehicle) {
        flag.binding = false;
        flag.descriptive = true;
    }
    if parts.is_empty() {
        return Ok(());
    }
    if let Some(written) = written {
        written.share_out(problem, &mut parts)?;
    }
    cut::apply(problem, input.initial.as_mut(), &parts)
}

/// Whether any stop has been cut into parts.
pub fn has_parts(problem: &Problem) -> bool {
    part_of(problem).is_some()
}

/// A column of the user's own may have this name too, but does not only describe.
fn part_of(problem: &Problem) -> Option<&Attribute> {
    let is_ours = |column: &&Attribute| column.descriptive && problem.attributes.iter().any(|it| it.name == SPLITTABLE);
    problem.attribute(Scope::Stop, PART_OF).filter(is_ours)
}

/// What stops have delivered and collected.
struct Loads<'a>([Defaulted<'a>; 2]);

impl<'a> Loads<'a> {
    fn of(problem: &'a Problem) -> Self {
        Self(LOADS.map(|name| Defaulted::of(problem, Scope::Stop, name)))
    }

    /// Each dimension in which the stop has a load, with that load. A demand comes before a pickup.
    fn at(&self, stop: StopId) -> impl Iterator<Item = (usize, f64)> {
        let lists = self.0.map(|column| column.numbers(stop.index()));
        let in_dimension =
            move |dimension| lists.into_iter().filter_map(move |list| Some((dimension, *list.get(dimension)?)));
        (0..lists[0].len().max(lists[1].len()))
            .flat_map(in_dimension)
            .filter(|&(_, load)| load > 0.0 && load.is_finite())
    }

    /// What a plan calls the stop's amount: its first load.
    fn amount(&self, stop: StopId) -> f64 {
        self.at(stop).next().map_or(0.0, |(_, load)| load)
    }
}

/// The parts of each stop that is splittable and has a load.
fn splittable(problem: &Problem) -> Result<BTreeMap<StopId, Parts>> {
    let flags = Defaulted::of(problem, Scope::Stop, SPLITTABLE);
    let mut all = BTreeMap::new();
    if flags.own.or(flags.default).is_none() {
        return Ok(all);
    }
    let (loads, capacities, obstacles) = (Loads::of(problem), smallest_capacities(problem), Obstacles::of(problem));
    let depots = (0..problem.depots() as u32).map(|depot| (StopId(depot), None));
    let of_jobs = problem.jobs.iter().flat_map(|job| job.stops.iter().map(move |&stop| (stop, Some(job))));
    let mut count = problem.stops.len();
    for (stop, job) in depots.chain(of_jobs) {
        let Some((column, row)) = flags.source(stop.index()) else { continue };
        let fault = |cause: String| fault(column, row, format!("stop {} {cause}", quoted(&problem.stop(stop).id)));
        match flags.text(stop.index()).to_lowercase().as_str() {
            "1" | "yes" | "true" => {}
            "0" | "no" | "false" => continue,
            other => return Err(fault(format!("has {} for `{SPLITTABLE}`: expected 1 or 0", quoted(other)))),
        }
        match obstacles.against(stop, job) {
            // The problem's default holds for the stops that can be split.
            Some(_) if column.scope == Scope::Problem => continue,
            Some(obstacle) => return Err(fault(format!("cannot be `{SPLITTABLE}`, since it {obstacle}"))),
            None => {}
        }
        let with_capacity = |(dimension, load)| (load, capacities.get(dimension).copied().unwrap_or(f64::INFINITY));
        let fuller = |a: (f64, f64), b: (f64, f64)| if b.0 / b.1 > a.0 / a.1 { b } else { a };
        let Some((load, capacity)) = loads.at(stop).map(with_capacity).reduce(fuller) else { continue };
        let parts = Parts::new(load, capacity, loads.amount(stop)).ok_or_else(|| {
            fault(format!(
                "has a load of {load}, which would take over {} parts for the smallest capacity, {capacity}: \
                 divide it among several stops",
                limits::PARTS
            ))
        })?;
        count += parts.count() - 1;
        if count > limits::STOPS {
            return Err(fault(format!("takes the stops and their parts over the limit of {}", limits::STOPS)));
        }
        all.insert(stop, parts);
    }
    Ok(all)
}

fn fault(column: &Attribute, row: usize, cause: String) -> Error {
    match column.line(row) {
        0 => Error::Input(format!("{}: {cause}", column.file)),
        line => Error::at(&column.file, line, cause),
    }
}

/// By dimension, among the vehicles that carry anything in it.
fn smallest_capacities(problem: &Problem) -> Vec<f64> {
    let capacities = Defaulted::of(problem, Scope::Vehicle, "capacity");
    let mut smallest = Vec::new();
    for row in (0..problem.vehicles.len()).filter(|&row| problem.vehicles[row].count > 0) {
        let own = capacities.numbers(row);
        smallest.resize(smallest.len().max(own.len()), f64::INFINITY);
        for (least, &capacity) in smallest.iter_mut().zip(own).filter(|&(_, &capacity)| capacity > 0.0) {
            *least = capacity.min(*least);
        }
    }
    smallest
}

/// What keeps a stop from being split.
struct Obstacles<'a> {
    problem: &'a Problem,
    chargers: Defaulted<'a>,
    sync_with: Defaulted<'a>,
    /// The ids that `sync_with` names.
    synced: HashSet<String>,
}

impl<'a> Obstacles<'a> {
    fn of(problem: &'a Problem) -> Self {
        let own = |name| Defaulted::of(problem, Scope::Stop, name).without_default();
        let sync_with = own("sync_with");
        let synced = (0..problem.stops.len()).map(|row| sync_with.text(row)).filter(|id| !id.is_empty()).collect();
        Self { problem, chargers: own("charging_rate"), sync_with, synced }
    }

    fn against(&self, stop: StopId, job: Option<&Job>) -> Option<&'static str> {
        let Some(job) = job else { return Some("is a depot") };
        let is_synced =
            self.sync_with.source(stop.index()).is_some() || self.synced.contains(&self.problem.stop(stop).id);
        let obstacles = [
            (self.chargers.source(stop.index()).is_some(), "is a station"),
            (job.stops.len() > 1, "is one end of a shipment"),
            (job.group.is_some(), "is one of several alternatives (`one_of`)"),
            (is_synced, "is visited in step with another (`sync_with`)"),
        ];
        obstacles.into_iter().find_map(|(holds, obstacle)| holds.then_some(obstacle))
    }
}
