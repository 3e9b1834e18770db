//! Vehicles that wait for each other, as a user of tables meets them.

use myrmex_tests::Scratch;

const VANS: &str = "id,count,shift,skills\nvan,2,08:00-18:00,\n";
const SOLVE: &str = "solve stops.csv --vehicles vans.csv --threads 1 --output plan.json";

fn day(stops: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("stops.csv", format!("id,x,y,service,time_window,sync_with,skills,one_of\ndepot,0,0,,,,,\n{stops}"));
    scratch.write("vans.csv", VANS);
    scratch
}

#[test]
fn a_plan_says_how_long_a_stop_is_held_for_the_other() {
    let scratch = day("far,20,0,10,08:00-08:30,,,\nnear,2,0,10,08:00-08:05,,,\na,0,2,10,,b,,\nb,0,2,10,,,,\n");
    scratch.run(&format!("{SOLVE} --iterations 500 --output plan.html")).exits(0);
    let plan = scratch.json("plan.json");
    let last = |route: usize, name: &str| plan["routes"][route]["stops"][1][name].as_f64().unwrap();
    assert_eq!(last(0, "start"), last(1, "start"));
    assert!((last(0, "held") + last(1, "held") - (last(0, "arrival") - last(1, "arrival")).abs()).abs() < 1e-9);
    assert!(last(0, "held").max(last(1, "held")) > 30.0);
    assert!(scratch.read("plan.html").contains("In step with b"));
}

#[test]
fn a_pair_that_is_left_out_is_told_why() {
    let cases = [
        ("a,2,0,10,09:00-09:10,b,,\nb,2,0,10,10:00-10:10,,,\n", "even with nothing else to do"),
        ("a,2,0,10,,b,,\nb,2,0,10,,,crane,\n", "it goes with stop b, which no vehicle can serve"),
    ];
    for (stops, reason) in cases {
        day(stops).run(&format!("{SOLVE} --iterations 100")).exits(3).says(reason);
    }
    let alternatives = day("a,2,0,10,,b,,g\nb,2,0,10,,,,\nc,3,0,10,,,,g\n");
    alternatives.run(SOLVE).exits(2).says("one of several alternatives");
}

#[test]
fn a_first_plan_in_which_vehicles_wait_for_ever_is_mended_without_any_ant() {
    let scratch = day("a,2,0,10,,b,,\nb,2,0,10,,,,\nc,4,0,10,,d,,\nd,4,0,10,,,,\n");
    let route =
        |first, second| format!(r#"{{"vehicle": "van", "stops": [{{"id": "{first}"}}, {{"id": "{second}"}}]}}"#);
    scratch.write("first.json", format!(r#"{{"routes": [{}, {}]}}"#, route("a", "c"), route("d", "b")));
    scratch.run("check stops.csv first.json --vehicles vans.csv").exits(3).says("in a circle");
    scratch.run(&format!("{SOLVE} --initial first.json --iterations 0")).exits(0);
}
