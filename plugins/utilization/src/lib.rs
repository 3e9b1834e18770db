//! Ants prefer the next stop that fills the vehicle most (Bullnheimer, Hartl and Strauss, 1999).

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct Utilization {
    exponent: f64,
    load: Published,
    demand: PerStop<f64>,
    capacity: PerVehicle<f64>,
}

impl Plugin for Utilization {
    const ABOUT: About =
        About::new("utilization", env!("CARGO_PKG_VERSION"), "Draws ants to the stops that fill the vehicle")
            .roles(&[Role::Factor])
            .attributes(&[("demand", "Of a stop; the first dimension counts"), ("capacity", "Of a vehicle; likewise")])
            .settings(&[Setting::new("exponent", "1", "The power that the share of the capacity is raised to")]);

    fn start(setup: &mut Setup) -> Result<()> {
        let (demand, capacity) = (setup.stops("demand"), setup.vehicles("capacity"));
        let first = |numbers: &[f64], default| numbers.first().copied().unwrap_or(default);
        let factor = Utilization {
            exponent: setup.setting("exponent")?,
            load: setup.published("load"),
            demand: setup.problem().stops().map(|stop| Ok(first(demand.list(stop)?, 0.0))).collect::<Result<_>>()?,
            capacity: setup.problem().vehicles().map(|it| Ok(first(capacity.list(it)?, 1.0))).collect::<Result<_>>()?,
        };
        setup.add_factor(factor);
        Ok(())
    }
}

impl Factor for Utilization {
    fn exponent(&self) -> f64 {
        self.exponent
    }

    #[inline]
    fn weigh(&self, choice: &Choice, candidate: StopId) -> f64 {
        let route = choice.route();
        // The vehicle leaves a depot with all that it delivers on the trip.
        let trip = match route.problem().vehicle(route.vehicle()).reloads {
            [] => 0,
            _ => route.path()[..route.path().len() - 1]
                .iter()
                .rposition(|&stop| route.problem().is_depot(stop))
                .unwrap_or(0),
        };
        (route.values(self.load)[trip] + self.demand[candidate])
            / larger(self.capacity[route.vehicle()], f64::MIN_POSITIVE)
    }
}

export!(Utilization);
