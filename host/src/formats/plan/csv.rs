//! Our own CSV plans, also after a spreadsheet has saved them again.

use std::borrow::Cow;

use super::Written;
use super::rows::{ByColumn, FIRST_NUMBER, Rows, position, positions};
use crate::error::Result;
use crate::formats::delimited::{bare, each_row, separator};
use crate::formats::table::{Marks, lone_number};
use crate::formats::text::Text;
use crate::problem::Problem;

/// The columns that show a file's decimal mark. The user's own do not, since a plan repeats them as they were written.
const NUMBERS: [&str; 8] = ["amount", "load", "arrival", "start", "departure", "distance", "lat", "lon"];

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
    let marks = marks(text, separator)?;
    each_row(text, separator, |line, row| {
        let Some(columns) = columns else {
            columns = header(row);
            return Ok(());
        };
        let cells = columns.map(|column| column.and_then(|column| row.get(column).copied()).unwrap_or(""));
        // The writer puts an apostrophe before text that a spreadsheet would run.
        let mut cells = cells.map(|cell| Cow::from(cell.strip_prefix('\'').unwrap_or(cell)));
        // A number such as `1.250` is written out, where the file gives it a meaning that it lacks by itself.
        for cell in &mut cells[FIRST_NUMBER..] {
            if let Some(number) = marks.read(cell).ok().filter(|&number| lone_number(cell) != Ok(number)) {
                *cell = number.to_string().into();
            }
        }
        rows.add(line, cells.each_ref().map(|cell| &**cell))
    })?;
    Ok(rows.into_routes())
}

fn marks(text: &Text, separator: u8) -> Result<Marks> {
    let (mut marks, mut columns) = (Marks::default(), None::<[Option<usize>; NUMBERS.len()]>);
    each_row(text, separator, |_, row| {
        match columns {
            Some(columns) => columns.iter().filter_map(|&column| row.get(column?)).for_each(|cell| marks.learn(cell)),
            None => columns = header(row).map(|_| NUMBERS.map(|name| position(row, name))),
        }
        Ok(())
    })?;
    Ok(marks)
}
