use myrmex_plugin_api::testing::{Rig, Sample};
use myrmex_schedule::Schedule;

use super::{assert_rejects, sound};

/// Stops 1 and 2 lie 10 and 20 from the depot, and take 5 each: a round takes 50 without waiting.
fn round() -> Sample {
    Sample::new().stop(1, [10.0, 0.0]).stop(2, [20.0, 0.0]).everywhere("service_time", 5)
}

fn breaks(rig: &Rig) -> Vec<(usize, f64, f64)> {
    rig.events([1, 2]).iter().map(|event| (event.after, event.start, event.end)).collect()
}

#[test]
fn service_may_start_as_the_window_closes_but_no_later() {
    let rig = sound::<Schedule>(&round().at(1, "time_window", [0, 10]).at(2, "time_window", [0, 24]));
    assert!(rig.judge([1]).is_allowed());
    assert_eq!(rig.judge([1, 2]).reason, "reaches stop 2 at 25, after its time window closes at 24");
}

#[test]
fn a_late_route_keeps_its_wages_and_names_every_late_stop() {
    let sample = round().at(1, "time_window", [0, 8]).at(2, "time_window", [0, 20]).everywhere("duration_cost", 2);
    for sample in [sample.clone(), sample.everywhere("breaks", [0, 1, 0, 100])] {
        let late = sound::<Schedule>(&sample).judge([1, 2]);
        let [first, second] =
            ["1 at 10, after its time window closes at 8", "2 at 25, after its time window closes at 20"];
        assert_eq!((late.reason, late.cost), (format!("reaches stop {first}; reaches stop {second}"), 100.0));
    }
}

#[test]
fn of_two_timetables_that_cost_the_same_the_one_that_waits_less_is_shown() {
    let rig = sound::<Schedule>(&round().at(1, "time_window", [10, 20, 200, 210]).at(2, "time_window", [230, 240]));
    assert_eq!(rig.values("start", [1, 2]), [200.0, 210.0, 230.0, 255.0]);
}

#[test]
fn a_vehicle_leaves_as_late_as_helps() {
    let sample = round().at(1, "time_window", [0, 30]).at(2, "time_window", [100, 200]);
    let rig = sound::<Schedule>(&sample.clone().everywhere("max_duration", 105).everywhere("duration_cost", 2));
    assert_eq!(rig.values("arrival", [1, 2]), [20.0, 30.0, 45.0, 125.0]);
    assert_eq!(rig.values("start", [1, 2]), [20.0, 30.0, 100.0, 125.0]);
    assert_eq!(rig.values("departure", [1, 2]), [20.0, 35.0, 105.0, 125.0]);
    assert!(rig.judge([1, 2]).is_allowed() && (rig.judge([1, 2]).cost - 210.0).abs() < 1e-6);
    let rig = sound::<Schedule>(&sample.everywhere("max_duration", 104));
    assert_eq!(rig.judge([1, 2]).reason, "takes 105, over the longest duration, 104");
}

#[test]
fn a_route_lies_within_the_depots_hours_and_one_shift() {
    assert!(sound::<Schedule>(&round().at(0, "time_window", [10, 59])).judge([1, 2]).reason.contains("depot 0 at 60"));
    let rig = sound::<Schedule>(&round().vehicles("time_window", [[0, 40, 100, 150]]));
    assert_eq!(rig.values("departure", [1])[0], 0.0);
    assert_eq!(rig.values("departure", [1, 2])[0], 100.0);
    let rig = sound::<Schedule>(&round().vehicles("time_window", [[5, 54]]));
    assert_eq!(rig.judge([1, 2]).reason, "ends at 55, after the vehicle's time window closes at 54");
}

#[test]
fn a_later_window_is_taken_where_it_makes_the_route_short_enough() {
    let sample = round().at(1, "time_window", [0, 15, 80, 90]).at(2, "time_window", [100, 110]);
    let rig = sound::<Schedule>(&sample.everywhere("max_duration", 50));
    assert!(rig.judge([1, 2]).is_allowed());
    assert_eq!(rig.values("start", [1, 2]), [75.0, 85.0, 100.0, 125.0]);
}

#[test]
fn a_soft_window_costs_for_each_unit_late() {
    let rig = sound::<Schedule>(&round().at(2, "time_window", [0, 21]).at(2, "late_cost", 3));
    assert_eq!([rig.judge([2, 1]).cost, rig.judge([1, 2]).cost], [0.0, 12.0]);
    assert!(rig.judge([1, 2]).is_allowed());
}

#[test]
fn being_a_little_late_is_chosen_over_a_window_that_breaks_a_later_stop() {
    let sample = round().at(1, "time_window", [0, 8, 50, 60]).at(1, "late_cost", 1).at(2, "time_window", [0, 30]);
    let rig = sound::<Schedule>(&sample);
    assert_eq!([rig.judge([1]).cost, rig.judge([1, 2]).cost], [0.0, 2.0]);
}

#[test]
fn setup_is_spent_once_at_a_place() {
    let rig = sound::<Schedule>(&round().stop(3, [10.0, 0.0]).everywhere("setup_time", 2));
    assert_eq!(rig.values("departure", [1, 3, 2]), [0.0, 17.0, 22.0, 39.0, 59.0]);
}

#[test]
fn a_release_time_holds_back_only_its_own_trip() {
    let rig = sound::<Schedule>(&round().at(1, "time_window", [0, 10]).at(2, "release_time", 40).reloading_at(0));
    assert!(rig.judge([1, 2]).is_refused());
    assert!(rig.judge([1, 0, 2]).is_allowed());
    assert_eq!(rig.values("departure", [1, 0, 2]), [0.0, 15.0, 40.0, 65.0, 85.0]);
}

#[test]
fn speed_divides_travel_and_driving_time() {
    let sample =
        round().vehicle("slow").vehicle("fast").vehicles("speed", [0.5, 2.0]).everywhere("max_driving_time", 20);
    let mut rig = sound::<Schedule>(&sample);
    assert_eq!(rig.on("slow").judge([1]).reason, "drives for 40, over the longest driving time, 20");
    assert!(rig.on("fast").judge([1, 2]).is_allowed());
    assert_eq!(rig.values("arrival", [1, 2]), [0.0, 5.0, 15.0, 30.0]);
}

#[test]
fn a_break_may_fall_in_mid_leg() {
    let rig = sound::<Schedule>(&round().at(1, "time_window", [10, 10]).everywhere("breaks", [7, 1, 18, 19]));
    assert_eq!(breaks(&rig), [(1, 18.0, 25.0)]);
    assert_eq!(rig.values("arrival", [1, 2]), [0.0, 10.0, 32.0, 57.0]);
}

#[test]
fn a_break_cannot_interrupt_service() {
    let rig = sound::<Schedule>(&round().at(1, "time_window", [10, 10]).everywhere("breaks", [7, 1, 11, 14]));
    assert!(rig.judge([1]).reason.contains("break 1"), "{:?}", rig.judge([1]));
}

#[test]
fn driving_is_broken_when_a_rest_is_due_or_waiting_hides_it() {
    let sample = round().everywhere("break_after", 25).everywhere("break_duration", 8);
    assert_eq!(breaks(&sound::<Schedule>(&sample)), [(2, 35.0, 43.0)]);
    let rig = sound::<Schedule>(&sample.at(1, "time_window", [0, 10]).at(2, "time_window", [40, 50]));
    assert_eq!(breaks(&rig), [(1, 25.0, 33.0)]);
    assert_eq!(rig.values("arrival", [1, 2])[3], 65.0);
}

#[test]
fn times_that_make_no_sense_are_rejected() {
    assert_rejects::<Schedule>(&round().at(1, "time_window", [9, 8]), "`time_window`: the window closes at 8");
    assert_rejects::<Schedule>(&round().at(1, "time_window", [1, 2, 3]), "an open and a close");
    assert_rejects::<Schedule>(&round().everywhere("breaks", [5, 2, 0, 9]), "`breaks`: break 1");
    assert_rejects::<Schedule>(&round().everywhere("break_after", 5), "`break_duration`");
    assert_rejects::<Schedule>(&round().everywhere("speed", 0), "`speed`: expected a finite number over 0");
    assert_rejects::<Schedule>(&round().at(1, "service_time", f64::INFINITY), "`service_time`: expected a finite");
    assert_rejects::<Schedule>(&round().everywhere("breaks", [1, 0].repeat(101)), "at most 100 breaks");
}
