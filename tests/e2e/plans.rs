//! Plans are written, read back, checked, and searched on from.

use myrmex_tests::Scratch;

use myrmex_tests::samples::{CROSS, cross_with, routes, with_cross};

const READABLE: [&str; 4] = ["sol", "json", "tour", "csv"];

#[test]
fn check_accepts_each_example_s_plan_in_each_format_at_the_same_cost() {
    let scratch = Scratch::new();
    let fleet = "VEHICLES : 3\nVEHICLES_FIXED_COST_SECTION\n1 900\n2 20\n3 10";
    scratch.write("mixed.vrp", cross_with(fleet));
    let outputs = READABLE.map(|format| format!("--output plan.{format}")).join(" ");
    for problem in ["data/cities.tsp", "data/deliveries.vrp", "data/appointments.txt", "mixed.vrp"] {
        let cost = scratch.run(&format!("solve {problem} --iterations 1000 {outputs}")).exits(0).cost();
        for format in READABLE {
            assert_eq!(scratch.run(&format!("check {problem} plan.{format}")).exits(0).cost(), cost, "{format}");
        }
    }
    assert!(scratch.read("plan.sol").starts_with("Route #1:\nRoute #2: "));
    assert!(scratch.read("plan.sol").ends_with("\nCost 130\n"));
}

#[test]
fn a_json_plan_has_its_version_ids_values_and_reasons() {
    let scratch = Scratch::new();
    scratch.write("in.vrp", CROSS.replace("5 6\n", "5 31\n"));
    scratch.run("solve in.vrp --iterations 200 --output plan.json").exits(3).says("stop 5: ").says("31");
    let plan = scratch.json("plan.json");
    assert_eq!((&plan["version"], &plan["cost"]), (&1.into(), &60.0.into()));
    assert_eq!((&plan["left_out"][0]["id"], &plan["left_out"][0]["plugin"]), (&"5".into(), &"capacity".into()));
    assert_eq!(routes(&plan).concat().len(), 3);
    assert!(plan["routes"][0]["stops"][0]["load"].is_number());
}

#[test]
fn check_tells_a_broken_rule_from_a_plan_that_cannot_be_read() {
    let scratch = Scratch::new();
    scratch.write("in.vrp", cross_with("VEHICLES : 2"));
    for (plan, code, expected) in [
        ("Route #1: 1 2 3 4", 3, "capacity"),
        ("Route #1: 1 2\nRoute #2: 3", 3, "stop 5"),
        ("Route #1: 1 2\nRoute #3: 3 4", 3, "more routes than vehicles"),
        ("Route #1: 1 2\nRoute #2: 3 4\nRoute #3:", 0, "complete and allowed"),
        ("Route #1: 1 2\nRoute #2: 3 9", 2, "plan:2: the problem has no stop 9"),
        ("Route #1: 1 2\nRoute #1: 3 4", 2, "plan:2: route 1 is given twice"),
        ("Route #1: 1 2\nRoute #2: 3\n4", 2, "plan:3: expected `Route #k: stops`"),
        (
            r#"{"routes": [{"vehicle": [1], "stops": []}]}"#,
            2,
            "plan:1: `routes[0].vehicle`: invalid type: sequence, expected an id",
        ),
        (r#"{"version": 2, "tours": []}"#, 2, "format version 2"),
        (r#"{"routes": [{"vehicle": "bus", "stops": [{"id": "2"}]}]}"#, 2, "no vehicle `bus`"),
    ] {
        scratch.write("plan", plan);
        scratch.run("check in.vrp plan").exits(code).says(expected);
    }
}

#[test]
fn a_tour_may_start_at_any_city() {
    let scratch = Scratch::new();
    scratch.write("in.tsp", CROSS.replace("CVRP", "TSP").replace(": 10", ": 99"));
    scratch.write("plan.tour", "TYPE : TOUR\nTOUR_SECTION\n5 4 1 2 3\n-1\n-1\nEOF\n");
    assert_eq!(scratch.run("check in.tsp plan.tour").exits(0).cost(), 86.0);
}

#[test]
fn a_first_plan_loses_stops_that_are_gone_and_gains_new_ones() {
    let scratch = with_cross();
    scratch.write("old.json", r#"{"routes": [{"vehicle": "1", "stops": [{"id": "77"}, {"id": "5"}, {"id": "2"}]}]}"#);
    let solve = |more: &str| scratch.run(&format!("solve in.vrp --iterations 300 --initial old.json {more}")).exits(0);
    assert_eq!(solve("").says("dropped stops that the problem lacks: `77`").cost(), 100.0);

    solve("--set fixed.1=2 --output new.json");
    assert!(routes(&scratch.json("new.json")).contains(&vec!["5", "4"]));
    solve("--set fixed.1#1=all --output new.json");
    assert!(routes(&scratch.json("new.json")).contains(&vec!["5", "2"]));
}

#[test]
fn only_routes_of_a_first_plan_can_be_fixed() {
    let scratch = with_cross();
    scratch.write("old.sol", "Route #1: 1 2");
    scratch.run("solve in.vrp --set fixed.1=all").exits(2).says("--initial");
    scratch.run("solve in.vrp --initial old.sol --set fixed.lorry=all").exits(2).says("`lorry`");
}

#[test]
fn runs_take_successive_seeds_and_keep_the_best_plan() {
    let scratch = Scratch::new();
    let solve =
        |more: &str| scratch.run(&format!("solve data/deliveries.vrp --iterations 60 --threads 1 {more}")).exits(0);
    let alone = [4, 5, 6].map(|seed| solve(&format!("--seed {seed}")).cost());
    let together = solve("--seed 4 --runs 3 --trace trace.csv").says("standard deviation");
    assert_eq!(together.cost(), alone.into_iter().fold(f64::INFINITY, f64::min));

    let trace = scratch.read("trace.csv");
    assert!(trace.starts_with("time,ants,cost,vehicles,left_out,seed\n"));
    for (seed, cost) in (4..).zip(alone) {
        let last = trace.lines().rfind(|row| row.ends_with(&format!(",{seed}"))).unwrap();
        assert_eq!(last.split(',').nth(2), Some(cost.to_string().as_str()));
    }
}

#[test]
fn a_csv_plan_is_read_after_a_spreadsheet_has_saved_it() {
    let scratch = with_cross();
    let saved = "Monday;;;\r\nRoute;Vehicle;Type;ID\r\n1;1;start;1\r\n1;1;stop;2\r\n1;1;break;\r\n;;;\r\n\
        2;1;stop;\"4\"\r\n2;1;stop;'5\r\n1;1;stop;3\r\n1;1;end;1\r\n";
    scratch.write("plan.csv", saved);
    assert_eq!(scratch.run("check in.vrp plan.csv").exits(0).cost(), 100.0);
    scratch.write("floats.csv", saved.replace(";1;", ";1.0;").replace("stop;3", "stop;3.0"));
    assert_eq!(scratch.run("check in.vrp floats.csv").exits(0).cost(), 100.0);
    scratch.write("plan.csv", saved.replace("stop;3", "stop;9"));
    scratch.run("check in.vrp plan.csv").exits(2).says("plan.csv:9: the problem has no stop `9`");
}

#[test]
fn a_route_s_line_in_geojson_is_not_held_to_a_matrix_s_limit() {
    let (scratch, row) = (Scratch::new(), |stop: u32| format!("{stop},51.{:03},3.{:03}\n", stop / 100, stop % 100));
    scratch.write("stops.csv", format!("id,lat,lon\ndepot,51,3\n{}", String::from_iter((0..10_001).map(row))));
    scratch.write("van.csv", "id\nvan\n");
    let cost = scratch.run("solve stops.csv --vehicles van.csv --iterations 0 -o plan.geojson").exits(0).cost();
    assert_eq!(scratch.run("check stops.csv plan.geojson --vehicles van.csv").exits(0).cost(), cost);
}
