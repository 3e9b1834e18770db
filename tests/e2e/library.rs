//! The crate `myrmex` as another program uses it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use myrmex::{Document, Error, Solver};
use myrmex_tests::samples::{CROSS, routes};
use myrmex_tests::{Scratch, data};

#[test]
fn it_writes_the_bytes_that_the_program_does() -> myrmex::Result<()> {
    let scratch = Scratch::new();
    scratch.run("solve data/day/stops.csv --vehicles data/day/vehicles.csv --iterations 300 --threads 2 -o a.json");
    let mut solver = Solver::new(Document::file(data("day/stops.csv")));
    solver.vehicles(Document::file(data("day/vehicles.csv"))).config(&Document::bytes("config", "iterations = 300"))?;
    let plan = solver.set("threads", 2)?.solve()?;
    plan.save(scratch.path("b.json"))?;
    assert_eq!(scratch.read("a.json"), scratch.read("b.json"));
    let ids = Vec::from_iter(plan.routes().map(|route| Vec::from_iter(route.stops().map(|stop| stop.id()))));
    assert_eq!(plan.routes().nth(1).unwrap().copy(), scratch.json("a.json")["routes"][1]["copy"]);
    assert_eq!(ids, routes(&scratch.json("a.json")));
    assert_eq!(plan.routes().next().unwrap().cost(), scratch.json("a.json")["routes"][0]["cost"]);
    Ok(())
}

#[test]
fn tables_in_memory_keep_their_text_and_say_what_is_left_out() -> myrmex::Result<()> {
    let odd = "a;b, \"c\"\nd";
    let stops = [["id", "demand", "colour"], ["depot", "", ""], [odd, "1.5", "red"], ["heavy", "9", ""]];
    let legs =
        [["km", "depot", odd, "heavy"], ["depot", "0", "1.125", "1"], [odd, "2", "0", "1"], ["heavy", "1", "1", "0"]];
    let mut solver = Solver::new(Document::table("stops", stops));
    solver.vehicles(Document::table("vans", [["id", "capacity"], ["van", "2"]])).matrix(Document::table("roads", legs));
    let plan = solver.set("iterations", 50)?.solve()?;
    let (route, left_out) = (plan.routes().next().unwrap(), plan.left_out().next().unwrap());
    assert_eq!((plan.cost(), route.vehicle(), route.stops().next().unwrap().id()), (3.125, "van", odd));
    let ends = [route.start(), route.end()].map(|end| end.unwrap().id());
    assert_eq!((route.distance(), ends), (3.125, ["depot"; 2]));
    assert!(route.start().unwrap().is_depot() && !route.stops().any(|stop| stop.is_depot()));
    assert!(!plan.is_complete_and_allowed() && left_out.id() == "heavy" && left_out.is_required());
    assert!(left_out.reason().contains("capacity") && plan.warnings()[0].contains("`colour`"), "{}", left_out.reason());
    Ok(())
}

#[test]
fn a_stopper_ends_one_search() -> myrmex::Result<()> {
    let mut solver = Solver::new(Document::file(data("deliveries.vrp")));
    let (stopper, ants) = (solver.stopper(), Arc::new(AtomicU64::new(0)));
    let seen = ants.clone();
    solver.set("iterations", u64::MAX / 4)?.on_progress(move |progress| {
        seen.store(progress.ants, Relaxed);
        (progress.ants > 0).then(|| stopper.stop());
    });
    for _ in 0..2 {
        assert!(solver.solve()?.is_complete_and_allowed());
        assert!(ants.swap(0, Relaxed) > 0);
    }
    Ok(())
}

#[test]
fn mistakes_are_errors_and_broken_rules_are_faults() -> myrmex::Result<()> {
    let mut solver = Solver::new(Document::bytes("cross", CROSS));
    assert!(matches!(solver.set("tme", 1), Err(Error::Input(words)) if words.contains("did you mean `time`")));
    assert!(Solver::new(Document::file("-")).solve().unwrap_err().to_string().contains("cannot read -"));
    let plan = solver.check(&Document::bytes("plan", "Route #1: 1 2 3 4"))?;
    assert!(plan.faults()[0].contains("capacity"), "{:?}", plan.faults());
    assert!(matches!(plan.write("jsn", Vec::new()), Err(Error::Input(words)) if words.contains("`json`")));
    Ok(())
}
