//! Fills an attribute row by row, and checks each row against what the attribute holds.

use crate::error::{Error, Result};
use crate::formats::text::{bound, number, quoted};
use crate::problem::{Attribute, Scope};

/// What each row of a column must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Holds {
    /// One number, not negative.
    Amount,
    /// One number, not negative, perhaps infinite.
    Limit,
    /// A number for each dimension, none negative.
    Loads,
    /// A number for each dimension, none negative, perhaps infinite.
    Capacities,
    /// One number of either sign.
    Change,
    /// Two or three numbers.
    Point,
    /// Pairs of an opening and a closing time.
    Windows,
    /// Any count of whole numbers.
    Nodes,
    /// Numbers or text: the format does not define the column.
    Anything,
}

pub(in crate::formats) struct Column {
    attribute: Attribute,
    /// What the file calls it.
    label: String,
    holds: Holds,
    /// How many numbers the rows so far had, where all must have the same.
    width: Option<usize>,
    numbers: Vec<f64>,
}

impl Column {
    /// A column is binding if the format defines it.
    pub fn new(scope: Scope, name: &str, holds: Holds, label: &str, file: &str) -> Self {
        let mut attribute = Attribute::new(scope, name, file);
        attribute.binding = holds != Holds::Anything;
        Self { attribute, label: label.into(), holds, width: None, numbers: Vec::new() }
    }

    pub fn push(&mut self, words: &[&str], line: usize) -> Result<()> {
        let text = self
            .parse(words)
            .map_err(|cause| Error::at(&self.attribute.file, line, format!("{}: {cause}", self.label)))?;
        self.attribute.push(&self.numbers, &text, line);
        Ok(())
    }

    /// Adds a row that the file does not have.
    pub fn skip(&mut self) {
        self.attribute.push(&[], "", 0);
    }

    pub fn finish(self) -> Attribute {
        self.attribute
    }

    /// Fills `numbers`, and returns the row's text if it is more than those.
    fn parse(&mut self, words: &[&str]) -> std::result::Result<String, String> {
        let unbounded = matches!(self.holds, Holds::Limit | Holds::Capacities | Holds::Windows);
        self.numbers.clear();
        for word in words {
            match if unbounded { bound(word) } else { number(word) } {
                Ok(value) => self.numbers.push(value),
                Err(_) if self.holds == Holds::Anything => {
                    self.numbers.clear();
                    return Ok(words.join(" "));
                }
                Err(cause) => return Err(cause),
            }
        }
        match self.unmet() {
            Some(expected) => Err(format!("expected {expected}, found {}", quoted(&words.join(" ")))),
            None => Ok(String::new()),
        }
    }

    /// What the row's numbers should have been, if they are not.
    fn unmet(&mut self) -> Option<String> {
        use Holds::*;
        let (numbers, count) = (&self.numbers, self.numbers.len());
        let expected = match self.holds {
            Amount | Limit | Change if count != 1 => "one number",
            Amount | Limit | Loads | Capacities if count == 0 || numbers.iter().any(|&value| value < 0.0) => {
                "a number that is not negative"
            }
            Point if !(2..=3).contains(&count) => "two or three coordinates",
            Loads | Capacities | Point if *self.width.get_or_insert(count) != count => {
                return self.width.map(|width| format!("as many numbers as the rows before have ({width})"));
            }
            Windows if count == 0 || count % 2 == 1 => "an opening and a closing time",
            Windows if numbers.chunks(2).any(|window| window[0] > window[1] || window[0].is_infinite()) => {
                "a time window that opens before it closes"
            }
            Nodes if numbers.iter().any(|value| *value < 0.0 || value.fract() != 0.0) => "node numbers",
            _ => return None,
        };
        Some(expected.into())
    }
}
