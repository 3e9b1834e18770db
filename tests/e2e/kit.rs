//! Making, testing and installing a plugin.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};

use myrmex_tests::{Ran, Scratch, cargo, fixture, library, outside_build, plugin};

#[test]
fn a_new_crate_of_each_role_builds_alone_passes_its_tests_and_solves() {
    let scratch = Scratch::new();
    for role in ["validator", "filter", "factor", "colony", "leg-time", "stop-time"] {
        let name = format!("my-{role}");
        // The others share the first one's copy of the API, which is then compiled once.
        let api = if role == "validator" { "" } else { "--api my-validator/api" };
        scratch.run(&format!("plugin new {name} --role {role} {api}")).exits(0);
        for step in ["build", "test"] {
            let ran = cargo(&scratch.path(&name), &format!("{step} --lib")).exits(0);
            assert!(!ran.stderr.contains("warning"), "{ran}");
        }
        let library = library(&name);
        scratch.copy(&outside_build().join(&library), "plugins");
        scratch.run(&format!("plugin test plugins/{library}")).exits(0).says("no fault found");

        let most = format!("--set plugins.{name}.most=2");
        let flags = match role {
            "factor" | "leg-time" | "stop-time" => format!("--plugin {name}"),
            "colony" => format!("--colony {name} {most}"),
            _ => most,
        };
        scratch
            .run(&format!("solve data/deliveries.vrp --iterations 200 --plugin-dir plugins --output out.json {flags}"));
        let plan = scratch.json("out.json");
        let longest =
            plan["routes"].as_array().unwrap().iter().map(|route| route["stops"].as_array().unwrap().len()).max();
        assert_eq!(longest == Some(2), ["validator", "filter", "colony"].contains(&role), "{role}");
    }
    scratch.run("plugin new my-filter").exits(2).says("not an empty folder");
    scratch.run("plugin new 9lives").exits(2).says("a letter");
}

#[test]
fn plugin_test_finds_each_fault_on_a_smallest_route() {
    let scratch = Scratch::new();
    let test = |fault: &str| {
        Ran::of(scratch.command(&format!("plugin test --set plugins.faulty.fault={fault}")).arg(fixture("faulty")))
    };
    test("none").exits(0).says("a call").says("inconclusive: the plugin never refused a route");
    test("no-fault-in-pairs").exits(0).says("no fault found");
    test("needs-whole-jobs").exits(1).says("while its job is being inserted").says("not on board");
    test("reads-values").exits(1).says("no fold or summary can read");
    let panicked = test("panic").says("faulty.rs").to_string();
    assert_eq!(panicked.matches("no luck").count(), 1, "{panicked}");
    test("vary").exits(1).says("varies");
    test("high-bound").exits(1).says("it costs 0").says("its lower bound is 1");
    test("nan-bound").exits(1).says("NaN").says("cost bound");
    test("nan-cost").exits(1).says("NaN");
    for (fault, words) in [("disagree", "disagrees"), ("panic", "no luck")] {
        let out = test(fault).exits(1).says(words).stdout;
        assert_eq!(out.split(['[', ']']).nth(1).unwrap().split(' ').count(), 3, "{out}");
    }
    Ran::of(scratch.command("plugin test --problem data/appointments.txt").arg(plugin("schedule"))).exits(0);
}

#[test]
fn install_and_remove_manage_the_user_s_folder() {
    let scratch = Scratch::new();
    let file = format!("{DLL_PREFIX}whole-capacity{DLL_SUFFIX}");
    for _ in 0..2 {
        Ran::of(scratch.command("plugin install").arg(fixture("whole_capacity"))).exits(0).says(&file);
    }
    let solve = "solve data/stock/town.vrp --iterations 3000";
    let whole = scratch.run(&format!("{solve} --plugin whole-capacity --set plugins.capacity.enabled=false")).exits(0);
    assert_eq!((whole.cost(), whole.stderr.as_str()), (scratch.run(solve).cost(), ""));
    Ran::of(scratch.command("plugin install").arg(fixture("foreign"))).exits(2).says("not a Myrmex plugin");
    scratch.run("plugin remove whole-capacty").exits(2).says("did you mean `whole-capacity`");
    scratch.run("plugin remove whole-capacity").exits(0);
    scratch.run("plugin info whole-capacity").exits(2);
}

#[test]
fn a_ferry_from_a_library_of_its_own_sets_the_timetable() {
    let scratch = Scratch::new();
    scratch.copy(&fixture("ferry"), "plugins");
    scratch.write("stops.csv", "id,x,y,shore,service,earliest\ndepot,0,0,west,,\nfarm,10,0,east,20,09:30\n");
    scratch.write("vans.csv", "id,shift,cost_per_hour\nvan,07:10-18:00,60\n");
    scratch.run("solve stops.csv --vehicles vans.csv --plugin-dir plugins --iterations 10 --output out.json").exits(0);
    // It takes the ferry at 09:00, waits for the farm to open, and comes back on the ferry at 10:00.
    let route = &scratch.json("out.json")["routes"][0];
    let times = [&route["start"]["departure"], &route["stops"][0]["arrival"], &route["end"]["arrival"], &route["cost"]];
    assert_eq!(times.map(|time| time.as_f64().unwrap().round()), [540.0, 555.0, 615.0, 75.0]);
}
