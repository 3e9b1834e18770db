//! Warnings about rows and cells that are legal, and almost surely a mistake.

use std::collections::HashSet;

use super::columns::{Column, Table};
use super::number;
use super::ranges::may_be_afternoon;
use super::sheet::Sheet;
use super::values::Cell;
use super::vocabulary::Holds;
use crate::error::Error;
use crate::formats::text::quoted;
use crate::problem::Vehicle;

/// Adds the first few warnings of one kind, and counts the rest.
pub(super) fn warn_of(mut doubts: impl Iterator<Item = Error>, warnings: &mut Vec<String>) {
    const MOST_SHOWN: usize = 10;
    warnings.extend(doubts.by_ref().take(MOST_SHOWN).map(|doubt| doubt.to_string()));
    if let (more @ 1.., Some(last)) = (doubts.count(), warnings.last_mut()) {
        last.push_str(&format!(" (and {more} more like it)"));
    }
}

/// Warns of what may be amiss in a table of stops or of vehicles.
pub(super) fn of_table(table: &Table, warnings: &mut Vec<String>) {
    of_hidden(&table.sheet, table.header_line() + 1, warnings);
    let cells = table.columns().flat_map(|column| column.cells());
    warn_of(cells.filter_map(swallowed_rows), warnings);
    warn_of(table.family("skills").flat_map(|column| column.cells()).filter_map(split_skill), warnings);
    warn_of(table.family("break_optional").flat_map(|column| column.cells()).filter_map(unbounded_break), warnings);
    warn_of(table.columns().filter(|_| !table.is_of_vehicles()).filter_map(second_place), warnings);
    if let (Some(opens), Some(closes)) = (table.column("earliest"), table.column("latest")) {
        warn_of((0..table.rows()).filter_map(|row| night_opening(opens.cell(row)?, closes.cell(row)?)), warnings);
    }
}

/// A latitude of where the goods come from, when that differs from row to row.
fn second_place(column: Column) -> Option<Error> {
    let name = &column.heading().plain;
    let is_origin = ["pick", "src", "source", "origin", "from", "sender"].iter().any(|word| name.starts_with(word));
    let is_second = is_origin && (name.ends_with("lat") || name.ends_with("latitude")) && column.holds().is_none();
    let first = column.cells().next().filter(|_| is_second)?;
    let cause =
        "a row is one stop, so these goods come from the depot: give each pickup a row, and name it in `pickup_from`";
    column.cells().any(|cell| cell.text != first.text).then(|| column.fault(cause))
}

/// Warns if the sheet is hidden, and of its hidden rows from `first_line` on.
pub(super) fn of_hidden(sheet: &Sheet, first_line: usize, warnings: &mut Vec<String>) {
    if sheet.is_hidden {
        warnings.push(format!("{}: the sheet is hidden, but it is read; rename it to leave it out", sheet.name));
    }
    let lines = sheet.hidden_lines().filter(|&line| line >= first_line);
    warn_of(
        lines.map(|line| sheet.fault(line, "the row is hidden, but it is read; delete it to leave it out")),
        warnings,
    );
}

/// Warns of the times at a depot that no plan counts.
pub(super) fn of_depots(stops: &Table, is_depot: &[bool], warnings: &mut Vec<String>) {
    for name in ["service", "setup"] {
        let at_depots = times_above_zero(stops, name).filter(|cell| is_depot[cell.row]);
        let cause = format!(
            "a depot's {name} time is ignored; use `reload_time` for each reload, and start the vehicles' shifts \
             later to allow for the first loading"
        );
        warn_of(at_depots.map(|cell| cell.fault(&cause)), warnings);
    }
}

/// Warns of a `reload_time` that no vehicle can spend.
pub(super) fn of_reloads(stops: &Table, vehicles: &[Vehicle], warnings: &mut Vec<String>) {
    let reloads: HashSet<_> = vehicles.iter().flat_map(|vehicle| &vehicle.reloads).map(|stop| stop.index()).collect();
    let unused = times_above_zero(stops, "reload_time").filter(|cell| !reloads.contains(&cell.row));
    let cause = "no vehicle reloads here, so the time is ignored; put this row's id in a vehicle's `reload`";
    warn_of(unused.map(|cell| cell.fault(cause)), warnings);
}

fn times_above_zero<'a>(stops: &'a Table, name: &'static str) -> impl Iterator<Item = Cell<'a>> {
    let cells = stops.family(name).flat_map(|column| column.cells());
    cells.filter(|cell| cell.number().is_ok_and(|minutes| minutes > 0.0))
}

/// An optional break is taken by the routes that span its window, which says little unless the window has both ends.
fn unbounded_break(optional: Cell) -> Option<Error> {
    let is_given = |name| optional.column.table.family(name).any(|column| column.cell(optional.row).is_some());
    let has_window = is_given("break_earliest") && is_given("break_latest");
    let is_doubtful = optional.truth().ok()? && is_given("break_duration") && !has_window;
    let cause = "an optional break is taken by a route that spans its window; give `break_earliest` and `break_latest`";
    is_doubtful.then(|| optional.fault(cause))
}

/// A list that has commas was probably meant to be parted by them alone.
fn split_skill(cell: Cell) -> Option<Error> {
    const SEPARATORS: [char; 3] = [',', ';', '|'];
    let mut items = cell.text.split(SEPARATORS).flat_map(str::lines).map(str::trim);
    let item = items.find(|item| item.contains(char::is_whitespace)).filter(|_| cell.text.contains(SEPARATORS))?;
    let joined = item.split_whitespace().collect::<Vec<_>>().join("_");
    let (item, joined) = (quoted(item), quoted(&joined));
    Some(
        cell.fault(format!(
            "each word of {item} is a skill of its own; if it is one skill, write {joined} in both tables"
        )),
    )
}

/// Two columns do not share a PM, as the two ends in one cell do.
fn night_opening(opens: Cell, closes: Cell) -> Option<Error> {
    let cause = || format!("{} is read as a time in the night; add AM or PM", quoted(opens.text));
    let is_doubtful = may_be_afternoon(opens.text) && closes.text.to_ascii_lowercase().replace('.', "").ends_with("pm");
    is_doubtful.then(|| opens.fault(cause()))
}

/// Two stray quotation marks make one cell of all that lies between them. Such a cell differs from an address of
/// several lines in that, without the marks, its first two lines would both be rows of the table.
fn swallowed_rows(cell: Cell) -> Option<Error> {
    let table = cell.column.table;
    let separator = char::from(table.sheet.separator.filter(|_| cell.text.contains('\n'))?);
    if table.cells(cell.row).take(cell.column.index).any(|earlier| earlier.contains('\n')) {
        return None;
    }
    // A separator in any other cell was rightly quoted, and must not shift the columns.
    let without_marks = |(index, text): (usize, &str)| {
        if index == cell.column.index { text.to_owned() } else { text.replace(separator, ".") }
    };
    let unquoted =
        table.cells(cell.row).enumerate().map(without_marks).collect::<Vec<_>>().join(&separator.to_string());
    let mut lines = unquoted.lines().filter(|line| !line.trim().is_empty());
    let (first, second) = (lines.next()?, lines.next()?);
    let is_swallowed = is_like_row(table, first, separator, false) && is_like_row(table, second, separator, true);
    is_swallowed.then(|| {
        let found = format!("the quoted cell runs over what looks like further rows, from {}", quoted(second));
        cell.fault(format!("{found}; they are not read, so look for a stray quotation mark"))
    })
}

/// Whether the line has numbers where the table has them. With `needs_proof`, empty cells are not enough.
fn is_like_row(table: &Table, line: &str, separator: char, needs_proof: bool) -> bool {
    let fields: Vec<&str> = line.split(separator).collect();
    let is_number = |text: &str| number::ungrouped(text).is_ok();
    let mut numbers = 0;
    for column in table.columns() {
        let field = fields.get(column.index).map_or("", |field| field.trim());
        match column.holds() {
            Some(Holds::Coordinate | Holds::Load | Holds::Number) if is_number(field) => numbers += 1,
            Some(Holds::Coordinate) => return false,
            Some(Holds::Load | Holds::Number) if !field.is_empty() => return false,
            _ => {}
        }
    }
    // Prose has a space after its commas.
    let is_whole_row = fields.len() == table.columns().count() && !fields.iter().any(|field| field.starts_with(' '));
    !needs_proof || numbers > 0 || (is_whole_row && fields.len() > 1)
}
