//! What plugins ask of the timetable and of the problem as they start: time rules and stations.

use std::collections::HashSet;

use myrmex_abi::{HoldsTable, Lag, LegTimeTable, StationsTable, StopTimeTable, Table};

use super::started::Started;
use crate::error::{Error, Result};
use crate::problem::{Problem, StopId};

/// The tables that a plugin offers to the one that keeps time.
pub(super) const TIME_RULES: [&str; 3] = [LegTimeTable::NAME, StopTimeTable::NAME, HoldsTable::NAME];

impl Started {
    pub fn has_time_rules(&self) -> bool {
        TIME_RULES.iter().any(|name| self.extensions(name).next().is_some())
    }

    /// The stops that the plugin names as stations.
    pub fn stations(&self, problem: &Problem) -> Result<Vec<StopId>> {
        let mut stations = Vec::new();
        for role in self.roles::<StationsTable>(0)? {
            // SAFETY: the plugin is running, and the list is valid until it is stopped.
            stations.extend(unsafe { (role.table.stations)(role.this).get() });
        }
        self.check_stops(problem, &stations)?;
        let in_longer_jobs = problem.jobs.iter().filter(|job| job.stops.len() > 1 || job.group.is_some());
        let mut in_longer_jobs = in_longer_jobs.flat_map(|job| job.stops.iter().copied());
        stations.sort_unstable();
        let depot = stations.first().copied().filter(|&stop| problem.is_depot(stop));
        match depot.or_else(|| in_longer_jobs.find(|stop| stations.binary_search(stop).is_ok())) {
            Some(stop) => {
                Err(self.misfit(problem, stop, "a station, since it is a depot, in a shipment or an alternative"))
            }
            None => Ok(stations),
        }
    }

    /// The plugin's lags. It also checks the rest of its time rules, which the plugin that keeps time will trust.
    pub fn checked_lags(&self, problem: &Problem) -> Result<Vec<Lag>> {
        self.roles::<LegTimeTable>(0)?;
        self.roles::<StopTimeTable>(0)?;
        let mut lags: Vec<Lag> = Vec::new();
        for role in self.roles::<HoldsTable>(0)? {
            // SAFETY: the plugin is running, and the lists and all that they point to are valid until it is stopped.
            unsafe {
                lags.extend((role.table.lags)(role.this).get());
                for resource in (role.table.resources)(role.this).get() {
                    self.check_stops(problem, resource.stops.get())?;
                    if resource.capacity == 0 {
                        return Err(self.failure("added a resource with a capacity of 0"));
                    }
                }
            }
        }
        let alternatives = problem.jobs.iter().filter(|job| job.group.is_some() && !lags.is_empty());
        let alternatives: HashSet<_> = alternatives.flat_map(|job| job.stops.iter().copied()).collect();
        for &Lag { first, second, least, most, needs_both } in &lags {
            self.check_stops(problem, &[first, second])?;
            if let Some(stop) = [first, second].into_iter().find(|&stop| problem.is_waypoint(stop)) {
                return Err(self.misfit(problem, stop, "in a time lag, since it is a depot or a station"));
            }
            if let Some(stop) = [first, second].into_iter().find(|stop| needs_both != 0 && alternatives.contains(stop))
            {
                return Err(self.misfit(
                    problem,
                    stop,
                    "served in step with another, since it is one of several alternatives",
                ));
            }
            let has_room = least <= most && least < f64::INFINITY && most > f64::NEG_INFINITY;
            if first == second || !has_room {
                let [first, second] = [first, second].map(|stop| &problem.stop(stop).id);
                return Err(
                    self.failure(&format!("added a lag of {least} to {most} from stop {first} to stop {second}"))
                );
            }
        }
        Ok(lags)
    }

    fn check_stops(&self, problem: &Problem, stops: &[StopId]) -> Result<()> {
        match stops.iter().find(|stop| stop.index() >= problem.stops.len()) {
            Some(unknown) => Err(self.failure(&format!("named stop {}, which does not exist", unknown.0))),
            None => Ok(()),
        }
    }

    fn misfit(&self, problem: &Problem, stop: StopId, what: &str) -> Error {
        Error::Input(format!("stop {} cannot be {what} (plugin `{}`)", problem.stop(stop).id, self.name()))
    }

    fn failure(&self, cause: &str) -> Error {
        Error::Failure(format!("plugin `{}` {cause}", self.name()))
    }
}
