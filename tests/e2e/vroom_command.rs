//! `myrmex vroom`, and the library's `vroom::reply` behind it. Every request here has its own durations.

use std::time::Duration;

use myrmex::{Document, Limits, Solver, vroom};
use myrmex_tests::{Ran, Scratch};
use serde_json::{Value, json};

use crate::vroom::{of_steps, request};

/// Runs the command on a request in a file.
pub fn run(request: &Value, flags: &str) -> (Ran, Value) {
    let scratch = Scratch::new();
    scratch.write("request.json", request.to_string());
    let ran = scratch.run(&format!("vroom -i request.json {flags}"));
    let reply = timeless(&ran.stdout);
    (ran, reply)
}

fn timeless(reply: &str) -> Value {
    let mut reply: Value = serde_json::from_str(reply).unwrap_or_else(|_| panic!("no JSON: {reply}"));
    reply.pointer_mut("/summary/computing_times").map(Value::take);
    reply
}

fn solver(request: &Value) -> Solver {
    Solver::new(Document::bytes("request", request.to_string()))
}

#[test]
fn the_request_comes_from_a_file_an_argument_or_standard_input() {
    let (ran, expected) = run(&request(), "");
    assert_eq!((ran.exits(0).stderr.as_str(), &expected["summary"]["cost"]), ("", &json!(2560)));

    let scratch = Scratch::new();
    let file = scratch.write("request.json", request().to_string());
    let piped = Ran::of(scratch.command("vroom -t 2 -x 1 -l 9").stdin(std::fs::File::open(file).unwrap()));
    let as_argument = Ran::of(scratch.command("vroom --threads=1 --explore 0").arg(request().to_string()));
    let joined = ["-r", "osrm", "-t 4", "-x 5", "--geometry=false", "-i request.json"];
    for ran in [piped, as_argument, Ran::of(scratch.command("vroom").args(joined))] {
        assert_eq!(timeless(&ran.exits(0).stdout), expected);
    }
    let ran = scratch.run("vroom --input request.json --output reply").exits(0);
    assert_eq!((ran.stdout + &ran.stderr, timeless(&scratch.read("reply"))), (String::new(), expected));
}

#[test]
#[cfg(unix)]
fn a_link_named_vroom_is_the_command() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(myrmex_tests::binary(), scratch.path("vroom")).unwrap();
    let by_link = |word: &str| Ran::of(scratch.confine(std::process::Command::new(scratch.path("vroom")).arg(word)));
    assert_eq!(timeless(&by_link(&request().to_string()).exits(0).stdout), run(&request(), "").1);
    assert!(by_link("-v").exits(0).stdout.starts_with("vroom 1.15"));
    by_link("-h").exits(0).says("--choose-eta");
}

#[test]
fn unassigned_tasks_are_no_failure() {
    let mut request = request();
    request["jobs"][0]["skills"] = json!([99]);
    let (ran, reply) = run(&request, "-l 0");
    assert_eq!((ran.exits(0).stderr.as_str(), &reply["unassigned"][0]["type"]), ("", &json!("job")));
}

#[test]
fn a_failure_is_a_reply_a_message_and_a_code() {
    for (flags, message) in [
        ("-x 6", "from 0 to 5"),
        ("-x -1", "from 0 to 5"),
        ("-l soon", "-l: expected"),
        ("-t many", "-t: expected"),
        ("-r libosrm", "osrm-routed"),
        ("-r here", "-r: expected"),
        ("-p car:http", "-p: expected"),
        ("-g", "needs coordinates"),
        ("--bogus", "--bogus"),
        ("-i missing.json", "missing.json"),
    ] {
        let (ran, reply) = run(&request(), flags);
        assert!(ran.exits(2).says(message).stderr.starts_with("[Error] "));
        assert_eq!(reply["code"], 2);
    }
    let scratch = Scratch::new();
    for text in ["", "id,x,y\ndepot,0,0\na,1,1\n", "{", r#"{"vehicles": [{"id": 1, "start_index": 0}]}"#] {
        scratch.write("request", text);
        assert_eq!(scratch.run("vroom -i request -o reply.json").exits(2).stdout, "");
        assert_eq!(scratch.json("reply.json")["code"], 2);
    }
}

#[test]
fn keys_that_vroom_does_not_know_change_nothing() {
    let mut own = request();
    own["options"] = json!({"g": true});
    let of_vehicles = json!({"speed": 1, "max_duration": 1, "maxTasks": 1, "per_km": 9, "name": {}, "min_stops": "x"});
    let of_tasks = json!({"pin": "nobody", "category": 4, "time_window": [0, 1], "demand": 99, "splittable": true});
    for (parent, keys) in [
        ("/vehicles/0", of_vehicles),
        ("/vehicles/0/costs", json!({"fixd": 1})),
        ("/vehicles/0/breaks/0", json!({"time_window": [0, 1]})),
        ("/jobs/0", of_tasks),
        ("/shipments/0", json!({"service": 9})),
        ("/shipments/0/pickup", json!({"skills": [77], "amount": [99]})),
        ("/matrices/car", json!({"duration": 1})),
    ] {
        own.pointer_mut(parent).unwrap().as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    }
    own["vehicles"][0]["steps"] = json!([{"type": "job", "id": 1, "service_at": 5000}]);
    let (ran, reply) = run(&own, "");
    assert_eq!((ran.exits(0).stderr.as_str(), reply), ("", run(&request(), "").1));
}

#[test]
fn a_plugin_that_the_settings_name_gets_its_keys() {
    let mut request = request();
    request["vehicles"][0]["max_duration"] = 1100.into();
    request["jobs"][0]["pin"] = "nobody".into();
    let unassigned = |solver: &mut Solver| {
        timeless(&vroom::reply(solver, &vroom::Options::default()).unwrap().json)["summary"]["unassigned"].clone()
    };
    assert_eq!(unassigned(&mut solver(&request)), 0);
    assert_eq!(unassigned(solver(&request).set("plugins.schedule.enabled", true).unwrap()), 2);
}

#[test]
fn a_limit_on_time_shortens_the_search_and_one_on_size_refuses_it() {
    let mut limits = Limits::default();
    limits.time = Some(Duration::from_millis(50));
    let mut options = vroom::Options::default();
    options.limit = Some(Duration::MAX);
    let mut solver = solver(&request());
    solver.set("time", 3600).unwrap().set("vehicles", "missing.csv").unwrap().limits(limits);
    assert_eq!(timeless(&vroom::reply(&mut solver, &options).unwrap().json)["code"], 0);

    limits.stops = Some(2);
    let error = vroom::reply(solver.limits(limits), &options).unwrap_err();
    assert_eq!((vroom::code(&error), &timeless(&vroom::failure(&error))["code"]), (4, &json!(4)));
}

#[test]
fn the_old_matrix_serves_a_profile_that_has_no_other() {
    let request = json!({
        "vehicles": [{"id": 0, "profile": "driving-car", "start_index": 0, "end_index": 0}],
        "jobs": [{"id": 0, "location_index": 1}],
        "matrix": [[0, 7], [8, 0]],
    });
    assert_eq!(run(&request, "").1["summary"]["cost"], 15);
    assert_eq!(crate::vroom::solve(&request, "--iterations 9").1["summary"]["cost"], 15);
}

#[test]
fn durations_alone_give_no_distances_and_the_diagonal_counts() {
    let job = |id: u32| json!({"id": id, "location_index": 1, "location": [9.1, 47.1], "setup": 5});
    let request = json!({
        "vehicles": [{"id": 0, "start_index": 0, "start": [9, 47], "max_distance": 1}],
        "jobs": [job(1), job(2)],
        "matrices": {"car": {"durations": [[0, 7], [8, 3]]}},
    });
    let (_, reply) = run(&request, "");
    assert_eq!((of_steps(&reply, "duration"), reply["summary"].get("distance")), (json!([0, 7, 10, 10]), None));
}

#[test]
#[cfg(unix)]
fn a_failure_leaves_the_request_and_an_output_that_cannot_be_written_whole() {
    let scratch = Scratch::new();
    scratch.write("request.json", "{");
    assert_eq!(timeless(&scratch.run("vroom -i request.json -o request.json").exits(2).stdout)["code"], 2);
    assert_eq!(scratch.read("request.json"), "{");

    scratch.write("request.json", request().to_string());
    scratch.write("reply.json", "earlier");
    // No file may grow, as on a full disk.
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" vroom -x 0 -i request.json -o reply.json";
    let mut shell = std::process::Command::new("sh");
    Ran::of(scratch.confine(shell.args(["-c", script]).arg(myrmex_tests::binary()))).exits(1).says("cannot write");
    assert_eq!(scratch.read("reply.json"), "earlier");
}
