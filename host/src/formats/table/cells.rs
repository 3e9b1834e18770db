//! A file's cells as they are written, before any heading is looked for.

use super::sheet::Sheet;
use super::vocabulary::{STOPS, VEHICLES, known_in};
use super::workbook;
use crate::error::{Error, Result};
use crate::formats::{Document, Source, delimited};

/// A person looks through these, and each takes a string of its own.
const MOST_CELLS: usize = 2_000_000;

/// The text of a delimited file's cells, or of one sheet of a workbook.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SheetCells {
    /// What messages call the sheet.
    pub name: String,
    /// The rows that are not empty, each with its number in a spreadsheet, and up to its last cell that is not empty.
    pub rows: Vec<(usize, Vec<String>)>,
}

/// It needs no heading to be known, so it also serves a table that cannot be read as stops.
pub fn cells(document: &Document) -> Result<Vec<SheetCells>> {
    let source = Source::read(document)?;
    let sheets = if workbook::is_workbook(&source) {
        workbook::sheets(&source, &["stops", "vehicles"])?
    } else {
        let text = source.into_text()?;
        let (by_headings, known) =
            delimited::separator(&text, |row| known_in(row.iter(), STOPS).max(known_in(row.iter(), VEHICLES)));
        // Only cells with letters count, so that decimal commas do not pass for separators.
        let words = |row: &csv::StringRecord| row.iter().filter(|cell| cell.contains(char::is_alphabetic)).count();
        let separator = if known > 0 { by_headings } else { delimited::separator(&text, words).0 };
        vec![Sheet::delimited(&text, separator)?]
    };
    let count = |sheet: &Sheet| (0..sheet.rows()).map(|row| sheet.cells(row).len()).sum::<usize>();
    if sheets.iter().map(count).sum::<usize>() > MOST_CELLS {
        return Err(Error::TooLarge(format!("{}: too many cells to list: the limit is {MOST_CELLS}", sheets[0].name)));
    }
    Ok(sheets.iter().map(of_sheet).collect())
}

fn of_sheet(sheet: &Sheet) -> SheetCells {
    let rows = (0..sheet.rows()).map(|row| (sheet.line(row), sheet.cells(row).map(Into::into).collect()));
    SheetCells { name: sheet.name.clone(), rows: rows.collect() }
}
