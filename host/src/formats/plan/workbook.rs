//! Our own `.xlsx` plans. The overview says which vehicle drives which sheet, so a row that is moved to another sheet
//! changes its route. Each of those sheets is read as a CSV plan.

use std::collections::HashMap;
use std::io;

use super::Written;
use crate::error::{Error, Result};
use crate::formats::delimited::TITLE_ROWS;
use crate::formats::table::{Sheet, visible_sheets};
use crate::formats::text::{Source, Text, quoted};
use crate::problem::Problem;

/// The overview's columns that every row of a CSV plan has.
const OF_ROUTE: [&str; 3] = ["route", "vehicle", "copy"];

/// Empty rows are filled in up to this line, so that a damaged row number cannot take all memory.
const MOST_PADDED: usize = 10_000;

pub(super) fn read(source: &Source, problem: &Problem) -> Result<Vec<Written>> {
    let sheets = visible_sheets(source)?;
    let with_header = |sheet| Some((sheet, header(sheet, ["route", "vehicle", "copy", "sheet"])?));
    let Some((overview, (header_row, columns))) = sheets.iter().find_map(with_header) else {
        let expected = "a plan's overview, with the columns `route`, `vehicle`, `copy` and `sheet`";
        return Err(Error::Input(format!("{}: expected {expected}", source.name)));
    };
    let mut unread: HashMap<_, _> = sheets.iter().filter_map(|it| Some((it.tab.as_deref()?.trim(), it))).collect();
    let mut routes = Vec::new();
    for row in header_row + 1..overview.rows() {
        let [route, vehicle, copy, tab] = columns.map(|column| overview.cell(row, column));
        // A row that names neither is a total or a remark.
        if vehicle.is_empty() && tab.is_empty() {
            continue;
        }
        let sheet = unread.remove(tab).ok_or_else(|| {
            let cause = format!("expected the name of a visible sheet that no other route has, found {}", quoted(tab));
            overview.fault(overview.line(row), cause)
        })?;
        routes.extend(super::csv::read(&as_csv(sheet, [route, vehicle, copy])?, b',', problem)?);
    }
    Ok(routes)
}

/// The first row that has all these headings, and where it has them.
fn header<const N: usize>(sheet: &Sheet, names: [&str; N]) -> Option<(usize, [usize; N])> {
    (0..sheet.rows().min(TITLE_ROWS)).find_map(|row| {
        let found = names.iter().filter_map(|name| sheet.cells(row).position(|cell| cell.eq_ignore_ascii_case(name)));
        Some((row, found.collect::<Vec<_>>().try_into().ok()?))
    })
}

/// A route's sheet as a CSV plan, with each row on the line that has its number.
fn as_csv(sheet: &Sheet, of_route: [&str; 3]) -> Result<Text> {
    let lacking = || Error::Input(format!("{}: expected a header row with the columns `type` and `id`", sheet.name));
    let (header_row, [_, id]) = header(sheet, ["type", "id"]).ok_or_else(lacking)?;
    let write = || -> io::Result<Vec<u8>> {
        let mut table = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let mut line = 1;
        for row in header_row..sheet.rows() {
            (line..sheet.line(row).min(MOST_PADDED)).try_for_each(|_| table.write_record([""]))?;
            line = sheet.line(row) + 1;
            if row == header_row {
                table.write_record(OF_ROUTE.into_iter().chain(sheet.cells(row)))?;
                continue;
            }
            let on_one_line = |(column, cell): (usize, &str)| cell.replace(|c| c == '\n' && column != id, " ");
            let cells = of_route.map(String::from).into_iter().chain(sheet.cells(row).enumerate().map(on_one_line));
            // The CSV reader takes one apostrophe off each cell.
            table.write_record(cells.map(|cell| if cell.starts_with('\'') { format!("'{cell}") } else { cell }))?;
        }
        table.into_inner().map_err(|failure| failure.into_error())
    };
    let bytes = write().map_err(|cause| Error::Input(format!("{}: {cause}", sheet.name)))?;
    Ok(Text { name: sheet.name.clone(), content: String::from_utf8_lossy(&bytes).into() })
}
