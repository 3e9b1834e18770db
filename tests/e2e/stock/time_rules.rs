//! `charging`, `sync`, `docks` and `changeover`, each by itself.

use myrmex_changeover::Changeover;
use myrmex_charging::Charging;
use myrmex_docks::Docks;
use myrmex_plugin_api::testing::Sample;
use myrmex_plugin_api::{Lag, Resource};
use myrmex_sync::Synchronised;
use serde_json::json;

use super::{assert_rejects, sound};

/// Stops in a row with a station at 4, and a battery that lasts for a distance of 6.
fn electric() -> Sample {
    let battery = Sample::line(8).vehicles("battery_size", [14]).vehicles("battery_reserve", [2]);
    battery.vehicles("energy_per_distance", [2]).at(4, "charging_rate", 4)
}

#[test]
fn a_route_that_runs_short_is_incomplete_by_all_that_it_lacks() {
    let rig = sound::<Charging>(&electric());
    assert_eq!(rig.stations(), ["4"]);
    assert!(rig.judge([3]).is_allowed());
    assert!(rig.judge([4, 7, 4]).is_allowed());
    let lacks = [vec![8], vec![4, 8], vec![4, 8, 4], vec![8, 4, 8]].map(|route| rig.judge(route));
    assert!(lacks.iter().all(|verdict| verdict.is_incomplete()));
    assert_eq!(lacks.each_ref().map(|verdict| verdict.over), [20.0, 12.0, 4.0, 24.0]);
    let reason = "runs short of charge between station 4 and its end: it needs 24 and has 12 above its reserve";
    assert_eq!(lacks[1].reason, reason);
}

#[test]
fn charging_takes_time_by_the_amount_and_the_slower_rate() {
    let needed = sound::<Charging>(&electric());
    assert_eq!(needed.values("charge", [4, 5, 4]), [14.0, 6.0, 4.0, 2.0, 2.0]);
    assert_eq!(needed.values("charged", [4, 5, 4]), [0.0, 0.0, 0.0, 8.0, 0.0]);
    assert_eq!(needed.stop_times([4, 5, 4]), [0.0, 0.0, 0.0, 2.0, 0.0]);

    let full = sound::<Charging>(&electric().set("policy", "full").vehicles("charging_rate", [2]));
    assert_eq!(full.stop_times([4, 5, 4]), [0.0, 4.0, 0.0, 2.0, 0.0]);
    assert_eq!(full.values("charge", [8, 4]), [14.0, -2.0, -10.0, 6.0]);
    assert_eq!(full.values("charged", [8, 4]), [0.0, 0.0, 12.0, 0.0]);
}

#[test]
fn a_depot_charges_only_at_reloads_and_only_a_battery() {
    let sample = electric().reloading_at(0).vehicle("diesel").at(0, "charging_rate", 1);
    let mut rig = sound::<Charging>(&sample.vehicles("battery_at_start", [6]));
    assert_eq!(rig.stations(), ["4"]);
    assert_eq!(rig.judge([3]).over, 8.0);
    assert!(rig.judge([1, 0, 3]).is_allowed());
    assert_eq!(rig.stop_times([1, 0, 3]), [0.0, 0.0, 12.0, 0.0, 0.0]);
    assert!(rig.on("diesel").judge([8]).is_allowed());
    assert_eq!(rig.stop_times([8, 4]), [0.0; 4]);
}

#[test]
fn bad_batteries_and_stations_are_refused() {
    for (sample, words) in [
        (Sample::line(2).vehicles("battery_size", [5]), "needs an `energy_per_distance`"),
        (electric().vehicles("battery_reserve", [14]), "less than the `battery_size` of 14"),
        (electric().vehicles("battery_at_start", [15]), "`battery_at_start`: expected from the reserve"),
        (electric().vehicles("charging_rate", [0]), "`charging_rate`: expected more than 0"),
        (electric().everywhere("charging_rate", 3), "every stop has one"),
        (electric().job([4, 5]), "cannot be part of a shipment"),
        (electric().set("policy", "half"), "found `half`"),
    ] {
        assert_rejects::<Charging>(&sample, words);
    }
}

#[test]
fn gaps_have_defaults_and_a_pair_counts_once() {
    let sample = Sample::line(6).stops("sync_with", [2, 1, 1, 1]).at(3, "sync_min_gap", -5).at(4, "sync_max_gap", 9);
    let rig =
        sound::<Synchronised>(&sample.set("pairs", json!([{"first": 5, "second": "6", "min_gap": 1, "max_gap": 2}])));
    let lag = |first, second, gap| Lag::new(rig.stop(first), rig.stop(second), gap).needing_both();
    let open_ended = lag(1, 3, -5.0..=f64::INFINITY);
    assert_eq!(rig.lags(), [lag(5, 6, 1.0..=2.0), lag(2, 1, 0.0..=0.0), open_ended, lag(1, 4, 0.0..=9.0)]);
}

#[test]
fn stops_in_step_need_different_vehicles() {
    let sample = Sample::line(5).stops("sync_with", [2, 3]).at(4, "sync_with", 3).at(4, "sync_min_gap", 5);
    let rig = sound::<Synchronised>(&sample);
    assert_eq!(
        rig.judge([1, 5, 3]).reason,
        "has both stop 1 and stop 3, which are in step and need different vehicles"
    );
    assert!(rig.judge([3, 4]).is_refused());
    assert!(rig.judge([1, 4, 5]).is_allowed());
    assert!(sound::<Synchronised>(&sample.set("same_vehicle", true)).judge([3, 4]).is_allowed());

    for pairs in [100, 600] {
        let rig =
            sound::<Synchronised>(&Sample::line(2 * pairs).stops("sync_with", pairs as i32 + 1..=2 * pairs as i32));
        assert!((1..=pairs).all(|stop| rig.judge([stop, stop + pairs]).is_refused()));
        assert!(rig.judge(1..=pairs).is_allowed());
    }
}

#[test]
fn bad_pairs_are_refused() {
    let with = |id: i32| Sample::line(4).at(1, "sync_with", id);
    for (sample, words) in [
        (with(9), "no stop has the id `9`"),
        (with(1), "`1` names itself"),
        (with(0), "found the depot `0`"),
        (with(2).stop(2, [2.0, 0.0]), "`2` has 2 parts"),
        (with(2).at(3, "sync_max_gap", 5), "`sync_max_gap`: a gap needs a `sync_with`"),
        (with(2).at(1, "sync_max_gap", -5), "the least gap, 0, is over the most, -5"),
        (with(2).job([1, 2]), "are one shipment"),
        (Sample::line(4).stops("sync_with", [2, 3, 1]).at(2, "sync_min_gap", 1), "cannot keep their gap"),
        (with(2).set("pairs", json!([{"first": 3, "second": 7}])), "`plugins.sync.pairs`: pair 1: no stop"),
    ] {
        assert_rejects::<Synchronised>(&sample, words);
    }
}

#[test]
fn docks_take_time_at_starts_and_reloads_and_are_shared_by_place() {
    let depot = Sample::line(2).stop(3, [2.0, 0.0]).reloading_at(0).at(0, "loading_docks", 2);
    let sample = depot.clone().at(0, "dock_time", 15).at(2, "loading_docks", 1).at(3, "loading_docks", 1);
    let rig = sound::<Docks>(&sample);
    assert_eq!(rig.stop_times([1, 0, 2]), [15.0, 0.0, 15.0, 0.0, 0.0]);
    let shop = Resource::new("dock", [rig.stop(2), rig.stop(3)], 1);
    assert_eq!(rig.resources(), [shop, Resource::new("dock", [rig.stop(0)], 2)]);
    sound::<Docks>(&depot.clone().at(0, "reload_time", 5));

    assert_rejects::<Docks>(&depot, "give the depot a `dock_time` or `reload_time`");
    assert_rejects::<Docks>(&sample.clone().at(0, "loading_docks", 1.5), "whole number, 1 or more, found 1.5");
    assert_rejects::<Docks>(&sample.clone().at(3, "loading_docks", 2), "expected 1, as for `2`");
    assert_rejects::<Docks>(&sample.at(1, "dock_time", 2), "only a depot has one");
}

#[test]
fn the_most_exact_changeover_is_made_just_before_the_second_stop() {
    let pairs = json!([
        {"from": "milk", "to": "juice", "time": 30, "cost": 10},
        {"from": "milk", "to": "*", "time": 20},
        {"from": "*", "to": "Milk", "time": 7, "cost": 1},
        {"from": "*", "to": "*", "time": 2},
    ]);
    let categories = ["MILK", "juice", "", "milk", "oil", "oil", "wine"];
    let sample = Sample::line(7).reloading_at(0).stops("category", categories).set("pairs", pairs);
    let rig = sound::<Changeover>(&sample);
    assert_eq!(rig.stop_times([1, 3, 0, 2]), [0.0, 0.0, 0.0, 30.0, 0.0, 0.0]);
    assert_eq!(rig.values("changeover", [2, 1, 4, 5, 6, 7]), [0.0, 7.0, 0.0, 20.0, 0.0, 2.0, 0.0, 0.0]);
    assert_eq!(rig.judge([1, 3, 2, 4]).cost, 11.0);

    let past_a_station = sound::<Changeover>(&sample.clone().at(5, "charging_rate", 1).with::<Charging>());
    assert_eq!(past_a_station.stop_times([1, 5, 2]), [0.0, 0.0, 30.0, 0.0, 0.0]);

    let pair = json!({"from": 1, "to": 2, "time": 1});
    assert_rejects::<Changeover>(&Sample::line(2).set("pairs", json!([pair])), "no attribute `category`");
    assert_rejects::<Changeover>(&sample.clone().set("pairs", json!([pair, pair])), "listed twice");
    assert_rejects::<Changeover>(&sample.set("pairs", json!([{"from": 1, "to": 2, "cost": -1}])), "0 or more");
}
