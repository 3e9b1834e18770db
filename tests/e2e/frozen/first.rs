//! The plugins of the first release.

use myrmex_tests::Scratch;
use myrmex_tests::samples::routes;
use serde_json::Value;

use super::plugin;

/// The plan for an example, with one of the plugins or with none.
fn solve(role: Option<&str>, flags: &str) -> Value {
    let scratch = Scratch::new();
    let chosen =
        role.map(|role| scratch.copy(&plugin(1, role), "old")).map_or("", |_| "--plugin-dir old --plugin frozen");
    let ran = scratch.run(&format!("solve data/deliveries.vrp --threads 1 -o plan.json {chosen} {flags}")).exits(0);
    assert_eq!(ran.stderr, "");
    scratch.json("plan.json")
}

#[test]
fn old_rules_still_hold() {
    let flags = "--iterations 500";
    let plan = solve(Some("filter"), flags);
    let loads = plan["routes"].as_array().unwrap().iter().map(|route| route["start"]["load"].as_f64().unwrap());
    assert_eq!(loads.fold(0.0, f64::max), 30.0);
    assert_eq!(routes(&solve(Some("validator"), flags)).iter().map(Vec::len).max(), Some(3));
    let plan = solve(Some("plan_validator"), flags);
    assert_eq!(plan["costs"]["frozen"], 1000.0 * routes(&plan).len() as f64);
}

#[test]
fn old_factors_and_hints_still_steer_the_ants() {
    for (role, flags) in [("factor", "--colony acs --iterations 1"), ("hints", "--iterations 100")] {
        assert_ne!(solve(Some(role), flags)["cost"], solve(None, flags)["cost"], "{role}");
    }
}

#[test]
fn an_old_publisher_and_an_old_colony_still_run() {
    let route = &solve(Some("publisher"), "--iterations 10")["routes"][0];
    assert_eq!((&route["stops"][1]["rank"], &route["events"][0]["name"]), (&2.0.into(), &"pause".into()));
    assert_eq!(routes(&solve(Some("colony"), "--colony frozen")).len(), 60);
}
