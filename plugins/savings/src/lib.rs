//! Ants prefer the next stop that saves most against going home first (Clarke and Wright, 1964).

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct Savings {
    exponent: f64,
}

impl Plugin for Savings {
    const ABOUT: About =
        About::new("savings", env!("CARGO_PKG_VERSION"), "Draws ants to the stops that save a way home")
            .roles(&[Role::Factor])
            .settings(&[Setting::new("exponent", "1", "The power that the saving is raised to")]);

    fn start(setup: &mut Setup) -> Result<()> {
        setup.add_factor(Savings { exponent: setup.setting("exponent")? });
        Ok(())
    }
}

impl Factor for Savings {
    fn exponent(&self) -> f64 {
        self.exponent
    }

    #[inline]
    fn weigh(&self, choice: &Choice, candidate: StopId) -> f64 {
        let (route, last_leg) = (choice.route(), choice.route().path().len() - 2);
        if last_leg == 0 {
            return 0.0;
        }
        let distance = |from| route.problem().leg(route.vehicle(), from, candidate).distance;
        route.leg(last_leg).distance + distance(route.path()[0]) - distance(choice.here())
    }
}

export!(Savings);
