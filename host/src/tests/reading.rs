//! TSPLIB, VRPLIB, LKH and Solomon files are read as their formats define them.

use crate::problem::{Scope, Vehicle};
use myrmex_tests::Scratch;

use super::samples::{CROSS, PAIR, SOLOMON, cross_with, distance, numbers, read, routes, stop, try_read};

fn two_nodes(kind: &str, first: &str, second: &str) -> f64 {
    let file =
        format!("TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {first}\n2 {second}\n");
    distance(&read(file), "1", "2")
}

#[test]
fn each_distance_type_measures_as_tsplib_defines() {
    for (kind, point, expected) in [
        ("EUC_2D", "2.5 0", 3.0),
        ("EUC_3D", "2 3 6.2", 7.0),
        ("MAN_2D", "3.2 -4", 7.0),
        ("MAN_3D", "1 2 3.5", 7.0),
        ("MAX_2D", "3 -4.4", 4.0),
        ("MAX_3D", "1 2 8.5", 9.0),
        ("CEIL_2D", "1 1", 2.0),
        ("FLOOR_2D", "2 2", 2.0),
        ("EXACT_2D", "1.5 2", 2.5),
        ("ATT", "10 0", 4.0),
        ("FLOOR_2D\nSCALE: 10", "2 2", 2.8),
        ("EUC_2D\nSCALE: 4", "2 2", 2.75),
    ] {
        assert_eq!(two_nodes(kind, if kind.contains("3D") { "0 0 0" } else { "0 0" }, point), expected, "{kind}");
    }
    // A degree and a half of TSPLIB's equator is 166.99 km, on either side of zero.
    assert_eq!(two_nodes("GEO", "0 0", "0 1.30"), 167.0);
    assert_eq!(two_nodes("GEO", "0 0", "0 -1.30"), 167.0);
}

#[test]
fn all_nine_layouts_give_the_same_matrix() {
    for (layout, weights) in [
        ("FULL_MATRIX", "0 12 13 14 12 0 23 24 13 23 0 34 14 24 34 0"),
        ("UPPER_ROW", "12 13 14 23 24 34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
    ] {
        let wrapped = weights.replacen(' ', "\n", 3);
        let keys = format!("DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}");
        let problem = read(format!("{keys}\nEDGE_WEIGHT_SECTION\n{wrapped}\n"));
        for (a, b) in [("1", "2"), ("1", "3"), ("1", "4"), ("2", "3"), ("2", "4"), ("3", "4")] {
            let expected: f64 = format!("{a}{b}").parse().unwrap();
            assert_eq!([distance(&problem, a, b), distance(&problem, b, a)], [expected; 2], "{layout}");
        }
    }
}

#[test]
fn a_file_as_people_save_or_type_it_has_the_clean_file_s_cost() {
    let scratch = Scratch::new();
    scratch.write("plan.sol", "Route #1: 1 2\nRoute #2: 4 3\n");
    for clean in [CROSS, SOLOMON] {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{clean}");
        for (what, content) in [
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("unmarked UTF-16", utf16(clean, u16::to_le_bytes)),
            ("marked UTF-8", marked.clone().into()),
            ("a Windows-1252 title", [b"Tourn\xe9e du lundi\n", clean.as_bytes()].concat()),
            ("CRLF", clean.replace('\n', "\r\n").into()),
            ("CR", clean.replace('\n', "\r").into()),
            ("tabs and empty lines", clean.replace(' ', "\t").replace('\n', " \n\n").into()),
            ("lower case", clean.to_lowercase().into()),
            ("colons moved", clean.replace(" : ", " ").replace("_SECTION", "_SECTION:").into()),
            ("rows out of order", clean.replace("2 4\n3 5\n", "3 5\n2 4\n").into()),
            ("comments, no end", clean.replace("\n2 ", "\n# checked\n2 ").replace("EOF\n", "").trim().into()),
        ] {
            scratch.write("in", content);
            let ran = scratch.run("check in plan.sol").exits(0);
            assert_eq!((ran.cost(), ran.stderr.as_str()), (100.0, ""), "{what}");
        }
    }
}

#[test]
fn unknown_keys_sections_and_columns_become_attributes() {
    let problem = read(cross_with("DEPOT_DOORS : 2\nCOLOUR_SECTION\n1\n2 dark red\n3 7\n4\n5"));
    let colour = problem.attribute(Scope::Stop, "colour").unwrap();
    assert_eq!(colour.text(stop(&problem, "2").index()), "dark red");
    assert_eq!(numbers(&problem, "colour", "3"), [7.0]);
    assert!(!colour.binding && problem.attribute(Scope::Stop, "demand").unwrap().binding);
    assert_eq!(problem.attribute(Scope::Problem, "depot_doors").unwrap().numbers(0), [2.0]);

    let wider = SOLOMON.replace("SERVICE TIME", "SERVICE TIME  COLD BOXES").replace(" 5\n", " 5 8\n");
    assert_eq!(numbers(&read(wider.replace("200 0\n", "200 0 0\n")), "cold_boxes", "4"), [8.0]);
}

#[test]
fn vehicles_are_as_many_as_the_file_says() {
    let counts = |content: &str| read(content).vehicles.iter().map(|vehicle| vehicle.count).collect::<Vec<_>>();
    assert_eq!(counts(CROSS), [Vehicle::UNLIMITED]);
    assert_eq!(counts(&cross_with("VEHICLES : 3")), [1, 1, 1]);
    assert_eq!(counts(&cross_with("VEHICLES : 50000000")), [50_000_000]);
    assert_eq!(counts(&CROSS.replace("CVRP", "TSP")), [1]);
}

#[test]
fn vehicle_sections_give_depots_reloads_and_costs() {
    let sections = "VEHICLES : 2\nVEHICLES_FIXED_COST : 7\nVEHICLES_DEPOT_SECTION\n1 1\n2 5\n\
        VEHICLES_RELOAD_DEPOT_SECTION\n2 1 5\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 2\n2 3";
    let input = try_read(cross_with(sections).replace("1\n-1", "1\n5\n-1")).unwrap();
    let (problem, second) = (&input.problem, &input.problem.vehicles[1]);
    assert_eq!((second.start, second.end), (stop(problem, "5"), stop(problem, "5")));
    assert_eq!((second.fixed_cost, second.rate, second.reloads.len()), (7.0, 3.0, 2));
    assert!(problem.vehicles[0].reloads.is_empty() && numbers(problem, "demand", "5").is_empty());
    assert!(input.warnings[0].contains("a depot's demand is ignored"));
}

#[test]
fn prizes_and_groups_make_jobs_optional() {
    let problem = read(cross_with("PRIZE_SECTION\n1 0\n2 0\n3 9\n4 0\n5 0\nMUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 4 5"));
    let job = |id| problem.jobs.iter().find(|job| job.stops[0] == stop(&problem, id)).map(|job| (job.prize, job.group));
    assert_eq!(
        ["2", "3", "4", "5"].map(job),
        [(None, None), (Some(9.0), None), (None, Some(0)), (None, Some(0))].map(Some)
    );
}

#[test]
fn a_pair_is_one_job_with_its_pickup_first() {
    let lkh = "TYPE: PDPTW\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXACT_2D\nNODE_COORD_SECTION\n1 0 0\n2 10 0\n3 20 0\n\
        PICKUP_AND_DELIVERY_SECTION\n1 0 0 200 0 0 0\n2 -4 0 100 5 3 0\n3 4 0 100 5 0 2\n";
    for (content, pickup, delivery) in [(PAIR, "2", "1"), (lkh, "3", "2")] {
        let problem = read(content);
        assert_eq!(problem.jobs[0].stops[..], [stop(&problem, pickup), stop(&problem, delivery)]);
        assert_eq!(numbers(&problem, "load_change", delivery), [-4.0]);
    }
    let amounts = read(lkh.replace("PDPTW", "VRPSPD"));
    assert_eq!([numbers(&amounts, "pickup", "2"), numbers(&amounts, "demand", "3")], [[3.0], [2.0]]);
}

#[test]
fn lkh_s_list_of_backhauls_turns_their_demands_into_pickups() {
    let problem = read(cross_with("BACKHAUL_SECTION\n3 -1").replace("CVRP", "VRPB"));
    assert_eq!([numbers(&problem, "pickup", "3"), numbers(&problem, "demand", "3")], [[5.0], [0.0]]);
    assert_eq!([numbers(&problem, "pickup", "2"), numbers(&problem, "demand", "2")], [[0.0], [4.0]]);
    assert!(problem.attribute(Scope::Problem, "backhauls_last").is_some());
}

#[test]
fn open_routes_do_not_pay_for_the_way_home() {
    let scratch = Scratch::new();
    scratch.write("in.vrp", CROSS.replace("CVRP", "OVRP"));
    assert_eq!(scratch.run("solve in.vrp --iterations 300").exits(0).cost(), 50.0);
}

#[test]
fn rounding_is_the_format_s_own_unless_a_flag_says_otherwise() {
    let scratch = Scratch::new();
    scratch.write("plan.sol", "Route #1: 1 2\nRoute #2: 4 3\n");
    scratch.write("in.vrp", CROSS.replace("20 0", "20.37 0"));
    scratch.write("in.txt", SOLOMON.replace("2 20 0", "2 20.37 0"));
    for (words, cost) in [("in.vrp", 100.0), ("in.txt", 100.74), ("in.vrp --rounding dimacs", 100.6)] {
        assert_eq!(scratch.run(&format!("check {words} plan.sol")).exits(0).cost(), cost, "{words}");
    }
}

#[test]
fn a_tour_uses_its_fixed_edges() {
    let scratch = Scratch::new();
    scratch.run("solve data/cities.tsp --iterations 2000 --output free.sol").exits(0);
    scratch.run("check data/bridges.tsp free.sol").exits(3).says("fixed-edges");
    scratch.run("solve data/bridges.tsp --iterations 2000 --output plan.json").exits(0);
    let round = format!(" 1 {} 1 ", routes(&scratch.json("plan.json"))[0].join(" "));
    for (a, b) in [(1, 7), (3, 12), (12, 20)] {
        assert!(round.contains(&format!(" {a} {b} ")) || round.contains(&format!(" {b} {a} ")), "{round}");
    }
}

#[test]
fn a_route_of_pickups_alone_is_allowed_only_with_time_windows() {
    let scratch = Scratch::new();
    scratch.write("plan.sol", "Route #1: 1\nRoute #2: 2\nRoute #3: 3 4\n");
    for (kind, code) in [("VRPB", 3), ("VRPBTW", 0)] {
        scratch.write("in.vrp", cross_with("BACKHAUL_SECTION\n3 -1").replace("CVRP", kind));
        scratch.run("check in.vrp plan.sol").exits(code);
    }
}
