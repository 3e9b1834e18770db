//! A table in memory as a sheet, in which each value has the spelling that its column reads exactly.

use std::fmt::Write;

use super::matrix;
use super::sheet::Sheet;
use super::vocabulary::{Heading, Holds, Term};
use crate::error::{Error, Result};
use crate::formats::memory::{Cell, Table};
use crate::formats::text::quoted;

/// The line of the first row below the headings.
pub(super) const FIRST_LINE: usize = 2;

/// A column of the sheet.
struct Column<'a> {
    heading: String,
    holds: Option<Holds>,
    cells: &'a [Cell],
    /// A column of loads with lists becomes one column for each dimension.
    dimension: Option<usize>,
    /// The minutes in the heading's unit, in a table of legs.
    unit: f64,
}

/// `terms` are the known columns. A table of legs has none.
pub(super) fn sheet(table: &Table, terms: &'static [Term]) -> Result<Sheet> {
    let rows = table.rows();
    if let Some((heading, cells)) = table.columns.iter().find(|(_, cells)| cells.len() != rows) {
        let cause = format!("expected {rows} cells, as in the first column, found {}", cells.len());
        return Err(Error::in_cell(&table.name, 1, &quoted(heading), cause));
    }
    if rows == 0 {
        return Err(Error::Input(format!("{}: the table has no rows", table.name)));
    }
    let columns: Vec<_> = table.columns.iter().flat_map(|(heading, cells)| columns(heading, cells, terms)).collect();
    let mut sheet = Sheet::typed(&table.name, rows);
    columns.iter().enumerate().try_for_each(|(index, column)| sheet.put(1, index, &column.heading))?;
    let has_durations = |column: &Column| column.cells.iter().any(|cell| matches!(cell, Cell::Minutes(_)));
    sheet.duration_columns = (0..columns.len()).filter(|&index| has_durations(&columns[index])).collect();
    let mut text = String::new();
    for (row, line) in (0..rows).zip(FIRST_LINE..) {
        for (index, column) in columns.iter().enumerate() {
            text.clear();
            let fault = |cause| Error::in_cell(&table.name, line, &quoted(&column.heading), cause);
            column.spell(column.cell(row), &mut text).map_err(fault)?;
            sheet.put(line, index, &text)?;
        }
    }
    Ok(sheet)
}

fn columns<'a>(heading: &str, cells: &'a [Cell], terms: &'static [Term]) -> Vec<Column<'a>> {
    let Heading { term, part, .. } = Heading::new(heading, terms);
    let holds = term.map(|term| term.holds);
    let unit = matrix::measure(heading).filter(|_| terms.is_empty()).map_or(1.0, |(_, scale)| scale);
    let column = |heading, dimension| Column { heading, holds, cells, dimension, unit };
    let length = |cell: &Cell| if let Cell::List(items) = cell { items.len() } else { 1 };
    let is_plain_load = holds == Some(Holds::Load) && part.is_empty();
    match term.filter(|_| is_plain_load).zip(cells.iter().map(length).max()) {
        Some((term, dimensions @ 2..)) => {
            (0..dimensions).map(|index| column(format!("{}_{}", term.name, index + 1), Some(index))).collect()
        }
        _ => vec![column(heading.into(), None)],
    }
}

impl Column<'_> {
    fn cell(&self, row: usize) -> &Cell {
        match (&self.cells[row], self.dimension) {
            (Cell::List(items), Some(index)) => items.get(index).unwrap_or(&Cell::Empty),
            (cell, None | Some(0)) => cell,
            _ => &Cell::Empty,
        }
    }

    fn spell(&self, cell: &Cell, text: &mut String) -> std::result::Result<(), String> {
        let written = match (cell, self.holds) {
            (Cell::Minutes(minutes), _) if minutes.is_nan() => Ok(()),
            (Cell::Minutes(_), Some(Holds::Minutes | Holds::Gap)) => write!(text, "{cell} min"),
            (Cell::Minutes(minutes @ 0.0..), Some(Holds::Time | Holds::Windows)) => {
                write!(text, "{}", Cell::Time((minutes * 60.0).round() as u32))
            }
            (Cell::Minutes(minutes), None | Some(Holds::Label)) => write!(text, "{}", minutes / self.unit),
            (Cell::Minutes(_), _) => return Err(format!("a duration of {cell} minutes does not fit this column")),
            (Cell::List(items), _) => return self.spell_list(items, text),
            _ => write!(text, "{cell}"),
        };
        written.map_err(|cause| cause.to_string())
    }

    fn spell_list(&self, items: &[Cell], text: &mut String) -> std::result::Result<(), String> {
        let is_end = |item: &Cell| match item {
            Cell::Text(text) => super::time::is_moment(text) && super::ranges::ranges(text).all(|it| it.is_err()),
            other => !matches!(other, Cell::List(_)),
        };
        let is_window = self.holds == Some(Holds::Windows) && items.iter().any(is_end);
        if is_window && items.len() != 2 {
            return Err(format!("expected the two ends of a window, found a list of {}", items.len()));
        }
        let separates = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '|');
        for (index, item) in items.iter().enumerate() {
            if let (Cell::Text(word), Some(Holds::Words | Holds::Text)) = (item, self.holds)
                && word.trim().contains(separates)
            {
                return Err(format!("{} would be several items of the list: join its words with `_`", quoted(word)));
            }
            if index > 0 {
                text.push_str(if is_window { " to " } else { ";" });
            }
            self.spell(item, text)?;
        }
        Ok(())
    }
}
