//! Our own CSV plans, also after a spreadsheet has saved them again. Rows are in the order of the visits.

use std::collections::HashMap;

use csv::{Position, ReaderBuilder, StringRecord, Trim};

use super::{Name, Tally, Written};
use crate::error::Result;
use crate::formats::limits;
use crate::formats::text::{Text, quoted};

const COLUMNS: [&str; 4] = ["route", "vehicle", "type", "id"];

struct Header<'a> {
    line: usize,
    /// The file from the header on.
    table: &'a str,
    separator: u8,
    /// Where [`COLUMNS`] are.
    columns: [usize; 4],
}

pub(super) fn recognises(text: &Text) -> bool {
    header(text).is_some()
}

/// A title may come before the header.
fn header(text: &Text) -> Option<Header<'_>> {
    let mut rest = text.content.as_str();
    (1..=20).zip(text.content.split_inclusive('\n')).find_map(|(line, content)| {
        let table = rest;
        rest = &rest[content.len()..];
        [b',', b';', b'\t'].into_iter().find_map(|separator| {
            let cells = || content.split(char::from(separator)).take(limits::ATTRIBUTES);
            let find = |name: &str| cells().position(|cell| cell.trim().trim_matches('"').eq_ignore_ascii_case(name));
            let [route, vehicle, kind, id] = COLUMNS.map(find);
            Some(Header { line, table, separator, columns: [route?, vehicle?, kind?, id?] })
        })
    })
}

pub(super) fn read(text: &Text) -> Result<Vec<Written>> {
    let Some(header) = header(text) else { return Ok(Vec::new()) };
    let mut builder = ReaderBuilder::new();
    let mut table =
        builder.delimiter(header.separator).flexible(true).trim(Trim::All).from_reader(header.table.as_bytes());
    let (mut routes, mut by_label) = (Vec::<Written>::new(), HashMap::new());
    let (mut row, mut tally) = (StringRecord::new(), Tally::default());
    while table.read_record(&mut row).map_err(|cause| text.error(header.line, cause))? {
        let line = header.line + row.position().map_or(0, |position| lines_before(header.table, position));
        // The writer puts an apostrophe before text that a spreadsheet would run.
        let cell = |column| row.get(column).map_or("", |cell| cell.strip_prefix('\'').unwrap_or(cell));
        let [label, vehicle, kind, id] = header.columns.map(cell);
        // Events have no id, and stops that are left out no route.
        if id.is_empty() || ["start", "end", "left out"].iter().any(|other| other.eq_ignore_ascii_case(kind)) {
            continue;
        }
        if label.is_empty() || vehicle.is_empty() {
            return Err(text.error(line, format!("expected a route and a vehicle for stop {}", quoted(id))));
        }
        tally.count(text, line)?;
        let index = *by_label.entry(label.to_owned()).or_insert_with(|| {
            routes.push(Written { line, vehicle: Name::Id(vehicle.into()), stops: Vec::new() });
            routes.len() - 1
        });
        let route = &mut routes[index];
        if !matches!(&route.vehicle, Name::Id(first) if first == vehicle) {
            let (first, found) = (&route.vehicle, quoted(vehicle));
            return Err(
                text.error(line, format!("expected vehicle {first} as in the route's first row, found {found}"))
            );
        }
        route.stops.push((line, Name::Id(id.into())));
    }
    Ok(routes)
}

/// A row's position is that of the end of the row before, short of the line ends between them.
fn lines_before(table: &str, row: &Position) -> usize {
    let gap = table.as_bytes()[row.byte() as usize..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
    row.line() as usize - 1 + gap.filter(|&&byte| byte == b'\n').count()
}
