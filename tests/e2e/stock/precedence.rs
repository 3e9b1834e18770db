use myrmex_plugin_api::testing::Sample;
use myrmex_precedence::Precedence;
use serde_json::json;

use super::{assert_rejects, sound};

#[test]
fn before_wants_one_route_and_the_order_even_by_way_of_a_missing_stop() {
    let by_attribute = Sample::line(4).stops("before", ["2", "3"]);
    for sample in [Sample::line(4).set("before", json!([[1, 2], ["2", 3]])), by_attribute] {
        let rig = sound::<Precedence>(&sample);
        assert!(rig.judge([1, 4, 2, 3]).is_allowed());
        assert_eq!(rig.judge([2, 1, 3]).reason, "has stop 1 after stop 2, not before it");
        assert!(rig.judge([1, 3]).is_incomplete());
        assert!(rig.judge([3, 1]).is_refused());
    }
}

#[test]
fn a_set_is_incomplete_by_the_stops_that_it_lacks() {
    let by_attribute = Sample::line(4).stops("together", ["Mall", "mall", "Mall"]);
    for sample in [Sample::line(4).set("together", json!([[1, 2, 3]])), by_attribute] {
        let rig = sound::<Precedence>(&sample);
        assert!(rig.judge([3, 4, 1, 2]).is_allowed() && rig.judge([4]).is_allowed());
        assert!(rig.judge([2]).is_incomplete() && rig.judge([2]).over == 2.0);
        assert_eq!(rig.judge([2, 3]).reason, "has stop 2 without 1, which must share its route");
    }
}

fn two_vans() -> Sample {
    Sample::line(3).vehicle("red").vehicle("blue")
}

#[test]
fn a_pinned_stop_goes_on_no_other_vehicle() {
    let by_settings = [json!([[2, "blue"]]), json!({"2": "blue"})].map(|pins| two_vans().set("pin", pins));
    for sample in by_settings.into_iter().chain([two_vans().at(2, "pin", "blue")]) {
        let mut rig = sound::<Precedence>(&sample);
        assert_eq!(rig.on("red").judge([1, 2]).reason, "stop 2 is pinned to vehicle blue");
        assert!(rig.on("blue").judge([1, 2]).is_allowed());
    }
}

#[test]
fn contradictions_name_their_setting() {
    let rejects = |name, value, words| assert_rejects::<Precedence>(&two_vans().set(name, value), words);
    rejects(
        "before",
        json!([[1, 2], [2, 3], [3, 1]]),
        "`plugins.precedence.before`: the order is a cycle: 1 before 2 before 3 before 1",
    );
    rejects("before", json!([[1, 1]]), "a cycle: 1 before 1");
    rejects("together", json!([[1, 9]]), "`plugins.precedence.together`: no stop has the id `9`");
    rejects("together", json!([[1, 0]]), "found the depot `0`");
    rejects("pin", json!([[1, "green"]]), "`plugins.precedence.pin`: no vehicle has the id `green`");
    assert_rejects::<Precedence>(&two_vans().job([1, 2]).at(2, "before", 1), "`before`: the order is a cycle");
    let torn = two_vans().stops("together", [1, 1]).stops("pin", ["red", "blue"]);
    assert_rejects::<Precedence>(&torn, "stops 1 and 2 share a route, but are pinned to both `red` and `blue`");
}
