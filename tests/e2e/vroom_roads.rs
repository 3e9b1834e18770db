//! `myrmex vroom` with road servers: a stand-in, and in the ignored test a real OSRM and a real Valhalla.

#![cfg(unix)]

use myrmex::{Document, Solver, vroom};
use myrmex_tests::roads::{Osrm, StandIn, Valhalla};
use serde_json::{Value, json};

use crate::vroom::{of_steps, solve};
use crate::vroom_command::run;

fn request(job: [f64; 2]) -> Value {
    json!({
        "vehicles": [{"id": 1, "start": [9.52, 47.14], "start_index": 0, "steps": [{"type": "job", "id": 1}]}],
        "jobs": [{"id": 1, "location": job, "location_index": 1}],
    })
}

const NEAR: [f64; 2] = [9.51, 47.16];

fn flags(profile: &str, url: &str) -> String {
    let (host, port) = url.trim_start_matches("http://").split_once(':').unwrap();
    format!("-a {profile}:{host} -p {profile}:{port}")
}

#[test]
fn a_server_is_asked_only_for_what_the_request_lacks() {
    let server = StandIn::start(10.0);
    let flags = flags("car", &server.url());
    let mut timed = request(NEAR);
    timed["matrices"] = json!({"car": {"durations": [[0, 7], [7, 0]]}});
    assert_eq!((&run(&timed, &flags).1["summary"]["cost"], server.requests()), (&json!(7), 0));

    timed["vehicles"][0]["costs"] = json!({"per_km": 1000});
    assert_eq!(run(&timed, &flags).1["summary"]["cost"], 7 + 2919);
    for mode in ["", "-c"] {
        let (ran, reply) = run(&request(NEAR), &format!("{flags} {mode}"));
        assert_eq!((ran.exits(0).stderr.as_str(), of_steps(&reply, "arrival")), ("", json!([0, 300, 300])));
    }
}

#[test]
fn a_missing_road_or_shape_is_a_routing_error_and_a_missing_server_an_input_error() {
    let server = StandIn::start(10.0);
    let flags = flags("car", &server.url());
    let mut by_bike = request(NEAR);
    by_bike["vehicles"][0]["profile"] = "bike".into();
    for (request, more, code) in [(request([9.5, 48.5]), "", 3), (request(NEAR), "-g", 3), (by_bike, "", 2)] {
        let (ran, reply) = run(&request, &format!("{flags} {more}"));
        ran.exits(code);
        assert_eq!(reply["code"], code);
    }
}

#[test]
fn without_a_router_the_library_draws_straight_lines_and_says_so() {
    for plan_mode in [false, true] {
        let mut options = vroom::Options::default();
        options.geometry = true;
        options.plan_mode = plan_mode;
        let mut solver = Solver::new(Document::bytes("request", request(NEAR).to_string()));
        let reply = vroom::reply(&mut solver, &options).unwrap();
        let json: Value = serde_json::from_str(&reply.json).unwrap();
        assert_eq!(json["routes"][0]["geometry"], "_`v~G_kby@_|Bn}@");
        assert!(["great-circle", "straight lines"].iter().all(|words| reply.notes.concat().contains(words)));
    }
}

#[test]
#[ignore = "needs real road servers"]
fn real_servers_give_geometry_in_both_modes() {
    let (osrm, valhalla) = (Osrm::start(), Valhalla::start());
    let is_winding = |reply: &Value| reply["routes"][0]["geometry"].as_str().is_some_and(|line| line.len() > 100);
    for (router, profile, url) in [("osrm", "car", osrm.url()), ("valhalla", "auto", valhalla.url())] {
        let mut request = request(NEAR);
        request["vehicles"][0]["profile"] = profile.into();
        for mode in ["", "-c"] {
            let (ran, reply) = run(&request, &format!("-g -r {router} {} {mode}", flags(profile, &url)));
            assert_eq!(ran.exits(0).stderr, "");
            assert!(is_winding(&reply) && reply["summary"]["distance"].as_u64() > Some(2000), "{reply}");
        }
        assert!(is_winding(&solve(&request, &format!("--iterations 9 --router {router}={url}")).1));
    }
}
