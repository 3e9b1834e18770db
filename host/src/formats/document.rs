//! Something to read: a file, or bytes, a table or a matrix in memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::memory::{Matrix, Table};

/// A problem, a table of vehicles, a matrix, a plan or a config. Its content says which format it is in.
#[derive(Clone, Debug)]
pub struct Document(pub(super) Origin);

#[derive(Clone, Debug)]
pub(super) enum Origin {
    File(PathBuf),
    #[cfg(feature = "cli")]
    StandardInput,
    Memory {
        name: String,
        bytes: Arc<[u8]>,
    },
    Table(Arc<Table>),
    Matrix(Arc<Matrix>),
}

impl From<Table> for Document {
    fn from(table: Table) -> Self {
        Self(Origin::Table(Arc::new(table)))
    }
}

impl From<Matrix> for Document {
    fn from(matrix: Matrix) -> Self {
        Self(Origin::Matrix(Arc::new(matrix)))
    }
}

impl Document {
    /// A file, which is read each time that it is needed.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Origin::File(path.into()))
    }

    /// What a file would hold. Messages call it `name`.
    pub fn bytes(name: &str, content: impl AsRef<[u8]>) -> Self {
        Self(Origin::Memory { name: name.into(), bytes: content.as_ref().into() })
    }

    /// A table of stops, vehicles or legs, whose first row names the columns. An empty cell has no value.
    /// It is read as a file with that text would be. For typed values, build a [`Table`].
    pub fn table<R: IntoIterator<Item: ToString>>(name: &str, rows: impl IntoIterator<Item = R>) -> Self {
        let mut writer =
            csv::WriterBuilder::new().flexible(true).quote_style(csv::QuoteStyle::Always).from_writer(Vec::new());
        for row in rows {
            writer.write_record(row.into_iter().map(|cell| cell.to_string())).expect("memory takes any row");
        }
        Self::bytes(name, writer.into_inner().expect("memory needs no flushing"))
    }

    /// A file as a command line names it, where `-` is standard input.
    #[cfg(feature = "cli")]
    pub(crate) fn named(path: impl AsRef<Path>) -> Self {
        if path.as_ref() == Path::new("-") { Self(Origin::StandardInput) } else { Self::file(path.as_ref()) }
    }

    pub(super) fn as_table(&self) -> Option<&Table> {
        if let Origin::Table(table) = &self.0 { Some(table) } else { None }
    }

    pub(super) fn as_matrix(&self) -> Option<&Matrix> {
        if let Origin::Matrix(matrix) = &self.0 { Some(matrix) } else { None }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.0 {
            Origin::File(path) => Some(path),
            _ => None,
        }
    }
}
