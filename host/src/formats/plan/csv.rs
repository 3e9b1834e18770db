//! Our own CSV plans, also after a spreadsheet has saved them again. Rows are in the order of the visits.

use std::collections::HashMap;

use super::{Break, Name, Tally, Timetable, Written};
use crate::error::Result;
use crate::formats::delimited::{bare, each_row, separator};
use crate::formats::replan::moment;
use crate::formats::text::{Text, quoted};
use crate::problem::Problem;

const COLUMNS: [&str; 4] = ["route", "vehicle", "type", "id"];
/// The columns that only a replan needs.
const TIMED: [&str; 4] = ["copy", "arrival", "start", "departure"];

/// The separator, if the text is such a plan.
pub(super) fn recognise(text: &Text) -> Option<u8> {
    let (separator, score) = separator(text, |row| usize::from(columns(row.iter().map(bare)).is_some()));
    (score > 0).then_some(separator)
}

/// Where [`COLUMNS`] are, if this row is the header.
fn columns<'a>(row: impl Iterator<Item = &'a str> + Clone) -> Option<[usize; 4]> {
    let [route, vehicle, kind, id] = COLUMNS.map(|name| row.clone().position(|cell| cell.eq_ignore_ascii_case(name)));
    Some([route?, vehicle?, kind?, id?])
}

pub(super) fn read(text: &Text, separator: u8, problem: &Problem) -> Result<Vec<Written>> {
    let (mut routes, mut by_label) = (Vec::<Written>::new(), HashMap::new());
    let (mut header, mut amounts, mut tally) = (None, None, Tally::default());
    let (mut timed, mut timetables) = ([None; 4], HashMap::<String, Timetable>::new());
    each_row(text, separator, |line, row| {
        let Some(columns) = header else {
            header = columns(row.iter().copied());
            amounts = row.iter().position(|cell| cell.eq_ignore_ascii_case("amount"));
            timed = TIMED.map(|name| row.iter().position(|cell| cell.eq_ignore_ascii_case(name)));
            return Ok(());
        };
        // The writer puts an apostrophe before text that a spreadsheet would run.
        let cell = |column: usize| row.get(column).map_or("", |cell| cell.strip_prefix('\'').unwrap_or(cell));
        let [label, vehicle, kind, id] = columns.map(cell);
        if !label.is_empty() {
            let cells = timed.map(|column| column.map_or("", cell));
            note_times(timetables.entry(label.to_owned()).or_default(), kind, id, cells, problem);
        }
        // Events have no id, and stops that are left out no route.
        if id.is_empty() || ["start", "end", "left out"].iter().any(|other| other.eq_ignore_ascii_case(kind)) {
            return Ok(());
        }
        if label.is_empty() || vehicle.is_empty() {
            return Err(text.error(line, format!("expected a route and a vehicle for stop {}", quoted(id))));
        }
        tally.count(text, line)?;
        let index = *by_label.entry(label.to_owned()).or_insert_with(|| {
            routes.push(Written::new(line, Name::Cell(vehicle.into()), Vec::new()));
            routes.len() - 1
        });
        let route = &mut routes[index];
        if !matches!(&route.vehicle, Name::Cell(first) if first == vehicle) {
            let cause =
                format!("expected vehicle {} as in the route's first row, found {}", route.vehicle, quoted(vehicle));
            return Err(text.error(line, cause));
        }
        if let Some(amount) = amounts.map(cell).filter(|amount| !amount.is_empty()) {
            route.amounts.insert(route.stops.len(), amount.into());
        }
        route.stops.push((line, Name::Cell(id.into())));
        Ok(())
    })?;
    for (label, index) in by_label {
        routes[index].timetable = timetables.remove(&label).unwrap_or_default();
    }
    Ok(routes)
}

/// `cells` are the row's in the columns [`TIMED`].
fn note_times(timetable: &mut Timetable, kind: &str, id: &str, [copy, times @ ..]: [&str; 4], problem: &Problem) {
    let [arrival, start, departure] = times.map(|cell| moment(problem, cell).ok());
    let times = (|| Some([arrival?, start?, departure?]))();
    timetable.copy = timetable.copy.or(copy.trim_end_matches(".0").parse().ok());
    match kind.to_lowercase().as_str() {
        "start" => {
            timetable.depot = Some(Name::Cell(id.into()));
            timetable.leaves = times;
        }
        "break" if id.is_empty() => {
            let after = timetable.visits.len();
            timetable.breaks.extend(start.zip(departure).map(|(start, end)| Break { after, start, end }));
        }
        "end" | "left out" => {}
        _ => timetable.visits.extend((!id.is_empty()).then_some(times)),
    }
}
