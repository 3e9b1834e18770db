//! Warns of a capacity with nothing to carry, and of a load that no capacity limits.

use super::columns::{Column, Table};
use super::guess::fits;
use super::lookalikes;
use crate::formats::text::quoted;

const MOST_NAMED: usize = 3;

/// `column` has no counterpart in `other`, where it would be a column such as `name`.
pub(super) fn warning(column: Column, other: &Table, name: &'static str) -> String {
    let trouble = if name == "demand" { "there is nothing to carry" } else { "no capacity limits this load" };
    let name = format!("{name}_{}", column.heading().part);
    let (name, kind) = (name.trim_end_matches('_'), other.kind.name());
    let likely = likely_in(other);
    let advice = match likely.first() {
        None => String::new(),
        Some(first) => {
            let all: Vec<_> = likely.iter().take(MOST_NAMED).map(|column| quoted(column.written())).collect();
            let setting = format!("{name} = {:?}", first.written());
            format!("; if it is {}, say so under `[columns.{kind}]`, as in `{setting}`", all.join(" or "))
        }
    };
    column.fault(format!("{trouble}, since the {kind} have no `{name}`{advice}")).to_string()
}

/// The user's own columns of amounts. If some of their headings sound like a load, only those.
fn likely_in(table: &Table) -> Vec<Column<'_>> {
    let holds_amounts = |column: &Column| {
        let amounts = column.cells().filter(|cell| lookalikes::is_meant_as_amount(cell.text)).count();
        2 * amounts >= column.cells().count() && !lookalikes::describes(&column.heading().plain)
    };
    let own: Vec<_> = table.columns().filter(|column| column.is_open()).filter(holds_amounts).collect();
    let sounds_like_load = |column: &Column| {
        let words = column.heading().plain.split('_').chain([column.written()]);
        words.flat_map(|word| fits(word, super::Kind::Stops)).any(|fit| fit.term.name == "demand")
    };
    let loads: Vec<_> = own.iter().copied().filter(sounds_like_load).collect();
    if loads.is_empty() { own } else { loads }
}
