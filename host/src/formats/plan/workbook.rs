//! Our own `.xlsx` plans. The overview says which vehicle drives which sheet, so a row that is moved to another sheet
//! changes its route.

use std::collections::HashMap;

use super::Written;
use super::rows::{Rows, positions};
use crate::error::{Error, Result};
use crate::formats::delimited::TITLE_ROWS;
use crate::formats::table::{Sheet, visible_sheets};
use crate::formats::text::{Source, quoted};
use crate::problem::Problem;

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
        routes.extend(route_on(sheet, [route, vehicle, copy], problem)?);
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

/// The route on a sheet, unless it has no stops. `of_route` has the overview's `route`, `vehicle` and `copy`.
fn route_on(sheet: &Sheet, of_route: [&str; 3], problem: &Problem) -> Result<Vec<Written>> {
    let lacking = || Error::Input(format!("{}: expected a header row with the columns `type` and `id`", sheet.name));
    let (header_row, _) = header(sheet, ["type", "id"]).ok_or_else(lacking)?;
    let columns = positions(&Vec::from_iter(sheet.cells(header_row)));
    let mut rows = Rows::new(&sheet.name, problem);
    for row in header_row + 1..sheet.rows() {
        let mut cells = columns.map(|column| column.map_or("", |column| sheet.cell(row, column)));
        cells[..of_route.len()].copy_from_slice(&of_route);
        rows.add(sheet.line(row), cells)?;
    }
    Ok(rows.into_routes())
}
