//! `myrmex vroom -c`. `tests/vroom/plan_mode.py` compares it with VROOM on random routes.

use myrmex_tests::{Ran, binary, python, root};
use serde_json::{Value, json};

use crate::vroom::{of_steps, request};
use crate::vroom_command::run;

fn with_steps(steps: Value) -> Value {
    let mut request = request();
    request["vehicles"][0]["steps"] = steps;
    request
}

fn causes(violations: &Value) -> Vec<&str> {
    violations.as_array().unwrap().iter().map(|violation| violation["cause"].as_str().unwrap()).collect()
}

#[test]
fn the_steps_of_a_reply_break_no_rule_and_cost_the_same() {
    let (_, solved) = run(&request(), "");
    let (ran, timed) = run(&with_steps(solved["routes"][0]["steps"].clone()), "-c");
    assert_eq!((ran.exits(0).stderr.as_str(), &timed["summary"]), ("", &solved["summary"]));
}

#[test]
fn forced_times_hold_and_windows_give_way() {
    let steps = json!([
        {"type": "start", "service_at": 50},
        {"type": "job", "id": 1},
        {"type": "break", "id": 5, "service_before": 900},
        {"type": "end", "service_after": 2000},
    ]);
    let (_, reply) = run(&with_steps(steps), "--choose-eta");
    assert_eq!(of_steps(&reply, "arrival"), json!([50, 250, 300, 950]));
    assert_eq!(of_steps(&reply, "waiting_time"), json!([0, 0, 600, 1050]));
    let (early, late) = (json!({"cause": "lead_time", "duration": 100}), json!({"cause": "delay", "duration": 50}));
    assert_eq!(of_steps(&reply, "violations"), json!([[], [late], [early], []]));
    assert_eq!(reply["summary"]["violations"], json!([early, late]));
    assert_eq!(reply["summary"]["unassigned"], 2);
}

#[test]
fn every_broken_rule_is_reported_where_it_breaks() {
    let mut request = with_steps(json!(["delivery", "pickup", "job"].map(|kind| json!({"type": kind, "id": 1}))));
    let limits = json!({"capacity": [1], "skills": [], "max_tasks": 2, "max_travel_time": 1800, "max_distance": 9000});
    request["vehicles"][0].as_object_mut().unwrap().extend(limits.as_object().unwrap().clone());
    let (_, reply) = run(&request, "-c");
    let violations = of_steps(&reply, "violations");
    let found: Vec<_> = violations.as_array().unwrap().iter().map(|it| causes(it).join(" ")).collect();
    let expected = [
        "load",
        "skills precedence",
        "load skills precedence max_travel_time max_distance",
        "delay max_tasks max_travel_time max_distance",
        "max_travel_time max_distance",
    ];
    assert_eq!(found, expected);
    assert!(causes(&reply["routes"][0]["violations"]).contains(&"missing_break"));

    request["vehicles"][0]["breaks"][0]["max_load"] = json!([1]);
    request["vehicles"][0]["steps"] = json!([{"type": "break", "id": 5}, {"type": "job", "id": 1}]);
    assert!(causes(&of_steps(&run(&request, "-c").1, "violations")[1]).contains(&"max_load"));
}

#[test]
fn impossible_steps_are_refused() {
    let job = json!({"type": "job", "id": 1});
    for (steps, message) in [
        (json!([{"type": "job", "id": 1, "service_before": 199}]), "Infeasible route for vehicle 9."),
        (json!([{"type": "job", "id": 1, "service_after": 900, "service_before": 800}]), "Infeasible route"),
        (json!([{"type": "job", "id": 1, "service_at": -1}]), "`vehicles[0].steps[0].service_at`"),
        (json!([job, job]), "an earlier step has this job"),
        (json!([job, {"type": "start"}]), "must be the first step"),
        (json!([{"type": "end"}, job]), "must be the last step"),
        (json!([{"type": "break", "id": 6}]), "one of this vehicle's breaks"),
    ] {
        run(&with_steps(steps), "-c").0.exits(2).says(message);
    }
}

#[test]
#[ignore = "needs pyvroom"]
fn vrooms_plan_mode_gives_the_same_replies() {
    Ran::of(python().arg(root().join("tests/vroom/plan_mode.py")).arg(binary())).exits(0);
}
