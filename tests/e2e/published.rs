//! The public instances and their published solutions, against a referee that shares no code with us.

use std::fs;
use std::path::Path;

use myrmex_tests::{Ran, Scratch, binary, files_in, python, shared};

/// The rounding under which an instance's best cost is known; for one that is not listed, its format's.
fn rounding_of(problem: &Path) -> String {
    let table = fs::read_to_string(shared("instances/best-known.tsv")).unwrap();
    let mut rows = table.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let listed = rows.find(|row| problem.ends_with(row[1]) && row[0] != "fleet").map(|row| row[2].to_owned());
    listed
        .unwrap_or_else(|| if problem.extension().is_some_and(|it| it == "txt") { "dimacs" } else { "nearest" }.into())
}

#[test]
#[ignore = "needs the public instances and Python"]
fn check_gives_the_referee_s_cost_for_every_published_solution() {
    let folders = files_in(&shared("instances")).into_iter().filter(|path| path.is_dir());
    let files = folders.flat_map(|folder| files_in(&folder));
    let solutions: Vec<_> = files.filter(|file| file.extension().is_some_and(|it| it == "sol")).collect();
    assert!(!solutions.is_empty());
    let (scratch, mut differences) = (Scratch::new(), Vec::new());
    for solution in &solutions {
        let problem = ["vrp", "txt"].map(|it| solution.with_extension(it)).into_iter().find(|it| it.exists()).unwrap();
        let files = [&problem, solution];
        let rounding = ["--rounding".into(), rounding_of(&problem)];
        let referee = Ran::of(python().arg(shared("tools/referee.py")).args(files).args(&rounding)).exits(0);
        let expected: f64 = referee.stdout.split([' ', ',']).nth(2).unwrap().parse().unwrap();
        let ours = Ran::of(scratch.command("check").args(files).args(&rounding));
        if ours.code != Some(0) || (ours.cost() - expected).abs() > 1e-3 {
            differences.push(format!("{}: expected {expected}, found {ours}", solution.display()));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
#[ignore = "needs the public instances"]
fn every_dialect_is_read_and_searched_without_a_warning() {
    let scratch = Scratch::new();
    for file in files_in(&shared("instances/dialects")).iter().filter(|it| it.extension().is_some_and(|it| it != "sol"))
    {
        let ran = Ran::of(scratch.command("solve --iterations 500 --threads 1").arg(file));
        assert!(matches!(ran.code, Some(0 | 3)) && ran.stderr.is_empty(), "{}: {ran}", file.display());
    }
}

#[test]
#[ignore = "needs the awkward cases and Python"]
fn every_awkward_case_holds() {
    let folders = ["cases", "cases/exports", "cases/timetables", "cases/wrong-plans"].map(shared);
    Ran::of(python().arg(shared("tools/cases.py")).args(folders).arg("--binary").arg(binary())).exits(0);
}

#[test]
#[ignore = "needs Python"]
fn the_bench_measures_a_folder_of_instances_with_their_solutions() {
    let scratch = Scratch::new();
    scratch.write("small/cross.vrp", myrmex_tests::samples::CROSS);
    scratch.write("small/cross.sol", "Route #1: 1 2\nRoute #2: 3 4\nCost 80\n");
    let mut bench = python();
    bench.arg(myrmex_tests::root().join("tools/bench.py")).arg(scratch.path("")).args(["--seconds", "60", "--binary"]);
    Ran::of(bench.arg(binary()).args(["--", "--iterations", "200"])).exits(0).says("Myrmex,small,60,25.000,2");
}

#[test]
#[ignore = "needs Python"]
fn the_working_day_is_measured_under_every_set_of_rules() {
    let mut days = python();
    days.arg(myrmex_tests::root().join("tools/days.py")).args(["--stops", "30", "--seconds", "0.2", "--binary"]);
    let ran = Ran::of(days.arg(binary())).exits(0).says("| `plain` |").says("| 1.00 |");
    assert_eq!(ran.stdout.lines().filter(|line| line.starts_with("| `")).count(), 19, "{ran}");
}

#[test]
#[ignore = "needs the public instances and Python"]
fn plans_with_time_rules_have_the_referee_s_cost_and_come_close_to_the_best_known() {
    let cases = [
        ("traffic/Lera-RC1_2_6-S2.vrp.json", 3000, 4397.24 * 1.1),
        ("electric/c101C5.txt", 1000, 257.75),
        ("electric/c101_21.txt", 5000, 1053.83 * 1.02),
        ("care/InstanzCPLEX_HCSRP_10_1.json", 5000, 218.2),
        ("care/InstanzCPLEX_HCSRP_50_1.json", 20_000, 943.73 * 1.03),
    ];
    for (file, ants, most) in cases {
        let (scratch, instance) = (Scratch::new(), shared(&format!("instances/{file}")));
        Ran::of(python().arg(myrmex_tests::root().join("tools/convert.py")).arg(&instance).arg(scratch.path("")))
            .exits(0);
        let solve =
            format!("solve problem.csv --config config.toml --threads 1 --iterations {ants} --output plan.json");
        let cost = scratch.run(&solve).exits(0).cost();
        let referee =
            Ran::of(python().arg(shared("tools/timed.py")).arg(&instance).arg(scratch.path("plan.json"))).exits(0);
        let expected: f64 = referee.stdout.split([' ', ',']).nth(2).unwrap().parse().unwrap();
        assert!((cost - expected).abs() < 1e-3 && cost <= most, "{file}: ours {cost}, the referee's {expected}");
    }
}
