//! Finds ids for the rows of a table that has no sound ones.

use std::collections::{HashMap, HashSet};

use super::choice::candidates;
use super::fits;
use crate::formats::table::columns::{Column, Table};
use crate::formats::table::doubts::warn_of;
use crate::formats::table::vocabulary::{Heading, Origin};
use crate::formats::text::quoted;

/// Where several synonyms claim the id or a label, as `Order ID` and `Customer ID` do, all but the likeliest become
/// the user's own. It says whether there were any.
pub(in crate::formats::table) fn settle_rivals(table: &mut Table) -> bool {
    let mut has_rivals = false;
    for name in ["id", "name", "phone", "notes"] {
        let rivals: Vec<_> = table.family(name).collect();
        if rivals.len() < 2
            || rivals.iter().any(|it| it.heading().is_proper() || it.heading().origin != Origin::Written)
        {
            continue;
        }
        let rank = |column: &Column| {
            let fit = fits(column.written(), table.kind).into_iter().find(|fit| fit.term.name == name);
            (name == "id" && repeat_in(*column).is_some(), fit.map_or((usize::MAX, 0), |fit| (fit.affixes, fit.rank)))
        };
        let best = rivals.iter().copied().min_by_key(rank).map(|column| column.index);
        for index in rivals.iter().map(|column| column.index).collect::<Vec<_>>() {
            match best == Some(index) {
                true => table.headings[index].origin = Origin::Guessed,
                false => table.headings[index] = Heading::own(table.at(index).written()),
            }
        }
        has_rivals = true;
    }
    has_rivals
}

/// Takes the likeliest column whose cells are all different as the ids, in place of names or of a synonym that repeats.
pub(in crate::formats::table) fn guess_column(table: &mut Table) {
    let present = table.column("id");
    if present.is_some_and(|column| is_final(column) || repeat_in(column).is_none()) {
        return;
    }
    let present = present.map(|column| column.index);
    let is_sound = |column: Column| 2 * column.cells().count() >= table.rows() && repeat_in(column).is_none();
    let mut candidates = candidates(table, |term| term.name == "id").into_iter();
    if let Some((index, fit)) = candidates.find(|&(index, _)| is_sound(table.at(index))) {
        present.into_iter().for_each(|other| table.headings[other] = Heading::own(table.at(other).written()));
        table.guess(index, fit);
    }
}

/// Whether the column is surely meant as the ids, so that a repeat in it is an error and calls for no guess.
fn is_final(column: Column) -> bool {
    let heading = column.heading();
    heading.is("id") && (heading.is_proper() || heading.origin == Origin::Mapped)
}

/// Whether the ids can stay as they are.
pub(in crate::formats::table) fn are_sound(table: &Table) -> bool {
    let is_full = |column: &Column| column.cells().count() == table.rows();
    table.id_column().filter(is_full).is_some_and(|column| is_final(column) || repeat_in(column).is_none())
}

/// Numbers the rows that are still without an id. An id that repeats and a misspelt heading stay errors.
pub(in crate::formats::table) fn number_rows(table: &mut Table) {
    let column = table.id_column();
    match column.filter(|&column| column.heading().is("id") || repeat_in(column).is_none()) {
        // A vehicle without an id may be a subtotal.
        Some(column) if table.is_of_vehicles() && column.heading().is("id") && !column.is_guess() => {}
        Some(column) => {
            let taken: HashSet<_> = column.cells().map(|cell| cell.text).collect();
            let blank = (0..table.rows()).filter(|&row| column.cell(row).is_none());
            let made: Vec<_> =
                blank.map(|row| (row, unused(format!("row_{}", table.line(row)), |id| taken.contains(id)))).collect();
            let told = |(row, id): &(usize, String)| {
                table.fault(*row, column.written(), format!("the cell is empty, so the row is called `{id}`"))
            };
            let mut warnings = Vec::new();
            warn_of(made.iter().map(told), &mut warnings);
            table.doubts.extend(warnings);
            table.made_ids.extend(made);
        }
        None if table.typos().any(|(_, meant)| meant == "id") => {}
        None => {
            let likely = candidates(table, |term| term.name == "id").first().map(|&(index, _)| table.at(index));
            let doubt = likely.or(column).and_then(repeat_in);
            table.doubts.extend(doubt.map(|cause| format!("{cause}, so this column gives no ids")));
            table.is_numbered = true;
            table.made_ids = (0..table.rows()).map(|row| (row, (row + 1).to_string())).collect();
        }
    }
}

/// The id, lengthened until no row has it.
pub(in crate::formats::table) fn unused(mut id: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&id) {
        id.push('_');
    }
    id
}

/// A message about the first cell that repeats an earlier one.
fn repeat_in(column: Column) -> Option<String> {
    let mut rows = HashMap::new();
    column.cells().find_map(|cell| {
        let first = column.table.line(rows.insert(cell.text, cell.row)?);
        Some(cell.fault(format!("{} is already on row {first}", quoted(cell.text))).to_string())
    })
}
