//! `acs`, `macs` and the factors.

use std::fs;

use myrmex_tests::{Scratch, data};

/// From the depot 2 is nearest. From 2, stop 3 is nearest, 4 saves most, and 5 is heaviest. 5 prefers to be first.
const CHOICES: &str = "TYPE: CVRP\nDIMENSION: 5\nCAPACITY: 100\nEDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION\n1 0 0\n2 50 0\n3 45 30\n4 90 0\n5 30 -50\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\n5 50
PREFERENCE_SECTION\n1 0\n2 1\n3 1\n4 1\n5 10\nDEPOT_SECTION\n1\n-1\n";

#[test]
fn each_factor_turns_a_greedy_ant_its_own_way() {
    let scratch = Scratch::new();
    scratch.write("in.vrp", CHOICES);
    let route = |flags: &str| {
        scratch.run(&format!("solve in.vrp --colony acs --iterations 0 --output out.json {flags}")).exits(0);
        let plan = scratch.json("out.json");
        plan["routes"][0]["stops"]
            .as_array()
            .unwrap()
            .iter()
            .map(|stop| stop["id"].as_str().unwrap())
            .collect::<String>()
    };
    let plain = "--set plugins.preference.enabled=false";
    assert!(route(plain).starts_with("23"));
    assert!(route(&format!("{plain} --set plugins.savings.exponent=5")).starts_with("24"));
    assert!(route(&format!("{plain} --plugin utilization")).starts_with('5'));
    assert!(route("").starts_with('5'));
}

#[test]
fn a_seed_repeats_in_both_colonies() {
    let scratch = Scratch::new();
    for (colony, threads) in [("acs", 1), ("acs", 2), ("macs", 1), ("macs", 2)] {
        let plan = || {
            scratch
                .run(&format!(
                    "solve data/appointments.txt --colony {colony} --iterations 5 --threads {threads} --output out.sol"
                ))
                .exits(0);
            scratch.read("out.sol")
        };
        assert_eq!(plan(), plan());
    }
}

#[test]
fn every_colony_obeys_validators_and_least_stops() {
    let scratch = Scratch::new();
    for colony in ["acs", "acs --set acs.local_search=false", "acs --set acs.on_refusal=return", "macs"] {
        for stack in
            ["--plugin no-consecutive", "--set plugins.stop-count.min=4", "--plugin savings --plugin utilization"]
        {
            scratch
                .run(&format!("solve data/stock/town.vrp --iterations 20 --colony {colony} {stack} --output out.sol"))
                .exits(0);
            scratch.run(&format!("check data/stock/town.vrp out.sol {stack}")).exits(0);
        }
    }
}

#[test]
fn no_distance_and_huge_powers_do_not_break_the_draw() {
    let scratch = Scratch::new();
    scratch.write(
        "in.tsp",
        "TYPE: TSP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 0\n3 9 0\n4 9 0\n5 9 0\n",
    );
    let flags = "--set acs.alpha=5000 --set acs.beta=5000 --set acs.q0=0 --set acs.local_search=false";
    assert_eq!(scratch.run(&format!("solve in.tsp --colony acs --iterations 5 {flags}")).exits(0).cost(), 18.0);
}

#[test]
fn a_colony_says_what_it_cannot_handle() {
    let scratch = Scratch::new();
    scratch
        .run("solve data/day/stops.csv --vehicles data/day/vehicles.csv --colony macs")
        .exits(2)
        .says("cannot handle");
    scratch.run("solve data/stock/town.vrp --colony acs --set acs.q0=2").exits(2).says("acs.q0");
}

#[test]
fn every_config_of_the_thesis_runs() {
    let configs = fs::read_dir(data("thesis")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let ran = configs.filter(|name| name.ends_with(".toml")).map(|name| {
        Scratch::new()
            .run(&format!("solve data/stock/town.vrp --config data/thesis/{name} --iterations 2"))
            .says("verdict")
    });
    assert_eq!(ran.count(), 7);
}
