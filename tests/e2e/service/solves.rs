//! The life of a solve under `/v1`.

use myrmex_tests::{Scratch, fixture};
use serde_json::{Value, json};

use super::client::{Reply, Server, eventually};
use super::{BAKERY, endless, errand, text_of};

#[test]
fn a_solve_gives_the_command_line_s_plan_in_any_format() {
    let server = Server::start("");
    let request = json!({"problem": text_of("deliveries.vrp"), "settings": {"iterations": 500, "seed": 3}});
    let solve = server.begin(&request);
    let status = server.await_state(&solve, "done");
    server.scratch.run("solve data/deliveries.vrp --iterations 500 --seed 3 --threads 1 -o a.json -o a.csv").exits(0);
    assert_eq!(status["result"]["cost"], server.scratch.json("a.json")["cost"]);
    assert_eq!(status["result"]["complete_and_allowed"], true);
    assert_eq!(server.get(&format!("{solve}/plan")).is(200).body, server.scratch.read("a.json"));
    assert_eq!(server.get(&format!("{solve}/plan?format=csv")).is(200).body, server.scratch.read("a.csv"));
    let page = server.get(&format!("{solve}/plan?format=html")).is(200);
    assert_eq!(page.header("content-type"), Some("text/html; charset=utf-8"));
    server.get(&format!("{solve}/plan?format=jsn")).is(400).says("did you mean `json`");
    server.get(&format!("{solve}/plan?format=vroom")).is(400);
}

#[test]
fn every_colony_shows_its_best_plan_so_far_and_keeps_it_when_stopped() {
    let server = Server::start("");
    let runs = [("deliveries.vrp", "focused"), ("cities.tsp", "focused"), ("deliveries.vrp", "acs")];
    for (file, colony) in runs.into_iter().chain([("appointments.txt", "macs")]) {
        let solve = server.begin(&json!({"problem": text_of(file), "settings": {"time": 3000, "colony": colony}}));
        let early = eventually(|| Some(server.get(&format!("{solve}/plan"))).filter(|it| it.status != 409));
        let early = early.is(200).json();
        assert_eq!(server.get(&solve).json()["state"], "running", "{colony}");
        let verdict = server.post("/v1/checks", &json!({"problem": text_of(file), "plan": early})).is(200).json();
        assert_eq!((&verdict["complete_and_allowed"], &verdict["cost"]), (&json!(true), &early["cost"]), "{colony}");

        server.send(&format!("DELETE {solve}"), &[], "").is(200);
        let status = server.await_state(&solve, "stopped");
        assert_eq!(server.get(&format!("{solve}/plan")).is(200).json()["cost"], status["result"]["cost"]);
    }
}

#[test]
fn events_follow_a_solve_to_its_end() {
    let server = Server::start("");
    let solve = server.begin(&endless());
    eventually(|| server.get(&solve).json()["progress"]["cost"].as_f64());
    let stream = server.open(&format!("GET {solve}/events"), &[], "");
    eventually(|| {
        let mut start = [0; 1000];
        let length = stream.peek(&mut start).unwrap();
        String::from_utf8_lossy(&start[..length]).contains("data: ").then_some(())
    });
    server.send(&format!("DELETE {solve}"), &[], "").is(200);
    let reply = Reply::read(stream).is(200);
    assert_eq!(reply.header("content-type"), Some("text/event-stream"));
    let data = reply.body.lines().filter_map(|line| line.strip_prefix("data: "));
    let events: Vec<Value> = data.map(|data| serde_json::from_str(data).unwrap()).collect();
    assert_eq!(events[0]["state"], "running");
    assert_eq!(events.last().unwrap(), &server.await_state(&solve, "stopped"));
}

#[test]
fn a_finished_solve_expires() {
    let server = Server::start("--keep 0.2");
    let solve = server.begin(&json!({"problem": BAKERY, "settings": {"iterations": 1}}));
    eventually(|| (server.get(&solve).status == 404).then_some(()));
    server.get(&format!("{solve}/events")).is(404).says("expired");
}

#[test]
fn limits_hold_for_every_format_and_every_way_to_ask_for_time() {
    let server = Server::start("--max-stops 1 --max-time 0.3");
    for problem in [format!("{BAKERY}school,1,1\n"), text_of("deliveries.vrp"), text_of("request.json")] {
        server.post("/v1/solves", &json!({"problem": problem})).is(413).says("too many stops");
    }
    for settings in [json!({"time": 1}), json!({"time": 0.2, "runs": 2})] {
        server.post("/v1/solves", &json!({"problem": BAKERY, "settings": settings})).is(413).says("limit is 0.3 s");
    }
    for settings in [json!({"iterations": 1e15}), json!({"iterations": 1, "runs": 1e15})] {
        let accepted = server.post("/v1/solves", &json!({"problem": BAKERY, "settings": settings}));
        assert_eq!(server.plan_of(accepted)["cost"], 10.0);
    }
}

#[test]
fn a_plugin_s_panic_fails_only_its_request() {
    let scratch = Scratch::new();
    scratch.copy(&fixture("faulty"), "plugins");
    let server = Server::start_in(scratch, "--plugin-dir plugins --threads 1");
    let with = |fault: &str| json!({"problem": text_of("deliveries.vrp"), "settings": {"plugins.faulty.fault": fault}});
    server.post("/v1/solves", &with("panic-at-start")).is(500).says("faulty");
    let solve = server.begin(&with("panic"));
    assert!(server.await_state(&solve, "failed")["error"].as_str().unwrap().contains("faulty"));
    server.get(&format!("{solve}/plan")).is(500).says("no luck");
    server.post("/", &errand(1, 1)).is(200);
}
