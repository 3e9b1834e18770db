//! A problem or a plan that is wrong, too large or damaged is refused with its line and the cause.

use std::fs::File;

use crate::error::Error;
use crate::formats::{Document, Input, Purpose, limits, read_plan};
use myrmex_tests::Scratch;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::samples::{CROSS, Legs, PAIR, SOLOMON, cross_with, read, try_read};

const MATRIX: &str =
    "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1\n2 3\n";

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, expected: &str) {
    match try_read(content) {
        Err(Error::Input(message)) => assert!(message.contains(expected), "expected {expected:?} in {message:?}"),
        other => panic!("expected {expected:?}, found {:?}", other.map(|input| input.warnings)),
    }
}

#[test]
fn a_wrong_line_is_named_with_its_cause() {
    for (clean, right, wrong, expected) in [
        (CROSS, "3 20 0", "3 NaN 0", ":9: NODE_COORD_SECTION: expected a number, found `NaN`"),
        (CROSS, "3 20 0", "3 inf 0", ":9: NODE_COORD_SECTION: expected a number"),
        (CROSS, "3 20 0", "3 1e300 0", ":9: NODE_COORD_SECTION: `1e300` is over the limit"),
        (CROSS, "3 20 0", "3 1e13 0", ":9: the node is over the limit"),
        (CROSS, "3 20 0", "3 20,5 0", ":9: NODE_COORD_SECTION: expected a number with a decimal point"),
        (CROSS, "3 20 0", "3 20", ":9: NODE_COORD_SECTION: expected two or three coordinates"),
        (CROSS, "3 20 0", "2 20 0", ":9: NODE_COORD_SECTION: node 2 is given twice, first on line 8"),
        (CROSS, "3 20 0", "6 20 0", ":9: NODE_COORD_SECTION: expected a node from 1 to 5"),
        (CROSS, "3 5\n", "", ":12: DEMAND_SECTION: DIMENSION is 5, but it has 4 rows, and none for node 3"),
        (CROSS, "3 5\n", "3 -5\n", ":15: DEMAND_SECTION: expected a number that is not negative"),
        (CROSS, "3 5\n", "3 5 1\n", ":15: DEMAND_SECTION: expected as many numbers as the rows before"),
        (CROSS, "1\n-1", "9\n-1", ":19: DEPOT_SECTION: expected a node from 1 to 5"),
        (CROSS, ": 10", ": ten", ":4: CAPACITY: expected a number"),
        (CROSS, ": 10", ": 10\nCAPACITY : 12", ":5: CAPACITY: it is given twice"),
        (CROSS, ": 10", ": 10\nVEHICLES : 0", ":5: VEHICLES: expected a whole number of at least 1"),
        (CROSS, "EUC_2D", "EUC2D", ":5: EDGE_WEIGHT_TYPE: `EUC2D` is not supported; did you mean `EUC_2D`?"),
        (CROSS, "EUC_2D", "EUC_3D", ":7: NODE_COORD_SECTION: expected 3 coordinates"),
        (CROSS, "DIMENSION", "DIMENSON", ":3: DIMENSON: did you mean `DIMENSION`?"),
        (CROSS, "DEMAND_SECTION", "DEMAND_SECTON", ":12: expected `KEY : value` or a section"),
        (CROSS, "CVRP", "SOP", ":2: TYPE: SOP: an order of stops in the matrix is not supported"),
        (CROSS, "DEMAND_", "DRAFT_LIMIT_", ":12: DRAFT_LIMIT_SECTION: a limit on draft is not supported"),
        (MATRIX, "2 3", "2", ":4: EDGE_WEIGHT_SECTION: expected 3 weights"),
        (MATRIX, "2 3", "2 -3", ":6: EDGE_WEIGHT_SECTION: expected a weight that is not negative"),
        (SOLOMON, "40 90", "90 40", ":12: time window: expected a time window that opens before it closes"),
        (SOLOMON, "0 0 0 0", "O 0 0 0", ":9: expected a node's number"),
        (SOLOMON, "40 90 5", "40 90", ":12: expected a node's number and 6 more columns"),
        (SOLOMON, "\n3 0 10", "\n2 0 10", ":12: node 2 is given twice"),
        (SOLOMON, "DEMAND READY TIME", "READY TIME DEMAND", ":8: expected the heading DEMAND"),
        (PAIR, "5 0 1", "5 0 7", ":3: node 1 is paired with node 2, which is not paired with it"),
    ] {
        assert_refused(clean.replacen(right, wrong, 1), expected);
    }
    assert_refused(CROSS.split("DEMAND").next().unwrap(), "TYPE is CVRP, but DEMAND_SECTION is missing");
    assert_refused(CROSS.replace("CAPACITY", "CAPACTY"), "TYPE is CVRP, but CAPACITY is missing");
    assert_refused(" \n\n", "the file is empty");
    assert_refused(b"\x7fELF\x02\x01\x01\0\0\0\0\0", "binary data");
}

#[test]
fn a_key_one_letter_from_a_known_one_gets_a_warning() {
    let warnings = try_read(cross_with("VEHICLE : 2")).unwrap().warnings;
    assert!(warnings[0].ends_with(":18: VEHICLE: did you mean `VEHICLES`?"), "{warnings:?}");
}

#[test]
fn input_past_a_limit_is_refused() {
    assert_refused(CROSS.replace(": 5", ": 4000000000"), "DIMENSION: 4000000000 is over the limit");
    assert_refused(MATRIX.replace(": 3", ": 10001"), "over a matrix's limit");
    assert_refused(cross_with(&format!("COMMENT : {}", "x".repeat(limits::LINE_BYTES))), ":18: the line is over");
    assert_refused(
        cross_with(&(0..2000).map(|key| format!("KEY{key} : 1\n")).collect::<String>()),
        "keys and sections",
    );

    let scratch = Scratch::new();
    File::create(scratch.path("huge.vrp")).unwrap().set_len(limits::FILE_BYTES + 1).unwrap();
    scratch.run("solve huge.vrp").exits(2).says("over the limit of 500 MB");
    scratch.write("in.vrp", CROSS);
    scratch.write("deep.json", format!("{{\"routes\": [{{\"vehicle\": {}", "[".repeat(100_000)));
    scratch.run("check in.vrp deep.json").exits(2).says("deep.json:1:");
    scratch.run("solve data/day/stops.csv --vehicles deep.json").exits(2).says("a table of vehicles, found JSON");
    scratch.write("deep.toml", format!("time = {}", "[".repeat(100_000)));
    scratch.run("solve in.vrp --config deep.toml").exits(2).says("deep.toml:1:");
}

/// Swaps, drops, repeats or overwrites a few of a file's words, and sometimes cuts it short.
fn damaged(clean: &str, random: &mut impl Rng) -> Vec<u8> {
    const ODD: [&str; 14] = [
        "0 ",
        "-1 ",
        "1 ",
        "2\n",
        "1e15 ",
        "99999999999999999999 ",
        "0.5 ",
        "nan ",
        "inf ",
        "é ",
        ": ",
        "\n",
        "EOF\n",
        "#",
    ];
    let mut words: Vec<&str> = clean.split_inclusive([' ', '\n']).collect();
    for _ in 0..random.random_range(1..4) {
        let (at, other) = (random.random_range(0..words.len()), random.random_range(0..words.len()));
        match random.random_range(0..5) {
            0 => words.swap(at, other),
            1 => words[at] = "",
            2 => words.insert(at, words[other]),
            _ => words[at] = ODD.choose(random).unwrap(),
        }
    }
    let mut bytes = words.concat().into_bytes();
    bytes.truncate(random.random_range(0..=8 * bytes.len()));
    bytes
}

const MUTATIONS: usize = 5000;

#[test]
fn a_damaged_problem_is_refused_or_is_sound() {
    let fleet = "VEHICLES : 2\nSCALE : 100\nVEHICLES_DEPOT_SECTION\n1 1\n2 1\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2\n\
        MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 4 5\nBACKHAUL_SECTION\n2 3 4 -1\nFIXED_EDGES_SECTION\n2 3\n-1";
    let samples = [&cross_with(fleet), CROSS, MATRIX, SOLOMON, PAIR];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut accepted = 0;
    for clean in samples.iter().cycle().take(MUTATIONS) {
        let bytes = damaged(clean, &mut random);
        let Ok(Input { problem, .. }) = try_read(&bytes) else { continue };
        accepted += 1;
        let stops = || problem.jobs.iter().flat_map(|job| &job.stops);
        assert_eq!(stops().count() + problem.depots(), problem.stops.len(), "{}", bytes.escape_ascii());
        for vehicle in &problem.vehicles {
            assert!(problem.is_depot(vehicle.start));
            let metric = &problem.profiles[vehicle.profile].cost;
            assert!(stops().all(|&stop| (0.0..f64::MAX).contains(&problem.measure(metric, vehicle.start, stop))));
        }
    }
    assert!(accepted > 0);
}

#[test]
fn a_damaged_plan_is_refused_or_names_what_exists() {
    let samples = [
        "Route #1: 1 2\nRoute #2: 4 3\nCost 100\n",
        "route ,vehicle ,type ,id\n1 ,1 ,start ,1\n1 ,1 ,stop ,2\n2 ,2 ,stop ,\"3\"\n, , left out ,4\n",
        "COMMENT : Vehicles = 2 1\nTOUR_SECTION\n1 2 3 -1\n1 5 4 -1\nEOF\n",
        r#"{ "version": 1 , "routes": [ { "vehicle": "1" , "stops": [ { "id": "2" } , { "id": 3 } ] } ] }"#,
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let problem = read(cross_with("VEHICLES : 2"));
    let mut accepted = 0;
    for clean in samples.iter().cycle().take(MUTATIONS) {
        let purpose = *[Purpose::Check, Purpose::Start].choose(&mut random).unwrap();
        let Ok(input) = read_plan(&Document::bytes("in", damaged(clean, &mut random)), &problem, purpose) else {
            continue;
        };
        accepted += 1;
        for route in input.plan.routes {
            assert!(route.vehicle.index() < 2 && route.stops.iter().all(|stop| stop.index() < 5));
        }
    }
    assert!(accepted > 0);
}
