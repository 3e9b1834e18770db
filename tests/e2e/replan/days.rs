//! Small days whose right outcome can be worked out by hand.

use serde_json::json;

use super::Day;

/// The van leaves at 08:00, and serves `a` at 08:10, `b` at 08:30 and `c` at 08:50.
const LINE: &str = "\
id,x,y,demand,pickup,service,window,done_at
depot,0,0,,,,,
a,10,0,1,,10,8:10-8:10,
b,20,0,1,,10,8:20-8:45,
c,30,0,1,,10,8:50-12:00,
";
const VAN: &str = "id,capacity,shift\nvan,3,8:00-17:00\n";

fn done(id: &str, time: &str) -> String {
    LINE.lines()
        .map(|row| if row.starts_with(&format!("{id},")) { format!("{row}{time}\n") } else { format!("{row}\n") })
        .collect()
}

#[test]
fn a_new_delivery_needs_a_van_that_has_not_left_or_a_reload() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("stops.csv", format!("{LINE}new,25,0,1,,,,\n"));
    day.replan("--now 8:25").exits(3).says("has left its depot without the goods for stop new");
    assert_eq!(day.noon(), ["van: a 08:10 b 08:30 c 08:50"]);

    day.0.write("vehicles.csv", format!("{VAN}spare,3,6:00-17:00\n"));
    day.replan("--now 8:25").exits(0).says("stop new: new, on spare at 08:50");

    day.0.write("vehicles.csv", "id,capacity,shift,reload\nvan,9,8:00-17:00,depot\n");
    day.replan("--now 8:25").exits(0);
    assert_eq!(day.noon(), ["van: a 08:10 b 08:30 c 08:50 depot 09:30 new 09:55"]);
    // A van that is home goes out again, but not before now.
    day.replan("--now 11:00").exits(0);
    assert_eq!(day.noon(), ["van: a 08:10 b 08:30 c 08:50 depot 11:00 new 11:25"]);
    day.0.write("stops.csv", format!("{LINE}new,25,0,1,,,8:00-9:00,\n"));
    day.replan("--now 8:25").exits(3).says("reaches stop new at 09:55, after its time window closes");
}

#[test]
fn a_van_finishes_its_leg_before_a_new_pickup() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("stops.csv", format!("{LINE}new,12,0,,1,,8:00-8:50,\n"));
    day.replan("--now 8:15").exits(0);
    assert_eq!(day.noon(), ["van: a 08:10 new 08:22 b 08:30 c 08:50"]);
    day.replan("--now 8:21").exits(0).says("stop c: at 09:06 instead of 08:50");
    assert_eq!(day.noon(), ["van: a 08:10 b 08:30 new 08:48 c 09:06"]);
    day.0.write("stops.csv", format!("{LINE}new,12,0,,1,,,\n"));
    day.replan("--now 9:05").exits(3).says("is back at its depot or on its way there");
}

#[test]
fn a_stop_that_was_done_late_delays_the_rest_or_makes_it_impossible() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("stops.csv", done("a", "8:25"));
    let ran = day.replan("--now 8:50").exits(0);
    assert_eq!(day.noon(), ["van: a 08:15 b 08:35 c 08:55"]);
    assert!(!ran.stderr.contains("warning"), "{ran}");

    day.0.write("stops.csv", done("a", "2026-03-02 08:40"));
    day.replan("--now 8:45").exits(3).says("stop b").says("after its time window closes at 08:45");
    assert_eq!(day.noon(), ["van: a 08:30 c 09:05"]);

    day.0.write("stops.csv", done("a", "8:25").replace("done_at", "Completed at"));
    day.replan("--now 8:24").exits(0).says("as done_at").says("later than now");

    day.0.write("stops.csv", done("a", "late"));
    day.replan("--now 8:45").exits(2).says("stops.csv, row 3, column `done_at`: expected a time");
}

#[test]
fn stops_that_were_done_early_or_in_another_order_keep_those_times() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("stops.csv", done("a", "8:05"));
    day.replan("--now 8:06").exits(0);
    assert_eq!(day.noon(), ["van: a 07:55 b 08:20 c 08:50"]);
    day.0.write("stops.csv", done("c", "8:28").replace("8:20-8:45", "8:30-9:45"));
    day.replan("--now 8:29").exits(0);
    assert_eq!(day.noon(), ["van: a 08:10 c 08:20 b 08:39"]);
}

#[test]
fn a_past_that_breaks_a_rule_is_kept_and_reported() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("stops.csv", done("a", "16:55"));
    day.replan("--now 16:56").exits(3).says("after the vehicle's time window closes");
    assert_eq!(day.noon(), ["van: a 16:45"]);
}

#[test]
fn goods_that_are_not_delivered_still_take_room() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("stops.csv", format!("{}new,31,0,,3,,,\n", done("a", "8:40")));
    day.replan("--now 8:45").exits(3).says("on board that it does not deliver");
    assert_eq!(day.noon(), ["van: a 08:30 c 09:05"]);

    // The next replan still knows where they are.
    day.0.write("stops.csv", done("a", "8:40").replace("8:20-8:45", "8:20-11:00"));
    day.0.write("vehicles.csv", format!("{VAN}spare,3,6:00-17:00\n"));
    day.solve("--initial noon.json --now 8:46 --output noon.json").exits(0);
    assert_eq!(day.noon(), ["van: a 08:30 c 09:05 b 09:25"]);
}

#[test]
fn a_van_that_is_gone_keeps_its_finished_stops() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("vehicles.csv", "id,capacity,shift\nspare,3,6:00-17:00\n");
    day.replan("--now 8:22 --set fixed.van=all").exits(0).says("vehicle van is gone").says("stop b: from van to spare");
    assert_eq!(day.noon(), ["spare: b 08:42 c 09:02", "van: a 08:10"]);
    day.check("noon.json --now 8:22").exits(0);
    day.solve("--initial noon.json --now 8:45 --output noon.json").exits(0).says("changed   no stop");
    day.solve("--initial morning.json --set fixed.van=all").exits(0);
}

#[test]
fn the_depot_of_a_van_that_is_gone_becomes_no_stop() {
    let stops = "id,x,y,window\ndepot,0,0,\nyard,50,0,\na,55,0,8:05-8:05\nb,60,0,10:00-11:00\n";
    let day = Day::planned(stops, "id,start,end\nvan,yard,yard\nspare,depot,depot\n", "");
    day.0.write("vehicles.csv", "id,start,end\nspare,depot,depot\n");
    day.replan("--now 8:06").exits(0);
    assert_eq!(day.noon(), ["spare: b 10:00", "van: a 08:05"]);
}

#[test]
fn copies_keep_their_numbers_and_their_pins() {
    let stops = "id,x,y,demand,window,pin\ndepot,0,0,,,\nlate,10,0,1,14:00-15:00,van\nearly,-10,0,1,8:10-8:10,van\n";
    let day = Day::planned(stops, "id,capacity,count\nvan,1,2\n", "");
    let plan = json!({"routes": [
        {"vehicle": "van", "copy": 1, "stops": [{"id": "late", "arrival": 840, "start": 840, "departure": 840}]},
        {"vehicle": "van", "copy": 2, "stops": [{"id": "early", "arrival": 490, "start": 490, "departure": 490}]},
    ]});
    day.0.write("morning.json", plan.to_string());
    day.replan("--now 9:00").exits(0);
    assert_eq!(day.noon(), ["van#1: late 14:00", "van#2: early 08:10"]);
    day.0.write("stops.csv", stops.replace("late,10,0,1,14:00-15:00,van\n", ""));
    day.replan("--now 9:00 --set fixed.\"van#2\"=all").exits(0);
    assert_eq!(day.noon(), ["van#2: early 08:10"]);
}

#[test]
fn a_shipment_on_board_is_delivered_or_left_out() {
    let stops = "id,x,y,demand,pickup_from,window,done_at\ndepot,0,0,,,,\np,10,0,,,8:10-8:10,\nd,20,0,2,p,8:00-9:00,\n";
    let day = Day::planned(stops, VAN, "");
    day.replan("--now 8:15").exits(0);
    day.0.write("stops.csv", stops.replace("8:10-8:10,", "8:10-8:10,8:55"));
    day.replan("--now 8:56").exits(3).says("vehicle van has the goods for stop d");
    assert_eq!(day.noon(), ["van: p 08:55"]);
    assert_eq!(day.0.json("noon.json")["faults"], json!([]));
    day.solve("--initial noon.json --now 8:58 --output noon.json").exits(3);
    assert_eq!(day.0.json("noon.json")["faults"], json!([]));

    day.0.write("stops.csv", stops);
    day.0.write("vehicles.csv", "id,capacity\nspare,2\n");
    day.replan("--now 8:15").exits(0);
    for now in ["8:20", "9:00"] {
        assert_eq!(day.noon(), ["spare: d 08:35", "van: p 08:10"]);
        day.solve(&format!("--initial noon.json --now {now} --output noon.json")).exits(0);
    }
}

#[test]
fn time_worked_and_breaks_taken_count() {
    let stops = "id,x,y,pickup,service,window\ndepot,0,0,,,\na,10,0,,10,8:10-8:10\nb,20,0,,10,9:30-9:30\n";
    let van = |limit| {
        format!(
            "id,shift,max_duration,break_duration,break_earliest,break_latest\nvan,8:00-17:00,{limit},30,8:30,13:00\n"
        )
    };
    let day = Day::planned(stops, &van(140), "");
    day.0.write("stops.csv", format!("{stops}new,30,0,1,,\n"));
    // There is time for it only if the break is not taken again.
    day.replan("--now 9:35").exits(0);
    assert_eq!(day.0.json("noon.json")["routes"][0]["events"], day.0.json("morning.json")["routes"][0]["events"]);
    day.0.write("vehicles.csv", van(139));
    day.replan("--now 9:35").exits(3).says("takes 140, over the longest duration, 139");
}

#[test]
fn stability_keeps_a_plan_unless_a_change_is_worth_its_price() {
    let stops = "id,x,y,window\ndepot,0,0,\na,10,0,9:00-12:00\nb,10,1,9:00-12:00\n";
    let day = Day::planned(stops, "id,count\nvan,2\n", "--set plugins.stop-count.max=1");
    day.replan("--plugin stability").exits(0).says("1 on another vehicle").says("stability 10.1");
    day.replan("--set plugins.stability.vehicle_cost=25").exits(0).says("changed   no stop");
    day.replan("--set plugins.stability.time_cost=20").exits(0).says("changed   no stop");
    day.replan("--set plugins.stability={time_cost=20,tolerance=1}").exits(0).says("stability 10)");
    day.solve("--plugin stability").exits(2).says("no earlier plan");
}

#[test]
fn a_check_finds_a_plan_that_rewrites_the_past() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("other.json", json!({"routes": [{"vehicle": "van", "stops": [{"id": "b"}, {"id": "c"}]}]}).to_string());
    day.check("other.json --initial morning.json --now 8:25").exits(3).says("does not keep its past");
}

#[test]
fn a_replan_is_refused_where_the_ids_cannot_be_those_of_the_plan() {
    let day = Day::planned(LINE, VAN, "");
    day.0.write("stops.csv", LINE.replace("\na,", "\nx,").replace("\nb,", "\ny,").replace("\nc,", "\nz,"));
    day.replan("--now 8:25").exits(2).says("none of the plan's stops");

    let day = Day::planned("x,y,window\n10,0,8:10-8:10\n20,0,9:00-9:30\n", VAN, "--depot 0,0");
    day.replan("--depot 0,0 --now 8:25").exits(0).says("new rows must come last");
    day.0.write("stops.csv", "x,y,window\n20,0,9:00-9:30\n");
    day.replan("--depot 0,0 --now 8:25").exits(2).says("add a column `id`");
}

#[test]
fn a_csv_plan_serves_as_well_and_one_without_times_is_refused() {
    let day = Day::planned(LINE, VAN, "--output morning.sol");
    day.solve("--initial morning.csv --set now=08:35 --output noon.json").exits(0);
    assert_eq!(day.noon(), ["van: a 08:10 b 08:30 c 08:50"]);
    day.solve("--initial morning.sol --now 8:35").exits(2).says("morning.sol: the plan does not say when");
    day.replan("--now 12").exits(2).says("now: expected a time such as 12:30");
    day.solve("--now 8:05 --output noon.json").exits(3).says("nothing starts before 08:05");
}

#[test]
fn a_time_that_cannot_be_read_is_named_and_stops_only_a_replan() {
    let day = Day::planned(LINE, VAN, "");
    for (written, edited, place) in [
        ("08:00,08:00,08:00", "08:00,8 o'clock,08:00", "row 2, column `start`"),
        ("08:30,08:30,08:40", "08:30,08:30,o8:40", "row 4, column `departure`"),
        ("08:30,08:30,08:40", ",,", "row 4, column `arrival`"),
    ] {
        day.0.write("edited.csv", day.0.read("morning.csv").replace(written, edited));
        day.solve("--initial edited.csv --now 8:35").exits(2).says(&format!("edited.csv, {place}: expected a time"));
        day.check("edited.csv").exits(0);
    }
}

#[test]
fn now_is_read_on_the_clock_of_a_table_with_dates() {
    let stops = "id,x,y,earliest\ndepot,0,0,\na,10,0,2026-03-02T23:00+01:00\nb,20,0,2026-03-03T02:00+01:00\n";
    let day = Day::planned(stops, "id\nvan\n", "");
    day.replan("--now 2026-03-03T00:30Z").exits(0).says("replanned at 2026-03-03 01:30");
    day.replan("--now 1:30").exits(2).says("needs a date");
}

#[test]
fn a_vroom_reply_is_replanned_with_a_vehicle_gone() {
    let scratch = myrmex_tests::Scratch::new();
    let request = |vehicle: u32| {
        let job = |id: u32, opens: u32| json!({"id": id, "location_index": id, "time_windows": [[opens, 9000]]});
        let matrix = json!({"car": {"durations": [[0, 600, 1200], [600, 0, 600], [1200, 600, 0]]}});
        let vehicles = json!([{"id": vehicle, "start_index": 0, "end_index": 0, "time_window": [0, 20000]}]);
        json!({"vehicles": vehicles, "jobs": [job(1, 600), job(2, 8900)], "matrices": matrix}).to_string()
    };
    scratch.write("in.json", request(7));
    let morning = scratch.run("solve in.json --iterations 100 --format vroom").exits(0).stdout;
    let first = serde_json::from_str::<serde_json::Value>(&morning).unwrap()["routes"][0]["steps"][1].clone();
    scratch.write("morning.json", morning);
    scratch.write("in.json", request(8));
    let now = first["arrival"].as_u64().unwrap() + first["waiting_time"].as_u64().unwrap() + 1;
    let ran = scratch.run(&format!("solve in.json --initial morning.json --now {now} --iterations 100 --format vroom"));
    let noon: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    let gone = super::list(&noon["routes"]).last().unwrap();
    assert_eq!((&gone["vehicle"], &gone["steps"][1]["arrival"]), (&json!(7), &first["arrival"]), "{ran}");
}

/// Splitting stop 2 gives it a `demand` of its own, and leaves that of stop 3 to the default.
const WITH_DEFAULTS: &str = "\
DIMENSION : 3\nVEHICLES : 1\nCAPACITY : 9\nDEMAND : 1\nLATE_COST : 1\nEDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION\n1 0 0\n2 10 0\n3 20 0
SPLITTABLE_SECTION\n1 0\n2 1\n3 0
TIME_WINDOW_SECTION\n1 0 900\n2 10 10\n3 20 25
";

#[test]
fn a_replan_heeds_the_defaults_of_the_problem() {
    let day = Day(myrmex_tests::Scratch::new());
    let solve = |problem: &str, flags: &str| {
        day.0.write("day.vrp", problem);
        day.0.run(&format!("solve day.vrp --iterations 100 --threads 1 {flags}")).exits(0);
    };
    solve(WITH_DEFAULTS, "--output morning.json");
    // The goods of stop 3 are on board, so the van needs no reload for them.
    solve(WITH_DEFAULTS, "--initial morning.json --now 15 --output noon.json");
    assert_eq!(day.noon(), ["1: 2 00:10 3 00:20"]);
    // Stop 3 may be served late, so a delay does not take it out of the past.
    solve(&format!("{WITH_DEFAULTS}DONE_AT_SECTION\n2 30\n"), "--initial morning.json --now 100 --output noon.json");
    assert_eq!(day.noon(), ["1: 2 00:30 3 00:40"]);
}
