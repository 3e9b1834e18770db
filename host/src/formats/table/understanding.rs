//! The order in which a table's columns get their meanings, and its totals and footnotes are taken out.

use super::asides;
use super::columns::Table;
use super::doubts::warn_of;
use super::failed;
use super::guess::{cells, choice, ids, places};
use super::header::Sought;
use crate::error::Result;
use crate::formats::text::quoted;

/// A table that can be read as it is written loses the same rows and keeps the same ids, whatever is guessed.
pub(super) fn understand(table: &mut Table, sought: Sought) -> Result<()> {
    sought.mapping.apply(table)?;
    let has_rivals = ids::settle_rivals(table);
    let lacks_places = !table.is_of_vehicles() && places::of_stops(table, sought.has_matrix);
    table.needs_guesses = has_rivals || lacks_places || table.id_column().is_none();
    if table.needs_guesses {
        ids::guess_column(table);
        choice::optional_columns(table);
    }
    table.learn_marks();
    if table.sheet.typed_rows.is_none() {
        table.sheet.remove_lines(&failed::idle_lines(table));
        skip_asides(table);
    }
    table.check_shape()?;
    let has_sound_ids = ids::are_sound(table);
    if !table.needs_guesses {
        if !has_sound_ids {
            table.needs_guesses = true;
            ids::guess_column(table);
        }
        choice::optional_columns(table);
        table.learn_marks();
        doubt_asides(table);
    }
    cells::verify(table);
    if !has_sound_ids {
        ids::number_rows(table);
    }
    Ok(())
}

fn skip_asides(table: &mut Table) {
    let what = if table.is_of_vehicles() { "vehicle" } else { "stop" };
    let advice = format!("so the row is skipped; if it is a {what}, give it an id such as `{what}_9`");
    let lines = warn_of_asides(table, &advice).into_iter().collect();
    table.sheet.remove_lines(&lines);
}

/// Warns of the totals and footnotes that only a guessed column gives away.
fn doubt_asides(table: &mut Table) {
    if table.sheet.typed_rows.is_none() && table.columns().any(|column| column.can_be_withdrawn()) {
        warn_of_asides(table, "but it is read; if it is one, delete the row");
    }
}

/// It returns their lines.
fn warn_of_asides(table: &mut Table, advice: &str) -> Vec<usize> {
    let found = asides::find(table);
    let doubts = found.iter().map(|(&row, kind)| {
        let first = quoted(table.cells(row).find(|cell| !cell.is_empty()).unwrap_or(""));
        table.sheet.fault(table.line(row), format!("{first} looks like {kind}, {advice}"))
    });
    let mut warnings = Vec::new();
    warn_of(doubts, &mut warnings);
    table.doubts.extend(warnings);
    found.keys().map(|&row| table.line(row)).collect()
}
