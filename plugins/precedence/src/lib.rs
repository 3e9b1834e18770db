//! Stops that come in order, share a route, or go on a given vehicle.

#![forbid(unsafe_code)]

mod pins;
mod ties;
mod wishes;

use std::sync::Arc;

use myrmex_plugin_api::*;
use pins::Pins;
use ties::{Tied, Ties};
use wishes::Wishes;

pub struct Precedence;

impl Plugin for Precedence {
    const ABOUT: About = About::new(
        "precedence",
        env!("CARGO_PKG_VERSION"),
        "Orders stops, ties them together, or pins them to vehicles",
    )
    .roles(&[Role::Filter])
    .settings(&[
        Setting::new("before", "[]", "Stops on one route and in this order, such as [[4, 7]]"),
        Setting::new("together", "[]", "Stops on one route, such as [[2, 3, 9]]"),
        Setting::new("pin", "[]", "Stops and their vehicles, such as [[5, \"van\"]] or {5 = \"van\"}"),
    ])
    .attributes(&[
        ("before", "Of a stop: the ids of stops that come later on its route"),
        ("together", "Of a stop: a label, and stops with the same label share a route"),
        ("pin", "Of a stop: the id of its vehicle"),
    ])
    .triggers(&["before", "together", "pin"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let wishes = Wishes::read(setup)?;
        let ties = Arc::new(Ties::new(setup, &wishes)?);
        if !wishes.pins.is_empty() {
            setup.add_summary(Pins::new(setup, &wishes, &ties)?);
        }
        if !ties.is_empty() {
            setup.add_summary(Tied(ties.clone()));
            setup.add_hints(Tied(ties));
        }
        Ok(())
    }
}

export!(Precedence);
