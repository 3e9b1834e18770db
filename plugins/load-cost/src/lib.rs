//! Each leg costs in proportion to its length and the load on board, as fuel does.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct LoadCost {
    rate: f64,
    load: Published,
}

impl Plugin for LoadCost {
    const ABOUT: About = About::new("load-cost", env!("CARGO_PKG_VERSION"), "Charges for carrying load a distance")
        .roles(&[Role::Validator])
        .settings(&[
            Setting::new("rate", "1", "The cost of carrying one unit of load over one unit of length"),
            Setting::new("value", "\"load\"", "The published value to charge for, such as `load_2`"),
        ]);

    fn start(setup: &mut Setup) -> Result<()> {
        let (rate, value) = (setup.amount("rate")?.unwrap_or_default(), setup.setting::<String>("value")?);
        setup.add_validator(LoadCost { rate, load: setup.published(&value) });
        Ok(())
    }
}

impl Validator for LoadCost {
    fn judge(&self, route: &Route) -> Verdict {
        // A delivery whose pickup the search has lifted leaves a load under 0.
        let carried =
            route.steps().zip(route.values(self.load)).map(|((leg, _), &load)| leg.distance * larger(load, 0.0));
        Verdict::costs(self.rate * carried.sum::<f64>())
    }
}

export!(LoadCost);
