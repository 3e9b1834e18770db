//! How each column of a table is read, for a person to look over before solving.

use super::columns::{Column, Table};
use super::networks::PROFILE;
use super::{STOPS, delimited_table, is_workbook, might_be, recognises, tables_in_workbook, typed_table, vehicles_in};
use crate::error::{Error, Result};
use crate::formats::{Document, Options, Source};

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
    /// It is known, or a plugin reads it. Where the problem has an error, no plugin has been asked.
    pub is_used: bool,
    /// The unit that the heading gives in brackets.
    pub unit: Option<String>,
    /// Its first few cells that are not empty.
    pub examples: Vec<String>,
}

/// The table of stops, and that of vehicles if there is one.
pub fn readings(problem: &Document, options: &Options) -> Result<(TableReading, Option<TableReading>)> {
    let (stops, vehicles) = tables(problem, options)?;
    let mut vehicles = vehicles.as_ref().map(of_table);
    let columns = vehicles.iter_mut().flat_map(|table| &mut table.columns);
    columns.filter(|column| column.read_as == PROFILE).for_each(|column| column.is_used = options.routers.is_set());
    Ok((of_table(&stops), vehicles))
}

fn tables(problem: &Document, options: &Options) -> Result<(Table, Option<Table>)> {
    let stops = if let Some(table) = problem.as_table() {
        typed_table(table, STOPS)?
    } else {
        let source = Source::read(problem)?;
        if is_workbook(&source) {
            return tables_in_workbook(&source, options, &mut Vec::new());
        }
        let text = source.into_text()?;
        if !recognises(&text) && !might_be(&text) {
            return Err(Error::Input(format!("{}: expected a table of stops, with a column such as `id`", text.name)));
        }
        delimited_table(&text, STOPS)?
    };
    Ok((stops, options.vehicles.as_ref().map(vehicles_in).transpose()?))
}

fn of_table(table: &Table) -> TableReading {
    let columns = table.columns().map(of_column).collect();
    let id_column = table.id_column().and_then(|id| table.columns().position(|column| column.index == id.index));
    TableReading {
        name: table.sheet.name.clone(),
        header_row: table.header_line(),
        rows: table.rows(),
        columns,
        id_column,
    }
}

fn of_column(column: Column) -> ColumnReading {
    let heading = column.heading();
    let read_as = match (heading.term, heading.part.as_str()) {
        (None, _) => heading.plain.clone(),
        (Some(term), "") => term.name.into(),
        (Some(term), part) => format!("{}_{part}", term.name),
    };
    ColumnReading {
        heading: column.written().into(),
        read_as,
        attribute: heading.term.map_or(Some(heading.plain.as_str()), |term| term.attribute).map(Into::into),
        is_known: heading.term.is_some(),
        is_used: heading.term.is_some(),
        unit: Some(heading.unit.clone()).filter(|unit| !unit.is_empty()),
        examples: column.cells().take(EXAMPLES).map(|cell| cell.text.into()).collect(),
    }
}
