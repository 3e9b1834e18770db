//! The records of an `.xls` file: what calamine does not tell of them, and what it must not be given.

use std::collections::HashSet;

use super::cells::Styles;

// These are the kinds of records, under their names in Microsoft's specification, [MS-XLS].
const FORMULA: usize = 0x0006;
const EOF: usize = 0x000A;
const BOUND_SHEET: usize = 0x0085;
const MUL_RK: usize = 0x00BD;
const R_STRING: usize = 0x00D6;
const XF: usize = 0x00E0;
const LABEL_SST: usize = 0x00FD;
const DIMENSIONS: usize = 0x0200;
const NUMBER: usize = 0x0203;
const LABEL: usize = 0x0204;
const BOOL_ERR: usize = 0x0205;
const STRING: usize = 0x0207;
const ROW: usize = 0x0208;
const RK: usize = 0x027E;
const FORMAT: usize = 0x041E;
const BOF: usize = 0x0809;

/// The format has no more columns and rows than these.
const COLUMNS: usize = 256;
const ROWS: usize = 65_536;

/// The cells of one full sheet.
pub(super) const MOST_AREA: usize = ROWS * COLUMNS;

/// The kind and the length of a record come before its data.
const HEAD_BYTES: usize = 4;

/// A cell's row and column, both from 0.
pub(super) type Position = (usize, usize);

#[derive(Default)]
pub(super) struct Layout {
    pub hidden_rows: Vec<usize>,
    /// The numbers whose format shows a time of day.
    pub clocks: HashSet<Position>,
    values: Rectangle,
    formulas: Rectangle,
}

/// The smallest one around some cells, by its first and its last corner.
#[derive(Default)]
struct Rectangle(Option<[Position; 2]>);

impl Layout {
    /// The cells that calamine allocates for the sheet. It keeps values and formulas apart.
    pub fn area(&self) -> usize {
        self.values.area() + self.formulas.area()
    }
}

impl Rectangle {
    fn add(&mut self, (row, column): Position) {
        let [(top, left), (bottom, right)] = self.0.unwrap_or([(row, column); 2]);
        self.0 = Some([(top.min(row), left.min(column)), (bottom.max(row), right.max(column))]);
    }

    fn area(&self) -> usize {
        self.0.map_or(0, |[(top, left), (bottom, right)]| (bottom - top + 1) * (right - left + 1))
    }
}

/// The layout of each sheet in the workbook's order, or `None` if the records make no sense.
pub(super) fn layouts(stream: &[u8]) -> Option<Vec<Layout>> {
    let mut styles = Styles::default();
    let mut starts = Vec::new();
    for (kind, data) in records(stream).take_while(|&(kind, _)| kind != EOF) {
        match kind {
            FORMAT => styles.add_format(word(data, 0)?, &String::from_utf8_lossy(data.get(4..).unwrap_or_default())),
            XF => styles.add_style(word(data, 2)?),
            BOUND_SHEET => starts.push(double_word(data, 0)?),
            _ => {}
        }
    }
    // Sheets that shared their records would have them read any number of times.
    let mut unread = stream.len();
    let layout_at = |start: usize| {
        let (own, bytes) = sheet_records(stream.get(start..)?);
        unread = unread.checked_sub(bytes)?;
        layout(&own, &styles)
    };
    starts.into_iter().map(layout_at).collect()
}

/// A sheet's records without those of the charts in it, which look like cells, and the bytes that it takes with them.
fn sheet_records(stream: &[u8]) -> (Vec<(usize, &[u8])>, usize) {
    let (mut own, mut bytes, mut depth) = (Vec::new(), 0, 0);
    for (kind, data) in records(stream) {
        bytes += HEAD_BYTES + data.len();
        match (kind, depth) {
            (BOF, _) => depth += 1,
            (EOF, 0 | 1) => break,
            (EOF, _) => depth -= 1,
            (_, 0 | 1) => own.push((kind, data)),
            _ => {}
        }
    }
    (own, bytes)
}

fn layout(records: &[(usize, &[u8])], styles: &Styles) -> Option<Layout> {
    const HIDDEN_FLAG: usize = 0x20;
    /// A run of numbers has a style and a value for each.
    const RUN_ITEM_BYTES: usize = 6;
    let mut layout = Layout::default();
    for &(kind, data) in records {
        let numbers = match kind {
            ROW if word(data, 12)? & HIDDEN_FLAG != 0 => {
                layout.hidden_rows.push(word(data, 0)?);
                continue;
            }
            // This is the text of the formula before it. Without one, calamine puts it in the first cell.
            STRING if layout.formulas.area() == 0 => {
                layout.values.add((0, 0));
                continue;
            }
            DIMENSIONS if !is_possible_area(data)? => return None,
            NUMBER | RK | FORMULA => 1,
            MUL_RK => data.len().saturating_sub(RUN_ITEM_BYTES) / RUN_ITEM_BYTES,
            LABEL | LABEL_SST | R_STRING | BOOL_ERR => 0,
            _ => continue,
        };
        let (row, column) = (word(data, 0)?, word(data, 2)?);
        let last_column = column + numbers.saturating_sub(1);
        if last_column >= COLUMNS {
            return None;
        }
        layout.values.add((row, column));
        layout.values.add((row, last_column));
        if kind == FORMULA {
            layout.formulas.add((row, column));
        }
        for index in 0..numbers {
            if styles.shows_clock(word(data, 4 + index * RUN_ITEM_BYTES)?) {
                layout.clocks.insert((row, column + index));
            }
        }
    }
    Some(layout)
}

/// Calamine reserves room for the area that a sheet claims. `data` has the first row and the one after the last, and
/// then the same for the columns.
fn is_possible_area(data: &[u8]) -> Option<bool> {
    /// Before Excel 97, a row's number took one word and not two.
    const OLDER_BYTES: usize = 10;
    let (first_row, end_row, end_column) = match data.len() {
        OLDER_BYTES => (word(data, 0)?, word(data, 2)?, word(data, 6)?),
        _ => (double_word(data, 0)?, double_word(data, 4)?, word(data, 10)?),
    };
    let rows_fit = end_row <= ROWS && (first_row <= end_row || end_row == 0);
    Some(rows_fit && end_column <= COLUMNS + 1)
}

/// The kind and the data of each record.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let kind = word(stream, 0)?;
        let (data, rest) = stream.get(HEAD_BYTES..)?.split_at_checked(word(stream, 2)?)?;
        stream = rest;
        Some((kind, data))
    })
}

fn word(data: &[u8], at: usize) -> Option<usize> {
    Some(u16::from_le_bytes(*data.get(at..)?.first_chunk()?).into())
}

fn double_word(data: &[u8], at: usize) -> Option<usize> {
    Some(word(data, at)? | (word(data, at + 2)? << 16))
}
