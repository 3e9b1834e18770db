//! The examples in `data/stock`.

use myrmex_tests::{Scratch, data};

const PLUGINS: [&str; 20] = [
    "backhaul",
    "balance",
    "capacity",
    "changeover",
    "charging",
    "docks",
    "incompatible",
    "load-cost",
    "loading-order",
    "no-consecutive",
    "precedence",
    "preference",
    "ride-time",
    "route-length",
    "rules",
    "schedule",
    "skills",
    "stop-count",
    "sync",
    "traffic",
];

#[test]
fn each_example_is_solved_and_its_plugin_changes_the_plan() {
    let scratch = Scratch::new();
    for plugin in PLUGINS {
        let own = |extension| Some(format!("stock/{plugin}.{extension}")).filter(|file| data(file).exists());
        let problem = format!("data/{}", own("vrp").unwrap_or("stock/town.vrp".into()));
        let config = own("toml").map_or(String::new(), |file| format!("--config data/{file}"));
        let solve = format!("solve {problem} {config} --iterations 2000 --threads 1 --output plan.json");
        let check = format!("check {problem} plan.json {config}");

        let solved = scratch.run(&solve).exits(0);
        assert!(!solved.stderr.contains("warning"), "{solved}");
        assert_eq!(scratch.run(&check).exits(0).cost(), solved.cost(), "{plugin}");

        scratch.run(&format!("{solve} --set plugins.{plugin}.enabled=false")).exits(0);
        let heedless = scratch.run(&check);
        if ["balance", "changeover", "load-cost", "preference", "rules"].contains(&plugin) {
            assert!(heedless.exits(0).cost() > solved.cost(), "{plugin}");
        } else if ["docks", "traffic"].contains(&plugin) {
            // These only take time, and it is the timekeeper that finds a route late.
            heedless.exits(3).says("schedule: ");
        } else {
            heedless.exits(3).says(&format!("{plugin}: "));
        }
    }
}

#[test]
fn rules_that_contradict_each_other_are_bad_input() {
    let run =
        |setting| Scratch::new().run(&format!("solve data/stock/town.vrp --iterations 1 --set plugins.{setting}"));
    run("precedence.before=[[2,3],[3,2]]").exits(2).says("plugins.precedence.before").says("cycle");
    run("precedence.together=[[2,99]]").exits(2).says("plugins.precedence.together").says("99");
    run("stop-count.min=4 --set plugins.stop-count.max=3").exits(2).says("plugins.stop-count.min");
}

#[test]
fn alternatives_cannot_be_tied() {
    let (scratch, town) = (Scratch::new(), std::fs::read_to_string(data("stock/town.vrp")).unwrap());
    scratch.write("in.vrp", town.replace("DEPOT_SECTION", "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3\nDEPOT_SECTION"));
    scratch.run("solve in.vrp --set plugins.precedence.together=[[2,3]]").exits(2).says("they are alternatives");
}

#[test]
fn a_stop_out_of_reach_is_left_out_with_the_reason() {
    let scratch = Scratch::new();
    scratch
        .run("solve data/stock/town.vrp --iterations 500 --set plugins.route-length.max=109 --output plan.json")
        .exits(3);
    let plan = scratch.json("plan.json");
    let left_out = plan["left_out"].as_array().unwrap().iter().find(|stop| stop["id"] == "7").unwrap();
    assert_eq!((&left_out["plugin"], &left_out["impossible"]), (&"route-length".into(), &true.into()));
    assert_eq!(left_out["reason"], "length 110 is over the longest allowed, 109");
}
