//! What VROOM accepts in a request, and what becomes of the keys that it does not know.

use myrmex_tests::{Ran, Scratch};
use serde_json::{Value, json};

use crate::vroom::{of_steps, request, solve};

/// One vehicle and two jobs along a street. The round takes 140 seconds.
pub fn street() -> Value {
    json!({
        "vehicles": [{"id": 4, "start_index": 0, "end_index": 0, "capacity": [5]}],
        "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}],
        "matrices": {"car": {"durations": [[0, 30, 70], [30, 0, 40], [70, 40, 0]]}},
    })
}

/// The request with these keys added to the object that `pointer` leads to.
pub fn with(mut request: Value, pointer: &str, keys: Value) -> Value {
    let object = request.pointer_mut(pointer).unwrap().as_object_mut().unwrap();
    object.extend(keys.as_object().unwrap().clone());
    request
}

fn run(request: &Value) -> (Ran, Value) {
    solve(request, "--iterations 100")
}

#[test]
fn forms_that_vroom_accepts_have_its_meaning() {
    for (pointer, keys) in [
        ("/jobs/0", json!({"time_windows": [[800, 900], [20, 40]]})),
        ("/jobs/0", json!({"time_windows": [[0, 500, 7]]})),
        ("/jobs/0", json!({"location": [4.4, 51.2, 12.5]})),
        ("/jobs/0", json!({"amount": [9], "delivery": [1]})),
        ("/jobs/0", json!({"amount": [9], "pickup": [1]})),
        ("/jobs/0", json!({"service_per_type": {}})),
        ("/vehicles/0", json!({"profile": "", "start": [4.4, 51.2, 0], "costs": {"per_task_hour": 0}})),
        ("/vehicles/0", json!({"max_distance": 1})),
        ("/matrices", json!({"bike": null})),
        ("", json!({"matrix": [[0, 1, 1], [1, 0, 1], [1, 1, 0]]})),
    ] {
        let (ran, reply) = run(&with(street(), pointer, keys.clone()));
        ran.exits(0);
        assert_eq!(reply["summary"]["cost"], 140, "{keys}");
    }
}

#[test]
fn breaks_are_taken_in_the_order_of_their_windows() {
    let breaks = json!([
        {"id": 7, "service": 5, "time_windows": [[600, 700]]},
        {"id": 8, "service": 9, "time_windows": [[900, 950], [200, 300]]},
    ]);
    let (ran, reply) = run(&with(street(), "/vehicles/0", json!({"breaks": breaks})));
    ran.exits(0);
    let steps = reply["routes"][0]["steps"].as_array().unwrap().iter();
    let taken: Vec<_> = steps.filter(|it| it["type"] == "break").map(|it| [&it["id"], &it["service"]]).collect();
    assert_eq!(json!(taken), json!([[8, 9], [7, 5]]));
}

#[test]
fn steps_copied_from_a_reply_need_no_warning() {
    let steps = run(&request()).1["routes"][0]["steps"].clone();
    let (ran, reply) = run(&with(request(), "/vehicles/0", json!({"steps": steps})));
    assert!(!ran.exits(0).stderr.contains("warning"));
    assert_eq!(reply["routes"][0]["steps"], steps);
}

#[test]
fn unknown_keys_at_every_level_share_one_warning() {
    let mut extended = request();
    let levels = [
        ("", "options", json!({"g": true})),
        ("/vehicles/0", "plate", json!("1-ABC")),
        ("/vehicles/0/costs", "currency", json!("EUR")),
        ("/vehicles/0/breaks/0", "paid", json!(true)),
        ("/jobs/0", "name", json!("Bakery")),
        ("/jobs/0", "tags", json!(["a", {"b": null}])),
        ("/jobs/0", "distance", json!(3)),
        ("/shipments/0", "id", json!(12)),
        ("/shipments/0/pickup", "contact", json!(null)),
        ("/matrices/car", "sources", json!([[1, 2], [3, 4]])),
    ];
    for (pointer, key, value) in &levels {
        extended = with(extended, pointer, json!({*key: value}));
    }
    let (ran, reply) = run(&extended);
    assert_eq!(reply["routes"], run(&request()).1["routes"]);
    let warnings: Vec<_> = ran.stderr.lines().filter(|line| line.starts_with("warning")).collect();
    assert_eq!(warnings.len(), 1, "{ran}");
    assert!(levels.iter().all(|(_, key, _)| warnings[0].contains(&format!("`{key}`"))), "{ran}");
}

#[test]
fn a_near_miss_or_a_rule_in_the_wrong_place_is_refused() {
    for (pointer, keys, message) in [
        ("", json!({"shipment": [{}]}), "did you mean `shipments`?"),
        ("", json!({"capacity": [1]}), "`capacity` belongs on a vehicle"),
        ("/vehicles/0", json!({"maxTravelTime": 9}), "did you mean `max_travel_time`?"),
        ("/vehicles/0", json!({"max_duraton": 9}), "did you mean `max_duration`?"),
        ("/vehicles/0", json!({"max_duration": {"hours": 8}}), "a rule reads this key"),
        ("/vehicles/0", json!({"per_km": 9}), "belongs in a vehicle's `costs`"),
        ("/vehicles/0", json!({"release_time": 9}), "belongs on a job"),
        ("/vehicles/0/costs", json!({"per_hours": 9}), "did you mean `per_hour`?"),
        ("/vehicles/0/breaks/0", json!({"time_window": [1, 2]}), "did you mean `time_windows`?"),
        ("/jobs/0", json!({"speed": 2}), "`speed` belongs on a vehicle"),
        ("/jobs/0", json!({"service_time": 2}), "a request calls this `service`"),
        ("/jobs/0", json!({"time_windows": [[5, 9], [0, 5]]}), "found [0, 5] and [5, 9]"),
        ("/shipments/0", json!({"service": 5}), "on a shipment's `pickup` or `delivery`"),
        ("/shipments/0", json!({"max_ride_time": 5}), "on a shipment's `pickup` or `delivery`"),
        ("/shipments/0/delivery", json!({"amount": [1]}), "belongs on a job or on a shipment"),
        ("/matrices/car", json!({"cost": [[0]]}), "did you mean `costs`?"),
    ] {
        run(&with(request(), pointer, keys)).0.exits(2).says(message);
    }
}

#[test]
fn a_key_that_takes_effect_only_here_gets_a_note() {
    let (ran, reply) = run(&with(street(), "/vehicles/0", json!({"speed": 2})));
    assert!(!ran.says("VROOM would pass over it: `speed`").stderr.contains("warning"));
    assert_eq!(reply["summary"]["duration"], 70);

    let limited = with(street(), "", json!({"max_duration": 100}));
    run(&limited).0.exits(3).says("VROOM would pass over it: `max_duration`");
}

#[test]
fn a_road_that_any_matrix_lacks_is_not_driven() {
    let whole = street()["matrices"]["car"]["durations"].clone();
    for none in [json!(null), json!(u32::MAX)] {
        for key in ["durations", "distances", "costs"] {
            let mut request = with(street(), "/matrices/car", json!({"distances": whole, "costs": whole}));
            request["matrices"]["car"][key] = json!([[0, 30, none], [30, 0, none], [none, none, none]]);
            let (ran, reply) = run(&request);
            ran.exits(3);
            assert_eq!([&reply["summary"]["cost"], &reply["unassigned"][0]["id"]], [60, 2], "{key}");
        }
    }
}

#[test]
fn the_diagonal_counts_between_two_tasks_at_one_place() {
    let mut request = with(street(), "/jobs/1", json!({"location_index": 1}));
    request["matrices"]["car"]["durations"][1][1] = 7.into();
    assert_eq!(run(&request).1["summary"]["cost"], 67);
}

#[test]
fn a_profile_without_a_matrix_has_a_fitting_speed() {
    let speed = |profile: &str, flags: &str| {
        let request = json!({
            "vehicles": [{"id": 1, "profile": profile, "start": [4.0, 51.0]}],
            "jobs": [{"id": 1, "location": [4.0, 51.1]}],
        });
        let summary = &solve(&request, &format!("--iterations 10 {flags}")).1["summary"];
        (3.6 * summary["distance"].as_f64().unwrap() / summary["duration"].as_f64().unwrap()).round()
    };
    assert_eq!(["foot", "pedestrian", "foot-hiking", "walking"].map(|it| speed(it, "")), [5.0; 4]);
    assert_eq!(["bike", "bicycle", "cycling-regular", "Cargo_Bike"].map(|it| speed(it, "")), [15.0; 4]);
    assert_eq!(["car", "driving-hgv", "motorcycle", "motor_bike"].map(|it| speed(it, "")), [40.0; 4]);
    assert_eq!(speed("bike", "--set travel.speed=40"), 40.0);
}

#[test]
fn a_break_in_mid_leg_has_its_share_of_the_distance() {
    let (_, reply) = run(&request());
    assert_eq!(of_steps(&reply, "distance"), json!([0, 1000, 1000, 1000 + 5 * (1000 - 255), 6000, 6000]));
    assert_eq!(of_steps(&reply, "job"), json!([null, 1, 1, null, 1, null]));
}

#[test]
fn a_failure_replaces_a_reply_but_no_input_and_no_other_plan() {
    let scratch = Scratch::new();
    scratch.write("bad.json", with(street(), "/jobs/0", json!({"priority": 101})).to_string());
    for name in ["reply.json", "plan.csv", "first.json"] {
        scratch.write(name, "earlier");
    }
    scratch.run("solve bad.json --format vroom -o reply.json -o plan.csv").exits(2);
    scratch.run("solve bad.json -o new.vroom").exits(2);
    assert_eq!([&scratch.json("reply.json")["code"], &scratch.json("new.vroom")["code"]], [2, 2]);
    scratch.run("solve bad.json --format vroom --initial first.json -o first.json").exits(2);
    scratch.run("solve bad.json --format vroom -o bad.json").exits(2);
    assert_eq!([scratch.read("plan.csv"), scratch.read("first.json")], ["earlier"; 2]);
    assert_eq!(scratch.json("bad.json")["jobs"][0]["priority"], 101);
}

#[test]
fn shifts_that_share_an_id_are_read_back_from_every_format() {
    let shift =
        |open: u32| json!({"id": 4, "start": [4.0, 51.0], "end": [4.0, 51.0], "time_window": [open, open + 900]});
    let job = |id: u32, open: u32| json!({"id": id, "location": [4.0, 51.01], "time_windows": [[open, open + 900]]});
    let request = json!({"vehicles": [shift(0), shift(2000), shift(4000)], "jobs": [job(1, 2000), job(2, 4000)]});
    let scratch = Scratch::new();
    scratch.write("request.json", request.to_string());
    let mut plans = vec!["plan.json", "plan.csv", "plan.xlsx", "plan.sol", "plan.geojson", "plan.vroom"];
    let cost = scratch.run(&format!("solve request.json --iterations 50 -o {}", plans.join(" -o "))).exits(0).cost();

    // VROOM's own reply has nothing but the id.
    let mut reply = scratch.json("plan.vroom");
    for (route, copy) in reply["routes"].as_array_mut().unwrap().iter_mut().zip(2..) {
        assert_eq!(route["vehicle"], 4);
        assert_eq!(route.as_object_mut().unwrap().remove("vehicle_copy"), Some(json!(copy)));
    }
    scratch.write("theirs.json", reply.to_string());
    plans.push("theirs.json");
    for plan in plans {
        assert_eq!(scratch.run(&format!("check request.json {plan}")).exits(0).cost(), cost);
        let again = format!("solve request.json --iterations 5 --initial {plan} --set fixed.\"4#3\"=all");
        assert!(!scratch.run(&again).exits(0).stderr.contains("warning"), "{plan}");
    }
}
