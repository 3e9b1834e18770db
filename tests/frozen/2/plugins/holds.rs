//! The stop `b` starts 100 minutes after `a`, and `a` and `c` share one crane.

mod common;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        HoldsTable::NAME => Extension::new(&HoldsTable { lags, resources }, this),
        _ => Extension::NONE,
    }
}

unsafe extern "C" fn lags(this: Opaque) -> Slice<Lag> {
    let [first, second] = ["a", "b"].map(|id| stop_named(this, id));
    leaked(vec![Lag { first, second, least: 100.0, most: 100.0, needs_both: 1 }])
}

unsafe extern "C" fn resources(this: Opaque) -> Slice<Resource> {
    let stops = leaked(vec![stop_named(this, "a"), stop_named(this, "c")]);
    leaked(vec![Resource { name: Text::new("crane"), stops, capacity: 1 }])
}
