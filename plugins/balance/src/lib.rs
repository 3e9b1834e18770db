//! The plan pays for the difference between its largest and its smallest route, or for the largest alone.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct Balance {
    weight: f64,
    by: Measure,
    /// A plan with fewer routes than this is priced as if its smallest route had a size of 0.
    full_fleet: usize,
}

enum Measure {
    Length,
    Duration {
        departure: Published,
    },
    Load(Published),
    /// With the last of each stop's parts if it is splittable, and otherwise with the stop itself.
    Stops(PerStop<StopId>),
}

impl Plugin for Balance {
    const ABOUT: About =
        About::new("balance", env!("CARGO_PKG_VERSION"), "Evens out the routes").roles(&[Role::Validator]).settings(&[
            Setting::new("weight", "1", "The cost of each unit by which the largest route exceeds the smallest"),
            Setting::new("by", "\"length\"", "How to measure a route: length, duration, load or stops"),
            Setting::new("count_idle", "false", "Whether a vehicle that is not used counts as a route of size 0"),
            Setting::new("largest_only", "false", "Whether to price the largest route, whatever the smallest is"),
        ]);

    fn start(setup: &mut Setup) -> Result<()> {
        let by = match setup.setting::<String>("by")?.as_str() {
            "length" => Measure::Length,
            "duration" => Measure::Duration { departure: setup.published("departure") },
            "load" => Measure::Load(setup.published("load")),
            "stops" => {
                let (problem, part_of) = (setup.problem(), setup.stops("part_of"));
                let last_part = |stop| part_of.has(stop).then(|| setup.stop_named(problem.stop_id(stop))).flatten();
                Measure::Stops(problem.stops().map(|stop| last_part(stop).unwrap_or(stop)).collect())
            }
            other => {
                return Err(
                    setup.bad_setting("by", format!("expected length, duration, load or stops, found `{other}`"))
                );
            }
        };
        let problem = setup.problem();
        let counts = problem.vehicles().map(|it| problem.vehicle(it).count.map_or(usize::MAX, |count| count as usize));
        let full_fleet = match (setup.setting("largest_only")?, setup.setting("count_idle")?) {
            (true, _) => usize::MAX,
            (false, true) => counts.fold(0, usize::saturating_add),
            (false, false) => 0,
        };
        setup.add_plan_validator(Balance { weight: setup.amount("weight")?.unwrap_or_default(), by, full_fleet });
        Ok(())
    }
}

impl PlanValidator for Balance {
    type Part = f64;
    /// The routes' sizes, smallest first.
    type Tally = Vec<f64>;

    fn part(&self, route: &Route) -> f64 {
        match self.by {
            Measure::Length => route.length(),
            Measure::Duration { departure } => {
                let times = route.values(departure);
                times[times.len() - 1] - times[0]
            }
            Measure::Load(load) => route.values(load).iter().copied().fold(0.0, larger),
            Measure::Stops(ref wholes) => {
                let problem = route.problem();
                let visits = route.path().chunk_by(|&a, &b| wholes[a] == wholes[b]);
                visits.filter(|parts| !problem.is_depot(parts[0]) && !problem.is_station(parts[0])).count() as f64
            }
        }
    }

    fn add(&self, sizes: &mut Vec<f64>, size: &f64) {
        sizes.insert(sizes.partition_point(|other| other < size), *size);
    }

    fn remove(&self, sizes: &mut Vec<f64>, size: &f64) {
        sizes.remove(sizes.partition_point(|other| other < size));
    }

    fn judge(&self, sizes: &Vec<f64>) -> Verdict {
        match sizes[..] {
            [.., largest] if sizes.len() < self.full_fleet => Verdict::costs(self.weight * largest),
            [smallest, .., largest] => Verdict::costs(self.weight * (largest - smallest)),
            _ => Verdict::ALLOWED,
        }
    }
}

export!(Balance);
