//! Some stops would rather be the first of their route.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

/// The preference of a stop that wants most to be first, and so costs nothing there.
const HIGHEST: f64 = 10.0;

#[derive(Clone)]
pub struct Preference {
    /// `None` for a depot.
    preference: PerStop<Option<f64>>,
    exponent: f64,
    weight: f64,
}

impl Plugin for Preference {
    const ABOUT: About =
        About::new("preference", env!("CARGO_PKG_VERSION"), "Starts routes with the stops that prefer it")
            .roles(&[Role::Factor, Role::Filter])
            .attributes(&[("preference", "Of a stop: from 0 to 10, how much it wants to be first; 0 if not given")])
            .settings(&[
                Setting::new("exponent", "1", "The power that the preference is raised to, on a route's first step"),
                Setting::new("weight", "100", "A route costs this much times 10 less its first stop's preference"),
            ])
            .triggers(&["preference"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let (problem, column) = (setup.problem(), setup.stops("preference"));
        let read = |stop| match column.number(stop)?.unwrap_or(0.0) {
            value if (0.0..=HIGHEST).contains(&value) => Ok((!problem.is_depot(stop)).then_some(value)),
            value => Err(column.error(stop, format!("expected 0 to {HIGHEST}, found {value}"))),
        };
        let preference = problem.stops().map(read).collect::<Result<_>>()?;
        let rule = Preference {
            preference,
            exponent: setup.setting("exponent")?,
            weight: setup.amount("weight")?.unwrap_or_default(),
        };
        setup.add_factor(rule.clone());
        setup.add_summary(rule);
        Ok(())
    }
}

impl Factor for Preference {
    fn exponent(&self) -> f64 {
        self.exponent
    }

    fn weigh(&self, choice: &Choice, candidate: StopId) -> f64 {
        if choice.route().path().len() == 2 { self.preference[candidate].unwrap_or(0.0) } else { 1.0 }
    }
}

impl Summary for Preference {
    /// The preference of its first stop.
    type Stretch = Option<f64>;

    fn of_stop(&self, _: VehicleId, stop: StopId) -> Option<f64> {
        self.preference[stop]
    }

    fn join(&self, _: VehicleId, first: &Option<f64>, _: Leg, second: &Option<f64>) -> Option<f64> {
        first.or(*second)
    }

    fn allowed(&self, _: VehicleId, first: &Option<f64>) -> Verdict {
        Verdict::costs(self.weight * (HIGHEST - first.unwrap_or(HIGHEST)))
    }
}

export!(Preference);
