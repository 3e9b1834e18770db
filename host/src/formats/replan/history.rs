//! What has become of a route by the time of a replan, going by the earlier plan and by `done_at`.

use std::collections::BTreeMap;

use super::{DONE_AT, moment};
use crate::error::{Error, Result};
use crate::formats::plan::{Break, EarlierRoute, Times};
use crate::formats::{Defaulted, quoted};
use crate::problem::{Clock, Problem, Scope, StopId};

/// Two times that differ by less are the same but for rounding.
const SAME_TIME: f64 = 1e-6;

/// What the problem says of the stops that may be history.
pub(super) struct Facts {
    /// When a stop was really finished.
    pub done_at: BTreeMap<StopId, f64>,
    /// By stop: when its last window closes, unless it may be served late.
    closes: Vec<f64>,
    depots: usize,
}

#[derive(Default)]
pub(super) struct History {
    /// The times at the start, if the vehicle has left or has begun to load.
    pub leaves: Option<Times>,
    /// What it has begun, in the order of time.
    pub visits: Vec<(StopId, Times)>,
    pub breaks: Vec<Break>,
    /// The stop, reload or station that it is on its way to.
    pub next: Option<StopId>,
    /// When the plan has it arrive there, if it has left on time and no break lies on the way.
    pub due: Option<f64>,
    /// Whether it is on its way to its end, or there.
    pub is_homeward: bool,
    /// The stops that it has yet to serve of the trip that it is on.
    pub rest_of_trip: Vec<StopId>,
}

/// A visit that has begun.
struct Begun {
    /// In the earlier route.
    position: usize,
    times: Times,
    /// How much later than planned it is left.
    delay: f64,
}

impl Facts {
    pub fn of(problem: &mut Problem) -> Result<Self> {
        let [windows, late_costs] = ["time_window", "late_cost"].map(|name| Defaulted::of(problem, Scope::Stop, name));
        let close = |row| windows.numbers(row).last().filter(|_| late_costs.numbers(row).is_empty()).copied();
        let closes = (0..problem.stops.len()).map(|row| close(row).unwrap_or(f64::INFINITY)).collect();
        let mut facts = Self { done_at: BTreeMap::new(), closes, depots: problem.depots() };
        let Some(column) = DONE_AT.iter().find_map(|name| problem.attribute(Scope::Stop, name)) else {
            return Ok(facts);
        };
        let name = column.name.clone();
        for row in facts.depots..problem.stops.len() {
            let time = match (column.numbers(row), column.text(row)) {
                ([], "") => continue,
                (&[number], "") if !matches!(problem.clock, Clock::Minutes(_)) => Ok(number),
                (&[number], "") => moment(problem, &number.to_string()),
                (_, text) => moment(problem, text),
            };
            let fault = |cause| match column.line(row) {
                0 => Error::Input(format!("{}: `{name}` of stop {}: {cause}", column.file, problem.stops[row].id)),
                line => Error::in_cell(&column.file, line, &quoted(&name), cause),
            };
            facts.done_at.insert(StopId(row as u32), time.map_err(fault)?);
        }
        // The column has had its effect, so it needs no plugin to read it.
        problem.attributes.iter_mut().filter(|it| it.name == name).for_each(|column| column.descriptive = true);
        if name != DONE_AT[0] {
            problem.notes.push(format!("guessed for the stops: read `{name}` as {}", DONE_AT[0]));
        }
        Ok(facts)
    }
}

impl History {
    /// It is `None` if the plan lacks a time. Of a vehicle that `is_gone`, only the finished stops count.
    pub fn of(route: &EarlierRoute, now: f64, facts: &Facts, is_gone: bool) -> Option<Self> {
        let planned: Vec<Times> = route.visits.iter().map(|visit| visit.times).collect::<Option<_>>()?;
        let leaves = route.leaves.unwrap_or([planned[0][0]; 3]);
        let mut begun = begun(route, &planned, now, facts, is_gone);
        let is_depot = |position: usize| route.visits[position].stops.iter().any(|it| it.index() < facts.depots);
        while begun.pop_if(|last| is_gone && is_depot(last.position)).is_some() {}
        if begun.is_empty() && (is_gone || leaves[1] >= now) {
            return Some(Self::default());
        }

        // A stop that was done early may have been reached before the plan had the vehicle leave.
        let head_start = begun.first().map_or(0.0, |first| (leaves[2] - first.times[0]).max(0.0));
        let drive = if head_start > 0.0 { planned[0][0] - leaves[2] } else { 0.0 };
        let leaves = leaves.map(|time| (time - head_start - drive).max(0.0));
        let mut history = Self { leaves: Some(leaves), ..Self::default() };
        let mut free = leaves[2];
        history.add_breaks(route, 0, 0.0, now);
        for Begun { position, times, delay } in &begun {
            let times = times.map(|time| time.max(free));
            history.visits.extend(route.visits[*position].stops.iter().map(|&stop| (stop, times)));
            history.add_breaks(route, position + 1, *delay, now);
            free = times[2];
        }

        let mut is_begun = vec![false; planned.len()];
        begun.iter().for_each(|visit| is_begun[visit.position] = true);
        let following = begun.last().map_or(0, |last| last.position + 1);
        let pending = || (0..planned.len()).filter(|&it| !is_begun[it] && !route.visits[it].stops.is_empty());
        // If the problem no longer has the last stop, the vehicle is not where the leg would be timed from.
        let has_left = free < now && begun.last().is_none_or(|last| !route.visits[last.position].stops.is_empty());
        if has_left && !is_gone {
            history.is_homeward = following == planned.len() && pending().next().is_none();
            history.next = pending().find(|&it| it == following).map(|it| route.visits[it].stops[0]);
            let is_on_time = following.checked_sub(1).is_none_or(|last| (planned[last][2] - free).abs() < SAME_TIME);
            let is_direct = route.breaks.iter().all(|pause| pause.after != following);
            history.due = history.next.filter(|_| is_on_time && is_direct).map(|_| planned[following][0]);
        }
        let end_of_trip = pending().find(|&it| it >= following && is_depot(it)).unwrap_or(planned.len());
        let on_trip = pending().filter(|&it| it < end_of_trip && !is_depot(it));
        history.rest_of_trip = on_trip.flat_map(|it| route.visits[it].stops.iter().copied()).collect();
        Some(history)
    }

    /// Which trip the vehicle is on, from 1.
    pub fn trip(&self, problem: &Problem) -> usize {
        1 + self.visits.iter().filter(|(stop, _)| problem.is_depot(*stop)).count()
    }

    /// Adds the breaks that the plan has after so many visits, if they have begun.
    fn add_breaks(&mut self, route: &EarlierRoute, after: usize, delay: f64, now: f64) {
        let planned = route.breaks.iter().filter(|pause| pause.after == after);
        let taken = planned.map(|it| Break { after: self.visits.len(), start: it.start + delay, end: it.end + delay });
        self.breaks.extend(taken.filter(|pause| pause.start < now));
    }
}

/// The visits that have begun, in the order of time. A stop that was done late delays those after it, as far as their
/// waiting does not make up for it. From the first that the delay makes miss its window, only `done_at` counts.
fn begun(route: &EarlierRoute, planned: &[Times], now: f64, facts: &Facts, must_be_over: bool) -> Vec<Begun> {
    let (mut begun, mut delay, mut is_on_plan) = (Vec::new(), 0.0, true);
    for (position, (visit, &[arrival, start, departure])) in route.visits.iter().zip(planned).enumerate() {
        let (arrival, work) = (arrival + delay, departure - start);
        let times = match visit.stops.first().and_then(|stop| facts.done_at.get(stop)) {
            Some(&done) => {
                is_on_plan = true;
                [arrival.min(done - work), done - work, done]
            }
            None if arrival <= start => [arrival, start, departure],
            None => {
                is_on_plan &= visit.stops.iter().all(|stop| arrival <= facts.closes[stop.index()]);
                [arrival, arrival, arrival + work]
            }
        };
        delay = (times[2] - departure).max(0.0);
        let has_begun = is_on_plan && if must_be_over { times[2] <= now } else { times[1] < now };
        if has_begun || visit.stops.first().is_some_and(|stop| facts.done_at.contains_key(stop)) {
            begun.push(Begun { position, times, delay });
        }
    }
    begun.sort_by(|a, b| a.times[2].total_cmp(&b.times[2]));
    begun
}
