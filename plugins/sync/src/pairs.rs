//! The pairs that the setting and the attributes ask for, with ids resolved.

use std::collections::HashSet;
use std::fmt::Display;

use myrmex_plugin_api::*;
use serde::Deserialize;

/// Gaps that add up to less than this around a cycle are taken to add up to 0.
const ROUNDING: f64 = 1e-9;

pub struct Pair {
    pub lag: Lag,
    pub origin: Origin,
}

/// Where a pair was asked for.
#[derive(Clone, Copy)]
pub enum Origin {
    /// The position in the setting, from 1.
    Setting(usize),
    Row(StopId),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `first` and `second`")]
struct Written {
    first: Id,
    second: Id,
    min_gap: Option<f64>,
    max_gap: Option<f64>,
}

/// Each pair once, also if both of its stops name the other.
pub fn read(setup: &Setup) -> Result<Vec<Pair>> {
    let mut pairs = Vec::new();
    for (written, number) in setup.setting::<Vec<Written>>("pairs")?.into_iter().zip(1..) {
        let origin = Origin::Setting(number);
        let stops = [origin.stop(setup, &written.first.0)?, origin.stop(setup, &written.second.0)?];
        pairs.push(origin.pair(setup, stops, written.min_gap, written.max_gap)?);
    }
    let [with, min_gap, max_gap] = ["sync_with", "sync_min_gap", "sync_max_gap"].map(|name| setup.stops(name));
    for stop in setup.problem().stops() {
        let origin = Origin::Row(stop);
        if with.has(stop) {
            let stops = [origin.stop(setup, with.text(stop).trim())?, stop];
            pairs.push(origin.pair(setup, stops, min_gap.number(stop)?, max_gap.number(stop)?)?);
        } else if let Some(gap) = [&min_gap, &max_gap].into_iter().find(|gap| gap.has(stop)) {
            return Err(gap.error(stop, "a gap needs a `sync_with`, the stop that it counts from"));
        }
    }
    let mut together = HashSet::new();
    pairs.retain(|Pair { lag, .. }| {
        !is_together(lag) || together.insert((lag.first.min(lag.second), lag.first.max(lag.second)))
    });
    match contradiction(setup.problem(), &pairs) {
        Some(pair) => Err(pair.error(setup, "cannot keep their gap together with the gaps of the other pairs")),
        None => Ok(pairs),
    }
}

/// Whether the two stops start at the same time.
pub fn is_together(lag: &Lag) -> bool {
    lag.least == 0.0 && lag.most == 0.0
}

impl Pair {
    /// An error whose cause completes a sentence about the two stops.
    pub fn error(&self, setup: &Setup, cause: &str) -> Error {
        let [first, second] = [self.lag.first, self.lag.second].map(|stop| setup.problem().stop_id(stop));
        self.origin.error(setup, format!("the stops `{first}` and `{second}` {cause}"))
    }
}

impl Origin {
    fn error(self, setup: &Setup, cause: impl Display) -> Error {
        match self {
            Self::Setting(number) => setup.bad_setting("pairs", format!("pair {number}: {cause}")),
            Self::Row(stop) => setup.stops("sync_with").error(stop, cause),
        }
    }

    fn stop(self, setup: &Setup, id: &str) -> Result<StopId> {
        match setup.stops_named(id) {
            [] => Err(self.error(setup, format!("no stop has the id `{id}`"))),
            [stop] => Ok(*stop),
            parts => Err(self.error(setup, format!("expected one stop, but `{id}` has {} parts", parts.len()))),
        }
    }

    fn pair(self, setup: &Setup, stops: [StopId; 2], min_gap: Option<f64>, max_gap: Option<f64>) -> Result<Pair> {
        stops.into_iter().try_for_each(|stop| self.check_served_once(setup, stop))?;
        let [first, second] = stops;
        if first == second {
            return Err(self.error(setup, format!("`{}` names itself", setup.problem().stop_id(first))));
        }
        let least = unbounded(min_gap.unwrap_or(0.0));
        let most = unbounded(max_gap.unwrap_or(if min_gap.is_some() { f64::INFINITY } else { 0.0 }));
        if least > most {
            return Err(self.error(setup, format!("the least gap, {least}, is over the most, {most}")));
        }
        if least == f64::INFINITY || most == f64::NEG_INFINITY {
            return Err(self.error(setup, format!("no gap is from {least} to {most}; expected a finite number")));
        }
        Ok(Pair { lag: Lag::new(first, second, least..=most).needing_both(), origin: self })
    }

    fn check_served_once(self, setup: &Setup, stop: StopId) -> Result<()> {
        let (problem, id) = (setup.problem(), setup.problem().stop_id(stop));
        let is_part = |&other: &StopId| other != stop && problem.place(other) == problem.place(stop);
        let found = if problem.is_depot(stop) {
            "depot"
        } else if problem.is_station(stop) {
            "station"
        } else if setup.stops_named(id).iter().any(is_part) {
            "splittable stop"
        } else {
            return Ok(());
        };
        Err(self.error(setup, format!("expected a stop that is served once, found the {found} `{id}`")))
    }
}

/// A setting's infinity arrives as the largest number.
fn unbounded(gap: f64) -> f64 {
    if gap.abs() == f64::MAX { gap * f64::INFINITY } else { gap }
}

/// A pair on a cycle of gaps that no times can meet, which Bellman and Ford's method finds.
fn contradiction<'a>(problem: &Problem, pairs: &'a [Pair]) -> Option<&'a Pair> {
    let mut starts: PerStop<f64> = problem.stops().map(|_| 0.0).collect();
    let mut held_by: PerStop<Option<(StopId, &Pair)>> = problem.stops().map(|_| None).collect();
    let mut delayed = None;
    // A path without a cycle uses each pair once at most.
    for _ in 0..=pairs.len() {
        delayed = None;
        for pair in pairs {
            let Lag { first, second, least, most, .. } = pair.lag;
            for (from, to, gap) in [(first, second, least), (second, first, -most)] {
                if starts[from] + gap > starts[to] + ROUNDING {
                    starts[to] = starts[from] + gap;
                    held_by[to] = Some((from, pair));
                    delayed = Some(to);
                }
            }
        }
        delayed?;
    }
    let on_cycle = (0..pairs.len()).fold(delayed?, |stop, _| held_by[stop].map_or(stop, |(earlier, _)| earlier));
    held_by[on_cycle].map(|(_, pair)| pair)
}
