//! Why a stop is left out: which vehicle the reason is about, and how it shows amounts and times.

use myrmex_tests::Scratch;
use serde_json::{Value, json};

/// The first stop that the plan for these tables leaves out.
fn left_out(stops: &str, vehicles: &str) -> Value {
    let scratch = Scratch::new();
    scratch.write("stops.csv", stops);
    scratch.write("fleet.csv", vehicles);
    let ran = scratch.run("solve stops.csv --vehicles fleet.csv --iterations 200 --threads 1 --output plan.json");
    assert_eq!(ran.exits(3).stderr, "");
    scratch.json("plan.json")["left_out"][0].clone()
}

#[test]
fn the_skilled_vehicle_comes_closest_however_much_too_small_it_is() {
    let stop = left_out(
        "id,x,y,demand_kg,demand_m3,skills\ndepot,0,0,,,\npiano,3,4,400,3,lift\n",
        "id,capacity_kg,capacity_m3,skills\nlorry,900,9,\nbike,20,1,lift\nvan,250,2,lift\n",
    );
    assert_eq!(stop["reason"], "vehicle van comes closest: demand 400 kg is over the capacity, 250 kg");
    assert_eq!((&stop["plugin"], &stop["impossible"]), (&json!("capacity"), &json!(true)));
}

#[test]
fn the_vehicle_that_a_stop_is_pinned_to_comes_closest() {
    let stop = left_out("id,x,y,Demand (t),pin\ndepot,0,0,,\na,3,4,8,van\n", "id,capacity\nlorry,9\nvan,2\n");
    assert_eq!(stop["reason"], "vehicle van comes closest: demand 8 t is over the capacity, 2 t");
}

#[test]
fn where_no_vehicle_has_all_skills_the_one_that_lacks_least_comes_closest() {
    let stop = left_out("id,x,y,skills\ndepot,0,0,\na,3,4,lift;cold;crane\n", "id,skills\nbike,lift\nvan,lift;cold\n");
    assert_eq!(stop["reason"], "vehicle van comes closest: stop a needs the skill `crane`, which no vehicle has");
}

#[test]
fn a_stop_that_loses_out_does_so_on_a_route_that_suits_it() {
    let stop = left_out(
        "id,x,y,demand_kg,skills,pin\ndepot,0,0,,,\nfish,-9,0,6,cold,\nmilk,9,0,6,cold,\n\
         east,10,0,1,,lorry\nwest,-10,0,1,,lorry\n",
        "id,capacity_kg,skills\nlorry,90,\nfridge,10,cold\n",
    );
    let reason = stop["reason"].as_str().unwrap();
    assert!(reason.ends_with("vehicle fridge, demand 12 kg is over the capacity, 10 kg"), "{reason}");
}

#[test]
fn a_length_has_the_table_s_unit() {
    let stop = left_out("id,x,y\ndepot,0,0\na,30,40\n", "id,max_length\nvan,80\n");
    assert_eq!(stop["reason"], "vehicle van: length 100 km is over the longest allowed, 80 km");
}

#[test]
fn amounts_that_differ_print_differently() {
    let stop = left_out("id,x,y,demand\ndepot,0,0,\na,3,4,7.000002\n", "id,capacity\nvan,7\n");
    assert_eq!(stop["reason"], "vehicle van: demand 7.000002 is over the largest capacity, 7");
}

/// Job 1 is 601 seconds from the depot, and must be reached within `close`. It is `by_other` away by way of job 2,
/// which is too heavy to be served.
fn late_job(close: u32, by_other: u32) -> Value {
    let request = json!({
        "vehicles": [{"id": 7, "start_index": 0, "end_index": 0, "capacity": [1]}],
        "jobs": [
            {"id": 1, "location_index": 1, "time_windows": [[0, close]]},
            {"id": 2, "location_index": 2, "delivery": [2]},
        ],
        "matrices": {"car": {"durations": [[0, 601, 300], [601, 0, 400], [300, by_other - 300, 0]]}},
    });
    let scratch = Scratch::new();
    scratch.write("in.json", request.to_string());
    scratch.run("solve in.json --iterations 100 --threads 1 --format json --output plan.json");
    let left_out = scratch.json("plan.json")["left_out"].clone();
    assert_eq!(left_out[1]["impossible"], true, "no short cut makes a load lighter");
    left_out[0].clone()
}

#[test]
fn times_get_seconds_only_where_they_would_print_alike() {
    let reason = |close| late_job(close, 700)["reason"].clone();
    assert_eq!(reason(600), "vehicle 7: reaches stop 1 at 00:10:01, after its time window closes at 00:10:00");
    assert_eq!(reason(480), "vehicle 7: reaches stop 1 at 00:10, after its time window closes at 00:08");
}

#[test]
fn a_stop_is_impossible_only_if_no_short_cut_is_short_enough() {
    let within_reach = late_job(480, 450);
    assert_eq!(within_reach["impossible"], false);
    assert!(within_reach["reason"].as_str().unwrap().contains("by way of other stops"), "{within_reach}");
    assert_eq!(late_job(480, 500)["impossible"], true);
    assert_eq!(late_job(480, 700)["impossible"], true);
}
