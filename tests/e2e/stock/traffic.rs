//! `traffic`, against figures worked out by hand and against a simulation in small steps.

use myrmex_plugin_api::Arrival;
use myrmex_plugin_api::testing::Sample;
use myrmex_traffic::Traffic;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use super::{assert_rejects, sound};

const INFINITY: f64 = f64::INFINITY;

/// One leg of that duration each way between the depot and the stop 1.
fn road(duration: f64, periods: Value) -> Sample {
    Sample::new().stop(1, [duration, 0.0]).set("periods", periods)
}

/// Gives the depot and the stops of `Sample::line` a matrix.
fn with_matrix(sample: Sample, name: &str, rows: &[Vec<f64>]) -> Sample {
    rows.iter().enumerate().fold(sample, |sample, (id, row)| sample.at(id, name, row.clone()))
}

#[test]
fn a_vehicle_changes_speed_in_mid_leg() {
    let rig = sound::<Traffic>(&road(20.0, json!([{"from": 100, "to": 200, "speed_factor": 0.5}])));
    assert_eq!(rig.arrival(0, 1, 0.0), Arrival { time: 20.0, slope: 1.0, until: 80.0 });
    assert_eq!(rig.arrival(0, 1, 80.0), Arrival { time: 100.0, slope: 2.0, until: 100.0 });
    assert_eq!(rig.arrival(0, 1, 100.0), Arrival { time: 140.0, slope: 1.0, until: 160.0 });
    assert_eq!(rig.arrival(0, 1, 180.0), Arrival { time: 210.0, slope: 0.5, until: 200.0 });
    assert_eq!(rig.arrival(0, 1, 200.0), Arrival { time: 220.0, slope: 1.0, until: INFINITY });
    assert_eq!(rig.least_duration(0, 1), 20.0);

    let always = sound::<Traffic>(&road(20.0, json!([{"from": 0, "to": f64::MAX, "speed_factor": 0.5}])));
    assert_eq!(always.least_duration(0, 1), 40.0);
}

#[test]
fn clock_times_repeat_every_day_and_may_pass_midnight() {
    let night = json!([{"from": "22:00", "to": "06:00", "speed_factor": 2}]);
    let rig = sound::<Traffic>(&road(3600.0, night.clone()).minute(60.0));
    for (hour, hours) in [(1.0, 0.5), (12.0, 1.0), (21.5, 0.75), (23.75, 0.5), (24.0 * 9.0 + 5.75, 0.75)] {
        assert_eq!(rig.arrival(0, 1, hour * 3600.0).time, (hour + hours) * 3600.0);
    }
    for no_road in [1e15, 1e300] {
        let rig = sound::<Traffic>(&road(no_road, night.clone()));
        assert!((rig.arrival(0, 1, 0.0).time / no_road - 0.75).abs() < 1e-9);
        assert!(rig.arrival(1, 0, no_road).time > no_road);
    }
}

#[test]
fn a_matrix_follows_the_vehicle_and_may_close_a_road() {
    let periods =
        json!([{"from": 100, "to": 200, "durations": "rush"}, {"from": 300, "to": f64::MAX, "durations": "rush"}]);
    let sample = road(20.0, periods).vehicle("van").vehicle("bike");
    let sample = with_matrix(sample, "rush", &[vec![0.0, 8.0], vec![INFINITY, 0.0]]);
    let mut rig = sound::<Traffic>(&sample.vehicles("duration_factor", [1, 3]).vehicles("speed", [1, 2]));
    assert_eq!((rig.arrival(0, 1, 100.0).time, rig.least_duration(0, 1)), (108.0, 8.0));
    let back = [80.0, 90.0, 150.0, 290.0].map(|departure| rig.arrival(1, 0, departure).time);
    assert_eq!(back, [100.0, 210.0, 220.0, INFINITY]);
    assert_eq!(rig.on("bike").arrival(0, 1, 100.0).time, 112.0);
}

#[test]
fn arrivals_match_a_simulation_in_small_steps() {
    const STEP: f64 = 1.0 / 64.0;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for is_daily in [false, true].repeat(4) {
        let mut matrix = |most: u32| {
            Vec::from_iter((0..4).map(|_| Vec::from_iter((0..4).map(|_| f64::from(rng.random_range(1..=most))))))
        };
        let (classes, mut rush) = (matrix(3), matrix(900));
        rush[1][2] = INFINITY;
        let [slow, fast] = [rng.random_range(0.2..1.0), rng.random_range(1.0..3.0)];
        let time = |hour: u32| if is_daily { json!(format!("{hour}:00")) } else { json!(hour * 60) };
        let periods = json!([
            {"from": time(9), "to": time(11), "durations": "rush"},
            {"from": time(7), "to": time(9), "speed_factor": {"1": slow, "3": fast}},
            {"from": time(16), "to": time(24), "speed_factor": slow},
        ]);
        let sample = (1..4).fold(Sample::new(), |sample, id| sample.stop(id, [f64::from(id * id) * 70.0, 0.0]));
        let sample = with_matrix(with_matrix(sample, "road_class", &classes), "rush", &rush);
        let rig = sound::<Traffic>(&sample.set("periods", periods));
        for _ in 0..40 {
            let from = rng.random_range(0..4_usize);
            let to = (from + rng.random_range(1..4)) % 4;
            let usual = (from * from).abs_diff(to * to) as f64 * 70.0;
            let whole = |time: f64| match (if is_daily { time % 1440.0 } else { time } / 60.0) as u32 {
                7..9 => usual / [slow, 1.0, fast][classes[from][to] as usize - 1],
                9..11 => rush[from][to],
                16..24 => usual / slow,
                _ => usual,
            };
            let departure = f64::from(rng.random_range(0..3000));
            let (mut clock, mut left) = (departure, 1.0);
            while left > STEP / whole(clock) + 1e-9 {
                left -= STEP / whole(clock);
                clock += STEP;
            }
            let time = rig.arrival(from, to, departure).time;
            assert!((time - clock).abs() <= 2.0 * STEP, "{from} to {to} at {departure}: {time}, not {clock}");
        }
    }
}

#[test]
fn bad_periods_and_matrices_are_refused() {
    let period = |from: Value, to: Value| json!({"from": from, "to": to, "speed_factor": 2});
    let by_class = json!([{"from": 0, "to": 9, "speed_factor": {"1": 2}}]);
    for (periods, words) in [
        (json!([period(0.into(), 9.into()), period(8.into(), 12.into())]), "periods 1 and 2 overlap"),
        (json!([period("22:00".into(), "6:00".into()), period("5:00".into(), "7:00".into())]), "overlap"),
        (json!([period(0.into(), 9.into()), period("5:00".into(), "7:00".into())]), "mix clock times and numbers"),
        (json!([period(0.into(), "7:00".into())]), "period 1: `from` and `to` mix"),
        (json!([period(9.into(), 9.into())]), "expected `to` after `from`"),
        (json!([period("7:00".into(), "25:00".into())]), "`to`: expected 0 or more, or a clock time"),
        (json!([{"from": 0, "to": 9}]), "either `speed_factor` or `durations`"),
        (json!([{"from": 0, "to": 9, "speed": 2}]), "unknown field `speed`"),
        (json!([{"from": 0, "to": 9, "speed_factor": 0}]), "over 0, found 0"),
        (json!([{"from": 0, "to": 9, "speed_factor": {"town": 2}}]), "found `town`"),
        (json!([{"from": 0, "to": 9, "durations": "rush"}]), "there is no matrix `rush`"),
        (by_class.clone(), "there is no matrix `road_class`"),
    ] {
        assert_rejects::<Traffic>(&road(5.0, periods), words);
    }
    let classes = |row| with_matrix(road(5.0, by_class.clone()), "road_class", &[vec![0.0, 1.0], row]);
    assert_rejects::<Traffic>(&classes(vec![1.0]), "from stop `1`: expected a number for each of 2 places");
    assert_rejects::<Traffic>(&classes(vec![1.5, 0.0]), "whole number, found 1.5");
}
