//! `myrmex solve`.

use std::time::{Duration, Instant};

use super::args::SolveArgs;
use super::outputs::Outputs;
use super::search::{Search, Searched};
use super::{Status, console, fixed, interrupt};
use crate::config::Config;
use crate::error::Result;
use crate::formats::{PlanInput, Purpose, read_plan};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::writers::{Solved, Staged, Summary, write_trace};

/// The summary names this many stops that are left out; the plan's file has them all.
const MOST_FINDINGS: usize = 20;

pub(super) fn run(args: &SolveArgs, started: Instant) -> Result<Status> {
    let config = args.stack.config(&[
        ("time", &args.time),
        ("iterations", &args.iterations),
        ("seed", &args.seed),
        ("runs", &args.runs),
        ("threads", &args.threads),
        ("colony", &args.colony),
        ("objective", &args.objective),
    ])?;
    let inputs = args.stack.inputs(&args.problem, &config);
    let outputs = Outputs::new(&args.outputs, &inputs)?;
    args.trace.iter().try_for_each(|trace| outputs.check_free(trace, &inputs))?;
    let (mut stack, brought) = args.stack.start(&args.problem, &config)?;
    if args.profile {
        stack.start_profile();
    }
    let problem = stack.problem();
    outputs.check_fit(problem)?;
    let initial = first_plan(args, &config, problem, brought)?;

    let search = Search {
        stack: &stack,
        config: &config,
        fixed: fixed::by_route(&config.fixed, initial.as_ref(), problem)?,
        initial: initial.map(|input| input.plan),
        time: config.time.map(|time| time - time_to_finish(problem, outputs.formats().count()).min(time / 2)),
        interrupt: interrupt::on_signal()?,
    };
    let Searched { report, runs, best } = search.all_runs(started)?;

    let solved = Solved { problem, report: &report, history: &runs[best].history, tiles: &config.tiles };
    let mut summary = Summary::of(solved, &stack.names());
    summary.add_search(search.colony(), search.threads(), &runs);
    if outputs.formats().next().is_none() {
        summary.add_routes(solved);
    }
    summary.add_findings(solved, MOST_FINDINGS);
    let trace = args.trace.as_ref().map(|path| Staged::write(path, |out| write_trace(&runs, out))).transpose()?;
    outputs.write(solved, trace, &format!("{summary}{}", stack.profile_table(search.threads())))?;
    Ok(Status::of(&report))
}

/// The plan that the user names, or else the one that the problem's file `brought`.
fn first_plan(
    args: &SolveArgs,
    config: &Config,
    problem: &Problem,
    brought: Option<Plan>,
) -> Result<Option<PlanInput>> {
    let Some(path) = args.initial.as_ref().or(config.initial.as_ref()) else {
        return Ok(brought.map(|plan| PlanInput { plan, ..PlanInput::default() }));
    };
    let input = read_plan(path, problem, Purpose::Start)?;
    console::warn(&input.warnings);
    Ok(Some(input))
}

/// What the search leaves of `--time`, to audit the plan, write it and exit.
fn time_to_finish(problem: &Problem, outputs: usize) -> Duration {
    const FIXED: Duration = Duration::from_millis(10);
    /// For the audit, and again for each output.
    const A_STOP: Duration = Duration::from_nanos(1500);
    FIXED + A_STOP.mul_f64((problem.stops.len() * (1 + outputs)) as f64)
}
