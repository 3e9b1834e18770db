//! Our own CSV plans, also after a spreadsheet has saved them again. Rows are in the order of the visits.

use std::collections::HashMap;

use super::{Name, Tally, Written};
use crate::error::Result;
use crate::formats::delimited::{bare, each_row, separator};
use crate::formats::text::{Text, quoted};

const COLUMNS: [&str; 4] = ["route", "vehicle", "type", "id"];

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

pub(super) fn read(text: &Text, separator: u8) -> Result<Vec<Written>> {
    let (mut routes, mut by_label) = (Vec::<Written>::new(), HashMap::new());
    let (mut header, mut amounts, mut tally) = (None, None, Tally::default());
    each_row(text, separator, |line, row| {
        let Some(columns) = header else {
            header = columns(row.iter().copied());
            amounts = row.iter().position(|cell| cell.eq_ignore_ascii_case("amount"));
            return Ok(());
        };
        // The writer puts an apostrophe before text that a spreadsheet would run.
        let cell = |column: usize| row.get(column).map_or("", |cell| cell.strip_prefix('\'').unwrap_or(cell));
        let [label, vehicle, kind, id] = columns.map(cell);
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
    Ok(routes)
}
