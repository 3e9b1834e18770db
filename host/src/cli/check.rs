//! `myrmex check`.

use super::Status;
use super::args::CheckArgs;
use super::outputs::Outputs;
use crate::error::Result;
use crate::formats::{Document, Purpose};
use crate::writers::{Solved, Summary};

pub(super) fn run(args: &CheckArgs) -> Result<Status> {
    let mut config = args.stack.config(&[("now", &args.now)])?;
    config.initial = args.initial.as_ref().map(Document::named).or(config.initial);
    let mut inputs = args.stack.inputs(&args.problem, &config);
    inputs.push(&args.plan);
    let outputs = Outputs::new(&args.outputs, &inputs)?;
    let setup = args.stack.start(&args.problem, Some((&Document::named(&args.plan), Purpose::Check)), &config)?;
    let (stack, problem) = (&setup.stack, &*setup.problem);
    outputs.check_fit(problem)?;
    let report = setup.check()?;

    let shapes = &outputs.shapes(&setup, &report);
    let solved = Solved { problem, report: &report, history: &[], tiles: &config.tiles, shapes };
    let mut summary = Summary::of(solved, &stack.names());
    summary.add_vehicles(solved);
    summary.add_findings(solved, usize::MAX);
    outputs.write(solved, None, &summary.to_string())?;
    Ok(Status::of(&report))
}
