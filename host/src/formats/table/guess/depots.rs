//! Guesses the depots of tables that have none called `depot`.

use super::choice::{candidates, choose};
use super::{LEXICON, fits, places};
use crate::error::Result;
use crate::formats::table::columns::{Column, Table};
use crate::formats::table::depots::terminal_columns;
use crate::formats::table::time::time_of_day;
use crate::formats::table::vocabulary::Origin;

/// The rows that a column marks: by a word for a depot or, if it has none, by a yes.
pub(in crate::formats::table) fn marked_by(column: Column) -> Result<Vec<usize>> {
    let mut rows = by_word(column);
    if rows.is_empty() {
        for cell in column.cells() {
            let is_depot = LEXICON.truth(cell.text).ok_or_else(|| cell.unexpected("`yes`, `no` or `depot`"))?;
            rows.extend(is_depot.then_some(cell.row));
        }
    }
    Ok(rows)
}

fn by_word(column: Column) -> Vec<usize> {
    column.cells().filter(|cell| LEXICON.is_depot(cell.text)).map(|cell| cell.row).collect()
}

/// Guesses the column that marks the depots. One that marks most rows says which depot serves each.
pub(in crate::formats::table) fn guess_marks(stops: &mut Table) {
    let marks = |column: Column| {
        let rows = if LEXICON.mentions_depot(column.written()) { marked_by(column).ok()? } else { by_word(column) };
        Some(rows.len())
    };
    let few = 1..=(stops.rows().div_ceil(2)).max(1);
    let mut candidates = candidates(stops, |term| term.name == "is_depot").into_iter();
    if let Some((index, fit)) = candidates.find(|&(index, _)| marks(stops.at(index)).is_some_and(|n| few.contains(&n)))
    {
        stops.guess(index, fit);
    }
}

/// The rows without a load whose id or else whose name is a word for a depot. Failing that, it is the first row,
/// if it has no load and is called something like `Warehouse Ghent`.
pub(in crate::formats::table) fn by_name(stops: &Table) -> Vec<usize> {
    let loads: Vec<_> = stops.family("demand").chain(stops.family("pickup")).collect();
    let is_unloaded = |row: &usize| {
        loads.iter().filter_map(|it| it.cell(*row)).all(|cell| cell.number().is_ok_and(|load| load == 0.0))
    };
    let columns = ["id", "name", "address"].into_iter().filter_map(|name| stops.column(name));
    let mut found = columns.clone().map(|column| by_word(column).into_iter().filter(is_unloaded).collect::<Vec<_>>());
    found.find(|rows| !rows.is_empty()).unwrap_or_else(|| {
        let mut first_words =
            columns.filter_map(|column| column.cells().next().filter(|cell| cell.row == 0)?.text.split(' ').next());
        let is_depot = first_words.any(|word| LEXICON.is_depot(word)) && !loads.is_empty() && is_unloaded(&0);
        Vec::from_iter(is_depot.then_some(0))
    })
}

/// Takes the columns `start` and `end` for a shift, if they hold times of day and no stop's id.
pub(in crate::formats::table) fn guess_shifts(fleet: &mut Table, is_stop: impl Fn(&str) -> bool) {
    for (place, time) in [("start", "earliest"), ("end", "latest")] {
        let Some(column) = fleet.column(place).filter(|it| it.heading().origin == Origin::Written) else { continue };
        let holds_times = column.cells().next().is_some()
            && column.cells().all(|cell| time_of_day(cell.text).is_some() && !is_stop(cell.text));
        if !holds_times || fleet.column(time).or(fleet.column("time_window")).is_some() {
            continue;
        }
        if let Some(fit) = fits(column.written(), fleet.kind).into_iter().find(|fit| fit.term.name == time) {
            fleet.guess(column.index, fit);
            fleet.needs_guesses = true;
        }
    }
}

/// Guesses the columns that say where each vehicle starts and ends: by a stop's id, or by coordinates.
pub(in crate::formats::table) fn guess_terminals(fleet: &mut Table, is_on_earth: bool, is_stop: impl Fn(&str) -> bool) {
    for name in ["start", "end"] {
        choose(fleet, |term| term.name == name);
        let guess = fleet.column(name).filter(|column| column.is_guess());
        if let Some(column) = guess.filter(|column| !column.cells().all(|cell| is_stop(cell.text))) {
            fleet.withdraw(column.index, None);
        }
    }
    for names in terminal_columns(is_on_earth) {
        places::pair(fleet, names);
    }
}
