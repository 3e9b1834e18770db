//! Tables whose places and roads are settled, from which the problem can be made with fewer guesses if need be.

use std::fmt;

use super::columns::{Column, Table};
use super::networks::{NetworkReader, Networks};
use super::readings::{TableReading, of_tables};
use super::stops::Stops;
use super::tables::Tables;
use super::vocabulary::{Holds, Kind};
use super::{assembly, doubts, failed, geography};
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::formats::{Input, Options};
use crate::problem::{Map, Scope};

#[derive(Clone)]
pub struct Draft {
    pub(super) tables: Tables,
    pub(super) map: Option<Map>,
    pub(super) networks: Networks,
    /// What there was to say about the places and the roads.
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl fmt::Debug for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Draft of {}", self.tables.file)
    }
}

impl Draft {
    pub(super) fn new(tables: Tables, options: &Options) -> Result<Self> {
        let mut warnings = tables.warnings.clone();
        for table in tables.each() {
            failed::check_known_columns(table, &mut warnings)?;
            doubts::of_table(table, &mut warnings);
        }
        let vehicles = tables.fleet.as_ref().map_or(1, Table::rows);
        // Which rows are depots is not known yet, so each vehicle is allowed two of its own.
        options.limits.check_size(&tables.file, tables.stops.rows().saturating_sub(2 * vehicles), vehicles)?;
        let stops = Stops::new(&tables)?;
        let map = stops.map()?;
        if let Some(map) = &map {
            geography::doubt_places(stops.table, map, &mut warnings);
        }
        let mut notes = Vec::new();
        let reader =
            NetworkReader { stops: &stops, map: map.as_ref(), options, notes: &mut notes, warnings: &mut warnings };
        let networks = reader.read(tables.fleet.as_ref())?;
        Ok(Self { tables, map, networks, notes, warnings })
    }

    /// The problem. A guess that stands in its way is withdrawn with a warning.
    pub fn into_input(mut self, options: &Options) -> Result<Input> {
        loop {
            let error = match assembly::input(&self, options) {
                Ok(input) => return Ok(self.attached_to(input)),
                Err(error) => error,
            };
            let message = error.to_string();
            let is_blamed = |column: Column| {
                message.starts_with(&column.table.sheet.name)
                    && message.contains(&format!("column {}:", quoted(column.written())))
            };
            if !self.withdraw(is_blamed, Some(&error)) {
                // Times bear on each other, so an error in a written one may come from a guessed one.
                let is_time = |column: Column| matches!(column.holds(), Some(Holds::Time | Holds::Windows));
                let without_times = self.clone().without(is_time, &error, options);
                return without_times.or_else(|| self.without_guesses(&error, options)).ok_or(error);
            }
        }
    }

    /// The problem with none of the guesses that it can do without, if it had such and can be read then.
    pub fn without_guesses(self, cause: &Error, options: &Options) -> Option<Input> {
        self.without(|_| true, cause, options)
    }

    fn without(mut self, is_chosen: impl Fn(Column) -> bool, cause: &Error, options: &Options) -> Option<Input> {
        if !self.withdraw(is_chosen, Some(cause)) {
            return None;
        }
        assembly::input(&self, options).ok().map(|input| self.attached_to(input))
    }

    /// Withdraws the guesses about columns that a rule reads by their own names, and says whether there were any.
    pub fn yield_to_rules(&mut self, is_read: impl Fn(Scope, &str) -> bool) -> bool {
        self.withdraw(|column| is_read(column.table.kind.scope(), &column.heading().plain), None)
    }

    /// Whether there is a guess that could be withdrawn.
    pub fn is_tentative(&self) -> bool {
        self.tables.each().flat_map(Table::columns).any(Column::can_be_withdrawn)
    }

    pub fn readings(&self, options: &Options) -> (TableReading, Option<TableReading>) {
        of_tables(&self.tables, options)
    }

    fn attached_to(self, input: Input) -> Input {
        let is_needed = self.tables.each().any(|table| table.has_guessed || table.is_numbered);
        Input { draft: is_needed.then(|| Box::new(self)), ..input }
    }

    /// A guessed load and a guessed capacity go together, lest the one that stays be paired with another column.
    fn withdraw(&mut self, is_chosen: impl Fn(Column) -> bool, cause: Option<&Error>) -> bool {
        let guesses: Vec<_> = self.tables.each().flat_map(Table::columns).filter(|it| it.can_be_withdrawn()).collect();
        let chosen: Vec<_> = guesses.iter().copied().filter(|&column| is_chosen(column)).collect();
        let are_paired = |one: Column, other: Column| {
            [one, other].iter().all(|it| it.holds() == Some(Holds::Load)) && one.heading().part == other.heading().part
        };
        let goes = |column: &Column| is_chosen(*column) || chosen.iter().any(|&other| are_paired(*column, other));
        let withdrawn: Vec<_> = guesses.into_iter().filter(goes).map(|it| (it.table.kind, it.index)).collect();
        for &(kind, index) in &withdrawn {
            let table = if kind == Kind::Stops { Some(&mut self.tables.stops) } else { self.tables.fleet.as_mut() };
            table.into_iter().for_each(|table| table.withdraw(index, cause.map(Error::to_string)));
        }
        !withdrawn.is_empty()
    }
}
