//! The longest time on board: from a pickup to its delivery, or from the depot to a stop.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct RideTime {
    /// The ride that ends at each stop.
    rides: PerStop<Ride>,
    start: Published,
    departure: Published,
}

#[derive(Clone, Copy)]
struct Ride {
    /// `None` for the depot that the trip starts from.
    from: Option<StopId>,
    limit: f64,
}

impl Plugin for RideTime {
    const ABOUT: About = About::new("ride-time", env!("CARGO_PKG_VERSION"), "Limits the time on board")
        .roles(&[Role::Validator])
        .settings(&[Setting::optional("max", "The longest ride to any stop")])
        .attributes(&[("max_ride_time", "Of a stop: the longest ride to it, or from it if it is a job's pickup")])
        .triggers(&["max_ride_time"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let (problem, column) = (setup.problem(), setup.stops("max_ride_time"));
        let max = setup.amount("max")?.unwrap_or(f64::INFINITY);
        let own = column.amounts_or(f64::INFINITY)?;
        let ride = |stop| match problem.job_of(stop).map(|job| job.stops) {
            Some([_]) => Ride { from: None, limit: own[stop].min(max) },
            Some(&[first, ..]) if first != stop => {
                Ride { from: Some(first), limit: own[stop].min(own[first]).min(max) }
            }
            _ => Ride { from: None, limit: f64::INFINITY },
        };
        let rides: PerStop<_> = problem.stops().map(ride).collect();
        if rides.iter().any(|ride| ride.limit.is_finite()) {
            let (start, departure) = (setup.published("start"), setup.published("departure"));
            setup.add_validator(RideTime { rides, start, departure });
        }
        Ok(())
    }
}

impl Validator for RideTime {
    fn judge(&self, route: &Route) -> Verdict {
        let (problem, path) = (route.problem(), route.path());
        let (starts, departures) = (route.values(self.start), route.values(self.departure));
        let (mut depot, mut verdict) = (0, Verdict::ALLOWED);
        for (index, &stop) in path.iter().enumerate() {
            if problem.is_depot(stop) {
                depot = index;
            }
            let Ride { from, limit } = self.rides[stop];
            let boards = from.map_or(Some(depot), |from| path[..index].iter().rposition(|&other| other == from));
            let Some(boards) = boards else { continue };
            verdict = verdict.and(Verdict::at_most(starts[index], departures[boards] + limit, || {
                let (from, to) = (problem.stop_id(path[boards]), problem.stop_id(stop));
                let (time, limit) = (rounded(starts[index] - departures[boards]), rounded(limit));
                format!("the ride from {from} to {to} takes {time}, over the longest allowed, {limit}")
            }));
        }
        // The rest of a job may move the timetable so that a ride has less waiting in it.
        let is_partial = |job: Job| job.stops.len() > 1 && job.stops.iter().any(|stop| !path.contains(stop));
        let mendable = verdict.is_refused() && route.stops().filter_map(|stop| problem.job_of(stop)).any(is_partial);
        if mendable { verdict.mendable() } else { verdict }
    }
}

export!(RideTime);
