//! Checks a guess against the cells of its column.

use super::LEXICON;
use crate::error::Result;
use crate::formats::table::columns::{Column, Table};
use crate::formats::table::ranges::{bare_ranges, ranges};
use crate::formats::table::settings::two_numbers;
use crate::formats::table::values::Cell;
use crate::formats::table::vocabulary::{Holds, Term};
use crate::formats::table::{failed, number, time};

/// Without a unit, a usual stop of more minutes than this is more likely in seconds, or a time of day.
const LONGEST_USUAL_STOP: f64 = 119.0;
/// Without a unit, a usual limit of no more minutes than this is more likely in hours.
const HOURS_IN_A_DAY: f64 = 24.0;

/// Whether at least half of the cells are of the term's sort. It tells `Start` the time from `Start` the place.
pub(super) fn mostly_suit(column: Column, term: &Term) -> bool {
    let is_number = |text: &str| number::ungrouped(text.trim_end_matches('°')).is_ok();
    let suits = |text: &str| match term.holds {
        Holds::Label => term.name == "phone" || text.contains(char::is_alphabetic),
        Holds::Coordinate => is_number(text),
        Holds::Point => two_numbers(text).is_some(),
        Holds::Time => time::is_moment(text) || is_number(text),
        Holds::Windows => ranges(text).any(|range| range.is_ok()) || bare_ranges(text).is_some(),
        _ if term.name == "priority" => LEXICON.priority(text).is_some() || is_number(text),
        holds if holds.is_numeric() || term.name == "count" => {
            text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        }
        _ => true,
    };
    2 * column.cells().filter(|cell| suits(cell.text)).count() >= column.cells().count()
}

/// Withdraws each guess that some cell speaks against, with a warning that names the cell.
pub(in crate::formats::table) fn verify(table: &mut Table) {
    let guesses = table.columns().filter(|column| column.can_be_withdrawn() || column.holds() == Some(Holds::Label));
    let faults = guesses.filter(|it| it.is_guess()).filter_map(|it| Some((it.index, check(it).err()?.to_string())));
    for (index, cause) in faults.collect::<Vec<_>>() {
        table.withdraw(index, Some(cause));
    }
}

fn check(column: Column) -> Result<()> {
    column.cells().try_for_each(check_cell)?;
    if column.holds() != Some(Holds::Minutes) || !column.heading().unit.is_empty() {
        return Ok(());
    }
    let is_limit = column.heading().term.is_some_and(|term| term.name.starts_with("max_"));
    let is_odd = |minutes: f64| if is_limit { minutes <= HOURS_IN_A_DAY } else { minutes > LONGEST_USUAL_STOP };
    let given = || column.cells().filter_map(|cell| cell.number().ok()).filter(|&minutes| minutes > 0.0);
    if 2 * given().filter(|&minutes| is_odd(minutes)).count() > given().count() {
        return Err(column.fault("its cells do not look like minutes: add `(s)`, `(min)` or `(h)` to the heading"));
    }
    Ok(())
}

fn check_cell(cell: Cell) -> Result<()> {
    if let Some(cause) = failed::cause(cell.text) {
        let is_harmless = cell.column.holds() == Some(Holds::Label) && cell.column.table.sheet.tab.is_none();
        return if is_harmless { Ok(()) } else { Err(cell.fault(cause)) };
    }
    // Times and priorities are judged as the problem is put together, since they depend on other cells.
    match cell.column.holds() {
        Some(holds) if holds.is_numeric() && !cell.column.heading().is("priority") => cell.number().map(drop),
        _ => Ok(()),
    }
}
