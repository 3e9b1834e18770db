//! Reloads that take time, optional breaks, overtime, margins, short rides, and times and costs that differ by vehicle.
//! The right values are worked out in the comments. In the tables, a kilometre takes a minute.

use myrmex_tests::Ran;
use serde_json::{Value, json};

use crate::tables::{plan, routes, run};
use crate::vroom::{of_steps, solve};
use crate::vroom_requests::{street, with};

const ONE_STOP: &str = "id,x,y,service\ndepot,0,0,\na,25,0,40";
const TWO_LOADS: &str = "id,x,y,demand,Reload Time\ndepot,0,0,,0:20\na,15,0,8,\nb,0,15,8,";

fn day(stops: &str, vehicles: &str) -> Ran {
    run(stops, vehicles, "--set travel.speed=60")
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!(found.as_f64().is_some_and(|it| (it - expected).abs() < 1e-6), "expected {expected}, found {found}");
}

fn breaks_in(plan: &Value) -> usize {
    plan["routes"][0]["events"].as_array().map_or(0, Vec::len)
}

#[track_caller]
fn reply_to(request: &Value) -> Value {
    let (ran, reply) = solve(request, "--iterations 200");
    ran.exits(0);
    reply
}

#[test]
fn a_reload_takes_its_depots_time() {
    // Two trips of 30 minutes and the reload between them take 80. The start and the end take none.
    let van = |until| format!("id,capacity,reload,shift,cost_per_hour\nvan,8,depot,6:00-{until},60");
    let ran = day(TWO_LOADS, &van("7:20"));
    assert!(!ran.stderr.contains("warning"), "{ran}");
    let both = plan(ran);
    assert_near(&both["cost"], 80.0);
    assert_near(&both["routes"][0]["stops"][1]["arrival"], 390.0);
    assert_near(&both["routes"][0]["stops"][1]["departure"], 410.0);
    day(TWO_LOADS, &van("7:19")).exits(3);
}

#[test]
fn times_at_a_depot_that_are_never_spent_get_a_warning() {
    day(TWO_LOADS, "id,capacity\nvan,16").exits(0).says("row 2, column `Reload Time`: no vehicle reloads here");
    day("id,x,y,service\ndepot,0,0,15\na,1,0,5", "").exits(0).says("use `reload_time`");
}

#[test]
fn an_optional_break_is_taken_only_by_a_route_that_spans_its_window() {
    let van = |optional| {
        format!(
            "id,shift,cost_per_hour,break,break_earliest,break_latest,break_optional\n\
             van,7:00-18:00,60,45,11:00,12:00,{optional}"
        )
    };
    // The van must leave at 7:00 and is home at 8:30, or at 11:45 if it has to wait for its break.
    let early = "id,x,y,service,latest\ndepot,0,0,,\na,25,0,40,7:25";
    for (spellings, minutes, breaks) in [(["Yes", "TRUE", "1", "X"], 90.0, 0), (["no", "False", "0", ""], 285.0, 1)] {
        for optional in spellings {
            let found = plan(day(early, &van(optional)));
            assert_near(&found["cost"], minutes);
            assert_eq!(breaks_in(&found), breaks, "{optional}");
        }
    }
    // This route runs from 8:50 to 14:20.
    let long = plan(day("id,x,y,window\ndepot,0,0,\na,10,0,9:00-9:00\nb,20,0,14:00-14:00", &van("yes")));
    assert_near(&long["cost"], 330.0);
    assert_eq!(breaks_in(&long), 1);
}

#[test]
fn an_optional_break_without_a_whole_window_gets_a_warning() {
    let van = "id,break,break_earliest,break_optional\nvan,30,12:00,yes";
    day(ONE_STOP, van).says("row 2, column `break_optional`: an optional break is taken by a route that spans");
}

#[test]
fn overtime_is_a_surcharge_on_the_time_past_its_start() {
    // The route takes 90 minutes, which cost 60 before any overtime.
    for (after, cost) in [("1:10", 60.0 + 10.0), ("0", 60.0 + 45.0), ("90 min", 60.0), ("600", 60.0)] {
        let van = format!("id,cost_per_hour,overtime_after,overtime_per_hour\nvan,40,{after},30");
        assert_near(&plan(day(ONE_STOP, &van))["cost"], cost);
    }
    // Without a wage, the 50 kilometres are paid, and half an hour of overtime.
    assert_near(&plan(day(ONE_STOP, "id,Overtime after (h),overtime_per_hour\nvan,1,30"))["cost"], 65.0);
}

#[test]
fn faulty_cells_of_a_working_day_are_refused_with_their_cure() {
    for (vehicles, message) in [
        (
            "id,overtime_after\nvan,480",
            "column `overtime_after`: overtime needs a surcharge too: give `overtime_per_hour`",
        ),
        (
            "id,overtime_per_hour\nvan,9",
            "column `overtime_per_hour`: overtime needs a start too: give `overtime_after`",
        ),
        ("id,break_optional\nvan,maybe", "column `break_optional`: expected `yes` or `no`, found `maybe`"),
        ("id,service_factor\nvan,-1", "column `service_factor`: expected 0 or more"),
    ] {
        day(ONE_STOP, vehicles).exits(2).says(&format!("vehicles.csv, row 2, {message}"));
    }
}

#[test]
fn a_margin_is_kept_before_a_window_closes() {
    // The van is there at 9:25, a quarter of an hour before the window closes.
    let with_margin = |minutes: u32| {
        let flags = format!("--set travel.speed=60 --set plugins.schedule.margin={minutes}");
        run("id,x,y,window\ndepot,0,0,\na,25,0,9:00-9:40", "id,shift\nvan,9:00-12:00", &flags)
    };
    with_margin(15).exits(0);
    with_margin(16).exits(3);
}

#[test]
fn a_vehicle_waits_before_a_pickup_to_keep_the_ride_short() {
    // The parcel pins the start to 6:00. The rider cannot alight before 9:00, and so boards from 8:35 to 8:50.
    let stops = "id,x,y,demand,pickup_from,window,max_ride_time\ndepot,0,0,,,,\nparcel,5,0,,,6:05-6:05,\n\
                 home,10,0,,,,\nschool,20,0,1,home,9:00-9:00,25";
    let found = plan(day(stops, "id,capacity,shift\nbus,3,6:00-12:00"));
    assert_eq!(routes(&found), ["bus: parcel home school"]);
    let boards = found["routes"][0]["stops"][1]["start"].as_f64().unwrap();
    assert!((515.0 - 1e-6..=530.0 + 1e-6).contains(&boards), "{boards}");
    assert_near(&found["cost"], 40.0);
}

#[test]
fn a_service_factor_multiplies_service_and_not_setup() {
    // The pair drives 50 minutes, sets up for 6 and serves for 20. The driver alone would take 96.
    let stops = "id,x,y,service,setup\ndepot,0,0,,\na,25,0,40,6";
    let found = plan(day(stops, "id,cost_per_hour,service_factor\nalone,60,\npair,60,0.5"));
    assert_eq!(routes(&found), ["pair: a"]);
    assert_near(&found["cost"], 76.0);
}

/// The street, with windows that put the jobs in order, and a vehicle that has these keys.
fn street_with_times(vehicle: Value) -> Value {
    let first = json!({
        "setup": 7, "service": 20, "time_windows": [[0, 30]],
        "setup_per_type": {"crane": 50}, "service_per_type": {"crane": 4, "pair": 0},
    });
    let request = with(street(), "/jobs/0", first);
    let request = with(request, "/jobs/1", json!({"service": 9, "setup_per_type": {"pair": 3}}));
    with(request, "/vehicles/0", vehicle)
}

#[test]
fn a_vehicles_type_selects_its_setup_and_service() {
    for (vehicle, setup, service, end) in [
        (json!({"type": "crane"}), [0, 50, 0, 0], [0, 4, 9, 0], 203),
        (json!({"type": "pair"}), [0, 7, 3, 0], [0, 0, 9, 0], 159),
        (json!({"type": "Crane"}), [0, 7, 0, 0], [0, 20, 9, 0], 176),
        (json!({}), [0, 7, 0, 0], [0, 20, 9, 0], 176),
        (json!({"type": "crane", "service_factor": 2}), [0, 50, 0, 0], [0, 8, 18, 0], 216),
    ] {
        let reply = reply_to(&street_with_times(vehicle.clone()));
        assert_eq!(of_steps(&reply, "setup"), json!(setup), "{vehicle}");
        assert_eq!(of_steps(&reply, "service"), json!(service), "{vehicle}");
        assert_eq!(of_steps(&reply, "arrival")[3], end, "{vehicle}");
        assert_eq!(reply["summary"]["cost"], 140, "{vehicle}");
    }
}

#[test]
fn a_time_for_a_type_that_no_vehicle_has_gets_a_warning() {
    let (ran, _) = solve(&street_with_times(json!({"type": "Crane"})), "--iterations 10");
    ran.exits(0).says("`jobs[0].service_per_type`").says("a `type` that no vehicle has");
}

#[test]
fn time_at_tasks_and_on_breaks_is_paid_and_rounded_as_in_vroom() {
    // The vehicle drives for 140 seconds, and spends 36 at its tasks.
    for (vehicle, cost) in [
        (json!({"costs": {"per_task_hour": 7200}}), 140 + 72),
        (json!({"costs": {"per_task_hour": 7200}, "type": "crane"}), 140 + 126),
        (json!({"costs": {"per_task_hour": 7200}, "breaks": [{"id": 1, "service": 100}]}), 140 + 272),
        // Travel at 140.39 and at 140.78 goes to the nearest unit, and tasks at 1.9 go down.
        (json!({"costs": {"per_hour": 3610, "per_task_hour": 190}}), 140 + 1),
        (json!({"costs": {"per_hour": 3620, "per_task_hour": 190}}), 141 + 1),
    ] {
        assert_eq!(reply_to(&street_with_times(vehicle.clone()))["summary"]["cost"], cost, "{vehicle}");
    }
}

#[test]
fn a_break_waits_for_the_load_that_it_allows() {
    // The breaks are listed out of order. The first comes at the start with all on board, and takes 10 seconds.
    let with_limit = |most: u32, closes: u32| {
        let breaks = json!([
            {"id": 2, "service": 10, "time_windows": [[5, closes]], "max_load": [most]},
            {"id": 1, "service": 10, "time_windows": [[0, 0]]},
        ]);
        let request = with(street(), "/vehicles/0", json!({"breaks": breaks}));
        let request = with(request, "/jobs/0", json!({"delivery": [3]}));
        solve(&with(request, "/jobs/1", json!({"delivery": [2]})), "--iterations 200")
    };
    // The load is 2 from the first job on, which is reached at 40, and 0 from the second on, at 80.
    for (most, closes, kinds) in [
        (2, 40, ["start", "break", "job", "break", "job", "end"]),
        (0, 80, ["start", "break", "job", "job", "break", "end"]),
    ] {
        let (ran, reply) = with_limit(most, closes);
        ran.exits(0);
        assert_eq!(of_steps(&reply, "type"), json!(kinds));
    }
    let (ran, reply) = with_limit(0, 79);
    ran.exits(3);
    assert_eq!(reply["unassigned"][0]["id"], 2);
    assert_eq!(reply["summary"]["cost"], 60);
}
