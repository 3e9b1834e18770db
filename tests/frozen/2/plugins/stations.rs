//! The stop `tip` is a station, and every route must call at one.

mod common;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        StationsTable::NAME => Extension::new(&StationsTable { stations }, this),
        ValidatorTable::NAME => Extension::new(&ValidatorTable { slow: 0, judge, explain }, this),
        _ => Extension::NONE,
    }
}

unsafe extern "C" fn stations(this: Opaque) -> Slice<StopId> {
    leaked(vec![stop_named(this, "tip")])
}

unsafe extern "C" fn judge(this: Opaque, route: &Route) -> Verdict {
    let (details, of_details) = of_host::<DetailsTable>(host(this));
    let first = problem(this).depots;
    let stations = first..first + (details.stations)(of_details);
    match route.path.get().iter().any(|stop| stations.contains(&stop.0)) {
        true => Verdict::ALLOWED,
        false => Verdict { cost: 0.0, over: 1.0, status: Status::INCOMPLETE },
    }
}

unsafe extern "C" fn explain(this: Opaque, route: &Route, reason: Sink) -> Verdict {
    reason.write("calls at no station");
    judge(this, route)
}
