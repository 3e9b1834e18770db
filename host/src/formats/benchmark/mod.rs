//! What the TSPLIB and Solomon readers share: numbered nodes with columns, and how they become a problem.

mod column;
mod coordinates;
mod fleet;
mod jobs;

use std::fmt::Display;

use super::{Input, Options};
use crate::error::{Error, Result};
use crate::problem::{Attribute, Map, Metric, PlaceId, Problem, Profile, Scope, Stop};
pub(super) use column::{Column, Holds};
pub(super) use coordinates::{flat_map, points};

/// Columns that mean nothing at a depot.
const CUSTOMERS_ONLY: [&str; 5] = ["demand", "pickup", "load_change", "service_time", "release_time"];

/// A benchmark file's content. Nodes and vehicles are counted from 0, in the file's order.
pub(super) struct Benchmark {
    pub file: String,
    pub name: String,
    pub ids: Vec<String>,
    pub depots: Vec<usize>,
    pub metric: Metric,
    pub map: Option<Map>,
    /// `None` for as many as it takes.
    pub vehicles: Option<usize>,
    /// Routes end at their last stop.
    pub open: bool,
    /// Nodes of which a plan serves exactly one, with the line that says so.
    pub groups: Vec<(usize, Vec<usize>)>,
    /// In the shared vocabulary. Those that describe jobs and vehicles are taken out on the way to a problem.
    pub attributes: Vec<Attribute>,
    pub warnings: Vec<String>,
}

impl Benchmark {
    pub fn into_input(mut self, options: &Options) -> Result<Input> {
        options.refuse_table_settings(&self.file)?;
        for (flag, given) in [("--vehicles", &options.vehicles), ("--matrix", &options.matrix)] {
            if given.is_some() {
                let file = &self.file;
                return Err(Error::Input(format!("{flag} goes with a table of stops, but {file} has its own")));
            }
        }
        let mut is_depot = vec![false; self.ids.len()];
        self.depots.iter().for_each(|&depot| is_depot[depot] = true);
        let jobs = jobs::take(&mut self, &is_depot)?;
        let vehicles = fleet::take(&mut self, &is_depot)?;
        self.clear_depot_rows(&is_depot);

        let stop = |(number, id)| Stop { id, number, place: Some(PlaceId(number)) };
        let mut stops: Vec<Stop> = (0..).zip(self.ids).map(stop).collect();
        if self.open {
            stops.push(Stop { id: String::new(), number: stops.len() as u32, place: None });
        }
        let Self { name, attributes, map, warnings, .. } = self;
        let profiles = vec![Profile::uniform(self.metric)];
        let problem = Problem { name, stops, jobs, vehicles, profiles, attributes, map, ..Problem::default() };
        Ok(Input {
            draft: None,
            problem: problem.renumbered(),
            initial: None,
            warnings,
            unknown_keys: Default::default(),
            routing: Default::default(),
        })
    }

    fn clear_depot_rows(&mut self, is_depot: &[bool]) {
        for column in &mut self.attributes {
            let applies = column.scope == Scope::Stop && CUSTOMERS_ONLY.contains(&column.name.as_str());
            let has_value = |&&depot: &&usize| column.numbers(depot).iter().any(|&value| value != 0.0);
            let Some(&depot) = self.depots.iter().filter(|_| applies).find(has_value) else { continue };
            self.warnings.push(fault(column, depot, format!("a depot's {} is ignored", column.name)).to_string());
            let mut cleared = Attribute::new(Scope::Stop, &column.name, &column.file);
            cleared.binding = column.binding;
            for (row, &is_depot) in is_depot.iter().enumerate() {
                cleared.push(if is_depot { &[] } else { column.numbers(row) }, "", column.line(row));
            }
            *column = cleared;
        }
    }

    /// Takes out a section and the header key that is its default.
    fn take(&mut self, name: &str) -> Values {
        let mut found: Vec<_> = self.attributes.extract_if(.., |attribute| attribute.name == name).collect();
        found.sort_by_key(|attribute| attribute.scope == Scope::Problem);
        Values(found)
    }
}

/// A section, then its default; either may be missing.
struct Values(Vec<Attribute>);

impl Values {
    fn rows(&self, row: usize) -> impl Iterator<Item = (&Attribute, usize)> {
        self.0.iter().map(move |column| (column, if column.scope == Scope::Problem { 0 } else { row }))
    }

    fn numbers(&self, row: usize) -> &[f64] {
        self.rows(row).map(|(column, row)| column.numbers(row)).find(|numbers| !numbers.is_empty()).unwrap_or(&[])
    }

    fn number(&self, row: usize) -> Option<f64> {
        self.numbers(row).first().copied()
    }

    /// An error on the line that gives this row its value.
    fn fault(&self, row: usize, cause: impl Display) -> Error {
        match self.rows(row).find(|(column, row)| !column.numbers(*row).is_empty()) {
            Some((column, row)) => fault(column, row, cause),
            None => Error::Input(cause.to_string()),
        }
    }
}

fn fault(column: &Attribute, row: usize, cause: impl Display) -> Error {
    Error::at(&column.file, column.line(row), cause)
}
