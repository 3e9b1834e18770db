//! Priorities, as whole numbers or as words.

use super::columns::Column;
use super::guess::LEXICON;
use super::values::Cell;
use crate::error::Result;

/// How a column gives its priorities. Words and numbers do not mix, since nobody can tell whether `2` beats `high`.
#[derive(Clone, Copy)]
pub(super) struct Priorities {
    are_words: bool,
}

impl Priorities {
    pub fn of(column: Option<Column>) -> Self {
        let first = column.and_then(|column| column.cells().find(|cell| cell.text != "0"));
        let has_letters = |cell: &Cell| cell.text.contains(char::is_alphabetic) && cell.signed().is_err();
        Self { are_words: first.is_some_and(|cell| has_letters(&cell)) }
    }

    /// Among words, an empty cell is `normal`.
    pub fn read(self, cell: Option<Cell>) -> Result<u32> {
        match cell {
            None if self.are_words => Ok(LEXICON.priority("normal").unwrap_or(0)),
            None => Ok(0),
            Some(cell) if self.are_words && cell.text != "0" => LEXICON.priority(cell.text).ok_or_else(|| {
                cell.unexpected("`low`, `normal`, `high` or `urgent` on every row, or else a whole number on every row")
            }),
            Some(cell) => cell.whole(),
        }
    }
}
