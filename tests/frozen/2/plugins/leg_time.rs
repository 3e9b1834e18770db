//! Every leg takes twice its usual time.

mod common;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        LegTimeTable::NAME => Extension::new(&LegTimeTable { least_duration, arrival }, this),
        _ => Extension::NONE,
    }
}

extern "C" fn least_duration(_: Opaque, leg: &TimedLeg) -> f64 {
    2.0 * leg.duration
}

extern "C" fn arrival(_: Opaque, leg: &TimedLeg, departure: f64) -> Arrival {
    Arrival { time: departure + 2.0 * leg.duration, slope: 1.0, until: f64::INFINITY }
}
