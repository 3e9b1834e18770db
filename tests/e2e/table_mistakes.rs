//! Tables and matrices that could be misread without a word, and their innocent neighbours.

use myrmex_tests::{Ran, Scratch};
use serde_json::{Value, json};

use crate::tables::{plan, routes, run, with_matrix};

const LOADS: &str = "id,x,y,demand\ndepot,0,0,\na,10,0,30\nb,20,0,30\n";
/// The stop is 11.1 km north of the depot.
const PAIR: &str = "id,lat,lon\ndepot,48.1,11.5\na,48.2,11.5\n";

#[track_caller]
fn quiet(ran: Ran) -> Value {
    assert!(!ran.stderr.contains("warning"), "{ran}");
    plan(ran)
}

#[test]
fn one_am_or_pm_settles_both_ends_of_a_window() {
    let afternoon = plan(run("id,x,y,window\ndepot,0,0\na,1,0,2:00-4:30 PM", "", ""));
    assert_eq!(afternoon["routes"][0]["stops"][0]["departure"], 14.0 * 60.0);
    run("id,x,y,window\ndepot,0,0\na,1,0,1:00-2:00; 4-5 PM", "", "").exits(2).says("add AM or PM");
    run("id,x,y,open,close\ndepot,0,0\na,1,0,1:00,3:00 PM", "", "").exits(0).says("row 3, column `open`");
}

#[test]
fn a_total_or_a_footnote_is_no_vehicle() {
    for last in [
        "TOTAL,80",
        "Grand total:,",
        "Fleet,80",
        ",80",
        "Sum,99",
        "v3 is away this week",
        "* leased",
        "Notes:",
        "```",
        "truck in garage",
        "Total,80\nAsk Kim first.",
    ] {
        let ran = run(LOADS, &format!("id,capacity\nv1,40\nv2,40\n{last}\n"), "").says("vehicles.csv, row 4");
        assert_eq!(plan(ran)["cost"], 60.0, "{last}");
    }
    for fleet in ["id,count,capacity\nv1,2,40\nv2,1,40\nAll,3,120", "id,capacity\nv1,40\nv2,40\nSubtotal,80\nv3,40"] {
        assert_eq!(plan(run(LOADS, fleet, "").says("row 4"))["cost"], 60.0, "{fleet}");
    }
    for last in ["truck,80", "v3,80", "spare", "Big red van", "Kim,70"] {
        assert_eq!(quiet(run(LOADS, &format!("id,capacity\nv1,40\nv2,40\n{last}\n"), ""))["cost"], 40.0, "{last}");
    }
}

#[test]
fn a_total_or_a_footnote_is_no_stop() {
    for last in ["total,,,60", ",,,60", "Total,30,0,60", "All weights are in kg"] {
        assert_eq!(plan(run(format!("{LOADS}{last}"), "", "").says("row 5"))["cost"], 40.0, "{last}");
    }
    for last in ["Total,30,0,5", "c,30,0,60"] {
        assert_eq!(quiet(run(format!("{LOADS}{last}"), "", ""))["cost"], 60.0, "{last}");
    }
    run(format!("{LOADS}c,,,60"), "", "").exits(2).says("row 5");
}

#[test]
fn what_is_almost_surely_a_mistake_gets_a_warning_with_its_row() {
    let town = "id,lat,lon\ndepot,48.1,11.5\na,48.2,11.6\nb,48.15,11.4\n";
    for (stops, message) in [
        (format!("{town}c,0,0"), "row 5: latitude 0 and longitude 0"),
        (format!("{town}c,11.55,48.12"), "row 5: the stop lies far from the others"),
        ("id,x,y,notes\ndepot,0,0\na,1,0,\"back\nb,2,0,6\"".into(), "row 3, column `notes`: the quoted cell"),
        ("id,name,x,y\ndepot,,0,0\na,\"Al,1,0\nb,Bo\",2,0".into(), "row 3, column `name`: the quoted cell"),
        (
            "id,x,y,skills\ndepot,0,0\na,1,0,\"cold, tail lift\"".into(),
            "row 3, column `skills`: each word of `tail lift`",
        ),
        ("id,x,y,service\ndepot,0,0,20\na,1,0,5".into(), "row 2, column `service`: a depot's service time"),
        ("id,x,y,phone\ndepot,0,0\na,1,0,#N/A".into(), "row 3, column `phone`"),
    ] {
        run(stops, "", "").exits(0).says(message);
    }
}

#[test]
fn ordinary_tables_get_no_warning() {
    for stops in [
        "id,lat,lon\ndepot,48.1,11.5\na,48.2,11.6\nb,48.15,11.4\nfar,38.7,-9.1",
        "id,lat,lon\ndepot,0,0\na,0.1,0.2",
        "id,address,x,y\ndepot,,0,0\na,\"4 Mill Lane\nOtley, Yorkshire\",1,0",
        "id,x,y,notes\ndepot,0,0\na,1,0,\"Ring twice\nIf out, try 12, 14, or 16\"",
        "id,x,y,skills,service\ndepot,0,0,,0\na,1,0,\"cold, lift\"\nb,2,0,cold lift",
    ] {
        quiet(run(stops, "", ""));
    }
}

#[test]
fn an_error_or_a_coordinate_past_the_limit_is_refused() {
    run("id,x,y\ndepot,0,0\na,0,-2e11", "", "").exits(2).says("row 3, column `y`").says("limit of 1e11");
    run("id,x,y,one_of\ndepot,0,0\na,1,0,#REF!", "", "").exits(2).says("row 3, column `one_of`");
    run("id,lat,lon\ndepot,151.2,-33.9", "", "").exits(2).says("swapped?");
}

#[test]
fn a_heading_that_only_starts_like_a_load_is_none() {
    let stops = |heading, cell| format!("id,x,y,demand,{heading}\ndepot,0,0\na,10,0,1,{cell}\n");
    for (heading, cell) in [
        ("Pickup address", "7 Quay Street"),
        ("Pickup date", "2031-05-06"),
        ("Pickup postcode", "9000"),
        ("Pickup point", "Gate B"),
        ("Delivery notes", "ring"),
        ("Delivery (notes)", "ring"),
        ("Demand type", "frozen"),
    ] {
        assert_eq!(routes(&plan(run(stops(heading, cell), "id,capacity\nvan,1", ""))), ["van: a"], "{heading}");
    }
    run(stops("pickup_kg", "heavy"), "", "").exits(2).says("expected a number");
    run(stops("pickup_kegs", "3 kegs"), "", "").exits(2).says("expected a number");
}

#[test]
fn a_rule_reads_each_dimension_of_the_load() {
    let scratch = Scratch::new();
    let solve = |name: &str| {
        let config = scratch.write("rule.toml", format!("[[plugins.rules.rule]]\nrequire = 'all({name} <= 2)'"));
        let stops = "id,x,y,pickup_kg,pickup_m3,pickup_l\ndepot,0,0\na,10,0,1,1,2\nb,20,0,1,1,2\n";
        run(stops, "", &format!("--config {}", config.display()))
    };
    assert_eq!(plan(solve("load_2"))["cost"], 40.0);
    assert_eq!(plan(solve("load_3"))["cost"], 60.0);
    solve("load_4").exits(2).says("`load_4`");
}

#[test]
fn a_matrix_in_the_wrong_unit_gets_a_warning() {
    let square = |corner, leg| with_matrix(PAIR, &format!("{corner},depot,a\ndepot,0,{leg}\na,{leg},0"));
    for (corner, leg, message) in [
        ("", 14_000, "if they are metres"),
        ("m", 14, "read as metres"),
        ("minutes", 1200, "if they are seconds"),
        ("s", 20, "km/h; check"),
    ] {
        square(corner, leg).exits(0).says(message);
    }
    for (corner, leg) in [("", 14), ("m", 14_000), ("minutes", 20), ("minutes", 180), ("seconds", 1200)] {
        quiet(square(corner, leg));
    }
}

#[test]
fn what_osrm_was_unsure_of_gets_a_warning() {
    let reply = |key: &str, value: Value| {
        let mut reply = json!({"code": "Ok", "distances": [[0, 14_000], [14_000, 0]]});
        reply[key] = value;
        with_matrix(PAIR, &reply.to_string())
    };
    quiet(reply("sources", json!([{"distance": 12.5}, {"distance": 180}])));
    reply("sources", json!([{"distance": 3}, {"distance": 4200}])).exits(0).says("`a` (row 3) was moved 4.2 km");
    reply("fallback_speed_cells", json!([[0, 1]])).exits(0).says("guessed").says("from `depot` (row 2) to `a`");
    assert_eq!(plan(reply("distances", json!([[0, 14_000], [-7.5, 0]])).says("read as 0"))["cost"], 14.0);
    reply("distances", json!([[0, 14_000], [-900, 0]])).exits(2).says("the negative number -900");
    let message = "Query string malformed close to position 57, which is far into this long message";
    with_matrix(PAIR, &json!({"code": "InvalidQuery", "message": message}).to_string()).exits(2).says(message);
    with_matrix(PAIR, &json!({"error": {"code": 6004, "message": message}}).to_string()).exits(2).says(message);
}

#[test]
fn openrouteservice_is_read_in_its_own_unit() {
    for (units, leg, cost) in [("m", 14_000.0, 28.0), ("km", 14.0, 28.0), ("mi", 10.0, 32.18688)] {
        let reply = json!({"distances": [[0, leg], [leg, 0]], "metadata": {"query": {"units": units}}});
        let found = quiet(with_matrix(PAIR, &reply.to_string()))["cost"].as_f64().unwrap();
        assert!((found - cost).abs() < 0.01, "{units}: {found}");
    }
}

#[test]
fn stops_without_rows_are_not_blamed_on_the_vehicles() {
    for vehicles in ["", "id,capacity\nvan,5", "id,start\nvan,north"] {
        run("id,x,y\n", vehicles, "").exits(2).says("stops.csv, row 1: expected a row for each stop");
    }
}
