//! VROOM's requests and replies. `tests/vroom/compare.py` has VROOM itself check larger ones.

use myrmex_tests::{Ran, Scratch, shared};
use serde_json::{Value, json};

/// A job, a pickup and a delivery that all have the id 1.
pub fn request() -> Value {
    json!({
        "vehicles": [{
            "id": 9, "description": "van", "start_index": 0, "capacity": [4], "skills": [3], "time_window": [0, 9000],
            "speed_factor": 0.5, "costs": {"fixed": 100, "per_hour": 7200, "per_km": 10}, "max_tasks": 3,
            "breaks": [{"id": 5, "service": 50, "time_windows": [[1000, 1100]]}],
        }],
        "jobs": [{"id": 1, "location_index": 1, "setup": 20, "service": 30, "delivery": [2], "time_windows": [[0, 200]]}],
        "shipments": [{
            "amount": [3], "skills": [3], "priority": 4,
            "pickup": {"id": 1, "location_index": 1, "setup": 20, "service": 5},
            "delivery": {"id": 1, "location_index": 2, "description": "far"},
        }],
        "matrices": {"car": {
            "durations": [[0, 100, 900], [100, 0, 500], [900, 500, 0]],
            "distances": [[0, 1000, 9000], [1000, 0, 5000], [9000, 5000, 0]],
        }},
    })
}

pub fn solve(request: &Value, flags: &str) -> (Ran, Value) {
    let scratch = Scratch::new();
    let input = std::fs::File::open(scratch.write("request.json", request.to_string())).unwrap();
    let ran = Ran::of(scratch.command(&format!("solve - --format vroom --threads 1 {flags}")).stdin(input));
    let reply = serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{ran}"));
    (ran, reply)
}

pub fn of_steps(reply: &Value, key: &str) -> Value {
    reply["routes"][0]["steps"].as_array().unwrap().iter().map(|step| step[key].clone()).collect()
}

#[test]
fn the_reply_has_vrooms_steps_times_and_cost() {
    let (ran, reply) = solve(&request(), "--iterations 100");
    ran.exits(0);
    assert_eq!(of_steps(&reply, "type"), json!(["start", "job", "pickup", "break", "delivery", "end"]));
    assert_eq!(of_steps(&reply, "id"), json!([null, 1, 1, 5, 1, null]));
    assert_eq!(of_steps(&reply, "arrival"), json!([0, 200, 250, 1000, 1305, 1305]));
    assert_eq!(of_steps(&reply, "setup"), json!([0, 20, 0, 0, 0, 0]));
    assert_eq!(of_steps(&reply, "load"), json!([[2], [0], [3], [3], [0], [0]]));
    assert_eq!(of_steps(&reply, "location_index"), json!([0, 1, 1, null, 2, 2]));
    let summary = ["cost", "duration", "distance", "service", "priority", "delivery"].map(|key| &reply["summary"][key]);
    assert_eq!(json!(summary), json!([100 + 2 * 1200 + 10 * 6, 1200, 6000, 85, 8, [5]]));
}

#[test]
fn priority_ranks_first_then_tasks_served_then_cost() {
    let with_priority = |job: u32, shipment: u32| {
        let mut request = request();
        request["vehicles"][0]["max_tasks"] = 2.into();
        (request["jobs"][0]["priority"], request["shipments"][0]["priority"]) = (job.into(), shipment.into());
        let (ran, reply) = solve(&request, "--iterations 500");
        ran.exits(3);
        reply["unassigned"].as_array().unwrap().len()
    };
    assert_eq!([with_priority(0, 0), with_priority(7, 4), with_priority(9, 4)], [1, 1, 2]);
}

#[test]
fn steps_and_replies_are_first_plans() {
    let mut request = request();
    request["jobs"][0] = json!({"id": 1, "location_index": 1});
    let detour = ["pickup", "delivery", "job"].map(|kind| json!({"type": kind, "id": 1}));
    let mut with_steps = request.clone();
    with_steps["vehicles"][0]["steps"] = json!(detour);
    let (_, reply) = solve(&with_steps, "--iterations 50 --set fixed.9=all");
    assert_eq!(of_steps(&reply, "location_index"), json!([0, 1, null, 2, 1, 1]));

    let scratch = Scratch::new();
    scratch.write("request.json", request.to_string());
    scratch.write("reply.json", reply.to_string());
    assert_eq!(scratch.run("check request.json reply.json").exits(0).cost(), reply["summary"]["cost"]);
}

#[test]
fn a_key_that_is_not_honoured_is_refused_by_name() {
    for (parent, key, value, message) in [
        ("/jobs/0", "service_per_type", json!({"": 1}), "`jobs[0].service_per_type`: expected a vehicle's `type`"),
        ("/jobs/0", "time_window", json!([0, 1]), "did you mean `time_windows`?"),
        ("/jobs/0", "servise", json!(5), "did you mean `service`?"),
        ("/jobs/0", "service", json!("5"), "`jobs[0].service`"),
        ("/jobs/0", "delivery", json!([1, 2]), "`jobs[0].delivery`: expected 1 numbers"),
        ("/jobs/0", "location_index", json!(3), "too few for the index 3"),
        ("/shipments/0/pickup", "skills", json!([1]), "`shipments[0].pickup.skills`"),
        ("/vehicles/0/breaks/0", "max_load", json!([1, 1]), "`vehicles[0].breaks[0].max_load`: expected 1 numbers"),
        ("/vehicles/0/costs", "per_task_hour", json!(-1), "`vehicles[0].costs.per_task_hour`"),
        ("/vehicles/0", "service_cost", json!(1), "a request calls this `per_task_hour`"),
        ("/jobs/0", "setup_per_type", json!({"van": "5"}), "`jobs[0].setup_per_type.van`"),
        ("/vehicles/0", "steps", json!([{"type": "job", "id": 1, "service_at": 5}]), "service_at"),
        ("/vehicles/0", "profile", json!("bike"), "the profile `bike` has no `durations`"),
    ] {
        let mut request = request();
        request.pointer_mut(parent).unwrap()[key] = value;
        let (ran, reply) = solve(&request, "--iterations 10");
        ran.exits(2).says(message);
        assert_eq!(reply["code"], 2);
    }
}

#[test]
#[ignore = "needs the public files"]
fn vrooms_own_example_costs_what_it_documents() {
    let request = std::fs::read_to_string(shared("instances/vroom/example_2.json")).unwrap();
    assert_eq!(solve(&serde_json::from_str(&request).unwrap(), "--iterations 100").1["summary"]["cost"], 5461);
}
