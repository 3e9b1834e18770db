//! Chooses, among the headings that fit one of our columns, the one to read as it.

use std::collections::BTreeMap;

use super::{Fit, cells, fits, is_optional};
use crate::formats::table::columns::Table;
use crate::formats::table::vocabulary::{Holds, Term};
use crate::formats::text::quoted;

/// The open columns that could be a wanted term, by their headings and most of their cells. The best is first.
pub(super) fn candidates(table: &Table, is_wanted: impl Fn(&Term) -> bool) -> Vec<(usize, Fit)> {
    let mut found = Vec::new();
    for column in table.columns().filter(|column| column.is_open()) {
        let fitting = fits(column.written(), table.kind).into_iter().filter(|fit| is_wanted(fit.term));
        found.extend(fitting.filter(|fit| cells::mostly_suit(column, fit.term)).map(|fit| (column.index, fit)));
    }
    found.sort_by_key(|&(index, fit)| (fit.is_weak, fit.affixes, fit.rank, index));
    found
}

/// Guesses the wanted terms. Where two headings fit one equally well, neither is taken.
pub(super) fn choose(table: &mut Table, is_wanted: impl Fn(&Term) -> bool) {
    let mut rivals: BTreeMap<_, Vec<(usize, Fit)>> = BTreeMap::new();
    for (index, fit) in candidates(table, is_wanted) {
        // Text fits any label, so labels come last.
        rivals
            .entry((fit.term.holds == Holds::Label, fit.term.name, fit.measure, fit.window))
            .or_default()
            .push((index, fit));
    }
    for mut rivals in rivals.into_values() {
        rivals.retain(|&(index, _)| table.at(index).holds().is_none());
        match rivals[..] {
            [(_, fit), ..] if is_taken(table, fit) => {}
            [(first, fit), (second, other), ..] if is_tie(fit, other) => {
                let [first, second] = [first, second].map(|index| quoted(table.at(index).written()));
                let (name, kind) = (fit.term.name, table.kind.name());
                let cause = format!("{first} and {second} could both be `{name}`: name one in `[columns.{kind}]`");
                table.doubts.push(table.sheet.fault(table.header_line(), cause).to_string());
            }
            [(index, fit), ..] => table.guess(index, fit),
            [] => {}
        }
    }
}

/// Guesses the columns that a table can do without.
pub(in crate::formats::table) fn optional_columns(table: &mut Table) {
    choose(table, |term| is_optional(term.name, term.holds));
}

/// Whether the table already says what the fit would. Loads are sorted out once both tables are known.
fn is_taken(table: &Table, fit: Fit) -> bool {
    let has = |name| table.column(name).is_some();
    let is_written = |name| table.family(name).any(|column| !column.is_guess());
    match fit.term.name {
        _ if fit.term.holds == Holds::Load => false,
        "time_window" => ["time_window", "earliest", "latest"].into_iter().any(has),
        "earliest" | "latest" if fit.window.is_some() => {
            let part = fit.window.map(String::from).unwrap_or_default();
            has("time_window") || table.family(fit.term.name).any(|column| column.heading().part == part)
        }
        name @ ("earliest" | "latest") => has("time_window") || is_written(name),
        name => has(name),
    }
}

fn is_tie(best: Fit, next: Fit) -> bool {
    match best.term.holds {
        _ if best.is_weak != next.is_weak => false,
        Holds::Label => false,
        // Beside `total weight`, a plain `weight` may be that of one item. In two units, both say the same.
        Holds::Load => best.unit.zip(next.unit).is_none_or(|(best, next)| best == next),
        _ => best.affixes == next.affixes || (best.affixes > 0 && best.term.holds != Holds::Coordinate),
    }
}
