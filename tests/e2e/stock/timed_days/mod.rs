//! `schedule` under other plugins' time rules, on random days, against a driver who tries everything.
//!
//! `MYRMEX_SEEDS=500..900` runs other days, and `MYRMEX_SEEDS=517..518` one again.

mod brute_force;
mod day;
mod driver;
mod plans;
mod roads;
mod routes;

use std::ops::Range;

/// Times and costs that differ by less than this are equal.
const NEAR: f64 = 1e-5;

/// What a check of one day finds: whether it had a timetable to check, or else what is wrong.
type Finding = Result<bool, String>;

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

/// Checks every seed, and fails if any has a fault or if too few had anything to check.
fn check_seeds(usual: Range<u64>, check: impl Fn(u64) -> Finding) {
    let seeds = std::env::var("MYRMEX_SEEDS").map_or(usual, |text| {
        let (from, to) = text.split_once("..").expect("MYRMEX_SEEDS is FROM..TO");
        from.parse().unwrap()..to.parse().unwrap()
    });
    let (mut failures, mut checked) = (Vec::new(), 0);
    for seed in seeds.clone() {
        match check(seed) {
            Ok(was_checked) => checked += usize::from(was_checked),
            Err(fault) => {
                println!("=== seed {seed}: {fault}");
                failures.push(seed);
            }
        }
    }
    assert!(failures.is_empty(), "these seeds fail: {failures:?}");
    assert!(checked >= seeds.count() / 10, "only {checked} days had a timetable");
}
