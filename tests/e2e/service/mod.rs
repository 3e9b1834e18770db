//! `myrmex serve`, over real sockets on 127.0.0.1.

#![cfg(unix)]

mod access;
pub mod client;
mod documents;
mod fuzzed;
mod peers;
mod planner;
mod routers;
mod sharing;
mod solves;
mod vroom;

use serde_json::{Value, json};

/// The only plan costs 10.
const BAKERY: &str = "id,x,y\ndepot,0,0\nbakery,3,4\n";

/// A VROOM request whose only plan costs twice `leg`.
fn errand(job: u64, leg: u64) -> Value {
    json!({
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": job, "location_index": 1}],
        "matrices": {"car": {"durations": [[0, leg], [leg, 0]]}},
    })
}

fn text_of(example: &str) -> String {
    std::fs::read_to_string(myrmex_tests::data(example)).unwrap()
}

/// A solve that would outlast any test.
fn endless() -> Value {
    json!({"problem": text_of("deliveries.vrp"), "settings": {"time": 3000}})
}
