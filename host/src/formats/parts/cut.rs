//! Puts each splittable stop's parts in its place among the stops, the jobs and the attributes.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Defaulted, LOADS, PART_OF, Parts, SPLITTABLE};
use crate::error::{Error, Result};
use crate::formats::limits;
use crate::plan::Plan;
use crate::problem::{Attribute, Job, Problem, Scope, StopId};

/// Priorities are whole numbers. To share one among parts, all are multiplied by this, which keeps their ranks.
const PRIORITY_STEPS: u32 = 10_000;

/// The stops before and after the cut.
struct Cut<'a> {
    parts: &'a BTreeMap<StopId, Parts>,
    /// For each old stop, the first of its new ones. One more entry ends the last.
    firsts: Vec<u32>,
}

/// `brought` is a plan for the uncut problem, and becomes one for the cut problem.
pub(super) fn apply(problem: &mut Problem, brought: Option<&mut Plan>, parts: &BTreeMap<StopId, Parts>) -> Result<()> {
    let mut firsts = vec![0];
    for stop in 0..problem.stops.len() {
        firsts.push(firsts[stop] + parts.get(&StopId(stop as u32)).map_or(1, Parts::count) as u32);
    }
    let cut = Cut { parts, firsts };
    cut.check(problem)?;

    let loads: Vec<_> = LOADS.into_iter().filter_map(|name| cut.shared(problem, name)).collect();
    let part_of = cut.part_of(problem);
    problem.attributes.retain(|it| it.scope != Scope::Stop || !LOADS.contains(&it.name.as_str()));
    for attribute in problem.attributes.iter_mut().filter(|it| it.scope == Scope::Stop) {
        *attribute = cut.copied(attribute);
    }
    problem.attributes.extend(loads.into_iter().chain([part_of]));
    problem.jobs = cut.jobs(&problem.jobs);
    problem.stops = cut.origins().map(|stop| problem.stop(stop).clone()).collect();
    for route in brought.into_iter().flat_map(|plan| &mut plan.routes) {
        route.stops = route.stops.iter().flat_map(|&stop| cut.new_stops(stop)).map(StopId).collect();
    }
    Ok(())
}

impl Cut<'_> {
    fn old_stops(&self) -> impl Iterator<Item = StopId> + use<> {
        (0..self.firsts.len() as u32 - 1).map(StopId)
    }

    fn new_stops(&self, old: StopId) -> Range<u32> {
        self.firsts[old.index()]..self.firsts[old.index() + 1]
    }

    /// The old stop of each new one.
    fn origins(&self) -> impl Iterator<Item = StopId> {
        self.old_stops().flat_map(|old| self.new_stops(old).map(move |_| old))
    }

    /// Refuses a name that is taken, and copies that would be over the limits.
    fn check(&self, problem: &Problem) -> Result<()> {
        let (mut values, mut bytes) = (0, 0);
        for column in problem.attributes.iter().filter(|it| it.scope == Scope::Stop) {
            let fault = |cause: String| Err(Error::Input(format!("{}: {cause}", column.file)));
            if column.name == PART_OF {
                return fault(format!("the parts of `{SPLITTABLE}` stops make up `{PART_OF}`: rename yours"));
            }
            for old in self.old_stops() {
                let copies = self.new_stops(old).len();
                values += copies * column.numbers(old.index()).len().max(1);
                bytes += copies * column.text(old.index()).len();
            }
            let sizes = [(values, limits::NAMED_LEGS, "values"), (bytes, limits::FILE_BYTES as usize, "bytes")];
            if let Some((_, most, what)) = sizes.into_iter().find(|(count, most, _)| count > most) {
                let cause = format!("with a copy of `{}` for each part, the stops are over the limit", column.name);
                return fault(format!("{cause} of {most} {what}: make fewer stops `{SPLITTABLE}`"));
            }
        }
        Ok(())
    }

    fn copied(&self, column: &Attribute) -> Attribute {
        let mut copy = emptied(column);
        for row in self.origins().map(StopId::index) {
            copy.push(column.numbers(row), column.text(row), column.line(row));
        }
        copy
    }

    /// A load, of which each part has its share. `None` if the problem has no such load.
    fn shared(&self, problem: &Problem, name: &str) -> Option<Attribute> {
        let column = Defaulted::of(problem, Scope::Stop, name);
        let mut shared = emptied(column.own.or(column.default)?);
        for old in self.old_stops() {
            let row = old.index();
            let (numbers, text, line) =
                column.own.map_or((&[][..], "", 0), |it| (it.numbers(row), it.text(row), it.line(row)));
            let Some(parts) = self.parts.get(&old) else {
                shared.push(numbers, text, line);
                continue;
            };
            for size in parts.sizes() {
                // The ratio is exactly 1 in the dimension that binds, so whole sizes stay whole there.
                let shares: Vec<_> = column.numbers(row).iter().map(|load| size * (load / parts.total())).collect();
                shared.push(&shares, if shares.is_empty() { text } else { "" }, line);
            }
        }
        Some(shared)
    }

    fn part_of(&self, problem: &Problem) -> Attribute {
        let flags = problem.attributes.iter().find(|it| it.name == SPLITTABLE);
        let mut column = Attribute::new(Scope::Stop, PART_OF, flags.map_or("", |it| &it.file)).into_descriptive();
        for old in self.origins() {
            let number = self.parts.contains_key(&old).then(|| f64::from(problem.stop(old).number));
            column.push(number.as_slice(), "", 0);
        }
        column
    }

    /// A part has its share of the stop's prize and of its priority.
    fn jobs(&self, old_jobs: &[Job]) -> Vec<Job> {
        let parts_of = |job: &Job| self.parts.get(&job.stops[0]);
        let highest = old_jobs.iter().map(|job| job.priority).max().unwrap_or(0);
        let is_priority_shared = old_jobs.iter().any(|job| job.priority > 0 && parts_of(job).is_some());
        let steps = if is_priority_shared { PRIORITY_STEPS.min(u32::MAX / highest) } else { 1 };
        let mut jobs = Vec::new();
        for job in old_jobs {
            let priority = job.priority * steps;
            let Some(parts) = parts_of(job) else {
                let stops = job.stops.iter().map(|&stop| StopId(self.new_stops(stop).start)).collect();
                jobs.push(Job { stops, priority, ..job.clone() });
                continue;
            };
            // Rounding the running sum makes the parts' priorities add up to the stop's.
            let priority_up_to = |size: f64| (f64::from(priority) * size / parts.total()).round() as u32;
            let mut before = 0.0;
            for (stop, size) in self.new_stops(job.stops[0]).zip(parts.sizes()) {
                jobs.push(Job {
                    prize: job.prize.map(|prize| prize * size / parts.total()),
                    priority: priority_up_to(before + size) - priority_up_to(before),
                    ..Job::required(&[StopId(stop)])
                });
                before += size;
            }
        }
        jobs
    }
}

/// An attribute of the stops that is like this one, and has no rows yet.
fn emptied(column: &Attribute) -> Attribute {
    let mut empty = Attribute::new(Scope::Stop, &column.name, &column.file);
    empty.binding = column.binding;
    empty.descriptive = column.descriptive;
    empty.own = column.own.clone();
    empty
}
