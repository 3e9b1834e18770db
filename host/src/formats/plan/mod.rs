//! Reads the plans that we write, to check them or to start from them.

mod csv;
mod foreign;
mod json;
mod reply;
mod resolve;
mod sol;
mod tour;

use super::json::{Holding, check_size};
use super::{Document, limits::VISITS, text::Text};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::Problem;

/// Why a plan is read, which decides what becomes of the parts that do not fit the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// To judge it as written: an unknown stop or vehicle is an error.
    Check,
    /// To search on from it after the problem has changed: what no longer exists is dropped.
    Start,
}

/// A plan, and where its file and the problem disagree.
#[derive(Clone, Debug, Default)]
pub struct PlanInput {
    pub plan: Plan,
    /// For each route, the positions in the file's route of the stops that were dropped.
    pub dropped: Vec<Vec<usize>>,
    pub warnings: Vec<String>,
    /// Broken rules that only the file shows.
    pub faults: Vec<String>,
}

/// A route as its file has it. Lines count from 1, and are 0 where the format has none.
struct Written {
    line: usize,
    vehicle: Name,
    /// Each with its line.
    stops: Vec<(usize, Name)>,
}

enum Name {
    Id(String),
    /// An id in a table. A data frame saves `7` as `7.0` where its column has an empty cell.
    Cell(String),
    /// The number as written, and the number that the format gives the first one.
    Number(usize, usize),
}

pub fn read_plan(document: &Document, problem: &Problem, purpose: Purpose) -> Result<PlanInput> {
    let text = &Text::read(document)?;
    let routes = if text.is_json() {
        check_size(text, Holding::Plan)?;
        foreign::read(text, problem)?.map_or_else(|| json::read(text), Ok)?
    } else if let Some(separator) = csv::recognise(text) {
        csv::read(text, separator)?
    } else if tour::recognises(text) {
        tour::read(text, problem)?
    } else if sol::recognises(text) {
        sol::read(text)?
    } else {
        return Err(Error::Input(format!(
            "{}: expected a plan in one of the formats sol, json, tour or csv",
            text.name
        )));
    };
    resolve::resolve(&text.name, routes, problem, purpose)
}

/// Counts the routes and visits of a file against the limit.
#[derive(Default)]
struct Tally(usize);

impl Tally {
    fn count(&mut self, text: &Text, line: usize) -> Result<()> {
        self.0 += 1;
        match self.0 {
            0..=VISITS => Ok(()),
            _ => Err(text.error(line, format!("the plan is over the limit of {VISITS} routes and visits"))),
        }
    }
}
