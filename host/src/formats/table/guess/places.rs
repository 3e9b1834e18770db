//! Guesses the columns that say where the stops are.

use super::choice::choose;
use crate::formats::table::columns::{Column, Table};
use crate::formats::table::vocabulary::{Holds, Term};

/// Guesses the coordinates of stops that cannot be read without. It says whether they lacked them.
pub(in crate::formats::table) fn of_stops(table: &mut Table, has_matrix: bool) -> bool {
    let has = |name| table.column(name).is_some();
    let (has_any, has_point) = (["lat", "lon", "x", "y"].into_iter().any(has), has("coordinates"));
    if has_point || (has("lat") && has("lon")) || (has("x") && has("y")) {
        return false;
    }
    if has_matrix && !has_any && table.id_column().is_some() {
        return false;
    }
    if !pair(table, ["lat", "lon"]) && !pair(table, ["x", "y"]) && !has_any {
        choose(table, |term| term.holds == Holds::Point);
    }
    true
}

/// Guesses both columns or neither, and says whether the table has both now.
pub(super) fn pair(table: &mut Table, names: [&'static str; 2]) -> bool {
    choose(table, |term: &Term| names.contains(&term.name));
    let columns = names.map(|name| table.column(name));
    let is_whole = columns.iter().all(Option::is_some);
    let guesses = || columns.iter().flatten().filter(|column| column.is_guess());
    let is_doubtful = names[0].ends_with("lat") && guesses().count() == 2 && guesses().all(|&it| looks_like_sizes(it));
    if is_whole && !is_doubtful {
        return true;
    }
    let cause = |column: Column| column.fault("whole numbers that lie far apart are hardly degrees").to_string();
    let withdrawn: Vec<_> = guesses().map(|&column| (column.index, is_doubtful.then(|| cause(column)))).collect();
    withdrawn.into_iter().for_each(|(index, cause)| table.withdraw(index, cause));
    false
}

/// In several languages, the words for longitude and latitude are also those for a parcel's length and width.
fn looks_like_sizes(column: Column) -> bool {
    /// The stops of one day lie within so many degrees.
    const SPAN: u32 = 5;
    let sizes: Option<Vec<u32>> = column.cells().map(|cell| cell.text.parse().ok()).collect();
    let sizes = sizes.unwrap_or_default();
    sizes.iter().max().zip(sizes.iter().min()).is_some_and(|(most, least)| most - least > SPAN)
}
