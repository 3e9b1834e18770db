//! How each column of a table is read, for a person to look over before solving.

use super::columns::{Column, Table};
use super::networks::PROFILE;
use super::tables::Tables;
use super::{might_be, recognises};
use crate::error::{Error, Result};
use crate::formats::{Content, Document, Options};

const EXAMPLES: usize = 3;

/// A table of stops or of vehicles, as it is read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableReading {
    /// What messages call the table.
    pub name: String,
    /// The row with the headings, numbered as in a spreadsheet.
    pub header_row: usize,
    /// How many rows hold stops or vehicles.
    pub rows: usize,
    /// The columns that have a heading, from left to right.
    pub columns: Vec<ColumnReading>,
    /// The index in `columns` of the one that gives the ids.
    pub id_column: Option<usize>,
    /// The ids that stand in no cell, each with its row as a spreadsheet numbers it.
    pub made_ids: Vec<(usize, String)>,
    /// Our names for the columns that such a table may have, which the setting `columns` can give a heading. A load
    /// may also be named with its dimension, as in `demand_kg`, and a time with its window's number: `earliest_2`.
    pub known_columns: Vec<String>,
}

/// A column, as it is read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ColumnReading {
    /// As it is written.
    pub heading: String,
    /// Our name for the column, such as `lat` or `demand_kg`, or else the name by which a rule can read it.
    pub read_as: String,
    /// The attribute that the column becomes, unless it only goes into one with others, as a window's ends do.
    pub attribute: Option<String>,
    /// It is one of the columns that tables may have, and not the user's own.
    pub is_known: bool,
    /// What it is read as is a guess, which the setting `columns` can correct or refuse.
    pub is_guess: bool,
    /// For a guessed or mapped column, the name under which a rule can still read it as it is written.
    pub own_name: Option<String>,
    /// It is known, or a plugin reads it. Where the problem has an error, no plugin has been asked.
    pub is_used: bool,
    /// The unit that the heading gives in brackets.
    pub unit: Option<String>,
    /// Its first few cells that are not empty.
    pub examples: Vec<String>,
}

/// The table of stops, and that of vehicles if there is one.
pub fn readings(problem: &Document, options: &Options) -> Result<(TableReading, Option<TableReading>)> {
    match Content::of(problem)? {
        Content::Text(text) if !recognises(&text) && !might_be(&text, options) => {
            Err(Error::Input(format!("{}: expected a table of stops, with a column such as `id`", text.name)))
        }
        content => Ok(of_tables(&Tables::of(&content, options)?, options)),
    }
}

pub(super) fn of_tables(
    Tables { stops, fleet, .. }: &Tables,
    options: &Options,
) -> (TableReading, Option<TableReading>) {
    let mut vehicles = fleet.as_ref().map(of_table);
    let columns = vehicles.iter_mut().flat_map(|table| &mut table.columns);
    columns.filter(|column| column.read_as == PROFILE).for_each(|column| column.is_used = options.routers.is_set());
    (of_table(stops), vehicles)
}

fn of_table(table: &Table) -> TableReading {
    let columns = table.columns().map(of_column).collect();
    let id_column = table.id_column().and_then(|id| table.columns().position(|column| column.index == id.index));
    TableReading {
        name: table.sheet.name.clone(),
        header_row: table.header_line(),
        rows: table.written_rows(),
        columns,
        id_column,
        made_ids: table
            .made_ids
            .range(..table.written_rows())
            .map(|(&row, id)| (table.line(row), id.clone()))
            .collect(),
        known_columns: table.kind.names().map(Into::into).collect(),
    }
}

fn of_column(column: Column) -> ColumnReading {
    let heading = column.heading();
    ColumnReading {
        heading: column.written().into(),
        read_as: heading.read_as(),
        attribute: heading.term.map_or(Some(heading.plain.as_str()), |term| term.attribute).map(Into::into),
        is_known: heading.term.is_some(),
        is_guess: column.is_guess(),
        own_name: column.own_name().map(Into::into),
        is_used: heading.term.is_some(),
        unit: Some(heading.unit.clone()).filter(|unit| !unit.is_empty()),
        examples: column.cells().take(EXAMPLES).map(|cell| cell.text.into()).collect(),
    }
}
