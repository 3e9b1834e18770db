//! A plan for a spreadsheet: a row for each visit and each break, then one for each stop left out.

use std::io::{self, Write};

use super::Solved;
use super::view::{View, tidy};
use crate::formats::has_parts;
use crate::plan::RouteReport;
use crate::problem::StopId;

/// A row's cells other than those that follow from its stop.
#[derive(Default)]
struct Row<'a> {
    /// The route's number, its vehicle and which copy of it.
    route: [String; 3],
    kind: &'a str,
    stop: Option<StopId>,
    amount: Option<f64>,
    /// One for each published value.
    values: Vec<String>,
    distance: String,
    reason: &'a str,
}

pub(super) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    let (view, Solved { problem, report, .. }) = (View::of(solved), solved);
    // Without the mark, Excel reads UTF-8 in the machine's old code page.
    out.write_all("\u{feff}".as_bytes())?;
    let mut table = csv::Writer::from_writer(out);
    let axes = problem.map.as_ref().map_or(&[][..], |map| if map.geographic { &["lat", "lon"] } else { &["x", "y"] });
    let has_amounts = has_parts(problem);
    let header = ["route", "vehicle", "copy", "type", "id", "name"].into_iter().chain(has_amounts.then_some("amount"));
    let shown = solved.shown_values();
    let header = header.chain(shown.clone().map(|(_, name)| name)).chain(["distance"]);
    table.write_record(header.chain(axes.iter().copied()).chain(["reason"]).map(as_text))?;

    let served = report.routes.iter().enumerate().flat_map(|(index, route)| rows_of(solved, &view, index, route));
    let left_out = report.left_out.iter();
    let left_out = left_out.map(|it| Row {
        kind: "left out",
        stop: Some(it.stop),
        amount: it.amount,
        reason: &it.reason,
        ..Row::default()
    });
    for Row { route, kind, stop, amount, mut values, distance, reason } in served.chain(left_out) {
        let (id, name) = stop.map_or(("", ""), |stop| (&problem.stop(stop).id, view.name(stop)));
        let point = stop.and_then(|stop| view.point(stop));
        let coordinates =
            axes.iter().map(|&axis| point.map(|it| it[usize::from(matches!(axis, "lat" | "y"))].to_string()));
        values.resize(report.value_names.len(), String::new());
        let values = shown.clone().map(|(position, _)| std::mem::take(&mut values[position]));
        let amount = has_amounts.then(|| amount.map(|amount| amount.to_string()).unwrap_or_default());
        let cells =
            route.into_iter().chain([kind, id, name].map(as_text)).chain(amount).chain(values).chain([distance]);
        table.write_record(cells.chain(coordinates.map(Option::unwrap_or_default)).chain([as_text(reason)]))?;
    }
    table.flush()
}

fn rows_of<'a>(
    Solved { problem, report, .. }: Solved,
    view: &View,
    index: usize,
    route: &'a RouteReport,
) -> Vec<Row<'a>> {
    let who = [(index + 1).to_string(), as_text(&problem.vehicle(route.vehicle).id), (route.copy + 1).to_string()];
    let mut rows = Vec::new();
    for (position, visit) in route.visits.iter().enumerate() {
        let kind = match position {
            0 => "start",
            _ if position + 1 == route.visits.len() => "end",
            _ if problem.is_depot(visit.stop) => "reload",
            _ if problem.is_station(visit.stop) => "station",
            _ => "stop",
        };
        if problem.stop(visit.stop).place.is_some() {
            let show = |(at, &value)| {
                if view.time_at(at).is_some() { problem.clock.show(value) } else { tidy(value).to_string() }
            };
            let values = visit.values.iter().enumerate().map(show).collect();
            let distance = ((visit.leg.distance * 1e3).round() / 1e3).to_string();
            rows.push(Row {
                route: who.clone(),
                kind,
                stop: Some(visit.stop),
                amount: visit.amount,
                values,
                distance,
                reason: "",
            });
        }
        for (event, times) in view.events(route, position) {
            let time = |at| view.time_at(at).map_or(String::new(), |which| problem.clock.show(times[which]));
            let values = (0..report.value_names.len()).map(time).collect();
            rows.push(Row { route: who.clone(), kind: &event.name, values, ..Row::default() });
        }
    }
    rows
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula, and before an apostrophe, so that
/// a reader can always take one off.
fn as_text(text: &str) -> String {
    let is_live = text.starts_with(['\'', '\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_live { format!("'{text}") } else { text.into() }
}
