//! A workbook: an overview, a sheet for each route, and one for the stops that are left out.

mod overview;
mod sheet;
mod stops;
mod text;

use std::io::{self, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};

use super::columns::columns;
use super::rows::Row;
use crate::error::{Error, Result};
use crate::plan::RouteReport;
use crate::problem::Problem;
use crate::writers::Solved;
use crate::writers::view::{View, route_name};
use sheet::{Styles, Titles};
use stops::StopColumns;

/// A sheet has 1,048,576 rows, which is room for this many stops with a reload after each.
const MOST_STOPS: usize = 500_000;

const LEFT_OUT: &str = "Left out";

pub(in crate::writers) fn check(problem: &Problem) -> Result<()> {
    match problem.stops.len() {
        0..=MOST_STOPS => Ok(()),
        stops => Err(Error::Input(format!(
            "an .xlsx holds at most {MOST_STOPS} stops, and the problem has {stops}: write a .csv plan"
        ))),
    }
}

pub(in crate::writers) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&workbook(solved).map_err(io::Error::other)?)
}

fn workbook(solved: Solved) -> std::result::Result<Vec<u8>, XlsxError> {
    let (view, Solved { problem, report, .. }) = (View::of(solved), solved);
    let (columns, styles) = (columns(solved, &view), Styles::new(problem.clock));
    let mut book = Workbook::new();
    // The date would otherwise be today's, and the same plan would not give the same bytes.
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));

    let routes = || report.routes.iter().enumerate();
    let titles: Vec<_> = routes().map(|(index, route)| titles(&view, index, route)).collect();
    book.push_worksheet(overview::sheet(solved, &view, &columns, &titles, &styles)?);

    let rows: Vec<_> = routes().map(|(index, route)| Row::of_route(&view, index, route)).collect();
    let shown = StopColumns::new(&view, &columns, rows.iter().flatten());
    for (rows, titles) in rows.iter().zip(&titles) {
        book.push_worksheet(shown.table(rows).sheet(titles, &styles)?);
    }
    if !report.left_out.is_empty() {
        let rows: Vec<_> = report.left_out.iter().map(Row::left_out).collect();
        let titles = Titles { tab: LEFT_OUT.into(), title: LEFT_OUT.into(), subtitle: problem.name.clone() };
        book.push_worksheet(StopColumns::new(&view, &columns, rows.iter()).table(&rows).sheet(&titles, &styles)?);
    }
    book.save_to_buffer()
}

fn titles(view: &View, index: usize, route: &RouteReport) -> Titles {
    let (vehicle, driver) = (route_name(view.problem, route), view.labels.driver_beside_id(route));
    // The driver comes first, since a tab and a page's header are cut at their ends.
    let who = if driver.is_empty() { vehicle } else { format!("{driver} · {vehicle}") };
    let details = [view.problem.name.clone()].into_iter().chain(view.labels.vehicle_details(route));
    Titles {
        tab: text::tab_name(index + 1, &who),
        title: format!("Route {} · {who}", index + 1),
        subtitle: details.collect::<Vec<_>>().join(" · "),
    }
}

/// A heading, with the unit in brackets if there is one.
fn with_unit(heading: &str, unit: &str) -> String {
    if unit.is_empty() { heading.into() } else { format!("{heading} ({unit})") }
}

/// `load`, `load_2` and so on, each with its unit.
fn of_dimension(view: &View, heading: &str, dimension: usize) -> String {
    with_unit(&crate::writers::view::of_dimension(heading, dimension), view.labels.load_unit(dimension))
}
