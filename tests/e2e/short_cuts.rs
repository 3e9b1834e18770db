//! Jobs and stops that a rule refuses in part or alone, and allows as a whole.

use myrmex::plugin::*;
use myrmex::{Document, Solver};
use serde_json::{Value, json};

fn solve(request: &Value, colony: &str, iterations: u32) -> myrmex::Plan {
    let mut solver = Solver::new(Document::bytes("request", request.to_string()));
    solver.set("colony", colony).unwrap().set("iterations", iterations).unwrap().set("threads", 1).unwrap();
    solver.solve().unwrap()
}

fn shipment(pickup: usize, delivery: usize) -> Value {
    json!({"pickup": {"id": pickup, "location_index": pickup}, "delivery": {"id": delivery, "location_index": delivery}})
}

#[test]
fn a_shipment_is_served_though_either_of_its_stops_alone_would_end_too_late() {
    // The way out to the delivery is too long, then the way home from the pickup, then both.
    for (out, home) in [(91, 20), (20, 91), (91, 91)] {
        let request = json!({
            "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, 100]}],
            "shipments": [shipment(1, 2)],
            "matrices": {"car": {"durations": [[0, 20, out], [home, 0, 30], [20, 30, 0]]}},
        });
        for (colony, iterations) in [("focused", 0), ("acs", 0)] {
            let plan = solve(&request, colony, iterations);
            assert!(plan.is_complete_and_allowed() && plan.cost() == 70.0, "{colony}, {out}, {home}");
        }
    }
}

#[test]
fn two_stops_on_a_one_way_street_are_found_among_many() {
    // The places lie on a line. The last two form a street that is entered at the first and left from the second.
    const PLACES: usize = 60;
    let [entrance, exit] = [PLACES - 2, PLACES - 1];
    let leg = |from: usize, to: usize| {
        let is_wrong_way = from != to && (from == entrance) != (to == exit);
        if is_wrong_way { 5000 } else { 10 * from.abs_diff(to) }
    };
    let request = json!({
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, 3000]}],
        "jobs": Vec::from_iter((1..PLACES).map(|place| json!({"id": place, "location_index": place}))),
        "matrices": {"car": {"durations": Vec::from_iter((0..PLACES).map(|from| Vec::from_iter((0..PLACES).map(|to| leg(from, to)))))}},
    });
    let plan = solve(&request, "focused", 5000);
    assert!(plan.is_complete_and_allowed());
    assert_eq!(plan.cost(), 20.0 * exit as f64);
}

/// Goods leave in the reverse of the order in which they came on board. It refuses any delivery without its pickup.
struct Stacked(PerStop<Option<StopId>>);

impl Plugin for Stacked {
    const ABOUT: About = About::new("stacked", "1.0.0", "Unloads from the top");

    fn start(setup: &mut Setup) -> Result<()> {
        let problem = setup.problem();
        setup.add_fold(Stacked(problem.per_job_stop(|stop| problem.job_of(stop).map(|job| job.stops[0]))));
        Ok(())
    }
}

impl Fold for Stacked {
    type State = Vec<StopId>;

    fn start(&self, _: VehicleId, _: StopId) -> Vec<StopId> {
        Vec::new()
    }

    fn step(&self, pile: &mut Vec<StopId>, _: Leg, stop: StopId) -> Verdict {
        if self.0[stop] == Some(stop) {
            pile.push(stop);
            return Verdict::ALLOWED;
        }
        let top = pile.pop();
        Verdict::require(top == self.0[stop], || "digs into the pile".into())
    }
}

#[test]
fn a_fold_that_refuses_every_delivery_alone_serves_all_shipments_well() -> myrmex::Result<()> {
    // On a line, each shipment lies inside the one before, so one drive out and home can serve them all.
    const SHIPMENTS: usize = 12;
    const PLACES: usize = 2 * SHIPMENTS + 1;
    let request = json!({
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}, {"id": 2, "start_index": 0, "end_index": 0}],
        "shipments": Vec::from_iter((1..=SHIPMENTS).map(|pickup| shipment(pickup, PLACES - pickup))),
        "matrices": {"car": {"durations": Vec::from_iter((0..PLACES).map(|from| Vec::from_iter((0..PLACES).map(|to| from.abs_diff(to)))))}},
    });
    let mut solver = Solver::new(Document::bytes("request", request.to_string()));
    let plan = solver.plugin::<Stacked>()?.set("iterations", 2000)?.set("threads", 1)?.solve()?;
    assert!(plan.is_complete_and_allowed());
    assert_eq!(plan.cost(), 4.0 * SHIPMENTS as f64);
    Ok(())
}
