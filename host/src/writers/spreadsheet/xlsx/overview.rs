//! The first sheet, with a row for each route. The plan's reader learns from it which vehicle drives which sheet.

use rust_xlsxwriter::{Url, Worksheet, XlsxError};

use super::sheet::{FIRST_ROW, Styles, Table, Titles};
use super::{LEFT_OUT, of_dimension, with_unit};
use crate::plan::Report;
use crate::writers::spreadsheet::columns::{Cell, Column, Field};
use crate::writers::spreadsheet::rows::Row;
use crate::writers::totals::Totals;
use crate::writers::view::View;
use crate::writers::{Solved, show_cost};

/// Excel allows no more on one sheet. Further routes have their sheet's name without a link.
const MOST_LINKS: usize = 65_530;

pub(super) fn sheet<'a>(
    Solved { problem, report, .. }: Solved<'a>,
    view: &View<'a>,
    columns: &[Column<'a>],
    sheets: &'a [Titles],
    styles: &Styles,
) -> Result<Worksheet, XlsxError> {
    let is_who = |it: &&Column| matches!(it.field, Field::Route | Field::Vehicle | Field::Copy | Field::Driver);
    let who: Vec<_> = columns.iter().filter(is_who).collect();
    let own: Vec<_> = columns.iter().filter(|it| matches!(it.field, Field::OfVehicle(_))).collect();
    let totals: Vec<_> = report.routes.iter().map(|route| Totals::of(view, route)).collect();
    let has_hours = totals.iter().any(|route| route.hours.is_some());
    let has_notes = view.labels.vehicle_notes.cells().next().is_some();

    let mut headings: Vec<_> = who.iter().map(|column| column.heading.clone()).collect();
    headings.extend(["sheet", "stops"].map(String::from));
    headings.extend(["start", "end", "duration"].map(String::from).into_iter().filter(|_| has_hours));
    headings.push(with_unit("distance", problem.distance_unit));
    headings.extend((0..view.dimensions()).map(|dimension| of_dimension(view, "load", dimension)));
    headings.extend(has_notes.then(|| "notes".into()));
    headings.extend(own.iter().map(|column| column.heading.clone()));

    let mut rows = Vec::new();
    for (index, (route, Totals { stops, hours, load })) in report.routes.iter().zip(totals).enumerate() {
        let cell = |column: &&Column<'a>| column.field.cell(view, &Row::about(index, route));
        let times = hours.map(|[start, end]| [Cell::Time(start), Cell::Time(end), Cell::Duration(end - start)]);
        let mut cells: Vec<_> = who.iter().map(cell).collect();
        cells.extend([Cell::text(&sheets[index].tab), Cell::count(stops)]);
        cells.extend(times.unwrap_or([const { Cell::Empty }; 3]).into_iter().filter(|_| has_hours));
        cells.push(Cell::distance(route.distance()));
        cells.extend(load.into_iter().map(Cell::Number));
        cells.extend(has_notes.then(|| Cell::text(view.labels.vehicle_notes.text(route.vehicle.index()))));
        cells.extend(own.iter().map(cell));
        rows.push(cells);
    }

    let titles =
        Titles { tab: "Overview".into(), title: format!("Route plan · {}", problem.name), subtitle: status(report) };
    let mut sheet = Table { printed: headings.len(), headings, rows }.sheet(&titles, styles)?;
    for (row, Titles { tab, .. }) in (FIRST_ROW..).zip(sheets).take(MOST_LINKS) {
        let link = Url::new(format!("internal:'{tab}'!A1")).set_text(tab);
        sheet.write_url_with_format(row, who.len() as u16, link, &styles.link)?;
    }
    Ok(sheet)
}

/// The cost, and whatever keeps the plan from being complete and allowed.
fn status(report: &Report) -> String {
    let mut parts = vec![format!("Cost {}", show_cost((report.cost * 100.0).round() / 100.0))];
    if !report.left_out.is_empty() {
        parts.push(format!("{} not served: see the sheet “{LEFT_OUT}”", report.left_out.len()));
    }
    parts.extend(report.faults.iter().map(|fault| format!("Broken rule: {fault}")));
    parts.join(" · ")
}
