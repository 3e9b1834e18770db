//! Claims that every plan needs more vehicles than there are.

mod common;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        FleetBoundTable::NAME => Extension::new(&FleetBoundTable { least_vehicles }, this),
        _ => Extension::NONE,
    }
}

unsafe extern "C" fn least_vehicles(_: Opaque) -> u32 {
    eprintln!("the fleet bound was asked");
    u32::MAX
}
