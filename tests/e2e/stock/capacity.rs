use myrmex_capacity::Capacity;
use myrmex_plugin_api::testing::Sample;

use super::{assert_rejects, sound};

#[test]
fn three_tenths_fit_a_capacity_of_three_tenths() {
    let rig = sound::<Capacity>(&Sample::line(4).everywhere("demand", 0.1).everywhere("capacity", 0.3));
    assert!(rig.judge([1, 2, 3]).is_allowed());
    assert_eq!(rig.values("load", [1, 2, 3])[3..], [0.0, 0.0]);
    assert_eq!(rig.judge([1, 2, 3, 4]).reason, "demand 0.4 is over the capacity, 0.3");
}

#[test]
fn a_stop_that_fits_no_vehicle_is_compared_with_the_largest() {
    let sample = Sample::line(1).stops("demand", [31]).vehicle("van").vehicle("truck").vehicles("capacity", [20, 30]);
    let mut rig = sound::<Capacity>(&sample);
    assert_eq!(rig.on("van").judge([1]).over, 11.0);
    assert_eq!(rig.on("truck").judge([1]).reason, "demand 31 is over the largest capacity, 30");
}

#[test]
fn every_dimension_is_limited_and_published() {
    let rig =
        sound::<Capacity>(&Sample::line(3).stops("demand", [[1, 5], [1, 6], [8, 1]]).everywhere("capacity", [9, 10]));
    assert_eq!(rig.judge([1, 2]).reason, "demand 11 is over the capacity, 10, in dimension 2");
    assert!(rig.judge([1, 3]).is_allowed());
    assert_eq!(rig.values("load_2", [1, 3]), [6.0, 1.0, 0.0, 0.0]);
}

#[test]
fn demand_without_a_capacity_is_unlimited() {
    let rig = sound::<Capacity>(&Sample::line(2).stops("demand", [1e9, 1e9]));
    assert!(rig.judge([1, 2]).is_allowed());
    assert_eq!(rig.values("load", [1, 2])[0], 2e9);
}

#[test]
fn a_pickup_needs_the_room_that_deliveries_leave() {
    let sample = Sample::line(2).stops("demand", [8, 0]).stops("pickup", [0, 7]).everywhere("capacity", 10);
    let rig = sound::<Capacity>(&sample);
    assert_eq!(rig.values("load", [1, 2]), [8.0, 0.0, 7.0, 7.0]);
    assert!(rig.judge([1, 2]).is_allowed());
    assert_eq!(rig.judge([2, 1]).reason, "load 15 after stop 2 is over the capacity, 10");
}

fn two_shipments() -> Sample {
    Sample::line(5).job([1, 2]).job([3, 4]).stops("load_change", [6, -6, 7, -7]).everywhere("capacity", 10)
}

#[test]
fn an_overload_is_incomplete_while_a_delivery_is_missing() {
    let rig = sound::<Capacity>(&two_shipments());
    assert!(rig.judge([1, 2, 3, 4]).is_allowed());
    assert!(rig.judge([1, 3, 2, 4]).is_refused());
    assert!(rig.judge([1, 3, 4]).is_incomplete());
}

#[test]
fn a_reload_starts_a_new_load_but_shipments_stay_on_board() {
    let rig = sound::<Capacity>(&two_shipments().at(5, "demand", 5).at(5, "pickup", 1).reloading_at(0));
    assert_eq!(rig.values("load", [5, 1, 0, 2]), [5.0, 1.0, 7.0, 6.0, 0.0, 0.0]);
    assert!(rig.judge([1, 2, 5]).is_refused());
    assert!(rig.judge([1, 2, 0, 5]).is_allowed());
    assert!(rig.judge([1, 0, 2, 5]).is_refused());
}

#[test]
fn goods_that_make_no_sense_are_rejected() {
    assert_rejects::<Capacity>(&Sample::line(1).stops("demand", [-1]), "`demand`: expected 0 or more");
    assert_rejects::<Capacity>(&Sample::line(1).stops("pickup", [f64::INFINITY]), "`pickup`: expected a finite");
    assert_rejects::<Capacity>(
        &Sample::line(1).stops("demand", [1]).everywhere("capacity", [5, 5]),
        "each dimension (2)",
    );
    assert_rejects::<Capacity>(&two_shipments().at(2, "load_change", -5), "`load_change`: expected a job to deliver");
}
