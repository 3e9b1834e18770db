//! Stops that start together, or within a gap of each other, on different vehicles.

#![forbid(unsafe_code)]

mod apart;
mod pairs;

use myrmex_plugin_api::*;

pub struct Synchronised;

impl Plugin for Synchronised {
    const ABOUT: About = About::new("sync", env!("CARGO_PKG_VERSION"), "Makes stops on two vehicles start in step")
        .roles(&[Role::Filter, Role::Time])
        .settings(&[
            Setting::new("pairs", "[]", "Stops in step, such as [{first = 4, second = 7, min_gap = 0, max_gap = 10}]"),
            Setting::new("same_vehicle", "false", "Whether one vehicle may serve both stops of a pair"),
        ])
        .attributes(&[
            ("sync_with", "Of a stop: the id of the stop that it starts in step with"),
            ("sync_min_gap", "Of a stop: it starts at least this long after that stop"),
            ("sync_max_gap", "Of a stop: it starts at most this long after that stop"),
        ])
        .triggers(&["sync_with"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let pairs = pairs::read(setup)?;
        if !setup.setting::<bool>("same_vehicle")? {
            apart::add_rules(setup, &pairs)?;
        }
        setup.add_lags(pairs.iter().map(|pair| pair.lag));
        Ok(())
    }
}

export!(Synchronised);
