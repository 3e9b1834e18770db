//! The first plan when the time runs out. These tests count calls and stops, and never seconds.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use myrmex::plugin::*;
use myrmex::{Document, Solver};

/// A table of so many stops, each with a demand of 1, and with a window that is one of four.
fn stops(count: usize) -> Document {
    let row = |number: usize| {
        let opens = 8 + number % 4;
        format!("s{number},{},{},1,{opens}:00-{}:00\n", number * 37 % 41, number * 17 % 43, opens + 6)
    };
    Document::bytes("stops", format!("id,x,y,demand,window\ndepot,20,20,,\n{}", String::from_iter((0..count).map(row))))
}

static CALLS: AtomicUsize = AtomicUsize::new(0);

/// Allows ten stops a route, and takes a millisecond to say so.
struct Slow;

impl Plugin for Slow {
    const ABOUT: About = About::new("slow", "1.0.0", "Counts slowly");

    fn start(setup: &mut Setup) -> Result<()> {
        setup.add_validator(Slow);
        Ok(())
    }
}

impl Validator for Slow {
    fn judge(&self, route: &Route) -> Verdict {
        CALLS.fetch_add(1, Relaxed);
        std::thread::sleep(Duration::from_millis(1));
        Verdict::require(route.stops().count() <= 10, || "has over ten stops".into())
    }
}

#[test]
fn a_slow_validator_sees_each_hurried_route_only_a_few_times() -> myrmex::Result<()> {
    const STOPS: usize = 600;
    let mut solver = Solver::new(stops(STOPS));
    let plan = solver.plugin::<Slow>()?.set("time", 0.02)?.set("threads", 1)?.solve()?;
    assert!(plan.is_complete_and_allowed());
    assert!(CALLS.load(Relaxed) < STOPS, "{} calls", CALLS.load(Relaxed));
    // The calls alone take longer than the run may.
    assert!(plan.warnings().iter().any(|it| it.contains("overran its time limit of 0.02 s")), "{:?}", plan.warnings());
    Ok(())
}

#[test]
fn a_hurried_plan_serves_every_stop_with_unlike_vehicles_and_reloads() -> myrmex::Result<()> {
    for (vans, reload) in [(150, ""), (75, "depot")] {
        let rows = String::from_iter((0..vans).map(|number| format!("van{number},{},{reload}\n", 20 + number % 40)));
        for colony in ["focused", "acs"] {
            let mut solver = Solver::new(stops(4000));
            solver.vehicles(Document::bytes("vans", format!("id,capacity,reload\n{rows}")));
            let plan = solver.set("colony", colony)?.set("time", 0.001)?.set("threads", 1)?.solve()?;
            assert!(plan.is_complete_and_allowed(), "{colony} leaves out {}", plan.left_out().count());
        }
    }
    Ok(())
}
