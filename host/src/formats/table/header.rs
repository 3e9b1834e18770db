//! Finds a table's separator and its header, by the headings that they bring to light.

use super::guess::fits;
use super::settings::Mapping;
use super::sheet::Sheet;
use super::vocabulary::{Heading, Kind, could_be_headings, known_in};
use crate::formats::Options;
use crate::formats::delimited::{self, TITLE_ROWS, bare};
use crate::formats::text::Text;

/// The headings to look for.
#[derive(Clone, Copy)]
pub(super) struct Sought<'a> {
    pub kind: Kind,
    pub mapping: &'a Mapping,
    /// Beside a matrix, stops need no coordinates.
    pub has_matrix: bool,
}

impl<'a> Sought<'a> {
    pub fn new(kind: Kind, options: &'a Options) -> Self {
        Self { kind, mapping: options.columns.of(kind), has_matrix: options.matrix.is_some() }
    }

    /// How many of a row's cells name a column that is known, mapped, or can be guessed.
    fn likely_in<'c>(self, cells: impl Iterator<Item = &'c str>) -> usize {
        let is_likely = |cell: &&str| {
            Heading::new(cell, self.kind.terms()).term.is_some()
                || self.mapping.names(cell)
                || !fits(cell, self.kind).is_empty()
        };
        could_be_headings(cells.map(bare)).filter(is_likely).count()
    }

    /// The separator, and how many headings speak for it. Two known ones settle the matter.
    pub fn separator(self, text: &Text) -> (u8, usize) {
        match delimited::separator(text, |row| known_in(row.iter(), self.kind.terms())) {
            found @ (_, 2..) => found,
            _ => delimited::separator(text, |row| self.likely_in(row.iter())),
        }
    }

    /// The row among the first that names the most known columns, and how many it names.
    pub fn known_header(self, sheet: &Sheet) -> (usize, usize) {
        best_row(sheet, |row| known_in(sheet.cells(row), self.kind.terms()))
    }

    /// The same, where mapped and guessed columns count too.
    pub fn likely_header(self, sheet: &Sheet) -> (usize, usize) {
        best_row(sheet, |row| self.likely_in(sheet.cells(row)))
    }

    /// The header's row. Known headings decide, unless their row looks like a title or like data.
    pub fn header(self, sheet: &Sheet) -> Option<usize> {
        let (row, known) = self.known_header(sheet);
        let gives_ids = |cell| ["id", "name"].iter().any(|name| Heading::new(cell, self.kind.terms()).is(name));
        let is_sound = known > 0
            && sheet.cells(row).any(gives_ids)
            && sheet.cells(row).all(|cell| super::lone_number(cell).is_err())
            && (row..sheet.rows().min(TITLE_ROWS)).all(|below| sheet.cells(below).len() <= sheet.cells(row).len());
        if is_sound {
            return Some(row);
        }
        Some(self.likely_header(sheet)).filter(|&(_, likely)| likely > 0).map(|(row, _)| row)
    }
}

fn best_row(sheet: &Sheet, score: impl Fn(usize) -> usize) -> (usize, usize) {
    let candidates = if sheet.typed_rows.is_some() { 1 } else { TITLE_ROWS };
    let rows = (0..sheet.rows().min(candidates)).rev().map(|row| (row, score(row)));
    rows.max_by_key(|&(_, score)| score).unwrap_or((0, 0))
}
