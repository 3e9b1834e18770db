//! Keeps time for vehicles that leave at 0 and never wait, by the first `leg-time/1` of another plugin.

mod common;

use std::sync::Mutex;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { about: ABOUT, start, table };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        PublisherTable::NAME => Extension::new(&PublisherTable { names, publish, events: no_events }, this),
        _ => Extension::NONE,
    }
}

const ABOUT: &str = r#"{"name": "frozen", "version": "2.0.0", "roles": [], "keeps_time": true}"#;

/// The peer's table, and its `this` as an address.
static LEGS: Mutex<Option<(LegTimeTable, usize)>> = Mutex::new(None);

unsafe fn start(host: &Host) -> bool {
    let (peers, of_peers) = of_host::<PeersTable>(host);
    let peer = (peers.role)(of_peers, Text::new(LegTimeTable::NAME), 0);
    *LEGS.lock().unwrap() = peer.table().expect("the layout is the same").map(|table| (table, peer.this as usize));
    true
}

extern "C" fn names(_: Opaque) -> Slice<Text> {
    leaked(vec![Text::new("arrival")])
}

unsafe extern "C" fn publish(_: Opaque, route: &Route, values: SliceMut<f64>) {
    let (legs, of_legs) = LEGS.lock().unwrap().expect("some plugin times legs");
    let (path, arrivals) = (route.path.get(), values.get());
    arrivals[0] = 0.0;
    for index in 0..path.len() - 1 {
        let (distance, duration) = (route.distances.get()[index], route.durations.get()[index]);
        let leg = TimedLeg { vehicle: route.vehicle, from: path[index], to: path[index + 1], distance, duration };
        arrivals[index + 1] = (legs.arrival)(of_legs as Opaque, &leg, arrivals[index]).time;
    }
}
