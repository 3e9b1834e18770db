//! Turns a report on parts into one on stops, in which a visit has an amount.

use super::{Loads, part_of};
use crate::plan::{LeftOut, Report, RouteReport, Visit};
use crate::problem::{Attribute, Problem, StopId};

/// Published values that a visit has from its first part, since they tell of its beginning.
const OF_FIRST_PART: [&str; 3] = ["arrival", "start", "charge"];
/// Published values that add up over a visit's parts. All others are the last part's.
const SUMMED: [&str; 2] = ["driving", "changeover"];

/// Makes one visit of the parts that follow each other, and one entry of a stop's parts that are left out.
pub fn merge_parts(problem: &Problem, report: &mut Report) {
    let Some(part_of) = part_of(problem) else { return };
    let merger = Merger { problem, part_of, loads: Loads::of(problem), names: &report.value_names };
    report.routes.iter_mut().for_each(|route| merger.merge_visits(route));
    let same_stop = report.left_out.chunk_by(|a, b| merger.are_parts_of_one(a.stop, b.stop));
    report.left_out = same_stop.map(|parts| merger.left_out(parts)).collect();
}

struct Merger<'a> {
    problem: &'a Problem,
    part_of: &'a Attribute,
    loads: Loads<'a>,
    names: &'a [String],
}

impl Merger<'_> {
    fn is_part(&self, stop: StopId) -> bool {
        !self.part_of.numbers(stop.index()).is_empty()
    }

    fn are_parts_of_one(&self, a: StopId, b: StopId) -> bool {
        self.is_part(a) && self.problem.stop(a).number == self.problem.stop(b).number
    }

    fn value(&self, visit: &Visit, name: &str) -> Option<f64> {
        self.names.iter().position(|found| found == name).map(|position| visit.values[position])
    }

    /// An event between two parts, such as a break, follows the whole visit. Only if a part after it takes time does
    /// that part begin another visit.
    fn merge_visits(&self, route: &mut RouteReport) {
        let (mut visits, mut new_positions) = (Vec::<Visit>::new(), Vec::new());
        let mut is_interrupted = false;
        for (position, mut part) in std::mem::take(&mut route.visits).into_iter().enumerate() {
            part.amount = self.is_part(part.stop).then(|| self.loads.amount(part.stop));
            let is_apart = is_interrupted && self.value(&part, "departure") > self.value(&part, "start");
            match visits.last_mut().filter(|last| self.are_parts_of_one(last.stop, part.stop) && !is_apart) {
                Some(visit) => self.add_part(visit, &part, is_interrupted),
                None => {
                    visits.push(part);
                    is_interrupted = false;
                }
            }
            new_positions.push(visits.len() - 1);
            is_interrupted |= route.events.iter().any(|event| event.after == position);
        }
        for event in &mut route.events {
            event.after = new_positions.get(event.after).copied().unwrap_or(visits.len());
        }
        visits.iter_mut().for_each(|visit| visit.amount = visit.amount.map(without_noise));
        route.visits = visits;
    }

    fn add_part(&self, visit: &mut Visit, part: &Visit, is_interrupted: bool) {
        visit.amount = visit.amount.zip(part.amount).map(|(sum, more)| sum + more);
        visit.leg.distance += part.leg.distance;
        visit.leg.duration += part.leg.duration;
        for ((name, value), &later) in self.names.iter().zip(&mut visit.values).zip(&part.values) {
            match name.as_str() {
                "departure" if is_interrupted => {}
                name if OF_FIRST_PART.contains(&name) => {}
                name if SUMMED.contains(&name) => *value += later,
                _ => *value = later,
            }
        }
    }

    /// The reason is that of the first part, or of the first that some vehicle could serve.
    fn left_out(&self, parts: &[LeftOut]) -> LeftOut {
        let mut whole = parts.iter().find(|part| !part.impossible).unwrap_or(&parts[0]).clone();
        if self.is_part(whole.stop) {
            whole.amount = Some(without_noise(parts.iter().map(|part| self.loads.amount(part.stop)).sum()));
            if let Some((words, _)) = whole.reason.split_once("its prize, ").filter(|_| whole.plugin.is_none()) {
                let prize = parts.iter().filter_map(|part| self.prize_of(part.stop)).sum();
                whole.reason = format!("{words}its prize, {}", without_noise(prize));
            }
        }
        whole
    }

    fn prize_of(&self, part: StopId) -> Option<f64> {
        let jobs = &self.problem.jobs;
        jobs[jobs.binary_search_by_key(&part, |job| job.stops[0]).ok()?].prize
    }
}

/// A sum of shares, to thirteen digits.
fn without_noise(sum: f64) -> f64 {
    format!("{sum:.12e}").parse().unwrap_or(sum)
}
