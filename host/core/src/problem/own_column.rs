//! A table's column that is the user's own, kept as it was written so that the outputs can repeat it.

/// An attribute's rows are reordered and copied, but each keeps its line. So the cells are found by their lines.
#[derive(Debug)]
pub struct OwnColumn {
    pub heading: String,
    text: String,
    /// For each cell that is not empty, its line and where it ends in `text`.
    cells: Vec<(u32, u32)>,
}

impl OwnColumn {
    /// Each cell comes with its line, and the lines rise.
    pub fn new<'a>(heading: &str, cells: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let mut column = Self { heading: heading.into(), text: String::new(), cells: Vec::new() };
        for (line, cell) in cells {
            column.text.push_str(cell);
            column.cells.push((line as u32, column.text.len() as u32));
        }
        column
    }

    /// The cell on a line, which is empty if the line has none.
    pub fn on_line(&self, line: usize) -> &str {
        let Ok(index) = self.cells.binary_search_by_key(&(line as u32), |&(line, _)| line) else { return "" };
        let start = index.checked_sub(1).map_or(0, |before| self.cells[before].1);
        &self.text[start as usize..self.cells[index].1 as usize]
    }
}
