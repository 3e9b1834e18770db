//! What a vehicle has done by the time of a replan.

use std::collections::HashMap;

use crate::{PerVehicle, Result, Setup, StopId};

/// The part of a vehicle's route that is history. Every route of that vehicle starts with it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Past {
    /// The number by which attributes of stops, such as `replan_on_board`, name the route.
    pub route: u32,
    /// The start, and the stops, reloads and stations that have been begun.
    pub path: Vec<StopId>,
    /// The times of each of those. The last departure may be still to come.
    pub times: Vec<PastTimes>,
    /// Where the vehicle is on its way to, if it has left the last of them.
    pub heading: Option<StopId>,
    /// When the earlier plan has it arrive there, if that still holds and no break lies on the way.
    pub due: Option<f64>,
    /// The breaks that have been begun.
    pub breaks: Vec<PastBreak>,
}

/// When a vehicle was at one entry of its [`Past`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PastTimes {
    /// When it arrived.
    pub arrival: f64,
    /// When its service started.
    pub start: f64,
    /// When it left.
    pub departure: f64,
}

/// A break in a vehicle's [`Past`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PastBreak {
    /// The index in the path of the entry before it.
    pub after: usize,
    /// When it started.
    pub start: f64,
    /// When it ends, which may be still to come.
    pub end: f64,
}

impl Past {
    /// How many first entries of a route's path are those of the past.
    #[inline]
    pub fn shared_with(&self, path: &[StopId]) -> usize {
        self.path.iter().zip(path).take_while(|(own, other)| own == other).count()
    }
}

impl Setup<'_> {
    /// In a replan, the past of each vehicle that has left its depot. Such a vehicle has a row of its own, which
    /// shares its id with the rest of the vehicles that it was counted among.
    pub fn pasts(&self) -> Result<PerVehicle<Option<Past>>> {
        let (problem, visits) = (self.problem(), self.stops("replan_visits"));
        let [times, breaks] = ["replan_times", "replan_breaks"].map(|name| self.vehicles(name));
        let mut stop_at = HashMap::new();
        for stop in problem.stops().filter(|_| visits.exists()) {
            let pairs = visits.list(stop)?.as_chunks().0;
            stop_at.extend(pairs.iter().map(|&[route, entry]| ((route as u32, entry as usize), stop)));
        }
        let past = |vehicle| {
            let Some((&route, numbers)) = times.list(vehicle)?.split_first() else { return Ok(None) };
            let (route, (own_times, due)) = (route as u32, numbers.as_chunks());
            let stop = |entry| stop_at.get(&(route, entry)).copied();
            let path = (0..own_times.len()).map(stop).collect::<Option<Vec<_>>>().filter(|path| !path.is_empty());
            let path = path.ok_or_else(|| times.error(vehicle, "expected a stop in `replan_visits` for each time"))?;
            let triples = breaks.list(vehicle)?.as_chunks().0;
            let breaks =
                triples.iter().map(|&[after, start, end]| PastBreak { after: after as usize, start, end }).collect();
            Ok(Some(Past {
                route,
                heading: stop(path.len()),
                path,
                times: own_times
                    .iter()
                    .map(|&[arrival, start, departure]| PastTimes { arrival, start, departure })
                    .collect(),
                due: due.first().copied(),
                breaks,
            }))
        };
        problem.vehicles().map(past).collect()
    }
}
