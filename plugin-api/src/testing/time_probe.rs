//! Checking a plugin's time rules, its stations, and the values that it gives a whole plan.

use myrmex_abi::{LegTimeTable, Slot, Status};

use super::probe::{Flaw, Outcome, Probe, TOLERANCE, words};
use super::rng::Rng;
use super::stand_in::{Path, Role};
use super::{Fault, Rig};
use crate::{Arrival, Lag, Resource, StopId, TimedLeg, VehicleId, rounded};

/// A leg is tried at time 0, and at a random time within each of these numbers of minutes: a quarter of an hour, a
/// working day, a day and a week.
const HORIZONS: [usize; 4] = [15, 480, 1440, 10_080];
/// From each of those departures, so many slopes are followed to their `until`.
const SLOPES: usize = 4;
/// Where a slope is tried, as shares of the time up to its `until`.
const SHARES: [f64; 3] = [0.01, 0.37, 0.83];
/// The slots of the routes that a route is cut into. They are neither in order nor next to each other.
const SCATTERED_SLOTS: [Slot; 3] = [Slot(5), Slot(11), Slot(2)];

impl Rig {
    /// What is wrong with the first station, lag or resource that the host would refuse.
    pub(super) fn invalid_list(&self) -> Option<String> {
        let (problem, lags, resources) = (self.problem(), self.lags(), self.resources());
        let mut stops = (self.roles.stations.iter().copied())
            .chain(lags.iter().flat_map(|lag| [lag.first, lag.second]))
            .chain(resources.iter().flat_map(|resource| resource.stops.iter().copied()));
        if let Some(stop) = stops.find(|stop| stop.index() >= problem.stops().len()) {
            return Some(format!("it names the stop with the index {}, which does not exist", stop.0));
        }
        if let Some(&stop) = self.roles.stations.iter().find(|&&stop| !self.may_be_station(stop)) {
            return Some(format!("the station {} is not a job of one stop", problem.stop_id(stop)));
        }
        if let Some(Resource { name, .. }) = resources.iter().find(|resource| resource.capacity == 0) {
            return Some(format!("the resource `{name}` has a capacity of 0"));
        }
        lags.iter().find_map(|lag| self.invalid_lag(lag))
    }

    fn invalid_lag(&self, &Lag { first, second, least, most, .. }: &Lag) -> Option<String> {
        let problem = self.problem();
        let is_waypoint = |stop| problem.is_depot(stop) || self.roles.all_stations.contains(&stop);
        let cause = if first == second {
            "has the same stop twice".into()
        } else if is_waypoint(first) || is_waypoint(second) {
            "has a depot or a station".into()
        } else if least <= most && least < f64::INFINITY && most > f64::NEG_INFINITY {
            return None;
        } else {
            format!("is at least {least} and at most {most}")
        };
        Some(format!("the lag from {} to {} {cause}", problem.stop_id(first), problem.stop_id(second)))
    }
}

impl Probe<'_> {
    pub fn time_rules(&mut self, path: &Path) -> Outcome {
        let rig = self.rig;
        for rule in &rig.roles.leg_times {
            for pair in path.entries.windows(2) {
                self.leg_time(rule, &rig.timed_leg(path.vehicle, pair[0], pair[1]))?;
            }
        }
        if !rig.roles.stop_times.is_empty() {
            self.stop_times(path)?;
        }
        if rig.roles.stations.is_empty() { Ok(()) } else { self.shortages(path) }
    }

    /// The departures depend only on the leg, so that a shorter route with the same leg shows the same flaw.
    fn leg_time(&mut self, rule: &Role<LegTimeTable>, leg: &TimedLeg) -> Outcome {
        let problem = self.rig.problem();
        let name = format!("from {} to {}", problem.stop_id(leg.from), problem.stop_id(leg.to));
        self.numbers("least duration", || Vec::from_iter(rule.least_duration(leg)))?;
        let Some(least) = rule.least_duration(leg) else { return Ok(()) };
        let mut rng = Rng(u64::from(leg.from.0) << 32 | u64::from(leg.to.0));
        let random = HORIZONS.map(|minutes| rng.between(0, minutes * 100) / 100.0 * problem.minute());
        let endless = HORIZONS[HORIZONS.len() - 1] as f64 * problem.minute();

        let mut trials = Vec::new();
        for mut departure in [0.0].into_iter().chain(random) {
            for _ in 0..SLOPES {
                let promise = (departure, self.arrival(rule, leg, departure)?);
                trials.push(Trial { departure, time: promise.1.time, promise });
                let last = promise.1.until.clamp(departure, departure + endless);
                for later in SHARES.map(|share| departure + share * (last - departure)).into_iter().chain([last]) {
                    trials.push(Trial { departure: later, time: self.arrival(rule, leg, later)?.time, promise });
                }
                departure = last + TOLERANCE * (1.0 + last);
            }
        }
        trials.sort_by(|a, b| a.departure.total_cmp(&b.departure));
        match flaw_among(&trials, least) {
            Some(Flaw(fault, detail)) => Err(Flaw(fault, format!("{name}, {detail}"))),
            None => Ok(()),
        }
    }

    fn arrival(&mut self, rule: &Role<LegTimeTable>, leg: &TimedLeg, departure: f64) -> Outcome<Arrival> {
        let first = self.timed("arrival", || rule.arrival(leg, departure));
        match (first, rule.arrival(leg, departure)) {
            (Some(it), _) if [it.time, it.slope, it.until].iter().any(|number| number.is_nan()) => {
                Err(Flaw(Fault::NotANumber, format!("in the arrival for a start at {departure}")))
            }
            (Some(first), Some(again)) if first == again => Ok(first),
            (Some(first), Some(again)) => {
                Err(Flaw(Fault::Varies, format!("a start at {departure} gets first {first:?}, then {again:?}")))
            }
            _ => Err(Flaw(Fault::Varies, "it times a leg, and then leaves the same leg alone".into())),
        }
    }

    /// The timekeeper also asks about a route without stops, and about one with only part of a job.
    fn stop_times(&mut self, path: &Path) -> Outcome {
        let (rig, stops) = (self.rig, path.stops());
        let is_shipped = |&stop: &StopId| rig.problem().job_of(stop).is_some_and(|job| job.stops.len() > 1);
        let ends = [stops.iter().position(is_shipped), stops.iter().rposition(is_shipped)];
        let partial = ends.into_iter().flatten().map(|index| [&stops[..index], &stops[index + 1..]].concat());
        for stops in [stops.to_vec(), Vec::new()].into_iter().chain(partial) {
            let path = Path::new(rig.problem(), path.vehicle, &stops);
            self.numbers("stop times", || rig.stop_times_of(&path))?;
        }
        Ok(())
    }

    /// The search adds stations by how far over a route is, so every fast form must give the same amount.
    fn shortages(&mut self, path: &Path) -> Outcome {
        for filter in &self.rig.roles.filters {
            let whole = filter.whole().judge(path);
            if whole.status != Status::INCOMPLETE {
                continue;
            }
            let (mut memory, len) = (filter.open(), path.entries.len());
            let built = memory.update(Slot(0), path, None);
            let joined = (1..len).map(|head| memory.trial(Slot(0), path, [head, len - head], path));
            if let Some(fast) = joined.chain([built]).find(|fast| !is_near(fast.over, whole.over)) {
                let (whole, fast) = (rounded(whole.over), rounded(fast.over));
                return Err(Flaw(
                    Fault::Disagrees,
                    format!("as a whole it is over by {whole}, but in parts by {fast}"),
                ));
            }
        }
        Ok(())
    }

    /// The route's jobs are dealt out to a few routes. Neither their slots nor their order may change an answer.
    pub fn plan_publishers(&mut self, path: &Path) -> Outcome {
        let rig = self.rig;
        for publisher in &rig.roles.plan_publishers {
            let paths = dealt_out(rig, path);
            let ask = |slots: &[Slot], is_shuffled: bool| {
                let routes = || slots.iter().copied().zip(&paths);
                let tally = match is_shuffled {
                    true => publisher.open(routes().rev()).rejoined(slots[paths.len() - 1], &paths[paths.len() - 1]),
                    false => publisher.open(routes()),
                };
                let (verdict, mut numbers) = (tally.verdict(), Vec::new());
                for (slot, path) in routes() {
                    let (values, share) = tally.publish(slot, path);
                    numbers.extend(values.into_iter().chain([share]));
                    numbers.extend(tally.events(slot).iter().flat_map(|event| [event.start, event.end]));
                }
                (verdict, numbers)
            };
            let in_order = [0, 1, 2].map(Slot);
            self.numbers("values of a plan", || ask(&in_order, false).1)?;
            let ((first, values), (again, other_values)) = (ask(&in_order, false), ask(&SCATTERED_SLOTS, true));
            let same_cost = first.status == Status::REFUSED || is_near(first.cost, again.cost);
            let same_values = values.len() == other_values.len()
                && values.iter().zip(&other_values).all(|(&value, &other)| is_near(value, other));
            let change = if first.status != again.status || !same_cost {
                format!("is {}, but {}", words(first), words(again))
            } else if !same_values {
                "gets other values or events".into()
            } else {
                continue;
            };
            let ids = |path: &Path| Vec::from_iter(path.stops().iter().map(|&it| rig.problem().stop_id(it))).join(" ");
            let plan = Vec::from_iter(paths.iter().map(ids)).join("] [");
            return Err(Flaw(Fault::Varies, format!("the plan [{plan}] {change} in other slots and another order")));
        }
        Ok(())
    }
}

/// When one departure arrives.
struct Trial {
    departure: f64,
    time: f64,
    /// An earlier or equal departure, with an answer whose slope should still hold.
    promise: (f64, Arrival),
}

/// The gravest flaw in the trials of one leg, which are in the order of their departures.
fn flaw_among(trials: &[Trial], least: f64) -> Option<Flaw> {
    let is_below = |a: f64, b: f64| a < b && !is_near(a, b);
    let tell = |it: &Trial| format!("a start at {} arrives at {}", rounded(it.departure), rounded(it.time));
    if let Some(pair) = trials.windows(2).find(|pair| is_below(pair[1].time, pair[0].time)) {
        return Some(Flaw(Fault::Overtakes, format!("{}, but {}", tell(&pair[0]), tell(&pair[1]))));
    }
    if let Some(trial) = trials.iter().find(|trial| is_below(trial.time, trial.departure + least)) {
        return Some(Flaw(Fault::TooFast, format!("`least_duration` is {}, but {}", rounded(least), tell(trial))));
    }
    trials.iter().find_map(|trial| {
        let (start, Arrival { time, slope, until }) = trial.promise;
        let expected = time + slope * (trial.departure - start);
        (!is_near(trial.time, expected)).then(|| {
            let [start, time, slope, until, expected] = [start, time, slope, until, expected].map(rounded);
            let promise = format!("a start at {start} arrives at {time} with the slope {slope} until {until}");
            Flaw(Fault::LeavesSlope, format!("{promise}, but {} and not at {expected}", tell(trial)))
        })
    })
}

fn is_near(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= TOLERANCE * (1.0 + a.abs().min(b.abs()))
}

/// The route's jobs, without its reloads, on as many as three routes that have stops.
fn dealt_out(rig: &Rig, path: &Path) -> Vec<Path> {
    let problem = rig.problem();
    let route_of = |stop| Some(problem.job_of(stop)?.stops[0].index() % SCATTERED_SLOTS.len());
    let route = |index: usize| {
        let stops: Vec<_> = path.stops().iter().copied().filter(|&stop| route_of(stop) == Some(index)).collect();
        let vehicle = VehicleId(((path.vehicle.index() + index) % problem.vehicles().len()) as u32);
        (!stops.is_empty()).then(|| rig.path(vehicle, &stops))
    };
    (0..SCATTERED_SLOTS.len()).filter_map(route).collect()
}
