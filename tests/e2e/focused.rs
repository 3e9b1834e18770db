//! The default colony as a whole.

use std::f64::consts::TAU;

use myrmex_tests::samples::{coordinates, deliveries};
use myrmex_tests::{Ran, Scratch, data, python, shared};
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

fn scattered(nodes: usize) -> Vec<(f64, f64)> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    (0..nodes).map(|_| (random.random_range(0.0..1000.0), random.random_range(0.0..1000.0))).collect()
}

#[test]
fn a_seed_repeats_its_plan_on_any_number_of_threads() {
    let scratch = Scratch::new();
    scratch.write("plans.vrp", deliveries(&scattered(30), "CAPACITY: 20", |node| 1 + node % 7));
    scratch.write("regions.vrp", deliveries(&scattered(700), "CAPACITY: 40", |node| 1 + node % 7));
    scratch.write("colony.tsp", format!("TYPE: TSP\n{}", coordinates(&scattered(120))));
    scratch.write("alone.tsp", format!("TYPE: TSP\n{}", coordinates(&scattered(1800))));
    for (file, ants) in [("plans.vrp", 20_000), ("regions.vrp", 5000), ("colony.tsp", 15_000), ("alone.tsp", 300)] {
        for threads in [1, 3] {
            let plan = || {
                scratch.run(&format!("solve {file} --iterations {ants} --threads {threads} --output out.sol")).exits(0);
                scratch.read("out.sol")
            };
            assert_eq!(plan(), plan(), "{file} on {threads} threads");
        }
    }
}

#[test]
fn another_seed_gives_another_plan() {
    let scratch = Scratch::new();
    scratch.write("in.vrp", deliveries(&scattered(300), "CAPACITY: 40", |node| 1 + node % 7));
    let [first, second] =
        [1, 2].map(|seed| scratch.run(&format!("solve in.vrp --iterations 2000 --seed {seed}")).exits(0).cost());
    assert_ne!(first, second);
}

#[test]
fn a_tour_of_a_grid_takes_only_its_sides() {
    let scratch = Scratch::new();
    let mut points: Vec<_> = (0..144).map(|cell| (f64::from(cell % 12) * 10.0, f64::from(cell / 12) * 10.0)).collect();
    points.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(1));
    scratch.write("in.tsp", format!("TYPE: TSP\n{}", coordinates(&points)));
    for ants in [1000, 30_000] {
        assert_eq!(scratch.run(&format!("solve in.tsp --iterations {ants} --threads 2")).exits(0).cost(), 1440.0);
    }
}

#[test]
fn one_long_route_under_a_rule_goes_round_a_circle() {
    let scratch = Scratch::new();
    let mut points: Vec<_> =
        (0..400).map(|step| (f64::from(step) * TAU / 400.0).sin_cos()).map(|(x, y)| (1e4 * x, 1e4 * y)).collect();
    points.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(1));
    scratch.write("in.vrp", deliveries(&points, "CAPACITY: 1000\nVEHICLES: 1", |_| 1));
    assert_eq!(scratch.run("solve in.vrp --iterations 3000").exits(0).cost(), 400.0 * 157.0);
}

#[test]
fn the_objective_trades_cost_for_a_vehicle() {
    let scratch = Scratch::new();
    let points = [(0.0, 0.0), (100.0, 0.0), (100.0, 1.0), (-100.0, 0.0), (-100.0, 1.0)];
    scratch.write("in.vrp", deliveries(&points, "CAPACITY: 10", |node| if node < 4 { 6 } else { 4 }));
    for (objective, routes, cost) in [("cost", 3, 601.0), ("vehicles", 2, 800.0)] {
        let ran =
            scratch.run(&format!("solve in.vrp --iterations 2000 --objective {objective} --output out.json")).exits(0);
        assert_eq!((scratch.json("out.json")["routes"].as_array().unwrap().len(), ran.cost()), (routes, cost));
    }
}

#[test]
fn plans_that_take_turns_may_differ_in_their_number_of_routes() {
    // The budget pays for several plans, which the one thread loads in turn.
    let scratch = Scratch::new();
    let solve = |ants| scratch.run(&format!("solve data/appointments.txt --iterations {ants} --threads 1 -o out.json"));
    let (of_one_plan, of_several) = (solve(10_000).exits(0).cost(), solve(150_000).exits(0).cost());
    assert!(of_several <= of_one_plan, "{of_several} against {of_one_plan}");
    assert_eq!(scratch.run("check data/appointments.txt out.json").exits(0).cost(), of_several);
}

#[test]
fn a_huge_prize_or_fixed_cost_does_not_blunt_the_search() {
    let scratch = Scratch::new();
    let travel = |prize: f64, fixed_cost: f64| {
        let row = |(number, (x, y))| format!("s{number},{},{},{},\n", x / 10.0, y / 10.0, 1 + number % 7);
        let rows: String = scattered(100).into_iter().enumerate().map(row).collect();
        scratch.write("stops.csv", format!("id,x,y,demand,prize\ndepot,50,50,,\n{rows}heavy,1,1,999,{prize}\n"));
        scratch.write("vans.csv", format!("id,count,capacity,fixed_cost\nvan,unlimited,70,{fixed_cost}\n"));
        scratch.run("solve stops.csv --vehicles vans.csv --iterations 30000 --threads 1 -o out.json").exits(0);
        scratch.json("out.json")["costs"]["travel"].as_f64().unwrap()
    };
    let usual = travel(1000.0, 1000.0);
    for huge in [travel(1e15, 1000.0), travel(1000.0, 1e14)] {
        assert!(huge < 1.005 * usual, "{huge} against {usual}");
    }
}

/// Demands that add up to 100 for each of so many vans, four to a van, in random order.
fn brimful(vans: usize) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut demands = Vec::new();
    for _ in 0..vans {
        let three = [(); 3].map(|()| random.random_range(12..30));
        demands.extend(three);
        demands.push(100 - three.iter().sum::<u32>());
    }
    demands.shuffle(&mut random);
    let row = |(number, (demand, (x, y)))| format!("s{number},{x},{y},{demand}\n");
    let rows: String = demands.iter().zip(scattered(4 * vans)).enumerate().map(row).collect();
    format!("id,x,y,demand\ndepot,500,500,\n{rows}")
}

#[test]
fn dear_vehicles_are_saved_as_if_they_counted_first() {
    let scratch = Scratch::new();
    scratch.write("stops.csv", brimful(40));
    scratch.write("vans.csv", "id,count,capacity,fixed_cost\nvan,unlimited,102,100000\n");
    scratch.run("solve stops.csv --vehicles vans.csv --iterations 100000 --threads 1 -o out.json").exits(0);
    assert_eq!(scratch.json("out.json")["routes"].as_array().unwrap().len(), 40);
}

#[test]
fn a_fleet_without_room_to_spare_is_never_left_overloaded() {
    let scratch = Scratch::new();
    scratch.write("stops.csv", brimful(12));
    scratch.write("vans.csv", "id,count,capacity\nvan,12,101\n");
    for (ants, threads) in [(25_000, 1), (60_000, 1), (60_000, 3)] {
        let flags = format!("--vehicles vans.csv --iterations {ants} --threads {threads}");
        scratch.run(&format!("solve stops.csv {flags} -o out.json")).exits(0);
        scratch.run("check stops.csv out.json --vehicles vans.csv").exits(0);
    }
}

/// A file in Li and Lim's layout whose windows lie around the times of so many routes, with four shipments each.
fn shipments_for(vans: usize) -> String {
    let mut file = String::from("999 10 1\n0 500 500 0 0 99999 0 0 0\n");
    for (van, places) in scattered(8 * vans).chunks(8).enumerate() {
        let (mut time, mut last) = (0.0, (500.0, 500.0));
        for (number, &(x, y)) in (8 * van + 1..).zip(places) {
            time += f64::hypot(x - last.0, y - last.1);
            last = (x, y);
            let (load, pickup, delivery) = if number % 2 == 1 { (5, 0, number + 1) } else { (-5, number - 1, 0) };
            let (earliest, latest) = ((time - 20.0).max(0.0), time + 20.0);
            file += &format!("{number} {x} {y} {load} {earliest} {latest} 0 {pickup} {delivery}\n");
        }
    }
    file
}

#[test]
fn shipments_are_ejected_whole_until_the_fleet_is_as_small_as_the_one_they_were_made_for() {
    let scratch = Scratch::new();
    scratch.write("in.txt", shipments_for(20));
    let routes = |ants| {
        scratch.run(&format!("solve in.txt --objective vehicles --iterations {ants} --threads 1 -o out.json")).exits(0);
        scratch.run("check in.txt out.json").exits(0);
        scratch.json("out.json")["routes"].as_array().unwrap().len()
    };
    let (first, last) = (routes(0), routes(20_000));
    assert!(first > 20 && last <= 20, "from {first} routes to {last}");
}

/// A charge that dwarfs the travel must not tempt the ants to leave everything out. Three threads cut the plan into
/// regions, which trade apart.
#[test]
fn a_tight_fleet_ends_complete_and_short_whatever_a_plugin_charges_for_each_stop() {
    let scratch = Scratch::new();
    scratch.write("in.txt", shipments_for(40));
    scratch.write("dear.toml", "[[plugins.rules.rule]]\nname = \"handling\"\ncost = \"1000000 * stops\"\n");
    let cost = |flags: &str| {
        let line = format!("solve in.txt --objective vehicles --iterations 30000 {flags} -o out.json");
        let cost = scratch.run(&line).exits(0).cost();
        scratch.run("check in.txt out.json").exits(0);
        assert!(scratch.json("out.json")["routes"].as_array().unwrap().len() <= 40, "{flags}");
        cost
    };
    let alone = cost("--threads 1");
    for travel in [cost("--threads 3"), cost("--threads 1 --config dear.toml") - 1e6 * 320.0] {
        assert!(travel < 1.05 * alone, "{travel} against {alone}");
    }
}

#[test]
fn a_misspelt_or_negative_setting_is_refused() {
    let solve =
        |setting: &str| Ran::of(Scratch::new().command(&format!("solve --set {setting}")).arg(data("deliveries.vrp")));
    solve("focused.alfa=1").exits(2).says("did you mean `alpha`");
    solve("focused.alpha=-1").exits(2).says("focused.alpha");
}

#[test]
#[ignore = "needs the public instances and Python"]
fn the_referee_accepts_our_plan_for_every_variant_at_our_cost() {
    let table = std::fs::read_to_string(shared("instances/best-known.tsv")).unwrap();
    let mut rows: Vec<Vec<_>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    rows.dedup_by_key(|row| row[0]);
    let scratch = Scratch::new();
    for row in rows {
        let (problem, rounding) = (shared("instances").join(row[1]), ["--rounding", row[2]]);
        let ours = Ran::of(
            scratch.command("solve --iterations 20000 --threads 2 --output out.sol").arg(&problem).args(rounding),
        );
        let judged =
            Ran::of(python().arg(shared("tools/referee.py")).arg(&problem).arg(scratch.path("out.sol")).args(rounding));
        let cost: f64 = judged.exits(0).stdout.split([' ', ',']).nth(2).unwrap().parse().unwrap();
        assert!((ours.exits(0).cost() - cost).abs() < 0.01, "{}", row[1]);
    }
}
