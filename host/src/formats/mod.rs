//! Reads problems and plans. A file's content says which format it is in, never its name.

mod benchmark;
mod json;
pub mod limits;
mod plan;
mod solomon;
mod table;
mod text;
mod travel;
mod tsplib;
mod vroom;

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::{Problem, Rounding};
pub(crate) use plan::VERSION as PLAN_VERSION;
pub use plan::{PlanInput, Purpose, read_plan};
pub(crate) use text::{Source, quoted};
pub use travel::Estimate;

/// What a problem's own file leaves open.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// How distances from coordinates are rounded; `None` for the format's own way.
    pub rounding: Option<Rounding>,
    /// A table of vehicles, for a table of stops.
    pub vehicles: Option<PathBuf>,
    /// Road distances or durations, for a table of stops.
    pub matrix: Option<PathBuf>,
    /// For tables and VROOM requests, where they have no matrix.
    pub travel: Estimate,
}

/// The formats that a problem may be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// TSPLIB, and VRPLIB's and LKH's additions to it.
    Tsplib,
    /// Solomon's columns, and Li and Lim's.
    Solomon,
    /// Delimited text or a workbook.
    Table,
    /// A request in VROOM's JSON.
    Vroom,
}

/// A problem, and what its file brought along.
#[derive(Clone, Debug)]
pub struct Input {
    pub problem: Problem,
    pub format: Format,
    /// A first plan, if the file has one.
    pub initial: Option<Plan>,
    pub warnings: Vec<String>,
}

/// Reads a problem from a file, or from standard input if `path` is `-`.
pub fn read(path: &Path, options: &Options) -> Result<Input> {
    parse(Source::read(path)?, options)
}

fn parse(source: Source, options: &Options) -> Result<Input> {
    if table::is_workbook(&source) {
        return table::read_workbook(&source, options);
    }
    let text = source.into_text()?;
    if json::recognises(&text) {
        vroom::read(&text, options)
    } else if table::recognises(&text) {
        table::read_text(&text, options)
    } else if tsplib::recognises(&text) {
        tsplib::read(&text, options)?.into_input(Format::Tsplib, options)
    } else if solomon::recognises(&text) {
        solomon::read(&text, options)?.into_input(Format::Solomon, options)
    } else if table::might_be(&text) {
        table::read_text(&text, options)
    } else {
        Err(Error::Input(format!(
            "{}: expected a problem in TSPLIB's, Solomon's or VROOM's format, or a table of stops",
            text.name
        )))
    }
}
