//! `myrmex check`.

use super::Status;
use super::args::CheckArgs;
use super::outputs::Outputs;
use crate::error::Result;
use crate::formats::{Purpose, read_plan};
use crate::plan::audit;
use crate::writers::{Solved, Summary};

pub(super) fn run(args: &CheckArgs) -> Result<Status> {
    let config = args.stack.config(&[])?;
    let mut inputs = args.stack.inputs(&args.problem, &config);
    inputs.push(&args.plan);
    let outputs = Outputs::new(&args.outputs, &inputs)?;
    let (stack, _) = args.stack.start(&args.problem, &config)?;
    let problem = stack.problem();
    outputs.check_fit(problem)?;

    let written = read_plan(&args.plan, problem, Purpose::Check)?;
    let mut report = audit(&stack, &written.plan)?;
    report.faults.splice(..0, written.faults);

    let solved = Solved { problem, report: &report, history: &[], tiles: &config.tiles };
    let mut summary = Summary::of(solved, &stack.names());
    summary.add_findings(solved, usize::MAX);
    outputs.write(solved, None, &summary.to_string())?;
    Ok(Status::of(&report))
}
