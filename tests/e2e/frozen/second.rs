//! The plugins of the second release. Each shows one of the tables that it added at work.

use std::fs;

use myrmex::{Document, Solver};
use myrmex_tests::samples::routes;
use myrmex_tests::{Ran, Scratch, files_in};
use serde_json::{Value, json};

use super::{frozen, plugin};

/// The only plan has the routes [a b] and [c]. A leg takes a minute for each unit of its length.
const STOPS: &str = "id,x,y,service,pin,before\ndepot,0,0,,,\na,10,0,5,van,b\nb,20,0,5,van,\nc,0,12,5,truck,\n";
const VEHICLES: &str = "id,shift\nvan,00:00-10:00\ntruck,00:00-10:00\n";
const SOLVE: &str = "solve stops.csv --vehicles vehicles.csv --set travel.speed=60 --iterations 200";

/// A folder with the problem, and with one of the plugins in `old`.
fn folder(name: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("stops.csv", STOPS);
    scratch.write("vehicles.csv", VEHICLES);
    scratch.copy(&plugin(2, name), "old");
    scratch
}

fn run(scratch: &Scratch, words: &str) -> Ran {
    scratch.run(&format!("{words} --threads 1 --plugin-dir old --output plan.json"))
}

fn solve(scratch: &Scratch) -> Value {
    assert_eq!(run(scratch, &format!("{SOLVE} --plugin frozen")).exits(0).stderr, "");
    scratch.json("plan.json")
}

/// A published value at each stop of each route.
fn values(plan: &Value, name: &str) -> Vec<f64> {
    let stops = plan["routes"].as_array().unwrap().iter().flat_map(|route| route["stops"].as_array().unwrap());
    stops.map(|stop| (stop[name].as_f64().unwrap() * 1e6).round() / 1e6).collect()
}

#[test]
fn old_time_rules_still_set_the_timetable() {
    assert_eq!(values(&solve(&folder("leg_time")), "start"), [20.0, 45.0, 24.0]);
    assert_eq!(values(&solve(&folder("stop_time")), "start"), [10.0, 32.0, 12.0]);
    let [a, b, c] = values(&solve(&folder("holds")), "start")[..] else { panic!("there are three stops") };
    assert!(b - a == 100.0 && (c - a).abs() >= 5.0, "{a} {b} {c}");
}

#[test]
fn an_old_timekeeper_joins_by_itself_and_follows_the_stock_rules() {
    let scratch = folder("peers");
    let traffic = "traffic.periods = [{ from = 0, to = 1000, speed_factor = 0.25 }]";
    scratch.write("config.toml", format!("[plugins]\nschedule.enabled = false\n{traffic}"));
    run(&scratch, &format!("{SOLVE} --config config.toml")).exits(0);
    assert_eq!(values(&scratch.json("plan.json"), "arrival"), [40.0, 80.0, 48.0]);
}

#[test]
fn an_old_plugin_s_stations_are_visited() {
    let scratch = folder("stations");
    scratch.write("stops.csv", format!("{STOPS}tip,1,1,,,\n"));
    let plan = solve(&scratch);
    let visits = routes(&plan).into_iter().map(|route| route.iter().filter(|&&id| id == "tip").count());
    assert_eq!(Vec::from_iter(visits), [1, 1]);
}

#[test]
fn an_old_plan_publisher_still_sees_the_whole_plan() {
    let plan = solve(&folder("plan_publisher"));
    assert_eq!((values(&plan, "routes"), &plan["costs"]["frozen"]), (vec![2.0; 3], &json!(200.0)));
    assert_eq!(
        (&plan["routes"][1]["cost"], &plan["routes"][1]["events"][0]["name"]),
        (&json!(124.0), &json!("briefing"))
    );
}

#[test]
fn an_old_plugin_still_gets_the_details() {
    let scratch = folder("details");
    let details = |plan: Value| ["east", "north", "minute", "geographic"].map(|name| values(&plan, name)[0]);
    assert_eq!(details(solve(&scratch)), [10.0, 0.0, 1.0, 0.0]);
    let request =
        json!({"vehicles": [{"id": 1, "start": [9, 47], "end": [9, 47]}], "jobs": [{"id": 2, "location": [9.5, 47]}]});
    scratch.write("request.json", request.to_string());
    run(&scratch, "solve request.json --iterations 10 --plugin frozen").exits(0);
    assert_eq!(details(scratch.json("plan.json")), [9.5, 47.0, 60.0, 1.0]);
}

#[test]
fn an_old_plugin_that_reaches_outside_is_kept_from_strangers() -> myrmex::Result<()> {
    for (name, reaches_outside) in [("details", true), ("leg_time", false)] {
        let (scratch, mut solver) = (folder(name), Solver::new(Document::bytes("stops", STOPS)));
        solver.set("plugin_dirs", json!([scratch.path("old")]))?.confine([]);
        assert_eq!(solver.set("plugins.frozen.enabled", true).is_err(), reaches_outside, "{name}");
    }
    Ok(())
}

#[test]
fn an_old_cost_bound_is_still_asked_about_true_detours() {
    let scratch = folder("cost_bound");
    run(&scratch, "solve data/deliveries.vrp --iterations 200 --plugin frozen").exits(0).says("the bound was asked");
    let costs = &scratch.json("plan.json")["costs"];
    assert_eq!(costs["frozen"], costs["travel"]);
}

#[test]
fn an_old_fleet_bound_is_still_asked_and_refuses_no_plan() {
    let scratch = folder("fleet_bound");
    run(&scratch, &format!("{SOLVE} --objective vehicles --plugin frozen")).exits(0).says("the fleet bound was asked");
    assert_eq!(routes(&scratch.json("plan.json")), [vec!["a", "b"], vec!["c"]]);
}

/// The budget is long enough for the search to relax limits. The host warns if the two forms seem to disagree.
#[test]
fn an_old_relaxed_form_is_still_asked_and_its_limit_is_kept() {
    let scratch = folder("relaxed_filter");
    let ran = run(&scratch, "solve data/deliveries.vrp --iterations 30000 --plugin frozen").exits(0);
    assert_eq!(ran.stderr, "the relaxed form was asked\n");
    assert!(routes(&scratch.json("plan.json")).iter().all(|route| route.len() <= 4));
}

/// `Setup::pasts` is compiled into a plugin, so the numbers that it decodes are as frozen as a table.
#[test]
fn an_old_plugin_is_told_the_past_in_the_same_numbers() {
    let scratch = folder("replan");
    files_in(&frozen(2, "runs/replan")).iter().for_each(|file| drop(scratch.copy(file, "")));
    let ran = run(&scratch, "solve problem.csv --config config.toml --plugin frozen").exits(2);
    let expected = fs::read_to_string(frozen(2, "plugins/replan.txt")).unwrap();
    let told = Vec::from_iter(ran.stderr.lines());
    assert_eq!(expected.lines().find(|line| !told.contains(line)), None, "{ran}");
}
