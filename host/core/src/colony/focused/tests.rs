//! What must hold of the ants' loop.

use std::sync::Arc;

use super::ant::Ant;
use super::construction::first_plan;
use super::context::Context;
use super::trails::Trails;
use crate::colony::{Budget, Run, rng::Rng};
use crate::problem::*;
use crate::stack::{Catalog, Linked, Stack};

const STOPS: u32 = 60;

/// An attribute's name and scope, and its numbers for each stop's number or for the one vehicle.
type Rule = (&'static str, Scope, fn(u32) -> Vec<f64>);

const CAPACITY: [Rule; 2] =
    [("demand", Scope::Stop, |stop| vec![f64::from(1 + stop % 7)]), ("capacity", Scope::Vehicle, |_| vec![40.0])];
const WINDOWS: Rule =
    ("time_window", Scope::Stop, |stop| vec![f64::from(stop % 5 * 100), f64::from(stop % 5 * 100 + 150)]);
const SPLIT: Rule = ("time_window", Scope::Stop, |stop| [0, 100, 300, 500].map(|it| f64::from(it + stop)).into());
const WAGES: Rule = ("duration_cost", Scope::Vehicle, |_| vec![0.5]);
const LUNCH: Rule = ("breaks", Scope::Vehicle, |_| vec![30.0, 1.0, 200.0, 300.0]);
const RESTS: [Rule; 2] =
    [("break_after", Scope::Vehicle, |_| vec![90.0]), ("break_duration", Scope::Vehicle, |_| vec![9.0])];
const SOFT: Rule = ("late_cost", Scope::Stop, |_| vec![0.5]);
const SETUP: Rule = ("setup_time", Scope::Stop, |_| vec![2.0]);

/// Stops that are scattered around one depot, with as many vehicles as they need.
fn problem(rules: &[Rule]) -> Problem {
    let mut rng = Rng::new(1);
    let coordinates = (0..=STOPS).map(|_| [100.0 * rng.unit(), 100.0 * rng.unit(), 0.0]).collect();
    let points = Points { coordinates, geometry: Geometry::Euclidean, rounding: Rounding::Exact };
    let attribute = |&(name, scope, numbers): &Rule| {
        let mut attribute = Attribute::new(scope, name, "generated");
        attribute.push(&if scope == Scope::Stop { Vec::new() } else { numbers(0) }, "", 0);
        if scope == Scope::Stop {
            (1..=STOPS).for_each(|stop| attribute.push(&numbers(stop), "", 0));
        }
        attribute
    };
    let problem = Problem {
        stops: (0..=STOPS)
            .map(|number| Stop { id: number.to_string(), number, place: Some(PlaceId(number)) })
            .collect(),
        jobs: (1..=STOPS).map(|stop| Job::required(&[StopId(stop)])).collect(),
        vehicles: vec![Vehicle::at_depot("van", Vehicle::UNLIMITED, StopId(0))],
        profiles: vec![Profile::uniform(Metric::Points(points))],
        attributes: rules.iter().map(attribute).collect(),
        ..Problem::default()
    };
    problem.renumbered()
}

#[test]
fn an_ant_allocates_only_while_its_buffers_grow() {
    const ANTS: u64 = 20_000;
    let linked = Linked::new(&[&myrmex_capacity::MYRMEX_PLUGIN, &myrmex_schedule::MYRMEX_PLUGIN]);
    let catalog = Catalog::in_folders(std::iter::empty(), Some(&linked));
    let days = [&[][..], &[WINDOWS], &[WINDOWS, WAGES, RESTS[0], RESTS[1]], &[SPLIT, WAGES, LUNCH, SOFT, SETUP]];
    for others in days {
        let rules = [&CAPACITY, others].concat();
        let stack = Stack::start(&catalog, &Default::default(), Arc::new(problem(&rules)), Workload::Search).unwrap();
        let run = Run { iterations: Some(ANTS), ..Run::default() };
        let context = Context::new(&stack, &run, 1.0);
        let mut ant = Ant::new(&context, Rng::new(0));
        let plan = first_plan(&context, &mut ant, &run, &Budget::new(&stack, &run)).unwrap();
        assert_eq!(plan.unassigned, []);
        let legs = ant.measure_legs(&plan);
        let temperature = legs.mean_leg;
        ant.set_leg_costs(legs);
        let mut trails = Trails::new(stack.problem().stops.len());
        trails.update(&context, &[plan], 1.0);

        let mut work = || allocation_counter::measure(|| (0..ANTS).for_each(|_| ant.run(&trails, temperature, &[])));
        // A buffer grows whenever its slot first holds a longer route, so that takes a while to end.
        let [growing, .., grown] = [(); 3].map(|()| work().count_total);
        let names: Vec<_> = rules.iter().map(|rule| rule.0).collect();
        assert!(growing > 0 && grown < ANTS / 1000, "{names:?}: {growing} allocations, and then {grown}");
    }
}

#[test]
fn the_fleet_bound_counts_the_largest_vehicles_that_the_required_demands_fill() {
    let linked = Linked::new(&[&myrmex_capacity::MYRMEX_PLUGIN]);
    let catalog = Catalog::in_folders(std::iter::empty(), Some(&linked));
    let least_vehicles = |problem: &Problem| {
        let problem = Arc::new(problem.clone());
        Stack::start(&catalog, &Default::default(), problem, Workload::Search).unwrap().least_vehicles
    };
    // The demands add up to 238.
    let mut day = problem(&CAPACITY);
    assert_eq!(least_vehicles(&day), 6);

    day.vehicles.push(Vehicle::at_depot("lorry", 2, day.vehicles[0].start));
    day.attributes[1].push(&[99.0], "", 0);
    assert_eq!(least_vehicles(&day), 3, "two lorries and a van hold exactly that");

    day.jobs.iter_mut().skip(10).for_each(|job| job.prize = Some(1.0));
    assert_eq!(least_vehicles(&day), 1);
}
