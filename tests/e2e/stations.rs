//! Stations and traffic in the outputs, in written plans and under the stock rules that count or order stops.

use myrmex::{Document, Solver};
use myrmex_tests::samples::routes;
use myrmex_tests::{Ran, Scratch};

/// The van reaches `a` only by charging on its way there and on its way back. Nobody needs `idle`.
const STOPS: &str = "\
id,x,y,demand,pickup,charger_kw
depot,0,0,,,
a,100,0,1,,
plug,60,0,,,60
idle,0,30,,,60
";
const VAN: &str = "id,battery_kwh,kwh_per_km,max_stops,allowed_stops\nvan,80,1,1,a\n";

fn run(scratch: &Scratch, words: &str) -> Ran {
    scratch.run(&format!("{words} --vehicles vehicles.csv --set travel.speed=60"))
}

fn problem(stops: &str, vehicles: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("stops.csv", stops);
    scratch.write("vehicles.csv", vehicles);
    scratch
}

#[test]
fn a_station_shows_in_every_output_and_reads_back() {
    let scratch = problem(STOPS, VAN);
    let outputs = "-o out.json -o out.csv -o out.xlsx -o out.geojson -o out.sol -o out.tour -o out.svg -o out.html";
    run(&scratch, &format!("solve stops.csv --iterations 200 {outputs}")).exits(0).says("stops     1 of 1");
    let plan = scratch.json("out.json");
    assert_eq!(routes(&plan), [["plug", "a", "plug"]]);
    assert_eq!(plan["routes"][0]["stops"][0]["station"], true);
    assert_eq!(plan["left_out"].as_array().unwrap().len(), 0);
    assert_eq!(scratch.read("out.csv").matches(",station,plug,").count(), 2);
    assert_eq!(scratch.read("out.geojson").matches(r#""kind":"station""#).count(), 3);
    assert_eq!(scratch.read("out.svg").matches(r#"class="station""#).count(), 2);
    assert!(scratch.read("out.html").contains(r#""valueNames":["charge","charged""#));
    for format in ["json", "csv", "xlsx", "geojson", "sol", "tour"] {
        assert_eq!(run(&scratch, &format!("check stops.csv out.{format}")).exits(0).cost(), 200.0);
        run(&scratch, &format!("solve stops.csv --iterations 10 --initial out.{format} --set fixed.van=all")).exits(0);
    }
}

#[test]
fn the_library_tells_a_station_from_a_stop() -> myrmex::Result<()> {
    let mut solver = Solver::new(Document::bytes("stops", STOPS));
    let plan = solver.vehicles(Document::bytes("vehicles", VAN)).set("iterations", 200)?.solve()?;
    let stops = plan.routes().flat_map(|route| route.stops());
    assert_eq!(Vec::from_iter(stops.map(|stop| stop.is_station())), [true, false, true]);
    Ok(())
}

#[test]
fn rules_that_count_or_order_stops_pass_over_stations() {
    let scratch = problem(&format!("{STOPS}b,10,0,,1,\n"), "id,battery_kwh,kwh_per_km\nvan,500,1\n");
    let check = |ids: &str, flags: &str| {
        let rows: String = ids.split(' ').map(|id| format!("1,van,stop,{id}\n")).collect();
        scratch.write("plan.csv", format!("route,vehicle,type,id\n{rows}"));
        run(&scratch, &format!("check stops.csv plan.csv {flags}"))
    };
    check("plug a b plug", "--plugin backhaul").exits(0);
    check("b plug a", "--plugin backhaul").exits(3).says("delivers to stop a after the pickup at stop b");
    let balance = "--set plugins.balance.by=stops --set plugins.balance.largest_only=true";
    assert_eq!(check("plug a plug b", balance).exits(0).cost(), 200.0 + 2.0);
    check("a b", r#"--set plugins.precedence.before=[["plug","a"]]"#).exits(2).says("found the station `plug`");
}

#[test]
fn driving_times_are_those_in_traffic() {
    let scratch = problem("id,x,y\ndepot,0,0\na,10,0\n", "id\nvan\n");
    scratch.write("config.toml", "[[plugins.traffic.periods]]\nfrom = 0\nto = inf\nspeed_factor = 0.5\n");
    run(&scratch, "solve stops.csv --config config.toml --iterations 10 -o out.json").exits(0);
    assert_eq!(scratch.json("out.json")["routes"][0]["driving_time"], 40.0);

    let request = r#"{"vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": 5, "location_index": 1}], "matrices": {"car": {"durations": [[0, 600], [600, 0]]}}}"#;
    scratch.write("request.json", request);
    scratch.run("solve request.json --config config.toml --iterations 10 --format vroom -o reply.json").exits(0);
    assert_eq!(scratch.json("reply.json")["summary"]["duration"], 2400);
}
