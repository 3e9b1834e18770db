//! Gives a table's columns the meanings that `[columns]` says they have.

use super::columns::Table;
use super::guess::LEXICON;
use super::settings::Mapping;
use super::vocabulary::{Heading, Holds, Origin, snake_case};
use crate::error::{Result, did_you_mean};
use crate::formats::text::quoted;

impl Mapping {
    /// Whether the cell is one of the headings that are given a meaning.
    pub(super) fn names(&self, cell: &str) -> bool {
        self.named.values().any(|theirs| is_alike(theirs, cell))
    }

    pub(super) fn apply(&self, table: &mut Table) -> Result<()> {
        let setting = format!("columns.{}", table.kind.name());
        for theirs in &self.ignored {
            match find(table, theirs) {
                Some(index) => table.set_aside(index, Origin::Ignored),
                None => table.doubts.push(missing(table, theirs, &format!("{setting}.ignore")).to_string()),
            }
        }
        for (ours, theirs) in &self.named {
            let index = find(table, theirs).ok_or_else(|| missing(table, theirs, &format!("{setting}.{ours}")))?;
            let column = table.at(index);
            if column.heading().origin != Origin::Written {
                return Err(column.fault(format!("`{setting}` names this column twice: give it one meaning")));
            }
            let (ours, own) = (Heading::named(ours, table.kind), Heading::own(column.written()));
            let is_displaced = |other: &Heading| match ours.term {
                Some(term) if other.is(term.name) => {
                    other.part == ours.part || (term.holds == Holds::Load && !other.is_proper())
                }
                _ => other.term.is_none() && other.plain == ours.plain,
            };
            let others = table.columns().filter(|it| it.index != index && it.heading().origin == Origin::Written);
            let displaced: Vec<_> = others.filter(|it| is_displaced(it.heading())).map(|it| it.index).collect();
            displaced.into_iter().for_each(|other| table.set_aside(other, Origin::Written));
            // Their unit may also end the heading, as in `stop_seconds`.
            let last_word = own.plain.rsplit_once('_').and_then(|(_, word)| LEXICON.unit(word)).unwrap_or("");
            let unit =
                [&ours.unit, &own.unit, last_word].into_iter().find(|unit| !unit.is_empty()).unwrap_or("").into();
            table.headings[index] = Heading {
                plain: if ours.term.is_some() { table.headings[index].plain.clone() } else { ours.plain.clone() },
                unit,
                origin: Origin::Mapped,
                ..ours
            };
            table.respect_durations(index);
        }
        Ok(())
    }
}

fn is_alike(heading: &str, other: &str) -> bool {
    heading == other || (other.contains(char::is_alphanumeric) && snake_case(heading) == snake_case(other))
}

/// The column with just this heading, or else with one that differs only in its case and punctuation.
fn find(table: &Table, theirs: &str) -> Option<usize> {
    let written = || (0..table.headings.len()).map(|index| table.at(index).written());
    written().position(|it| it == theirs.trim()).or_else(|| written().position(|it| is_alike(theirs, it)))
}

fn missing(table: &Table, theirs: &str, setting: &str) -> crate::Error {
    let short = table.columns().map(|column| column.written()).filter(|it| it.len().max(theirs.len()) < 100);
    let hint = did_you_mean(theirs, short);
    table.sheet.fault(table.header_line(), format!("`{setting}` names {}, which is no heading{hint}", quoted(theirs)))
}
