//! The whole plan as one table: the routes' rows, and then the stops that are left out.

use std::io::{self, Write};

use super::columns::{Cell, columns};
use super::rows::Row;
use crate::writers::Solved;
use crate::writers::view::View;

pub(in crate::writers) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    let (view, Solved { problem, report, .. }) = (View::of(solved), solved);
    // Without the mark, Excel reads UTF-8 in the machine's old code page.
    out.write_all("\u{feff}".as_bytes())?;
    let mut table = csv::Writer::from_writer(out);
    let columns = columns(solved, &view);
    table.write_record(columns.iter().map(|column| as_text(&column.heading)))?;

    let served = report.routes.iter().enumerate().flat_map(|(index, route)| Row::of_route(&view, index, route));
    for row in served.chain(report.left_out.iter().map(Row::left_out)) {
        table.write_record(columns.iter().map(|column| match column.field.cell(&view, &row) {
            Cell::Empty => String::new(),
            Cell::Text(text) => as_text(&text),
            Cell::Number(number) | Cell::Duration(number) => number.to_string(),
            Cell::Time(time) => problem.clock.show(time),
        }))?;
    }
    table.flush()
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula, and before an apostrophe, so that
/// a reader can always take one off.
fn as_text(text: &str) -> String {
    let is_live = text.starts_with(['\'', '\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_live { format!("'{text}") } else { text.into() }
}
