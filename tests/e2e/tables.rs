//! Stops and vehicles as tables, and their matrices.

use myrmex_tests::{Ran, Scratch};
use serde_json::{Value, json};

const STOPS: &str = "\
id,name,lat,lon,demand,service,earliest,latest,skills
depot,Yard,51.02,3.72,,,07:00,17:00,
007,Café Noël,51.05,3.7,42.5,10,08:00,12:00,lift
7,Deli,51.0,3.8,20,5,13:00,16:00,
";
const VEHICLES: &str = "id,capacity,skills\nvan,50,\ntruck,50,lift\n";

/// Stops along a road, each as many kilometres from the depot as its `x`; at 60 km/h, as many minutes.
const ROAD: &str = "--set travel.speed=60";

pub fn run(stops: impl AsRef<[u8]>, vehicles: &str, flags: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write("stops.csv", stops);
    scratch.write("vehicles.csv", vehicles);
    let vehicles = if vehicles.is_empty() { "" } else { "--vehicles vehicles.csv" };
    scratch.run(&format!("solve stops.csv {vehicles} --iterations 200 --threads 1 --format json {flags}"))
}

#[track_caller]
pub fn plan(ran: Ran) -> Value {
    serde_json::from_str(&ran.exits(0).stdout).unwrap()
}

/// Each route as `vehicle: stop stop`.
pub fn routes(plan: &Value) -> Vec<String> {
    let ids = |route: &Value| {
        Vec::from_iter(route["stops"].as_array().unwrap().iter().map(|it| it["id"].as_str().unwrap())).join(" ")
    };
    plan["routes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{}: {}", it["vehicle"].as_str().unwrap(), ids(it)))
        .collect()
}

#[test]
fn files_as_spreadsheets_save_them_give_the_plan_of_the_clean_file() {
    let clean = plan(run(STOPS, VEHICLES, ""));
    assert_eq!(routes(&clean), ["van: 7", "truck: 007"]);
    let european = STOPS.replace(',', ";").replace('.', ",");
    let header = "Stop ID,Customer,Latitude,LNG,Demand (kg),Service Time (min),Window Start,Window End,Skill";
    let saved: [Vec<u8>; 9] = [
        format!("\u{feff}{STOPS}").into(),
        format!("\u{feff}{}", STOPS.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        european.chars().map(|c| c as u8).collect(),
        format!("sep=;\r\nMonday, week 10;;\r\n\r\n{}", european.replace('\n', "\r\n;;;\r\n")).into(),
        STOPS.replacen(STOPS.lines().next().unwrap(), header, 1).into(),
        STOPS.replace("08:00", "8:00 AM").replace("13:00", "1:00 PM").replace("07:00", "07:00:00").into(),
        STOPS.replace(',', " , ").replace("lift", "Lift").replace("depot", "depot\u{a0}").into(),
        STOPS.replace("42.5", "\"42,5\"").replace(",10,", ",0:10,").replace("007", "\"=\"\"007\"\"\"").into(),
        STOPS.replace("earliest,latest", "time window").replace(":00,1", ":00 - 1").into(),
    ];
    for (index, stops) in saved.into_iter().enumerate() {
        assert_eq!(plan(run(stops, VEHICLES, "")), clean, "variant {index}");
    }
}

#[test]
fn a_workbook_gives_the_plan_of_its_two_tables() {
    let solve =
        |problem| plan(Scratch::new().run(&format!("solve {problem} --iterations 200 --threads 1 --format json")));
    let (workbook, tables) = (solve("data/day/day.xlsx"), solve("data/day/stops.csv --vehicles data/day/vehicles.csv"));
    assert_eq!(workbook["routes"], tables["routes"]);
}

#[test]
fn a_mistake_is_named_by_file_row_and_column() {
    for (right, wrong, message) in [
        ("\n7,", "\n\n007,", "stops.csv, row 5, column `id`: the id `007` is already on row 3"),
        ("51.05", "120", "stops.csv, row 3, column `lat`: expected a latitude"),
        ("16:00", "09:00", "stops.csv, row 4, column `latest`: the window closes at `09:00`, before"),
        ("08:00", "8", "stops.csv, row 3, column `earliest`: expected a time"),
        ("42.5", "-1", "stops.csv, row 3, column `demand`: expected 0 or more"),
        ("42.5", "42,5", "stops.csv, row 3, column `10`: `lift` is under no heading"),
        ("Deli", "\"Deli", "stops.csv:4: a quotation mark opens a cell"),
        ("lat,", "lattitude,", "did you mean `lat` by `lattitude`?"),
        ("service", "service (days)", "`days` is no unit"),
        ("name", "Latest", "it says the same as column `Latest`"),
        ("depot,Yard", "d0,Shed", "vehicles.csv, row 2, column `start`"),
    ] {
        run(STOPS.replace(right, wrong), VEHICLES, "").exits(2).says(message);
    }
    run("// a request\n{\n\"id\": 1\n}", "", "").exits(2).says("expected a problem in");
    run(STOPS.replace("demand", "demnad"), VEHICLES, "").exits(0).says("did you mean `demand`?");
}

#[test]
fn without_vehicles_the_fleet_is_unlimited_and_the_summary_says_what_is_assumed() {
    run(STOPS, "", "").exits(0).says("great-circle times 1.3").says("40 km/h");
    // A degree of the equator is 111.195 km.
    let plan =
        plan(run("id,lat,lon,service\ndepot,0,0,\na,0,1,5\n", "", "--set travel.detour=2 --set travel.speed=120"));
    assert!((plan["cost"].as_f64().unwrap() - 4.0 * 111.195).abs() < 0.01);
    assert!((plan["routes"][0]["stops"][0]["arrival"].as_f64().unwrap() - 111.195).abs() < 0.01);
}

#[test]
fn each_rule_has_its_column() {
    let both = |column: &str, a: &str, b: &str| format!("id,x,y,{column}\ndepot,0,0\na,10,0,{a}\nb,20,0,{b}\n");
    let plain = both("notes", "", "");
    let cases = [
        (both("before", "", "a"), "id\nv", vec!["v: b a"], 40.0),
        (both("pin", "w", "v"), "id\nv\nw", vec!["v: b", "w: a"], 60.0),
        (both("prize", "", "19"), "id\nv", vec!["v: a"], 39.0),
        (both("one_of", "g", "g"), "id\nv", vec!["v: a"], 20.0),
        (both("demand,pickup_from", "5,b", ""), "id,capacity,cost_per_km\nv,4,1\nw,5,2", vec!["w: b a"], 80.0),
        (
            both("demand_kg,demand_m3", "1,2", "1,2"),
            "id,capacity_m3,capacity_kg,max_distance\nv,3,9,25\nw,3,9",
            vec!["v: a", "w: b"],
            60.0,
        ),
        (both("earliest,latest,earliest_2,latest_2", "0:00,0:05,1:00,1:05", ",0:30"), "id\nv", vec!["v: b a"], 40.0),
        (both("latest,late_cost", "0:05,2", ""), "id\nv", vec!["v: a b"], 50.0),
        (plain.clone(), "id,end,fixed_cost,cost_per_km\nv,open,7,2", vec!["v: a b"], 47.0),
        (plain.clone(), "id,end,speed,cost_per_hour\nv,none,30,30", vec!["v: a b"], 20.0),
        (plain.clone(), "id,end,cost_per_hour,break_after,break_duration\nv,open,60,15,30", vec!["v: a b"], 50.0),
        (plain.clone(), "id,allowed_stops,max_stops\nv,b,\nw,,1", vec!["v: b", "w: a"], 60.0),
        (both("demand,latest", "1,0:10", "1"), "id,capacity,reload\nv,1,depot", vec!["v: a depot b"], 60.0),
    ];
    for (stops, vehicles, expected, cost) in cases {
        let plan = plan(run(&stops, vehicles, ROAD));
        assert_eq!(
            (routes(&plan), &plan["cost"]),
            (expected.iter().map(|&it| it.into()).collect(), &json!(cost)),
            "{stops}{vehicles}"
        );
    }
}

pub fn with_matrix(stops: &str, matrix: &str) -> Ran {
    let scratch = Scratch::new();
    let matrix = scratch.write("roads", matrix);
    run(stops, "", &format!("{ROAD} --matrix {}", matrix.display()))
}

#[test]
fn every_form_of_a_matrix_gives_the_same_one_way_roads() {
    let legs = "depot,a,null\ndepot,b,2.5\na,depot,1\na,b,1\nb,depot,1\nb,a,3";
    let seconds = json!([[0, null, 150], [60, 0, 60], [60, 180, 0]]);
    let metres = json!([[0, null, 2500], [1000, 0, 1000], [1000, 3000, 0]]);
    for matrix in [
        ",b,other,a,depot\ndepot,2.5,9,null,0\nother,9,0,9,9\na,1,9,0,1\nb,0,9,3,1".into(),
        "Roads\nminutes;depot;a;b\ndepot;0;null;2,5\na;1;;1\nb;1;3;0".into(),
        format!("from,to,distance\n{legs}"),
        ",km,to,from\n0,null,a,depot\n1,2.5,b,depot\n2,1,depot,a\n3,1,b,a\n4,1,depot,b\n5,3,a,b".into(),
        json!({"code": "Ok", "durations": seconds}).to_string(),
        json!({"code": "Ok", "durations": seconds, "distances": metres}).to_string(),
    ] {
        let plan = plan(with_matrix("id,service\ndepot\na,1\nb,1\n", &matrix));
        assert_eq!((routes(&plan), &plan["cost"]), (vec!["vehicle: b a".into()], &json!(6.5)), "{matrix}");
        assert_eq!(plan["routes"][0]["stops"][1]["arrival"], 6.5);
    }
}

#[test]
fn stops_that_are_called_like_the_ends_of_a_leg_can_head_a_square() {
    let square = ",depot,origin,target\ndepot,0,1,9\norigin,9,0,1\ntarget,1,9,0";
    assert_eq!(plan(with_matrix("id,service\ndepot\norigin,1\ntarget,1\n", square))["cost"], 3.0);
}

#[test]
fn a_matrix_that_does_not_fit_the_stops_is_refused() {
    let swapped = json!({"durations": [[0, 1], [1, 0]], "sources": [{"location": [5, 52]}, {"location": [4, 51]}]});
    for (matrix, message) in [
        (",depot,a\ndepot,0,1", "the leg from `a` to `depot` is missing"),
        (",depot,a\ndepot,0,1\nA,1,0", "row 3 has `A`, which is no stop's id"),
        ("depot,a,km\n0,1,depot\n1,0,a", "row 1: expected the stops' ids down the first column"),
        (",depot,a\ndepot,0,\na,1,0", "row 2, column `a`: expected 0 or more, or `null`"),
        (r#"{"durations": [[0]]}"#, "is for 1 stops, but there are 2"),
        (r#"{"code": "TooBig", "message": "Too many"}"#, "OSRM answered `TooBig`"),
        (&swapped.to_string(), "place 1 is not where stop `depot` is"),
    ] {
        with_matrix("id,lat,lon\ndepot,51,4\na,52,5\n", matrix).exits(2).says(message);
    }
}

#[test]
fn utf8_with_a_stray_byte_is_refused_and_not_garbled() {
    let scratch = Scratch::new();
    scratch.write("in.csv", ["id,name,x,y\ndepot,Dépôt,0,0\n1,Caf".as_bytes(), b"\xe9,1,1\n"].concat());
    scratch.run("solve in.csv --iterations 1").exits(2).says("line 3").says("UTF-8");
}
