//! Tells the three forms of a document apart: a table in memory, a workbook, and text.

use super::text::{Source, Text};
use super::{Document, memory, table};
use crate::error::Result;

pub(super) enum Content<'a> {
    Typed(&'a memory::Table),
    Workbook(Source),
    Text(Text),
}

impl<'a> Content<'a> {
    pub fn of(document: &'a Document) -> Result<Self> {
        if let Some(table) = document.as_table() {
            return Ok(Self::Typed(table));
        }
        let source = Source::read(document)?;
        if table::is_workbook(&source) { Ok(Self::Workbook(source)) } else { source.into_text().map(Self::Text) }
    }

    /// What messages call the document.
    pub fn name(&self) -> &str {
        match self {
            Self::Typed(table) => &table.name,
            Self::Workbook(source) => &source.name,
            Self::Text(text) => &text.name,
        }
    }
}
