//! Reading an attribute of stops or vehicles.

use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::Range;

use crate::{Error, Key, Result, Table};

/// An attribute as the input gave it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cells<'a> {
    pub numbers: &'a [f64],
    pub number_ends: &'a [u32],
    pub text: &'a str,
    pub text_ends: &'a [u32],
    pub file: &'a str,
    pub lines: &'a [u32],
}

impl<'a> Cells<'a> {
    fn row(&self, row: usize) -> (&'a [f64], &'a str) {
        let span = |ends: &[u32]| -> Range<usize> {
            let Some(&end) = ends.get(row) else { return 0..0 };
            row.checked_sub(1).map_or(0, |before| ends[before] as usize)..end as usize
        };
        (&self.numbers[span(self.number_ends)], &self.text[span(self.text_ends)])
    }
}

/// An attribute of every stop or vehicle. A row holds numbers, text or nothing. Where it holds
/// nothing, the problem's own attribute of that name stands in, except at a depot.
#[derive(Clone)]
pub struct Column<'a, K> {
    pub(crate) name: String,
    pub(crate) own: Option<Cells<'a>>,
    pub(crate) default: Option<Cells<'a>>,
    /// The rows that the default is for. They end with the last row.
    pub(crate) defaulted: Range<usize>,
    pub(crate) key: PhantomData<K>,
}

impl<'a, K: Key> Column<'a, K> {
    /// Whether the input has the attribute at all.
    pub fn exists(&self) -> bool {
        self.own.is_some() || self.default.is_some()
    }

    /// Whether the row holds anything.
    pub fn has(&self, key: K) -> bool {
        self.cell(key) != (&[], "")
    }

    /// The row's numbers, which may be none. Text is an error.
    pub fn list(&self, key: K) -> Result<&'a [f64]> {
        match self.cell(key) {
            ([], text) if !text.is_empty() => Err(self.error(key, format!("expected a number, found `{text}`"))),
            (numbers, _) => Ok(numbers),
        }
    }

    /// The row's one number, if it holds anything.
    pub fn number(&self, key: K) -> Result<Option<f64>> {
        match self.list(key)? {
            [] => Ok(None),
            [number] => Ok(Some(*number)),
            numbers => Err(self.error(key, format!("expected one number, found {}", numbers.len()))),
        }
    }

    /// Every row's one number.
    pub fn numbers_or(&self, default: f64) -> Result<Table<K, f64>> {
        self.keys().map(|key| Ok(self.number(key)?.unwrap_or(default))).collect()
    }

    /// Every row's one number, none of which may be negative, or infinite unless the default is.
    pub fn amounts_or(&self, default: f64) -> Result<Table<K, f64>> {
        let amount = |key| match self.number(key)? {
            Some(number) if number < 0.0 => Err(self.error(key, format!("expected 0 or more, found {number}"))),
            Some(f64::INFINITY) if default.is_finite() => Err(self.error(key, "expected a finite number")),
            number => Ok(number.unwrap_or(default)),
        };
        self.keys().map(amount).collect()
    }

    /// The row as text, also if it holds numbers.
    pub fn text(&self, key: K) -> String {
        match self.cell(key) {
            (numbers, "") => numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" "),
            (_, text) => text.to_owned(),
        }
    }

    /// The row's text, split at spaces, commas, semicolons and bars.
    pub fn words(&self, key: K) -> Vec<String> {
        let separates = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '|');
        self.text(key).split(separates).filter(|word| !word.is_empty()).map(str::to_owned).collect()
    }

    /// An error that names the row's file and line, and the attribute.
    pub fn error(&self, key: K, cause: impl Display) -> Error {
        let (cells, row) = self.source(key);
        let line = cells.lines.get(row).filter(|&&line| line > 0).map_or(String::new(), |line| format!(":{line}"));
        let origin = if cells.file.is_empty() { String::new() } else { format!("{}{line}: ", cells.file) };
        Error::new(format!("{origin}`{}`: {cause}", self.name))
    }

    fn keys(&self) -> impl Iterator<Item = K> {
        (0..self.defaulted.end).map(K::of_row)
    }

    fn cell(&self, key: K) -> (&'a [f64], &'a str) {
        let (cells, row) = self.source(key);
        cells.row(row)
    }

    fn source(&self, key: K) -> (Cells<'a>, usize) {
        let (own, row) = (self.own.unwrap_or_default(), key.row());
        match self.default {
            Some(default) if own.row(row) == (&[], "") && self.defaulted.contains(&row) => (default, 0),
            _ => (own, row),
        }
    }
}
