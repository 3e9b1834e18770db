//! Named columns of typed cells.

use super::Cell;

/// Stops, vehicles or legs in memory. It converts into a [`Document`](crate::Document).
///
/// Messages number the rows as a spreadsheet would: the headings are row 1, and the first stop is row 2.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) name: String,
    pub(crate) columns: Vec<(String, Vec<Cell>)>,
}

impl Table {
    /// An empty table. Messages call it `name`.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), columns: Vec::new() }
    }

    /// Adds a column. A table whose columns differ in length is refused when it is read.
    #[must_use]
    pub fn column(mut self, heading: &str, cells: impl IntoIterator<Item: Into<Cell>>) -> Self {
        self.columns.push((heading.into(), cells.into_iter().map(Into::into).collect()));
        self
    }

    /// Adds a row, as headings with their cells. It is empty in the columns that it does not name.
    #[must_use]
    pub fn row<'a>(mut self, cells: impl IntoIterator<Item = (&'a str, Cell)>) -> Self {
        let row = self.rows();
        for (heading, cell) in cells {
            // A heading that the row repeats makes a second column, which the reader refuses.
            match self.columns.iter_mut().find(|(known, cells)| known == heading && cells.len() == row) {
                Some((_, cells)) => cells.push(cell),
                None => self.columns.push((heading.into(), [vec![Cell::Empty; row], vec![cell]].concat())),
            }
        }
        self.columns.iter_mut().filter(|(_, cells)| cells.len() == row).for_each(|(_, cells)| cells.push(Cell::Empty));
        self
    }

    pub(crate) fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, cells)| cells.len())
    }
}
