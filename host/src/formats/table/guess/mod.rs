//! Guesses what the columns of an export mean.
//!
//! A guess takes up only a column that would otherwise be the user's own. Ids, places and depots are guessed only in
//! tables that would otherwise be refused. Any other guess can be withdrawn, which leaves the table as it is written.

pub(super) mod cells;
pub(super) mod choice;
pub(super) mod depots;
mod fits;
pub(super) mod ids;
mod lexicon;
pub(super) mod loads;
pub(super) mod pairs;
pub(super) mod places;
mod spelling;

use super::columns::{Column, Table};
use super::vocabulary::{Heading, Holds, Origin};
use crate::formats::text::quoted;

pub(super) use fits::{Fit, fits};
pub(super) use lexicon::LEXICON;

/// The columns that say which row is which, and where routes start. A table cannot be read without them.
const ESSENTIAL: [&str; 4] = ["id", "is_depot", "start", "end"];

/// Whether the table can be read without a column of this name and content.
fn is_optional(name: &str, holds: Holds) -> bool {
    !ESSENTIAL.contains(&name) && !matches!(holds, Holds::Coordinate | Holds::Point)
}

impl Column<'_> {
    pub(super) fn is_guess(self) -> bool {
        self.heading().origin == Origin::Guessed
    }

    /// Whether it is a guess that bears on the plan, and that the table can do without.
    pub(super) fn can_be_withdrawn(self) -> bool {
        let term = self.heading().term.filter(|term| term.holds != Holds::Label);
        self.is_guess() && term.is_some_and(|term| is_optional(term.name, term.holds))
    }

    /// Its heading without a meaning. The name stays, since a rule may read the column by it.
    fn as_own(self) -> Heading {
        Heading { plain: self.heading().plain.clone(), ..Heading::own(self.written()) }
    }

    /// Whether nothing has been made of the column yet, and it has something to offer.
    pub(super) fn is_open(self) -> bool {
        self.holds().is_none() && self.heading().origin == Origin::Written && self.cells().next().is_some()
    }
}

impl Table {
    fn guess(&mut self, index: usize, fit: Fit) {
        let own = self.at(index).as_own();
        let unit =
            fit.unit.map_or(if fit.term.holds == Holds::Load { String::new() } else { own.unit.clone() }, Into::into);
        let part = fit.window.map(String::from).unwrap_or_default();
        self.headings[index] = Heading { term: Some(fit.term), part, unit, origin: Origin::Guessed, ..own };
        self.respect_durations(index);
        self.has_guessed = true;
    }

    /// Makes a guessed column the user's own again, with a warning if there is a cause to tell.
    pub(super) fn withdraw(&mut self, index: usize, cause: Option<String>) {
        let column = self.at(index);
        let (heading, name) = (quoted(column.written()), column.heading().read_as());
        self.headings[index] = column.as_own();
        self.doubts.extend(cause.map(|cause| format!("{cause}; so {heading} is not read as `{name}`")));
    }

    /// A line for the summary with the table's guesses.
    pub(super) fn guesses(&self) -> Option<String> {
        const IDS_SHOWN: usize = 5;
        let said = |column: Column| {
            let said = format!("{} as {}", quoted(column.written()), column.heading().read_as());
            if column.heading().is("priority") && column.cells().any(|cell| cell.signed().is_ok()) {
                return format!("{said} (the largest number first)");
            }
            if !column.heading().is("id") {
                return if column.heading().factor == 1.0 { said } else { format!("{said} (converted)") };
            }
            // The plan goes by these, so the reader should see what they look like.
            let ids: Vec<_> = column.cells().take(IDS_SHOWN).map(|cell| quoted(cell.text)).collect();
            format!("{said} ({}{})", ids.join(" "), if self.rows() > IDS_SHOWN { " ..." } else { "" })
        };
        let guesses: Vec<_> = self.columns().filter(|column| column.is_guess()).map(said).collect();
        (!guesses.is_empty()).then(|| format!("guessed for the {}: read {}", self.kind.name(), guesses.join(", ")))
    }
}
