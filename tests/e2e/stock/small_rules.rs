use myrmex_backhaul::Backhaul;
use myrmex_balance::Balance;
use myrmex_capacity::Capacity;
use myrmex_incompatible::Incompatible;
use myrmex_load_cost::LoadCost;
use myrmex_loading_order::LoadingOrder;
use myrmex_no_consecutive::NoConsecutive;
use myrmex_plugin_api::testing::Sample;
use myrmex_ride_time::RideTime;
use myrmex_route_length::RouteLength;
use myrmex_schedule::Schedule;
use myrmex_skills::Skills;
use myrmex_stop_count::StopCount;
use serde_json::json;

use super::{assert_rejects, sound};

#[test]
fn a_stop_needs_all_of_its_skills_in_any_letter_case() {
    let sample = Sample::line(3).stops("skills", ["lift, Cold", "crane"]).vehicle("a").vehicle("b");
    let mut rig = sound::<Skills>(&sample.vehicles("skills", ["cold|lift", "lift"]));
    assert!(rig.on("a").judge([1, 3]).is_allowed());
    assert_eq!(rig.on("b").judge([3, 1]).reason, "stop 1 needs the skill `Cold`, which the vehicle lacks");
    assert_eq!(rig.judge([2]).reason, "stop 2 needs the skill `crane`, which no vehicle has");
}

#[test]
fn a_vehicle_with_a_list_serves_no_other_stop() {
    let sample = Sample::line(3).stop("old mill", [0.0, 1.0]).vehicle("a").vehicle("b");
    let mut rig = sound::<Skills>(&sample.clone().vehicles("allowed_stops", ["1 3; old mill"]));
    assert!(rig.on("a").judge(["1", "old mill", "3"]).is_allowed() && rig.judge([2]).is_refused());
    assert!(rig.on("b").judge([2]).is_allowed());
    assert_rejects::<Skills>(&sample.vehicles("allowed_stops", [7]), "`allowed_stops`: no stop has the id `7`");
}

#[test]
fn each_trip_delivers_first_and_collects_last() {
    let rig = sound::<Backhaul>(&Sample::line(4).stops("pickup", [0, 0, 1, 1]).reloading_at(0));
    assert!(rig.judge([1, 2, 3, 4]).is_allowed() && rig.judge([1, 3, 0, 2, 4]).is_allowed());
    assert_eq!(rig.judge([1, 3, 2]).reason, "delivers to stop 2 after the pickup at stop 3");
    assert!(rig.judge([3, 4]).is_incomplete() && rig.judge([1, 0, 3]).is_incomplete());
}

#[test]
fn too_few_stops_can_be_mended_and_too_many_cannot() {
    let rig = sound::<StopCount>(&Sample::line(5).set("min", 3).set("max", 5).everywhere("max_stops", 4));
    assert!(rig.judge([1]).is_incomplete() && rig.judge([1]).over == 2.0);
    assert!(rig.judge([1, 2, 3]).is_allowed() && rig.judge([1, 2, 3, 4]).is_allowed());
    assert_eq!(rig.judge([1, 2, 3, 4, 5]).reason, "has 5 stops, over the most allowed, 4");
}

#[test]
fn reloads_are_counted_apart_from_stops() {
    let rig = sound::<StopCount>(&Sample::line(3).reloading_at(0).everywhere("max_reloads", 1).set("max", 3));
    assert!(rig.judge([1, 0, 2, 3]).is_allowed());
    assert_eq!(rig.judge([1, 0, 2, 0, 3]).reason, "has 2 reloads, over the most allowed, 1");
}

#[test]
fn a_least_count_over_the_most_is_rejected() {
    assert_rejects::<StopCount>(
        &Sample::new().set("min", 3).set("max", 2),
        "`plugins.stop-count.min`: 3 is over `max`, 2",
    );
    assert_rejects::<StopCount>(&Sample::new().set("min", 3).everywhere("max_stops", 2), "`plugins.stop-count.min`");
    assert_rejects::<StopCount>(&Sample::new().everywhere("min_stops", 3).everywhere("max_stops", 2), "`min_stops`: 3");
}

#[test]
fn only_the_listed_pairs_of_categories_clash() {
    let sample = Sample::line(5).stops("category", ["Food", "bleach", "1.0", "1"]);
    let rig = sound::<Incompatible>(&sample.set("pairs", json!([["bleach", "food"], [1, 1]])));
    assert!(rig.judge([1, 3, 5]).is_allowed());
    assert_eq!(rig.judge([1, 5, 2]).reason, "has both stop 1 (`Food`) and stop 2 (`bleach`)");
    assert!(rig.judge([3, 4]).is_refused());
    assert_rejects::<Incompatible>(&Sample::line(1).set("pairs", json!([[1, 2]])), "no attribute `category`");
}

#[test]
fn there_may_be_more_categories_than_bits_in_a_word() {
    let pairs: Vec<_> = (1..100).map(|category| [category, category + 1]).collect();
    let rig = Sample::line(100).stops("category", 1..=100).set("pairs", json!(pairs)).start::<Incompatible>().unwrap();
    assert!((1..100).all(|stop| rig.judge([stop + 1, stop]).is_refused()));
    assert!(rig.judge((1..100).step_by(2)).is_allowed());
}

#[test]
fn a_ride_runs_from_leaving_the_pickup_or_the_depot_to_the_start_of_service() {
    let sample = Sample::line(3).job([1, 3]).everywhere("service_time", 4).with::<Schedule>();
    let rig = sound::<RideTime>(&sample.set("max", 11).at(1, "max_ride_time", 5));
    assert!(rig.judge([2, 1, 3]).is_allowed());
    assert_eq!(rig.judge([1, 2, 3]).reason, "the ride from 1 to 3 takes 6, over the longest allowed, 5");
    assert_eq!(rig.judge([1, 3, 2]).reason, "the ride from 0 to 2 takes 12, over the longest allowed, 11");
}

#[test]
fn balance_costs_the_spread_of_each_measure() {
    let sample = Sample::line(4).stops("demand", [9, 1, 1, 1]).everywhere("service_time", 10).set("weight", 2);
    let sample = sample.with::<Capacity>().with::<Schedule>();
    for (by, spread) in [("length", 8.0 - 2.0), ("duration", 26.0 - 12.0), ("load", 9.0 - 1.0), ("stops", 1.0)] {
        let rig = sound::<Balance>(&sample.clone().set("by", by));
        assert_eq!(rig.judge_plan([vec![1], vec![2, 3], vec![4]]).cost, 2.0 * spread, "{by}");
        assert_eq!(rig.judge_plan([[1, 2]]).cost, 0.0);
    }
    assert_rejects::<Balance>(&sample.set("by", "age"), "`plugins.balance.by`");
}

#[test]
fn balance_can_count_idle_vehicles_or_price_the_largest_route_alone() {
    let sample = Sample::line(4).vehicle("a").vehicle("b");
    let costs = |setting| {
        let rig = sound::<Balance>(&sample.clone().set(setting, true));
        [rig.judge_plan([[1, 4]]).cost, rig.judge_plan([[1], [4]]).cost]
    };
    assert_eq!(costs("count_idle"), [8.0, 8.0 - 2.0]);
    assert_eq!(costs("largest_only"), [8.0, 8.0]);
}

#[test]
fn the_worst_lateness_is_paid_once_for_the_plan() {
    // Stop 3 is reached between its windows, where it is on time only by waiting, which is free.
    let windows = [vec![0, 0], vec![0, 0], vec![0, 1, 50, 60], vec![0, 1]];
    let sample = Sample::line(4).stops("time_window", windows).stops("late_cost", [1; 4]);
    let cost = |rate| {
        sound::<Schedule>(&sample.clone().set("worst_late_cost", rate)).judge_plan([vec![1, 2, 3], vec![4]]).cost
    };
    assert_eq!(cost(10) - cost(0), 10.0 * 3.0);
}

#[test]
fn shipments_are_unloaded_in_the_order_of_their_vehicle() {
    let sample = Sample::line(6).job([1, 2]).job([3, 4, 5]).vehicle("van").vehicle("ferry").vehicle("trailer");
    let mut rig =
        sound::<LoadingOrder>(&sample.clone().set("order", "any").vehicles("loading_order", ["LIFO", "fifo"]));
    let routes = [[1, 3, 4, 6, 5, 2], [1, 3, 2, 4, 5, 6], [3, 4, 1, 2, 5, 6], [1, 3, 4, 2, 5, 6], [1, 2, 6, 3, 4, 5]];
    let mut allowed = |vehicle| routes.map(|route| rig.on(vehicle).judge(route).is_allowed());
    assert_eq!(allowed("van"), [true, false, true, false, true]);
    assert_eq!(allowed("ferry"), [false, true, false, false, true]);
    assert_eq!(allowed("trailer"), [true; 5]);
    let reason = rig.on("van").judge(routes[1]).reason;
    assert_eq!(reason, "cannot unload at stop 2: the goods from stop 3 were loaded later and are in the way");
    assert_rejects::<LoadingOrder>(
        &sample.vehicles("loading_order", ["top"]),
        "expected lifo, fifo or any, found `top`",
    );
}

#[test]
fn each_leg_costs_its_length_times_its_load() {
    let rig = sound::<LoadCost>(&Sample::line(3).stops("demand", [10, 0, 2]).set("rate", 0.5).with::<Capacity>());
    assert_eq!(rig.judge([1, 3]).cost, 0.5 * (12.0 + 2.0 * 2.0));
    assert_eq!(rig.judge([3, 1]).cost, 0.5 * (3.0 * 12.0 + 2.0 * 10.0));
}

#[test]
fn the_return_counts_toward_the_length_unless_it_is_turned_off() {
    let sample = Sample::line(4).set("max", 5).reloading_at(0);
    assert_eq!(sound::<RouteLength>(&sample).judge([3]).reason, "length 6 is over the longest allowed, 5");
    let rig = sound::<RouteLength>(&sample.set("count_return", false));
    assert!(rig.judge([4, 3]).is_allowed() && rig.judge([4, 2]).is_refused() && rig.judge([1, 0, 4]).is_refused());
}

#[test]
fn service_counts_toward_distance_but_not_toward_max_length() {
    let sample = Sample::line(2).everywhere("service_time", 1);
    assert!(sound::<RouteLength>(&sample.clone().everywhere("max_length", 5)).judge([1, 2]).is_allowed());
    let rig = sound::<RouteLength>(&sample.everywhere("distance", 5));
    assert!(rig.judge([2]).is_allowed() && rig.judge([1, 2]).is_refused());
}

#[test]
fn stops_numbered_in_a_row_need_something_between_them() {
    let rig = sound::<NoConsecutive>(&Sample::line(4).reloading_at(0));
    assert!(rig.judge([1, 4, 2]).is_allowed() && rig.judge([1, 0, 2]).is_allowed());
    assert!(rig.judge([1, 3, 2]).is_incomplete());
    assert_eq!(rig.judge([1, 3, 2]).reason, "visits stop 2 straight after stop 3");
}
