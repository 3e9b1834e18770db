//! Rows of text cells, from a delimited file or from a workbook.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use crate::error::{Error, Result};
use crate::formats::text::{Source, Text};
use crate::formats::{delimited, limits};

/// The rows that are not empty, in one buffer.
#[derive(Default)]
pub(super) struct Sheet {
    /// For messages: the file, with the tab's name if it is in a workbook.
    pub name: String,
    /// The tab's name. In a workbook, numbers are typed and always read with a decimal point.
    pub tab: Option<String>,
    text: String,
    cell_ends: Vec<u32>,
    /// Each row's number as a spreadsheet shows it, and its cells.
    rows: Vec<(usize, std::ops::Range<usize>)>,
}

impl Sheet {
    pub fn delimited(text: &Text, separator: u8) -> Result<Self> {
        let mut sheet = Self { name: text.name.clone(), ..Self::default() };
        delimited::each_row(text, separator, |line, cells| {
            cells.iter().enumerate().try_for_each(|(column, cell)| sheet.put(line, column, cell))
        })?;
        Ok(sheet)
    }

    /// The visible sheets of an `.xlsx` file.
    pub fn workbook(source: &Source) -> Result<Vec<Self>> {
        let unreadable = |cause: &dyn std::fmt::Display| {
            Error::Input(format!("{}: expected an .xlsx workbook: {cause}", source.name))
        };
        let mut archive = zip::ZipArchive::new(Cursor::new(&source.bytes)).map_err(|cause| unreadable(&cause))?;
        let sizes = (0..archive.len()).map(|index| archive.by_index_raw(index).map_or(0, |part| part.size()));
        if sizes.fold(0, u64::saturating_add) > limits::FILE_BYTES {
            let most = limits::FILE_BYTES / 1_000_000;
            return Err(Error::Input(format!("{}: unpacked, it is over the limit of {most} MB", source.name)));
        }
        let mut book = Xlsx::new(Cursor::new(&source.bytes)).map_err(|cause| unreadable(&cause))?;
        let mut tabs = book.sheets_metadata().to_vec();
        tabs.retain(|tab| tab.typ == SheetType::WorkSheet && tab.visible == SheetVisible::Visible);
        let read = |tab: calamine::Sheet| {
            let mut cells = book.worksheet_cells_reader(&tab.name).map_err(|cause| unreadable(&cause))?;
            let mut sheet =
                Self { name: format!("{}[{}]", source.name, tab.name), tab: Some(tab.name), ..Self::default() };
            while let Some(cell) = cells.next_cell().map_err(|cause| unreadable(&cause))? {
                let (row, column) = cell.get_position();
                sheet.put(row as usize + 1, column as usize, delimited::bare(&as_typed(cell.get_value())))?;
            }
            Ok(sheet)
        };
        tabs.into_iter().map(read).collect()
    }

    fn put(&mut self, line: usize, column: usize, cell: &str) -> Result<()> {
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
            ("rows", row, limits::STOPS),
            ("cells", position, limits::VALUES),
            ("bytes", self.text.len() + cell.len(), limits::FILE_BYTES as usize),
        ];
        if let Some((what, _, most)) = bounds.iter().find(|(_, count, most)| count > most) {
            return Err(Error::at(&self.name, line, format!("the table is over the limit of {most} {what}")));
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

/// A workbook's cell as a person would type it.
fn as_typed(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::DateTime(moment) => as_typed_time(moment),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn as_typed_time(moment: &ExcelDateTime) -> String {
    /// A workbook counts days from 1900 or 1904, up to the year 9999. Counts under a year are times with no date.
    const DATES: std::ops::Range<f64> = 366.0..2_958_465.0;
    let seconds = (moment.as_f64() * 86_400.0).round();
    if moment.is_duration() || !DATES.contains(&moment.as_f64()) {
        return format!("{}:{:02}:{:02}", (seconds / 3600.0).floor(), (seconds / 60.0).floor() % 60.0, seconds % 60.0);
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    match (hour, minute, second, millisecond) {
        (0, 0, 0, 0) => format!("{year}-{month:02}-{day:02} 00:00"),
        _ => format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{millisecond:03}"),
    }
}
