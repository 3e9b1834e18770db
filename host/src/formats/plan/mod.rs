//! Reads the plans that we write, to check them or to start from them.

mod amounts;
mod csv;
mod earlier;
mod foreign;
mod json;
mod reply;
mod resolve;
mod rows;
mod sol;
mod tour;
mod workbook;

use std::collections::BTreeMap;
use std::ops::Range;

use super::json::{Holding, check_size};
use super::replan::Carrier;
use super::{Document, limits::VISITS, table::is_workbook, text::Source, text::Text};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::Problem;
use earlier::Timetable;
pub(super) use earlier::{Break, EarlierRoute, EarlierVisit, Times};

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
    /// For each route, how many of its stops each visit in the file became: none if it was dropped, and several
    /// where it is made up of parts.
    pub stops_per_visit: Vec<Vec<usize>>,
    /// For each route, which of the vehicles of its id drives it, from 0.
    pub copies: Vec<u32>,
    /// The ids of the vehicles whose routes were dropped.
    pub gone_vehicles: Vec<String>,
    pub warnings: Vec<String>,
    /// Broken rules that only the file shows.
    pub faults: Vec<String>,
}

/// A plan as its file has it, before its names are looked up.
pub struct WrittenPlan {
    file: String,
    purpose: Purpose,
    routes: Vec<Written>,
    /// By a route's index and a position in it: which of a splittable stop's parts that visit serves.
    parts: BTreeMap<(usize, usize), Range<usize>>,
    /// A sentence for each stop whose amounts add up to more than its load.
    excesses: Vec<String>,
    /// The stops that are left out although a vehicle has their goods.
    on_board: Vec<(Name, Carrier)>,
}

/// A route as its file has it. Lines count from 1, and are 0 where the format has none.
struct Written {
    line: usize,
    vehicle: Name,
    /// Each with its line.
    stops: Vec<(usize, Name)>,
    /// By position among the stops. They stay text, since an amount means nothing unless its stop is splittable.
    amounts: BTreeMap<usize, String>,
    timetable: Timetable,
}

impl Written {
    fn new(line: usize, vehicle: Name, stops: Vec<(usize, Name)>) -> Self {
        Self { line, vehicle, stops, amounts: BTreeMap::new(), timetable: Timetable::default() }
    }

    /// A route of a JSON file: each stop with its amount, which is null if it has none.
    fn of_json(vehicle: Name, visits: impl Iterator<Item = (Name, serde_json::Value)>) -> Self {
        let mut route = Self::new(0, vehicle, Vec::new());
        for (position, (name, amount)) in visits.enumerate() {
            route.stops.push((0, name));
            if !amount.is_null() {
                route.amounts.insert(position, amount.as_str().map_or_else(|| amount.to_string(), Into::into));
            }
        }
        route
    }
}

enum Name {
    Id(String),
    /// An id in a table. A data frame saves `7` as `7.0` where its column has an empty cell.
    Cell(String),
    /// The number as written, and the number that the format gives the first one.
    Number(usize, usize),
}

impl Name {
    fn as_id(&self) -> String {
        match self {
            Self::Id(id) | Self::Cell(id) => id.clone(),
            Self::Number(number, _) => number.to_string(),
        }
    }
}

impl WrittenPlan {
    pub fn read(document: &Document, problem: &Problem, purpose: Purpose) -> Result<Self> {
        let source = Source::read(document)?;
        let file = source.name.clone();
        let mut on_board = Vec::new();
        let routes = if is_workbook(&source) {
            workbook::read(&source, problem)?
        } else {
            routes_in(&source.into_text()?, problem, &mut on_board)?
        };
        Ok(Self { file, purpose, routes, parts: BTreeMap::new(), excesses: Vec::new(), on_board })
    }

    fn error(&self, line: usize, cause: String) -> Error {
        if line == 0 { Error::Input(format!("{}: {cause}", self.file)) } else { Error::at(&self.file, line, cause) }
    }
}

/// Reads a plan for a problem that has no splittable stops.
#[cfg(all(test, feature = "builtin"))]
pub fn read_plan(document: &Document, problem: &Problem, purpose: Purpose) -> Result<PlanInput> {
    WrittenPlan::read(document, problem, purpose)?.resolve(problem)
}

fn routes_in(text: &Text, problem: &Problem, on_board: &mut Vec<(Name, Carrier)>) -> Result<Vec<Written>> {
    Ok(if text.is_json() {
        check_size(text, Holding::Plan)?;
        foreign::read(text, problem)?.map_or_else(|| json::read(text, on_board), Ok)?
    } else if let Some(separator) = csv::recognise(text) {
        csv::read(text, separator, problem)?
    } else if tour::recognises(text) {
        tour::read(text, problem)?
    } else if sol::recognises(text) {
        sol::read(text)?
    } else {
        return Err(Error::Input(format!(
            "{}: expected a plan in one of the formats sol, json, tour, csv or xlsx",
            text.name
        )));
    })
}

/// Counts the routes and visits of a file against the limit.
#[derive(Default)]
struct Tally(usize);

impl Tally {
    fn count(&mut self, file: &str, line: usize) -> Result<()> {
        self.0 += 1;
        match self.0 {
            0..=VISITS => Ok(()),
            _ => Err(Error::at(file, line, format!("the plan is over the limit of {VISITS} routes and visits"))),
        }
    }
}
