//! The plan pays for the difference between its largest and its smallest route.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct Balance {
    weight: f64,
    by: Measure,
}

enum Measure {
    Length,
    Duration { departure: Published },
    Load(Published),
    Stops,
}

impl Plugin for Balance {
    const ABOUT: About = About::new("balance", env!("CARGO_PKG_VERSION"), "Evens out the routes that are used")
        .roles(&[Role::Validator])
        .settings(&[
            Setting::new("weight", "1", "The cost of each unit by which the largest route exceeds the smallest"),
            Setting::new("by", "\"length\"", "How to measure a route: length, duration, load or stops"),
        ]);

    fn start(setup: &mut Setup) -> Result<()> {
        let by = match setup.setting::<String>("by")?.as_str() {
            "length" => Measure::Length,
            "duration" => Measure::Duration { departure: setup.published("departure") },
            "load" => Measure::Load(setup.published("load")),
            "stops" => Measure::Stops,
            other => {
                return Err(
                    setup.bad_setting("by", format!("expected length, duration, load or stops, found `{other}`"))
                );
            }
        };
        setup.add_plan_validator(Balance { weight: setup.amount("weight")?.unwrap_or_default(), by });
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
            Measure::Stops => route.stops().count() as f64,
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
            [smallest, .., largest] => Verdict::costs(self.weight * (largest - smallest)),
            _ => Verdict::ALLOWED,
        }
    }
}

export!(Balance);
