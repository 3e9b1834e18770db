//! Our own CSV plans, also after a spreadsheet has saved them again.

use super::Written;
use super::rows::{ByColumn, Rows, positions};
use crate::error::Result;
use crate::formats::delimited::{bare, each_row, separator};
use crate::formats::text::Text;
use crate::problem::Problem;

/// The separator, if the text is such a plan.
pub(super) fn recognise(text: &Text) -> Option<u8> {
    let (separator, score) = separator(text, |row| header(&Vec::from_iter(row.iter().map(bare))).is_some().into());
    (score > 0).then_some(separator)
}

/// Where the columns are, if this row is the header.
fn header(row: &[&str]) -> Option<ByColumn<Option<usize>>> {
    let columns @ [route, vehicle, _, kind, id, ..] = positions(row);
    [route, vehicle, kind, id].iter().all(Option::is_some).then_some(columns)
}

pub(super) fn read(text: &Text, separator: u8, problem: &Problem) -> Result<Vec<Written>> {
    let mut rows = Rows::new(&text.name, problem);
    let mut columns = None;
    each_row(text, separator, |line, row| {
        let Some(columns) = columns else {
            columns = header(row);
            return Ok(());
        };
        let cells = columns.map(|column| column.and_then(|column| row.get(column).copied()).unwrap_or(""));
        // The writer puts an apostrophe before text that a spreadsheet would run.
        rows.add(line, cells.map(|cell| cell.strip_prefix('\'').unwrap_or(cell)))
    })?;
    Ok(rows.into_routes())
}
