//! Named values on stops, vehicles or the problem, which only plugins understand.

use std::sync::Arc;

use super::OwnColumn;

/// What an attribute has a row for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Stop,
    Vehicle,
    /// One row. It is also the default for every vehicle, and for every stop that is no depot.
    Problem,
}

/// A column with one row for each stop or vehicle. A row holds numbers, text, both or nothing.
#[derive(Clone, Debug)]
pub struct Attribute {
    /// In lower case, and in the vocabulary that all readers share.
    pub name: String,
    pub scope: Scope,
    /// The format defines it as a constraint, so a run in which no plugin reads it is refused.
    pub binding: bool,
    /// It only describes, as a name or a comment does, so nobody is warned if no plugin reads it.
    pub descriptive: bool,
    /// The column as it was written, if it is one of the user's own in a table.
    pub own: Option<Arc<OwnColumn>>,
    /// The file that it was read from, for messages.
    pub file: String,
    /// The numbers of all rows, one row after another. `number_ends` says where each row ends, and `text` and
    /// `text_ends` work in the same way.
    pub(crate) numbers: Vec<f64>,
    pub(crate) number_ends: Vec<u32>,
    pub(crate) text: String,
    pub(crate) text_ends: Vec<u32>,
    pub(crate) lines: Vec<u32>,
}

impl Attribute {
    pub fn new(scope: Scope, name: impl Into<String>, file: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            scope,
            binding: false,
            descriptive: false,
            own: None,
            file: file.into(),
            numbers: Vec::new(),
            number_ends: Vec::new(),
            text: String::new(),
            text_ends: Vec::new(),
            lines: Vec::new(),
        }
    }

    /// Makes it [binding](Attribute::binding).
    pub fn into_binding(self) -> Self {
        Self { binding: true, ..self }
    }

    /// Makes it [descriptive](Attribute::descriptive).
    pub fn into_descriptive(self) -> Self {
        Self { descriptive: true, ..self }
    }

    /// Adds the next row. `text` is the cell as it was written, unless the numbers alone reproduce it: the cell `007`
    /// has a number and text, and `fragile` has only text. `line` counts from 1, and is 0 if the input has no lines.
    pub fn push(&mut self, numbers: &[f64], text: &str, line: usize) {
        self.numbers.extend_from_slice(numbers);
        self.number_ends.push(self.numbers.len() as u32);
        self.text.push_str(text);
        self.text_ends.push(self.text.len() as u32);
        self.lines.push(line as u32);
    }

    /// How many rows have been pushed.
    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    /// Whether no row holds anything.
    pub fn is_blank(&self) -> bool {
        self.numbers.is_empty() && self.text.is_empty()
    }

    /// The numbers of all rows, one row after another.
    pub fn all_numbers(&self) -> &[f64] {
        &self.numbers
    }

    pub fn numbers(&self, row: usize) -> &[f64] {
        &self.numbers[span(&self.number_ends, row)]
    }

    pub fn text(&self, row: usize) -> &str {
        &self.text[span(&self.text_ends, row)]
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines.get(row).map_or(0, |&line| line as usize)
    }

    /// The same column with these rows, in this order.
    pub fn reordered(&self, rows: impl Iterator<Item = usize>) -> Self {
        let empty = Self::new(self.scope, &self.name, &self.file);
        let mut column = Self { binding: self.binding, descriptive: self.descriptive, own: self.own.clone(), ..empty };
        for row in rows {
            column.push(self.numbers(row), self.text(row), self.line(row));
        }
        column
    }
}

/// Rows past the last one that was pushed are empty.
fn span(ends: &[u32], row: usize) -> std::ops::Range<usize> {
    let Some(&end) = ends.get(row) else { return 0..0 };
    row.checked_sub(1).map_or(0, |before| ends[before] as usize)..end as usize
}
