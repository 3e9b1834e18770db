//! Where bad input is. Plugins' errors cross the ABI as text, so a place is written into a message's opening, and is
//! read back from there.

use std::fmt::Display;

use crate::error::Error;

/// The place that an [`Error`] is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file's path, or the name of a document in memory.
    pub source: String,
    /// The line of a file or the row of a table, from 1. The headings count as a row.
    pub row: usize,
    /// The column's heading, cut after 40 characters. In a plugin's error, it is the attribute's name.
    pub column: Option<String>,
}

impl Error {
    /// Bad input on a line of a file, counted from 1.
    #[doc(hidden)]
    pub fn at(file: &str, line: usize, cause: impl Display) -> Self {
        Self::Input(format!("{file}:{line}: {cause}"))
    }

    /// Bad input in a row of a table.
    #[doc(hidden)]
    pub fn in_row(table: &str, row: usize, cause: impl Display) -> Self {
        Self::Input(format!("{table}, row {row}: {cause}"))
    }

    /// Bad input in a cell. The column's heading comes in backticks.
    #[doc(hidden)]
    pub fn in_cell(table: &str, row: usize, column: &str, cause: impl Display) -> Self {
        Self::Input(format!("{table}, row {row}, column {column}: {cause}"))
    }

    /// Where the bad input is, if the error is about one line or row.
    pub fn location(&self) -> Option<Location> {
        let Self::Input(message) = self else { return None };
        let (opening, cause) = message.split_once(": ")?;
        let (source, row, column) = match opening.split_once(", row ") {
            Some((source, place)) => {
                let row = place.split(',').next()?;
                let rest = &message[opening.len() - place.len() + row.len()..];
                (source, row, rest.strip_prefix(", column ").and_then(leading_name))
            }
            None => opening.rsplit_once(':').map(|(source, line)| (source, line, leading_name(cause)))?,
        };
        Some(Location { source: source.into(), row: row.parse().ok()?, column })
    }
}

fn leading_name(text: &str) -> Option<String> {
    let (name, rest) = text.strip_prefix('`')?.split_once('`')?;
    rest.starts_with(": ").then(|| name.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_opening_is_read_back() {
        let at = |source: &str, column: Option<&str>| Location {
            source: source.into(),
            row: 7,
            column: column.map(Into::into),
        };
        assert_eq!(Error::at(r"C:\a.vrp", 7, "`x` is bad: 3").location(), Some(at(r"C:\a.vrp", None)));
        assert_eq!(Error::at("stops", 7, "`age`: too old").location(), Some(at("stops", Some("age"))));
        assert_eq!(Error::in_row("a.xlsx[b]", 7, "see row 2").location(), Some(at("a.xlsx[b]", None)));
        assert_eq!(Error::in_cell("legs", 7, "`bike: km`", "bad").location(), Some(at("legs", Some("bike: km"))));
        assert_eq!(Error::Input("time: expected 1:30: no".into()).location(), None);
    }
}
