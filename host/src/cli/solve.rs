//! `myrmex solve`.

use std::time::{Duration, Instant};

use super::args::SolveArgs;
use super::outputs::Outputs;
use super::watch::Watch;
use super::{Status, console, interrupt};
use crate::error::Result;
use crate::formats::Document;
use crate::problem::Problem;
use crate::solver::{Runner, Runs};
use crate::writers::{Format, Solved, Staged, Summary, write_trace};

/// The summary names this many stops that are left out; the plan's file has them all.
const MOST_FINDINGS: usize = 20;

pub(super) fn run(args: &SolveArgs, started: Instant) -> Result<Status> {
    let mut config = args.stack.config(&[
        ("time", &args.time),
        ("iterations", &args.iterations),
        ("seed", &args.seed),
        ("runs", &args.runs),
        ("threads", &args.threads),
        ("colony", &args.colony),
        ("objective", &args.objective),
        ("now", &args.now),
    ])?;
    config.initial = args.initial.as_ref().map(Document::named).or(config.initial);
    let inputs = args.stack.inputs(&args.problem, &config);
    let outputs = Outputs::new(&args.outputs, &inputs)?;
    args.trace.iter().try_for_each(|trace| outputs.check_free(trace, &inputs))?;
    let mut setup = args.stack.start(&args.problem, config.first_plan(), &config)?;
    if args.profile {
        setup.stack.start_profile();
    }
    let (stack, problem) = (&setup.stack, &*setup.problem);
    outputs.check_fit(problem)?;

    let (mut runner, watch) = (Runner::new(&setup, &config, &mut console::warn)?, Watch::start());
    runner.time = config
        .time
        .map(|time| time - time_to_finish(problem, outputs.formats().map(Format::effort).sum()).min(time / 2));
    (runner.interrupt, runner.listener) = (interrupt::on_signal()?, watch.listener());
    let Runs { report, runs, best, warnings } = runner.all_runs(started)?;
    drop(watch);
    console::warn(&warnings);
    if runner.is_interrupted() {
        console::warn(&["interrupted: the plan is the best so far".into()]);
    }

    let shapes = &outputs.shapes(&setup, &report);
    let solved = Solved { problem, report: &report, history: &runs[best].history, tiles: &config.tiles, shapes };
    let mut summary = Summary::of(solved, &stack.names());
    summary.add_search(runner.colony(), runner.threads(), &runs);
    summary.add_vehicles(solved);
    if outputs.formats().next().is_none() {
        summary.add_routes(solved);
    }
    summary.add_findings(solved, MOST_FINDINGS);
    let trace = args.trace.as_ref().map(|path| Staged::write(path, |out| write_trace(&runs, out))).transpose()?;
    outputs.write(solved, trace, &format!("{summary}{}", stack.profile_table(runner.threads())))?;
    Ok(Status::of(&report))
}

/// What the search leaves of `--time`, to audit the plan, write it and exit.
fn time_to_finish(problem: &Problem, effort: usize) -> Duration {
    const FIXED: Duration = Duration::from_millis(10);
    /// For the audit, and again for each unit of the outputs' effort.
    const A_STOP: Duration = Duration::from_nanos(1500);
    FIXED + A_STOP.mul_f64((problem.stops.len() * (1 + effort)) as f64)
}
