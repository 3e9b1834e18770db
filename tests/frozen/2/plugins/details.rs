//! Publishes what `details/1` says about each stop. It also claims to reach outside the run.

mod common;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { about: ABOUT, table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        PublisherTable::NAME => Extension::new(&PublisherTable { names, publish, events: no_events }, this),
        _ => Extension::NONE,
    }
}

const ABOUT: &str = r#"{"name": "frozen", "version": "2.0.0", "roles": [], "reaches_outside": true}"#;

extern "C" fn names(_: Opaque) -> Slice<Text> {
    leaked(["east", "north", "minute", "geographic"].map(Text::new).into())
}

unsafe extern "C" fn publish(this: Opaque, route: &Route, values: SliceMut<f64>) {
    let (details, of_details) = of_host::<DetailsTable>(host(this));
    let (path, values) = (route.path.get(), values.get());
    for (entry, stop) in path.iter().enumerate() {
        let place = problem(this).stops.get()[stop.index()].place;
        let [east, north] = (details.points)(of_details).get()[place as usize];
        let own = [east, north, (details.minute)(of_details), (details.is_geographic)(of_details).into()];
        for (run, value) in values.chunks_mut(path.len()).zip(own) {
            run[entry] = value;
        }
    }
}
