//! Travel by road: against a stand-in, and in the ignored tests against a real OSRM and a real Valhalla.

#![cfg(unix)]

use myrmex::{Document, Error, Solver};
use myrmex_tests::roads::{Osrm, StandIn, Valhalla};
use myrmex_tests::{Ran, Scratch};
use serde_json::json;

const STOPS: &str = "\
id,lat,lon,demand
depot,47.1410,9.5215,
\"a, b\",47.1651,9.5097,1
c,47.1073,9.5277,1
d,47.2104,9.5239,1
e,47.2104,9.5239,1
";
const VEHICLES: &str = "id,capacity,profile,cost_per_hour\nvan,2,,30\ncycle,2,Bike,10\n";
const BRIEFLY: &str = "--iterations 200 --threads 1";

fn with_tables() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("stops.csv", STOPS);
    scratch.write("vehicles.csv", VEHICLES);
    scratch
}

fn request(further: [f64; 2]) -> String {
    let jobs = json!([{"id": 1, "location": [9.5097, 47.1651]}, {"id": 22, "location": further}]);
    json!({"vehicles": [{"id": 1, "start": [9.5215, 47.141]}], "jobs": jobs}).to_string()
}

/// Solves with the servers and then with their saved matrix, and expects the same plan.
#[track_caller]
fn assert_saved_matrix_agrees(scratch: &Scratch, problem: &str, routers: &str) {
    scratch.run(&format!("solve {problem} {routers} {BRIEFLY} -o live.json")).exits(0).says("by road");
    scratch.run(&format!("matrix {problem} {routers} -o roads.csv")).exits(0);
    let again = scratch.run(&format!("solve {problem} --matrix roads.csv {BRIEFLY} -o saved.json")).exits(0);
    assert_eq!(again.stderr, "");
    for key in ["cost", "routes"] {
        assert_eq!(scratch.json("live.json")[key], scratch.json("saved.json")[key]);
    }
}

#[test]
fn each_profile_has_its_server_and_one_saved_matrix_holds_them_all() {
    let (scratch, cars, bikes) = (with_tables(), StandIn::start(7.0), StandIn::start(23.0));
    let routers = format!("--router osrm={} --set profiles.bike.router=osrm={}", cars.url(), bikes.url());
    assert_saved_matrix_agrees(&scratch, "stops.csv --vehicles vehicles.csv", &routers);
    assert!(scratch.read("roads.csv").starts_with("from,to,bike: distance (m),bike: duration (s),car: distance"));
    scratch.run(&format!("solve stops.csv --vehicles vehicles.csv --matrix roads.csv {routers} {BRIEFLY}")).exits(0);
    assert_eq!([cars.requests(), bikes.requests()], [2, 2]);

    let saved = scratch.read("roads.csv");
    let (header, legs) = saved.split_once('\n').unwrap();
    scratch.write("titled.csv", format!("Monday's roads\n\n{}\n{legs}", header.to_uppercase()));
    scratch
        .run(&format!("solve stops.csv --vehicles vehicles.csv --matrix titled.csv {BRIEFLY} -o titled.json"))
        .exits(0);
    assert_eq!(scratch.json("titled.json")["routes"], scratch.json("live.json")["routes"]);

    scratch.write("walkers.csv", "id,profile\nann,foot\n");
    scratch.run("solve stops.csv --vehicles walkers.csv --matrix roads.csv").exits(2).says("`foot: distance`");
    let only_bikes = format!("--set profiles.bike.router=osrm={}", bikes.url());
    scratch.run(&format!("solve stops.csv --vehicles vehicles.csv {only_bikes}")).exits(2).says("`car` has no road");
    let one_server = format!("solve stops.csv --vehicles vehicles.csv --router osrm={} {BRIEFLY}", cars.url());
    scratch.run(&one_server).exits(0).says("warning: the profiles `car` and `bike` travel alike");
}

#[test]
fn profiles_that_share_a_server_give_the_same_plan_from_a_saved_matrix() {
    let (scratch, server) = (Scratch::new(), StandIn::start(7.0));
    let row = |n: usize| format!("{n},47.{:03},9.{:03}\n", 100 + n * 37 % 101, 500 + n * 53 % 89);
    scratch.write("stops.csv", format!("id,lat,lon\ndepot,47.15,9.55\n{}", String::from_iter((1..=80).map(row))));
    scratch.write("vehicles.csv", "id,count,max_stops,profile\nvan,6,7,car\ncab,6,7,van\n");
    assert_saved_matrix_agrees(
        &scratch,
        "stops.csv --vehicles vehicles.csv",
        &format!("--router osrm={}", server.url()),
    );
}

#[test]
fn stops_without_roads_are_named() {
    let (scratch, server) = (Scratch::new(), StandIn::start(7.0));
    let flags = format!("--router osrm={}", server.url());
    scratch.write("island.csv", format!("{STOPS}isle,48.5,9.5,1\n"));
    let ran = scratch.run(&format!("solve island.csv {flags} {BRIEFLY} -o plan.json")).exits(3);
    ran.says("island.csv: stop `isle` (row 7) is unreachable");
    assert_eq!(scratch.json("plan.json")["left_out"].as_array().unwrap().len(), 1);
    assert!(scratch.run(&format!("matrix island.csv {flags}")).exits(0).stdout.contains("\ndepot,isle,null,null\n"));

    scratch.write("swapped.csv", format!("{STOPS}lost,9.5,47.1,1\n"));
    scratch.run(&format!("solve swapped.csv {flags}")).exits(2).says("near stop `lost` (row 7)").says("swapped");
    scratch.write("in.json", request([47.1, 9.5]));
    scratch.run(&format!("solve in.json {flags}")).exits(2).says("stop `22` (`jobs[1].location`");
}

#[test]
fn a_request_is_saved_with_its_matrices() {
    let (scratch, server) = (Scratch::new(), StandIn::start(7.0));
    scratch.write("in.json", request([9.5277, 47.1073]));
    let flags = format!("--router osrm={}", server.url());
    let live = scratch.run(&format!("solve in.json {flags} {BRIEFLY}")).exits(0);
    scratch.run(&format!("matrix in.json {flags} -o whole.json")).exits(0);
    assert_eq!(scratch.json("whole.json")["matrices"]["car"]["durations"][0], json!([0, 251, 279]));
    assert_eq!(scratch.run(&format!("solve whole.json {flags} {BRIEFLY}")).exits(0).cost(), live.cost());
    assert_eq!(server.requests(), 2);
}

#[test]
fn a_plan_outlives_the_failure_of_its_shapes() {
    let (scratch, server) = (with_tables(), StandIn::start(7.0));
    let words = format!("solve stops.csv --router osrm={} {BRIEFLY} -o plan.html -o plan.geojson", server.url());
    let ran = Ran::of(scratch.command(&words).env("MYRMEX_ROUTER_KEY", "s3cret")).exits(0);
    assert!(!ran.says("warning: the routes do not follow the roads").to_string().contains("s3cret"));
    for drawing in ["plan.html", "plan.geojson"].map(|name| scratch.read(name)) {
        assert!(drawing.contains("drawn as straight lines") && !drawing.contains("127.0.0.1"));
    }
}

#[test]
fn a_stranger_can_neither_name_a_server_nor_steer_its_requests() {
    let server = StandIn::start(7.0);
    let router = format!("osrm={}", server.url());
    let confined = |problem: &str| {
        let mut solver = Solver::new(Document::bytes("problem", problem));
        solver.set("router", &router).unwrap().set("iterations", 10).unwrap().confine([]);
        solver
    };
    for key in ["router", "roads.router", "roads.key_env", "profiles.car.router", "profiles.car.server_profile"] {
        let refusal = confined(STOPS).set(key, &router).err().unwrap().to_string();
        assert!(refusal.contains("a request may not name"), "{refusal}");
    }
    let steering = request([9.5, 47.1]).replace(r#""start""#, r#""profile":"../car?x=","start""#);
    assert!(matches!(confined(&steering).solve(), Err(Error::Input(_))));

    let planar = "id,x,y\ndepot,0,0\na,3,4\n";
    assert_eq!(confined(planar).solve().unwrap().cost(), 10.0);
    let scratch = Scratch::new();
    scratch.write("planar.csv", planar);
    scratch.run(&format!("solve planar.csv --router {router}")).exits(2).says("latitudes and longitudes");
    assert_eq!(server.requests(), 0);
}

/// A table of stops in a grid over the middle of Vaduz and Schaan.
fn grid(stops: usize) -> String {
    let row =
        |nth: usize| format!("s{nth},{},{}\n", 47.135 + (nth / 4) as f64 * 0.0012, 9.51 + (nth % 4) as f64 * 0.002);
    format!("id,lat,lon\ndepot,47.141,9.5215\n{}", (0..stops).map(row).collect::<String>())
}

/// Every route's line must be about as long as the route's distance, which a straight one is not.
#[track_caller]
fn assert_lines_follow_roads(scratch: &Scratch, problem: &str, router: &str) {
    let ran = scratch.run(&format!("solve {problem} {router} {BRIEFLY} -o plan.geojson -o plan.html")).exits(0);
    assert!(!ran.stderr.contains("do not follow"), "{ran}");
    assert!(scratch.read("plan.html").contains(r#""road":["#));
    let features = scratch.json("plan.geojson")["features"].take();
    for route in features.as_array().unwrap().iter().filter(|it| it["properties"]["kind"] == "route") {
        let line: Vec<[f64; 2]> = serde_json::from_value(route["geometry"]["coordinates"].clone()).unwrap();
        let kilometres = |leg: &[[f64; 2]]| (75.7 * (leg[1][0] - leg[0][0])).hypot(111.2 * (leg[1][1] - leg[0][1]));
        let share = line.windows(2).map(kilometres).sum::<f64>() / route["properties"]["distance"].as_f64().unwrap();
        assert!((0.9..1.1).contains(&share), "the line is {share} times the route's distance");
    }
}

#[test]
#[ignore = "needs a real OSRM"]
fn a_real_osrm() {
    let (scratch, server) = (with_tables(), Osrm::start());
    let router = format!("--router osrm={}", server.url());
    scratch.write("grid.csv", grid(130));
    assert_saved_matrix_agrees(&scratch, "grid.csv", &router);
    assert_lines_follow_roads(&scratch, "grid.csv", &router);
    scratch.write("swapped.csv", format!("{STOPS}lost,9.5,47.1,1\n"));
    scratch.run(&format!("solve swapped.csv {router}")).exits(2).says("stop `lost` (row 7)");
    drop(server);
    scratch.run(&format!("solve stops.csv {router}")).exits(1).says("OSRM at http://127.0.0.1:").says("be reached");
}

#[test]
#[ignore = "needs a real Valhalla"]
fn a_real_valhalla() {
    let (scratch, server) = (with_tables(), Valhalla::start());
    let router = format!("--router valhalla={}", server.url());
    assert_saved_matrix_agrees(&scratch, "stops.csv --vehicles vehicles.csv", &router);
    assert_lines_follow_roads(&scratch, "stops.csv --vehicles vehicles.csv", &router);
    scratch.write("grid.csv", grid(55));
    assert_lines_follow_roads(&scratch, "grid.csv", &router);
    for (place, words) in [("9.5,47.1", "is too far from"), ("47.9,10.9", "has no road"), ("47.15,9.30", "km away")] {
        scratch.write("odd.csv", format!("{STOPS}lost,{place},1\n"));
        scratch.run(&format!("solve odd.csv {router}")).exits(2).says("stop `lost` (row 7)").says(words);
    }
}

#[test]
fn a_withdrawn_guess_asks_the_server_nothing_more() {
    let (scratch, server) = (with_tables(), StandIn::start(7.0));
    scratch.write("export.csv", STOPS.replace("demand", "weight"));
    scratch.write("rule.toml", "[[plugins.rules.rule]]\nrequire = \"sum(weight) <= 2\"");
    let flags = format!("--router osrm={} {BRIEFLY} --format csv", server.url());
    scratch.run(&format!("solve stops.csv {flags}")).exits(0);
    let once = server.requests();
    scratch.run(&format!("solve export.csv --config rule.toml {flags}")).exits(0);
    assert_eq!(server.requests(), 2 * once);
}
