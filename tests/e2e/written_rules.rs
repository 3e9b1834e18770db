//! Rules with no compiler: expressions, and external programs.

use std::fs;
use std::path::Path;

use myrmex_plugin_api::testing::{Rig, Sample};
use myrmex_rules::Rules;
use myrmex_tests::{Ran, Scratch, binary, root, shared};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::json;

/// Each with its value on the route 3, 1, 2.
const COSTS: [(&str, f64); 16] = [
    ("1 + 2 * 3 - -4 / 2 + 7 % 4", 12.0),
    ("stops", 3.0),
    ("sum(kg * 2)", 22.0),
    ("count(kind == 'cold' and kg > 1)", 1.0),
    ("largest(kg) * 10 + smallest(kg)", 61.0),
    ("distinct(kind)", 2.0),
    ("first.id * 10 + last.kg", 34.0),
    ("vehicle.limit / 0", 0.0),
    ("if(any(kg > 5) and not all(kg > 1), 1, 2)", 1.0),
    ("if(first.kind != \"dry\" || false, 1, 2)", 1.0),
    ("sum_legs(abs(from.id - to.id))", 3.0),
    ("if(all_legs(from.kg < to.kg), 1, 2)", 2.0),
    ("min(9, stops, 4) + max(1, 2)", 5.0),
    ("count(kg == largest(kg))", 1.0),
    ("count(kg <= vehicle.limit)", 2.0),
    ("length", 8.0),
];

fn rig(key: &str, expression: &str) -> myrmex_plugin_api::Result<Rig> {
    let sample = (1..=4).fold(Sample::new(), |sample, stop| sample.stop(stop, [f64::from(stop), 0.0]));
    let sample = sample.stops("kg", [1, 4, 6, 3]).stops("kind", ["cold", "dry", "cold", "dry"]).everywhere("limit", 5);
    sample.set("rule", json!([{key: expression}])).start::<Rules>()
}

#[test]
fn expressions_have_their_values_and_fast_answers_agree() {
    for (expression, cost) in COSTS {
        let mut rig = rig("cost", expression).unwrap();
        assert_eq!(rig.judge([3, 1, 2]).cost, cost, "{expression}");
        rig.assert_sound();
    }
}

/// Days on which a detour can shorten a route: by a wait, a break, a saved setup or a matrix with short cuts.
fn awkward_days(seed: u64) -> [Sample; 5] {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut numbers = |most: f64| Vec::from_iter((0..9).map(|_| random.random_range(0.0..most).round()));
    // Several stops share each place.
    let places = (1..=9).fold(Sample::new(), |sample, stop| sample.stop(stop, [f64::from(stop % 4 * 10), 0.0]));
    let windows = numbers(200.0).into_iter().map(|open| [open, open + 150.0]);
    let day = places.job([1, 2]).job([3, 4, 5]).stops("time_window", windows).stops("service_time", numbers(15.0));
    let day = day.stops("kg", numbers(9.0)).everywhere("wage", 2).with::<myrmex_schedule::Schedule>();
    let short_cuts = (1..=9).zip(numbers(300.0));
    [
        short_cuts.fold(day.clone(), |day, (stop, long)| day.leg(stop, (stop + 1) % 9 + 1, long, long)),
        day.clone().stops("setup_time", numbers(40.0)),
        day.clone().everywhere("speed", 2.5),
        day.clone().everywhere("break_after", 15).everywhere("break_duration", 20),
        day.stops("late_cost", numbers(3.0)).everywhere("duration_cost", 1),
    ]
}

#[test]
fn a_cost_that_never_falls_has_a_true_bound_and_no_other_has_one() {
    for (expression, has_bound) in [
        ("0.5 * duration", true),
        ("vehicle.wage / 60 * max(duration - 30, 0) + length + sum(kg - 4)", true),
        ("if(duration > 60, 50, 0) + distinct(kg) + largest(kg) + smallest(kg)", true),
        ("500 - duration", false),
        ("duration / stops", false),
        ("if(duration > 60, 0, 50)", false),
        ("duration + sum(arrival)", false),
    ] {
        for day in (0..3).flat_map(awkward_days) {
            let checkup = day.set("rule", json!([{"cost": expression}])).start::<Rules>().unwrap().check();
            assert!(checkup.findings.is_empty(), "{expression}: {}", checkup.findings[0]);
            assert_eq!(checkup.timings.iter().any(|it| it.question == "cost bound"), has_bound, "{expression}");
        }
    }
}

#[test]
fn a_requirement_that_more_stops_may_meet_is_incomplete() {
    for (expression, mendable) in [
        ("sum(kg) <= vehicle.limit", false),
        ("all(kg < 5)", false),
        ("stops >= 3", true),
        ("any(kind == 'dry')", true),
    ] {
        let mut rig = rig("require", expression).unwrap();
        let judged = rig.judge([1, 3]);
        assert!(judged.is_incomplete() == mendable && judged.reason.contains(expression), "{judged:?}");
        rig.assert_sound();
    }
}

#[test]
fn mutated_expressions_are_compiled_or_refused_without_a_panic() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let symbols: Vec<_> = "()+-*/<>=!,.'\" 09aé".chars().collect();
    for (expression, _) in COSTS.iter().cycle().take(3000) {
        let mut text: Vec<_> = expression.chars().collect();
        let at = random.random_range(0..text.len());
        text.splice(at..at + random.random_range(0..2), [symbols[random.random_range(0..symbols.len())]]);
        match rig("cost", &String::from_iter(&text)) {
            Ok(rig) => assert!(rig.judge([3, 1, 2]).is_allowed(), "{text:?}"),
            Err(error) => assert!(error.to_string().ends_with('^'), "{error}"),
        }
    }
}

#[test]
fn a_mistake_shows_its_place_and_the_nearest_name() {
    let scratch = Scratch::new();
    let solve = |expression: &str| {
        scratch.write("run.toml", format!("[[plugins.rules.rule]]\nrequire = \"{expression}\""));
        scratch.run("solve data/stock/town.vrp --config run.toml").exits(2)
    };
    solve("sum(demnad) <= 2").says("nearest is `demand`").says("\n  sum(demnad) <= 2\n      ^");
    solve("stops + 1").says("expected a condition, found a number");
    solve(&"(".repeat(200)).says("32 deep");
    solve(&"1 + ".repeat(9000)).says("1000 characters");
}

#[test]
fn a_rule_reads_published_values() {
    let scratch = Scratch::new();
    scratch.write("run.toml", "[[plugins.rules.rule]]\nrequire = \"largest(arrival) <= 60 and duration <= 130\"");
    scratch.run("solve data/stock/town.vrp --config run.toml --iterations 3000 --output out.json");
    let plan = scratch.json("out.json");
    let stops =
        Vec::from_iter(plan["routes"].as_array().unwrap().iter().flat_map(|route| route["stops"].as_array().unwrap()));
    assert!(stops.len() > 6 && stops.iter().all(|stop| stop["arrival"].as_f64().unwrap() <= 60.0), "{plan}");
}

#[test]
fn an_external_program_is_obeyed_or_its_failure_is_told_and_none_is_left_running() {
    myrmex_tests::fixture("faulty");
    let program = binary().with_file_name("examples").join("judge");
    for (manner, code, words) in
        [("", 3, "has 3 stops"), ("die", 1, "exit status: 7"), ("hang", 1, "no reply within"), ("babble", 1, "perhaps")]
    {
        let (scratch, timeout) = (Scratch::new(), if manner == "hang" { 1 } else { 60 });
        scratch
            .write("run.toml", format!("[plugins.external]\ncommand = [{program:?}, {manner:?}]\ntimeout = {timeout}"));
        scratch.run("solve data/stock/town.vrp --config run.toml --iterations 200 --threads 2").exits(code).says(words);
        for entry in fs::read_dir(scratch.path("")).unwrap().map(|entry| entry.unwrap().path()) {
            assert!(
                entry.extension().is_none_or(|it| it != "pid")
                    || !Path::new("/proc").join(entry.file_stem().unwrap()).exists()
            );
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn the_pallets_example_needs_more_than_one_truck() {
    let mut command = Scratch::new()
        .command("solve data/pallets/stops.csv --config data/pallets/pallets.toml --iterations 300 --format json");
    let out = Ran::of(command.current_dir(root()).env_remove("HOME")).exits(0).stdout;
    assert!(serde_json::from_str::<serde_json::Value>(&out).unwrap()["routes"].as_array().unwrap().len() >= 3);
}

#[test]
#[ignore = "needs the public instances"]
fn expressions_reach_the_best_known_costs_on_cmt1() {
    let rules = [
        ("require = \"all_legs(abs(from.id - to.id) != 1)\"", 540.74),
        ("require = \"stops <= 8\"", 586.32),
        ("require = \"length <= 100\"", 574.45),
        ("cost = \"100 * (10 - first.preference)\"", 650.36),
    ];
    let scratch = Scratch::new();
    for (rule, best) in rules {
        scratch.write("run.toml", format!("[plugins.preference]\nenabled = false\n[[plugins.rules.rule]]\n{rule}"));
        let mut command = scratch.command("solve --config run.toml --rounding exact --iterations 200000 --threads 1");
        let cost = Ran::of(command.arg(shared("instances/cvrp/CMT1-preference.vrp"))).exits(0).cost();
        assert!((best - 0.01..best * 1.002).contains(&cost), "{rule}: {cost}");
    }
}
