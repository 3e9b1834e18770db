//! Gathers routes from a plan's rows, whether a CSV file or a workbook has them. Rows are in the order of the visits.

use std::collections::HashMap;

use super::{Break, Name, Tally, Timetable, Written};
use crate::error::{Error, Result};
use crate::formats::replan::moment;
use crate::formats::text::quoted;
use crate::problem::Problem;

/// The columns that are read. Only a replan needs the last three.
const COLUMNS: [&str; 9] = ["route", "vehicle", "copy", "type", "id", "amount", "arrival", "start", "departure"];

/// The [`COLUMNS`] from this one on may hold numbers.
pub(super) const FIRST_NUMBER: usize = 5;

/// Something for each of the [`COLUMNS`].
pub(super) type ByColumn<T> = [T; COLUMNS.len()];

/// Where a header has each column.
pub(super) fn positions(header: &[&str]) -> ByColumn<Option<usize>> {
    COLUMNS.map(|name| position(header, name))
}

pub(super) fn position(header: &[&str], name: &str) -> Option<usize> {
    header.iter().position(|cell| cell.eq_ignore_ascii_case(name))
}

pub(super) struct Rows<'a> {
    /// What messages call the file or the sheet.
    source: &'a str,
    problem: &'a Problem,
    tally: Tally,
    routes: Vec<Written>,
    /// The index of each route, by its cell in the column `route`.
    by_label: HashMap<String, usize>,
    timetables: HashMap<String, Timetable>,
    /// Some row has something in a column of times.
    has_times: bool,
}

impl<'a> Rows<'a> {
    pub fn new(source: &'a str, problem: &'a Problem) -> Self {
        let (by_label, timetables) = (HashMap::new(), HashMap::new());
        Self { source, problem, tally: Tally::default(), routes: Vec::new(), by_label, timetables, has_times: false }
    }

    pub fn add(&mut self, line: usize, cells: ByColumn<&str>) -> Result<()> {
        let [label, vehicle, _, kind, id, amount, ..] = cells;
        if !label.is_empty() {
            self.note_times(line, cells);
        }
        // Events have no id, and stops that are left out no route.
        if id.is_empty() || ["start", "end", "left out"].iter().any(|other| other.eq_ignore_ascii_case(kind)) {
            return Ok(());
        }
        let fault = |cause: String| Err(Error::at(self.source, line, cause));
        if label.is_empty() || vehicle.is_empty() {
            return fault(format!("expected a route and a vehicle for stop {}", quoted(id)));
        }
        self.tally.count(self.source, line)?;
        let index = *self.by_label.entry(label.to_owned()).or_insert_with(|| {
            self.routes.push(Written::new(line, Name::Cell(vehicle.into()), Vec::new()));
            self.routes.len() - 1
        });
        let route = &mut self.routes[index];
        if !matches!(&route.vehicle, Name::Cell(first) if first == vehicle) {
            let (first, found) = (&route.vehicle, quoted(vehicle));
            return fault(format!("expected vehicle {first} as in the route's first row, found {found}"));
        }
        if !amount.is_empty() {
            route.amounts.insert(route.stops.len(), amount.into());
        }
        route.stops.push((line, Name::Cell(id.into())));
        Ok(())
    }

    fn note_times(&mut self, line: usize, [label, _, copy, kind, id, _, cells @ ..]: ByColumn<&str>) {
        let timetable = self.timetables.entry(label.to_owned()).or_default();
        timetable.copy = timetable.copy.or(copy.trim_end_matches(".0").parse().ok());
        let is_timed = cells != [""; 3];
        self.has_times |= is_timed;
        let mut time = |index: usize| {
            let heading = COLUMNS[COLUMNS.len() - cells.len() + index];
            let time = moment(self.problem, cells[index]);
            if let (Err(cause), None) = (&time, &timetable.fault) {
                timetable.fault = Some(Error::in_cell(self.source, line, &quoted(heading), cause));
            }
            time.ok()
        };
        let mut times = || Some([time(0)?, time(1)?, time(2)?]);
        match kind.to_lowercase().as_str() {
            "start" => {
                timetable.leaves = is_timed.then(times).flatten();
                timetable.depot = Some(Name::Cell(id.into()));
            }
            "break" if id.is_empty() && is_timed => {
                let after = timetable.visits.len();
                timetable.breaks.extend(time(1).zip(time(2)).map(|(start, end)| Break { after, start, end }));
            }
            "end" | "left out" => {}
            _ if id.is_empty() => {}
            _ => timetable.visits.push(times()),
        }
    }

    pub fn into_routes(mut self) -> Vec<Written> {
        for (label, index) in self.by_label {
            let timetable = self.timetables.remove(&label).unwrap_or_default();
            // No one cell is to blame where a plan has no times at all.
            self.routes[index].timetable = Timetable { fault: timetable.fault.filter(|_| self.has_times), ..timetable };
        }
        self.routes
    }
}
