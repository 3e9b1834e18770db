//! Rows of text cells, from a delimited file, a workbook or a table in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::number::may_group;
use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::formats::{delimited, limits};

/// The rows that are not empty, in one buffer.
#[derive(Clone, Default)]
pub(in crate::formats) struct Sheet {
    /// For messages: the file, with the tab's name if it is in a workbook.
    pub name: String,
    /// The tab's name. In a workbook, cells that are no text always have a decimal point.
    pub tab: Option<String>,
    /// What stands between the cells, if the sheet is delimited text.
    pub separator: Option<u8>,
    /// For a table in memory, how many rows it has below the headings, with the empty ones.
    pub typed_rows: Option<usize>,
    /// For a table in memory, the columns that were given as durations.
    pub duration_columns: BTreeSet<usize>,
    pub is_hidden: bool,
    hidden_lines: BTreeSet<usize>,
    /// The line and the column of each cell of a workbook that looks like `1.250`, and is text.
    unclear_texts: BTreeSet<(usize, usize)>,
    /// That of the sheets before it in its workbook, with which it shares the limits.
    earlier: Size,
    text: String,
    cell_ends: Vec<u32>,
    /// Each row's number as a spreadsheet shows it, and its cells.
    rows: Vec<(usize, std::ops::Range<usize>)>,
}

#[derive(Clone, Copy, Default)]
struct Size {
    rows: usize,
    cells: usize,
    bytes: usize,
}

/// A cell that is merged with those below it. The columns to its right stay empty, as they do under a wide title.
pub(in crate::formats) struct Merge {
    pub column: usize,
    pub first_line: usize,
    pub last_line: usize,
}

impl Sheet {
    pub fn delimited(text: &Text, separator: u8) -> Result<Self> {
        let mut sheet = Self { name: text.name.clone(), separator: Some(separator), ..Self::default() };
        delimited::each_row(text, separator, |line, cells| {
            cells.iter().enumerate().try_for_each(|(column, cell)| sheet.put(line, column, cell))
        })?;
        Ok(sheet)
    }

    /// An empty sheet of a workbook, which follows the one that was read `before`.
    pub fn of_tab(file: &str, tab: &str, is_hidden: bool, before: Option<&Self>) -> Self {
        let earlier = before.map(Self::size_with_earlier).unwrap_or_default();
        Self { name: format!("{file}[{tab}]"), tab: Some(tab.into()), is_hidden, earlier, ..Self::default() }
    }

    fn size_with_earlier(&self) -> Size {
        let Size { rows, cells, bytes } = self.earlier;
        Size { rows: rows + self.rows.len(), cells: cells + self.cell_ends.len(), bytes: bytes + self.text.len() }
    }

    /// An empty sheet for a table in memory.
    pub fn typed(name: &str, rows: usize) -> Self {
        Self { name: name.into(), typed_rows: Some(rows), ..Self::default() }
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.tab.as_ref().is_some_and(|tab| tab.trim().eq_ignore_ascii_case(name))
    }

    /// Whether [`Sheet::put`] would pass over the cell.
    pub fn is_blank(cell: &str) -> bool {
        delimited::bare(cell).is_empty()
    }

    /// Adds a cell. Cells must come row by row, from left to right.
    pub fn put(&mut self, line: usize, column: usize, cell: &str) -> Result<()> {
        let cell = delimited::bare(cell);
        if cell.is_empty() {
            return Ok(());
        }
        let first = self.cell_ends.len();
        if self.rows.last().is_none_or(|row| row.0 != line) {
            self.rows.push((line, first..first));
        }
        let row = self.rows.len() - 1;
        let position = self.rows[row].1.start + column;
        let bounds = [
            ("columns", column + 1, limits::ATTRIBUTES),
            ("rows", self.earlier.rows + row, limits::STOPS),
            ("cells", self.earlier.cells + position, limits::VALUES),
            ("bytes", self.earlier.bytes + self.text.len() + cell.len(), limits::FILE_BYTES as usize),
        ];
        if let Some((what, _, most)) = bounds.iter().find(|(_, count, most)| count > most) {
            let whole = if self.tab.is_some() { "workbook" } else { "table" };
            return Err(Error::at(&self.name, line, format!("the {whole} is over the limit of {most} {what}")));
        }
        if position < first {
            return Err(Error::at(&self.name, line, "the row's cells are out of order"));
        }
        self.cell_ends.resize(position, self.text.len() as u32);
        self.text.push_str(cell);
        self.cell_ends.push(self.text.len() as u32);
        self.rows[row].1.end = position + 1;
        Ok(())
    }

    /// Adds a cell of a workbook, which may be text or a typed value.
    pub fn put_value(&mut self, line: usize, column: usize, cell: &str, is_text: bool) -> Result<()> {
        if is_text && may_group(delimited::bare(cell)) {
            self.unclear_texts.insert((line, column));
        }
        self.put(line, column, cell)
    }

    pub fn is_unclear_text(&self, line: usize, column: usize) -> bool {
        self.unclear_texts.contains(&(line, column))
    }

    /// The same sheet, with each merged cell repeated in all its rows. A row that has nothing else stays empty.
    pub fn with_merges(mut self, mut merges: Vec<Merge>) -> Result<Self> {
        merges.retain(|merge| merge.last_line > merge.first_line && merge.column < limits::ATTRIBUTES);
        if merges.is_empty() {
            return Ok(self);
        }
        merges.sort_by_key(|merge| merge.first_line);
        let mut waiting = merges.into_iter().peekable();
        let hidden_lines = std::mem::take(&mut self.hidden_lines);
        let mut filled = Self {
            name: self.name.clone(),
            tab: self.tab.clone(),
            is_hidden: self.is_hidden,
            hidden_lines,
            earlier: self.earlier,
            ..Self::default()
        };
        // For each column in which a merge is under way, this has its last line and its first row.
        let mut open: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
        for row in 0..self.rows() {
            let line = self.line(row);
            while let Some(merge) = waiting.next_if(|merge| merge.first_line <= line) {
                if merge.first_line == line && !self.cell(row, merge.column).is_empty() {
                    open.insert(merge.column, (merge.last_line, row));
                }
            }
            open.retain(|_, (last_line, _)| *last_line >= line);
            let width = open.last_key_value().map_or(0, |(column, _)| column + 1).max(self.cells(row).len());
            for column in 0..width {
                let from = open.get(&column).map_or(row, |&(_, first_row)| first_row);
                filled.put_value(
                    line,
                    column,
                    self.cell(from, column),
                    self.is_unclear_text(self.line(from), column),
                )?;
            }
        }
        Ok(filled)
    }

    /// Adds a row that has no cells and no line.
    pub fn add_row(&mut self) {
        self.rows.push((0, 0..0));
    }

    pub fn hide(&mut self, line: usize) {
        self.hidden_lines.insert(line);
    }

    /// The numbers of the hidden rows that are not empty.
    pub fn hidden_lines(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|row| row.0).filter(|line| self.hidden_lines.contains(line))
    }

    pub fn remove_lines(&mut self, lines: &BTreeSet<usize>) {
        self.rows.retain(|row| !lines.contains(&row.0));
    }

    /// An error, or the text of a warning, about a whole row.
    pub fn fault(&self, line: usize, cause: impl Display) -> Error {
        Error::in_row(&self.name, line, cause)
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0
    }

    /// Up to the row's last cell that is not empty.
    pub fn cells(&self, row: usize) -> impl ExactSizeIterator<Item = &str> {
        (0..self.rows[row].1.len()).map(move |column| self.cell(row, column))
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        let Some(index) = self.rows[row].1.clone().nth(column) else { return "" };
        let start = index.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        &self.text[start as usize..self.cell_ends[index] as usize]
    }
}
