//! Where a plan goes: checked before the search, and written together after it.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::args::OutputArgs;
use super::console;
use crate::error::{Error, Result};
use crate::plan::Report;
use crate::problem::Problem;
use crate::roads::Shapes;
use crate::solver::Setup;
use crate::writers::{Format, Solved, Staged, check_writable};

/// VROOM's clients look for a failure in the reply, so it goes wherever a reply would have gone. Files in other
/// formats keep the earlier plan, and so do `inputs`, the files that the run was to read.
pub(super) fn fail(args: &OutputArgs, inputs: impl Fn() -> Vec<PathBuf>, error: &Error) {
    let reply = format!("{}\n", crate::vroom::failure(error));
    let asked = args.format.as_deref().and_then(Format::named);
    let is_reply =
        |path: &&PathBuf| *path != Path::new("-") && format_of(path, asked).is_ok_and(|it| it == Format::Vroom);
    let mut is_delivered = false;
    for path in args.output.iter().filter(is_reply) {
        if !inputs().iter().any(|input| is_same_file(input, path)) {
            let staged = check_writable(path).and_then(|()| Staged::write(path, |out| out.write_all(reply.as_bytes())));
            is_delivered |= staged.and_then(Staged::commit).is_ok();
        }
    }
    if asked == Some(Format::Vroom) && (!is_delivered || args.output.iter().any(|path| path == Path::new("-"))) {
        // The error goes to standard error in any case.
        let _ = console::print(reply);
    }
}

/// The format of a file: the one that its extension names, unless that leaves it open to `--format`.
fn format_of(path: &Path, asked: Option<Format>) -> Result<Format> {
    match (Format::of_path(path), asked) {
        (Ok(Format::Json), Some(asked)) if asked.is_json() => Ok(asked),
        (Err(_), Some(asked)) => Ok(asked),
        (by_extension, _) => by_extension,
    }
}

pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    let whole = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    whole(one) == whole(other)
}

#[derive(Default)]
pub(super) struct Outputs {
    files: Vec<(PathBuf, Format)>,
    stdout: Option<Format>,
}

impl Outputs {
    /// `inputs` are the files that must not be replaced.
    pub fn new(args: &OutputArgs, inputs: &[&Path]) -> Result<Self> {
        let asked = args.format.as_deref().and_then(Format::named);
        let mut outputs = Self::default();
        for path in &args.output {
            if path == Path::new("-") {
                outputs.stdout = Some(asked.unwrap_or(Format::Json));
                continue;
            }
            let format = format_of(path, asked)?;
            outputs.check_free(path, inputs)?;
            outputs.files.push((path.clone(), format));
        }
        outputs.stdout = outputs.stdout.or(asked.filter(|&asked| outputs.formats().all(|format| format != asked)));
        if outputs.stdout == Some(Format::Xlsx) && io::stdout().is_terminal() {
            let advice = "give `--output plan.xlsx`, or redirect standard output";
            return Err(Error::Input(format!("a terminal cannot show the format `xlsx`: {advice}")));
        }
        Ok(outputs)
    }

    /// Refuses a path that cannot be written, or that the run uses for something else.
    pub fn check_free(&self, path: &Path, inputs: &[&Path]) -> Result<()> {
        let mut taken = self.files.iter().map(|(path, _)| path.as_path()).chain(inputs.iter().copied());
        if taken.any(|other| is_same_file(other, path)) {
            return Err(Error::Input(format!("cannot write {}: it is an input, or another output", path.display())));
        }
        check_writable(path)
    }

    /// Refuses a problem whose plans one of the formats cannot hold.
    pub fn check_fit(&self, problem: &Problem) -> Result<()> {
        self.formats().try_for_each(|format| format.check(problem))
    }

    pub fn formats(&self) -> impl Iterator<Item = Format> {
        self.files.iter().map(|&(_, format)| format).chain(self.stdout)
    }

    /// The shapes of the routes, if a format shows them. A plan is not lost for want of them.
    pub fn shapes(&self, setup: &Setup, report: &Report) -> Shapes {
        if !self.formats().any(Format::shows_roads) {
            return Shapes::Straight;
        }
        setup.atlas.shapes(&setup.problem, report, &Default::default()).unwrap_or_else(|cause| {
            console::warn(&[format!("the routes do not follow the roads, whose shapes could not be fetched: {cause}")]);
            Shapes::Missing
        })
    }

    /// No file is replaced until all are complete, `other` among them. The summary gives way to a
    /// plan on standard output.
    pub fn write(&self, solved: Solved, other: Option<Staged>, summary: &str) -> Result<()> {
        let stage = |(path, format): &(PathBuf, Format)| Staged::write(path, |out| format.write(solved, out));
        let staged: Vec<Staged> = self.files.iter().map(stage).collect::<Result<_>>()?;
        staged.into_iter().chain(other).try_for_each(Staged::commit)?;
        let Some(format) = self.stdout else { return console::print(summary) };
        console::tell(summary);
        let mut out = BufWriter::new(io::stdout().lock());
        format.write(solved, &mut out).and_then(|()| out.flush()).map_err(|cause| console::cannot_print(&cause))
    }
}
