//! A vehicle stays 7 minutes longer at the stop `a`.

mod common;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        StopTimeTable::NAME => Extension::new(&StopTimeTable { add_times }, this),
        _ => Extension::NONE,
    }
}

unsafe extern "C" fn add_times(this: Opaque, route: &Route, times: SliceMut<f64>) {
    for (&stop, time) in route.path.get().iter().zip(times.get()) {
        *time += if stop == stop_named(this, "a") { 7.0 } else { 0.0 };
    }
}
