//! What holds for any stack of the stock plugins, on small random problems of every structure.
//!
//! `MYRMEX_SEEDS=500..900` runs other cases, and `MYRMEX_SEEDS=517..518` one again.

mod case;
mod enumeration;
mod rigs;

use std::ops::Range;
use std::sync::{Arc, mpsc};

use crate::colony::{Run, solve};
use crate::formats::{Document, Purpose, read_plan};
use crate::plan::{Plan, audit};
use crate::problem::{Problem, Workload};
use crate::stack::{Catalog, Stack};
use crate::writers::{Format, Solved};
use case::{Case, MOST_STOPS_ENUMERATED};
use enumeration::{Rank, best_plan};

const SEEDS: Range<u64> = 0..200;
/// Each colony, and its `--iterations`.
const COLONIES: [(&str, u64); 2] = [("focused", 3000), ("acs", 4)];

/// Cases with rules that change time take longer.
const TIMED_SEEDS: Range<u64> = 0..25;

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("MYRMEX_SEEDS") else { return usual };
    let (from, to) = text.split_once("..").expect("MYRMEX_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

/// What is wrong with a case.
enum Fault {
    Wrong(String),
    /// The plan is right, but not the best.
    Worse(String),
}

#[test]
fn fast_answers_agree_and_written_plans_are_allowed_and_the_best() {
    assert_eq!(check_cases(Case::new, seeds(SEEDS), &COLONIES), [0; 0]);
}

#[test]
fn short_cuts_in_the_matrix_hide_no_plan() {
    assert_eq!(check_cases(Case::with_short_cuts, seeds(SEEDS), &COLONIES[..1]), [0; 0]);
}

/// The search may miss a station that pays only together with other changes, so a few plans are not the best.
#[test]
fn rules_that_change_time_combine_with_all_others() {
    let seeds = seeds(TIMED_SEEDS);
    let worse = check_cases(Case::with_time_rules, seeds.clone(), &COLONIES[..1]);
    println!("these seeds have a better plan: {worse:?}");
    assert!(worse.len() <= seeds.count() / 15);
}

/// Fails if anything is wrong, and returns the seeds whose plan is not the best.
fn check_cases(make_case: fn(u64) -> Case, seeds: Range<u64>, colonies: &[(&str, u64)]) -> Vec<u64> {
    let catalog = Catalog::discover(&[], Some(crate::linked::plugins()));
    let (mut failures, mut worse) = (Vec::new(), Vec::new());
    for seed in seeds {
        let case = make_case(seed);
        let stack =
            Stack::start(&catalog, &case.choices, Arc::new(case.problem.clone().renumbered()), Workload::Search);
        let stack = stack.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{case}"));
        let best = (case.stops() <= MOST_STOPS_ENUMERATED).then(|| best_plan(&stack));
        let mut faults = rigs::findings(&case, &stack.names());
        let mut is_wrong = !faults.is_empty();
        for &(colony, iterations) in colonies {
            let run = Run { colony: colony.into(), iterations: Some(iterations), seed, threads: 1, ..Run::default() };
            let fault = fault(&stack, run, best.as_ref());
            is_wrong |= matches!(fault, Some(Fault::Wrong(_)));
            faults.extend(fault.map(|(Fault::Wrong(words) | Fault::Worse(words))| format!("{colony}: {words}")));
        }
        if !faults.is_empty() {
            println!("=== seed {seed}\n{}\n{case}", faults.join("\n"));
            if is_wrong { &mut failures } else { &mut worse }.push(seed);
        }
    }
    assert!(failures.is_empty(), "these seeds fail: {failures:?}");
    worse
}

/// What is wrong with the plan that a run writes.
fn fault(stack: &Stack, run: Run, best: Option<&(Rank, Plan)>) -> Option<Fault> {
    let problem = stack.problem();
    let (sender, progress) = mpsc::channel();
    let run = Run { progress: Some(Box::new(move |progress| sender.send(progress).unwrap())), ..run };
    let plan = match solve(stack, &run) {
        Ok(outcome) => outcome.plan,
        Err(error) => return Some(Fault::Wrong(error.to_string())),
    };
    let (report, mut json) = (audit(stack, &plan).unwrap(), Vec::new());
    Format::Json
        .write(
            Solved {
                problem,
                report: &report,
                history: &[],
                tiles: &Default::default(),
                shapes: &crate::roads::Shapes::Straight,
            },
            &mut json,
        )
        .unwrap();
    let read = read_plan(&Document::bytes("plan.json", json), problem, Purpose::Check).unwrap();
    let checked = audit(stack, &read.plan).unwrap();
    let show = |plan: &Plan| {
        let ids = |stops: &[_]| Vec::from_iter(stops.iter().map(|&stop| &*problem.stop(stop).id)).join(" ");
        Vec::from_iter(plan.routes.iter().map(|route| format!("v{}: {}", route.vehicle.0, ids(&route.stops))))
    };
    if !read.faults.is_empty() || !checked.faults.is_empty() || checked.cost != report.cost {
        return Some(Fault::Wrong(format!(
            "check refuses {:?}: {:?}",
            show(&plan),
            [read.faults, checked.faults].concat()
        )));
    }
    if let Some(believed) = progress.try_iter().last().filter(|last| (last.cost - report.cost).abs() > 1e-6) {
        return Some(Fault::Wrong(format!(
            "the search believes {} of {:?}, which costs {}",
            believed.cost,
            show(&plan),
            report.cost
        )));
    }
    let rank = Rank::of(problem, &report);
    let (best_rank, best) =
        best.filter(|best| !rank.matches(best.0) && !is_beyond_enumeration(problem, rank, best.0))?;
    let words = format!("found {rank:?} {:?}, but enumeration {best_rank:?} {:?}", show(&plan), show(best));
    Some(if rank > *best_rank { Fault::Worse(words) } else { Fault::Wrong(words) })
}

/// The enumeration has at most one station on a leg, so a plan with more may be better.
fn is_beyond_enumeration(problem: &Problem, found: Rank, enumerated: Rank) -> bool {
    problem.stations > 0 && found < enumerated
}
