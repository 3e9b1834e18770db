//! Stops whose load may be shared between vehicles.

use myrmex::{Document, Solver};
use myrmex_tests::{Ran, Scratch};
use serde_json::{Value, json};

/// Two vans can serve these three only by sharing one.
const STOPS: &str = "id,x,y,demand,splittable\ndepot,0,0,,\na,100,0,60,no\nb,100,1,80,yes\nc,100,2,60,no\n";
const VANS: &str = "id,count,capacity\nvan,2,100\n";

fn problem(stops: &str, vehicles: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("stops.csv", stops);
    scratch.write("vehicles.csv", vehicles);
    scratch
}

fn solve(scratch: &Scratch, flags: &str) -> Ran {
    scratch.run(&format!("solve stops.csv --vehicles vehicles.csv --iterations 2000 --threads 1 -o out.json {flags}"))
}

fn check(scratch: &Scratch, plan: &str) -> Ran {
    scratch.run(&format!("check stops.csv {plan} --vehicles vehicles.csv -o checked.json"))
}

/// Writes routes such as `a b=40` to `plan.json`.
fn write_plan(scratch: &Scratch, routes: &[&str]) {
    let stop = |word: &str| match word.split_once('=') {
        Some((id, amount)) => json!({"id": id, "amount": amount.parse::<f64>().unwrap()}),
        None => json!({"id": word}),
    };
    let route = |words: &&str| json!({"vehicle": "van", "stops": Vec::from_iter(words.split(' ').map(stop))});
    scratch.write("plan.json", json!({"routes": Vec::from_iter(routes.iter().map(route))}).to_string());
}

/// A plan's routes, in the form that [`write_plan`] takes.
fn routes(plan: &Value) -> Vec<String> {
    let stop = |stop: &Value| {
        let id = stop["id"].as_str().unwrap();
        stop["amount"].as_f64().map_or(id.into(), |amount| format!("{id}={amount}"))
    };
    let route = |route: &Value| Vec::from_iter(route["stops"].as_array().unwrap().iter().map(stop)).join(" ");
    plan["routes"].as_array().unwrap().iter().map(route).collect()
}

#[test]
fn a_shared_stop_has_one_visit_on_each_route_in_every_output() {
    let scratch = problem(STOPS, VANS);
    let solved =
        solve(&scratch, "-o out.csv -o out.xlsx -o out.geojson -o out.svg -o out.html").exits(0).says("3 of 3");
    for route in routes(&scratch.json("out.json")) {
        assert!(route.contains("b=40") && route.split(' ').count() == 2, "{route}");
    }
    assert_eq!(scratch.read("out.csv").matches(",stop,b,,40,").count(), 2);
    assert_eq!(scratch.read("out.svg").matches("b (40)").count(), 2);
    assert_eq!(scratch.read("out.html").matches(r#""amount":40.0"#).count(), 2);
    for plan in ["out.json", "out.csv", "out.xlsx", "out.geojson"] {
        assert_eq!(check(&scratch, plan).exits(0).cost(), solved.cost());
        assert_eq!(routes(&scratch.json("checked.json")), routes(&scratch.json("out.json")));
    }
    for format in ["sol", "tour"] {
        solve(&scratch, &format!("-o out.{format}")).exits(2).says(&format!("`{format}` cannot hold the amounts"));
    }
}

#[test]
fn a_problem_without_splittable_stops_has_no_amounts() {
    let scratch = problem(&STOPS.replace("80,yes", "30,no"), VANS);
    let solved = solve(&scratch, "-o out.csv -o out.sol").exits(0);
    assert!(!solved.stderr.contains("splittable"), "{solved}");
    assert!(!(scratch.read("out.csv") + &scratch.read("out.json")).contains("amount"));
}

#[test]
fn check_takes_any_amounts() {
    let scratch = problem(STOPS, "id,count,capacity\nvan,3,100\n");
    let judged = |written: &[&str], code, words, expected: &[&str]| {
        write_plan(&scratch, written);
        check(&scratch, "plan.json").exits(code).says(words);
        assert_eq!(routes(&scratch.json("checked.json")), expected);
    };
    judged(&["a b=33.3", "b c", "b=7"], 0, "3 of 3", &["a b=33.3", "b=39.7 c", "b=7"]);
    judged(&["a b=0", "c", "b=3 b=77"], 0, "3 of 3", &["a b=0", "c", "b=80"]);
    judged(&["a b=41", "b c"], 3, "capacity", &["a b=41", "b=39 c"]);
    judged(&["a", "b=90", "c"], 3, "amounts at stop b add up to 90, over its load of 80", &["a", "b=90", "c"]);
    judged(&["a b=17", "b=20 c"], 3, "left out  stop b (43)", &["a b=17", "b=20 c"]);
    assert_eq!(scratch.json("checked.json")["left_out"].as_array().unwrap().len(), 1);
    assert_eq!(scratch.json("checked.json")["left_out"][0]["amount"], 43.0);

    write_plan(&scratch, &["a b", "b c"]);
    check(&scratch, "plan.json").exits(2).says("stop `b` is visited twice without an amount");
    scratch.write("plan.csv", "route;vehicle;type;id;amount\n1;van;stop;b;12,5\n2;van;stop;b;-1\n");
    check(&scratch, "plan.csv").exits(2).says("plan.csv:3: the amount at stop `b`: expected 0 or more");
    scratch.write("plan.sol", "Route #1: 1\nRoute #2: 2\nRoute #3: 3\n");
    check(&scratch, "plan.sol").exits(0);
}

#[test]
fn fixed_counts_visits_and_keeps_their_amounts() {
    let scratch = problem(STOPS, "id,count,capacity\nvan,3,100\n");
    write_plan(&scratch, &["gone b=13.5 c a"]);
    solve(&scratch, "--initial plan.json --set fixed.van=3").exits(0);
    assert!(routes(&scratch.json("out.json")).iter().any(|route| route.starts_with("b=13.5 c")));
    write_plan(&scratch, &["b=95", "a b=5"]);
    solve(&scratch, "--initial plan.json").exits(0).says("add up to 100, over its load of 80");
}

#[test]
fn other_dimensions_go_by_share_and_amounts_are_in_the_first() {
    let stops = "id,x,y,demand_kg,demand_m3,pickup_kg,splittable\ndepot,0,0,,,,\nfoam,5,0,100,30,10,yes\n";
    let scratch = problem(stops, "id,count,capacity_kg,capacity_m3\nvan,3,1000,10\n");
    solve(&scratch, "-o out.csv").exits(0);
    assert_eq!(routes(&scratch.json("out.json")), ["foam=33.33333333333"; 3]);
    check(&scratch, "out.csv").exits(0);
    assert!((scratch.json("checked.json")["routes"][0]["end"]["load"].as_f64().unwrap() - 10.0 / 3.0).abs() < 1e-9);
}

#[test]
fn a_prize_and_a_priority_go_by_share() {
    let van = "id,capacity\nvan,100\n";
    let scratch = problem("id,x,y,demand,prize,splittable\ndepot,0,0,,,\na,5,0,150,300,yes\nb,900,0,9,7,yes\n", van);
    assert_eq!(solve(&scratch, "").exits(0).cost(), 10.0 + 100.0 + 7.0);
    scratch.write("vehicles.csv", "id,count,capacity\nvan,3,100\n");
    solve(&scratch, "").exits(0);
    assert_eq!(scratch.json("out.json")["left_out"][0]["reason"], "serving it costs more than its prize, 7");

    let scratch = problem("id,x,y,demand,priority,splittable\ndepot,0,0,,,\na,5,0,100,1,yes\nb,9,0,100,2,no\n", van);
    solve(&scratch, "").exits(3).says("stop a (100)");
}

#[test]
fn service_is_paid_once_a_visit() {
    let scratch = problem("id,x,y,demand,service,splittable\ndepot,0,0,,,\na,10,0,150,7,yes\n", VANS);
    solve(&scratch, "--set travel.speed=60").exits(0);
    for route in scratch.json("out.json")["routes"].as_array().unwrap() {
        assert_eq!([&route["stops"][0]["start"], &route["stops"][0]["departure"]], [10.0, 17.0]);
    }
}

#[test]
fn stock_rules_treat_the_parts_as_one_stop() {
    let scratch = problem(STOPS, "id,count,capacity,max_stops,allowed_stops\nvan,2,100,2,a b c\n");
    solve(&scratch, "").exits(0);
    write_plan(&scratch, &["b=20 a b=20", "b c"]);
    check(&scratch, "plan.json").exits(3).says("has 3 stops, over the most allowed, 2");

    let scratch = problem(&STOPS.replace("80", "30"), "id,capacity\nvan,100\ntruck,100\n");
    solve(&scratch, r#"--set plugins.precedence.before=[["b","c"]] --set plugins.precedence.pin.b=truck"#).exits(0);
    assert_eq!(routes(&scratch.json("out.json")), ["a", "b=30 c"]);

    let scratch = problem("id,x,y,demand,splittable,fixed_edges\ndepot,0,0,,,\na,1,0,5,,b\nb,2,0,50,yes,\n", VANS);
    solve(&scratch, "").exits(2).says("stop b is splittable, so it cannot have a fixed edge");
}

#[test]
fn what_cannot_be_split_is_refused() {
    for (heading, rows, words) in [
        ("pickup_from", "a,1,0,5,yes,b\nb,2,0,,,", "stops.csv:3: stop `a` cannot be `splittable`, since it is one end"),
        ("one_of", "a,1,0,5,yes,g\nb,2,0,5,,g", "alternatives"),
        ("sync_with", "a,1,0,5,yes,b\nb,2,0,5,,", "in step"),
        ("sync_with", "7,1,0,5,yes,\nb,2,0,5,,7", "in step"),
        ("charger_kw", "a,1,0,,yes,50", "is a station"),
        ("part_of", "a,1,0,5,yes,1", "make up `part_of`"),
        ("notes", "a,1,0,1e9,yes,", "over 1000 parts"),
    ] {
        let scratch = problem(&format!("id,x,y,demand,splittable,{heading}\ndepot,0,0,,,\n{rows}\n"), VANS);
        solve(&scratch, "").exits(2).says(words);
    }
    solve(&problem(&STOPS.replace("depot,0,0,,", "depot,0,0,,yes"), VANS), "").exits(2).says("is a depot");
}

#[test]
fn other_formats_and_the_library_have_it_too() -> myrmex::Result<()> {
    let vrp = "DIMENSION: 2\nCAPACITY: 10\nSPLITTABLE: 1\nEDGE_WEIGHT_TYPE: EUC_2D\n\
        NODE_COORD_SECTION\n1 0 0\n2 3 4\nDEMAND_SECTION\n1 0\n2 20\n";
    let vroom = r#"{"vehicles": [{"id": 1, "start_index": 0, "capacity": [10]},
        {"id": 2, "start_index": 0, "capacity": [10]}],
        "jobs": [{"id": 5, "location_index": 1, "delivery": [20], "splittable": true}],
        "matrices": {"car": {"durations": [[0, 9], [9, 0]]}}}"#;
    for text in [vrp, vroom] {
        let plan = Solver::new(Document::bytes("in", text)).set("iterations", 500)?.solve()?;
        let amounts = Vec::from_iter(plan.routes().flat_map(|route| route.stops()).map(|stop| stop.amount()));
        assert_eq!((amounts, plan.warnings()), (vec![Some(10.0); 2], &[][..]));
        assert!(plan.write("vroom", Vec::new()).is_err());
    }
    Ok(())
}

#[test]
fn the_parts_of_one_visit_take_one_turn_at_a_dock() {
    let scratch = Scratch::new();
    scratch
        .write("stops.csv", "id,x,y,demand,splittable,service,loading_docks\ndepot,0,0,,,,\nsite,10,0,30,yes,30,1\n");
    scratch.write("vans.csv", "id,count,capacity,shift\nvan,3,10,08:00-18:00\n");
    scratch.run("solve stops.csv --vehicles vans.csv --iterations 300 --threads 1 --output plan.json").exits(0);
    let plan = scratch.json("plan.json");
    let visit =
        |route: &serde_json::Value| ["start", "departure"].map(|name| route["stops"][0][name].as_f64().unwrap() as u32);
    let mut visits: Vec<_> = plan["routes"].as_array().unwrap().iter().map(visit).collect();
    visits.sort_unstable();
    assert_eq!(visits, [[495, 525], [525, 555], [555, 585]]);
}

#[test]
fn an_amount_in_a_csv_plan_follows_the_decimal_mark_of_the_file() {
    let scratch = problem("id,x,y,demand,splittable\ndepot,0,0,,\na,1,1,2500,yes\n", "id,count,capacity\nvan,2,1500\n");
    for (first, second, distance) in [("1.500", "1.000", "1,41"), ("1,500", "1,000", "1.41")] {
        let rows = format!("1;van;stop;a;{first};{distance};2.5\n2;van;stop;a;{second};{distance};2,5");
        scratch.write("plan.csv", format!("route;vehicle;type;id;amount;distance;own\n{rows}"));
        check(&scratch, "plan.csv").exits(0);
        assert_eq!(routes(&scratch.json("checked.json")), ["a=1500", "a=1000"]);
    }
}
