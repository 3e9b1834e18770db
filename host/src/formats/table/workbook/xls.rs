//! Excel's binary `.xls`. Calamine gives the values, and the file's records tell what it leaves out.

use std::collections::HashSet;
use std::io::{Cursor, Read};

use calamine::{Data, Range, Reader, SheetType, SheetVisible, Xls, XlsError};

use super::cells::{Styles, as_typed};
use super::{Request, unreadable};
use crate::error::Result;
use crate::formats::table::failed::UNCALCULATED;
use crate::formats::table::sheet::{Merge, Sheet};
use crate::formats::text::Source;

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
const ROW: usize = 0x0208;
const RK: usize = 0x027E;
const FORMAT: usize = 0x041E;

/// The format has no more columns and rows than these.
const COLUMNS: usize = 256;
const ROWS: usize = 65_536;

const DAMAGED: &str = "the file is damaged";

pub(super) fn sheets(request: Request) -> Result<Vec<Sheet>> {
    let source = request.source;
    let fault = |cause: XlsError| unreadable(source, cause);
    let stream = stream(source).map_err(|cause| unreadable(source, cause))?;
    let layouts = layouts(&stream).ok_or_else(|| unreadable(source, DAMAGED))?;
    // Calamine indexes a record without checking its length, so a damaged one can make it panic.
    let opened = std::panic::catch_unwind(|| Xls::new(Cursor::new(&source.bytes)));
    let mut book = opened.map_err(|_| unreadable(source, DAMAGED))?.map_err(fault)?;
    let tabs = book.sheets_metadata().to_vec().into_iter().zip(layouts);
    let mut sheets = Vec::new();
    for (tab, layout) in tabs.filter(|(tab, _)| tab.typ == SheetType::WorkSheet) {
        let Some(mut sheet) = request.sheet_for(&tab.name, tab.visible != SheetVisible::Visible) else { continue };
        let values = book.worksheet_range(&tab.name).map_err(fault)?;
        let uncalculated = uncalculated(&values, &book.worksheet_formula(&tab.name).map_err(fault)?);
        for (at, value) in used_cells(&values) {
            let shows_clock = layout.clocks.contains(&at);
            let text = if uncalculated.contains(&at) { UNCALCULATED.into() } else { as_typed(value, shows_clock) };
            sheet.put(at.0 + 1, at.1, &text)?;
        }
        layout.hidden_rows.iter().for_each(|row| sheet.hide(row + 1));
        let merges = book.merge_cells_by_sheet_name(&tab.name).map_err(fault)?.into_iter().map(|area| Merge {
            column: area.start.1 as usize,
            first_line: area.start.0 as usize + 1,
            last_line: area.end.0 as usize + 1,
        });
        sheets.push(sheet.with_merges(merges.collect())?);
    }
    Ok(sheets)
}

/// A cell's row and column, both from 0.
type Position = (usize, usize);

fn used_cells<T: calamine::CellType>(range: &Range<T>) -> impl Iterator<Item = (Position, &T)> {
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().map(move |(row, column, value)| ((top as usize + row, left as usize + column), value))
}

/// A program that cannot calculate stores empty text for every formula. So where no formula of a sheet has a result,
/// those that do not spell out empty text themselves were never calculated.
fn uncalculated(values: &Range<Data>, formulas: &Range<String>) -> HashSet<Position> {
    let value = |(row, column): Position| values.get_value((row as u32, column as u32));
    let is_blank = |at| matches!(value(at), Some(Data::String(text)) if text.is_empty());
    if !used_cells(formulas).all(|(at, _)| is_blank(at)) {
        return HashSet::new();
    }
    used_cells(formulas).filter(|(_, formula)| !formula.contains("\"\"")).map(|(at, _)| at).collect()
}

/// The workbook's records, out of the compound file around them.
fn stream(source: &Source) -> std::io::Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(&source.bytes))?;
    let name = if file.is_stream("Book") && !file.is_stream("Workbook") { "Book" } else { "Workbook" };
    let mut bytes = Vec::new();
    file.open_stream(name)?.take(source.bytes.len() as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What calamine does not tell of a sheet.
#[derive(Default)]
struct Layout {
    hidden_rows: Vec<usize>,
    /// The numbers whose format shows a time of day.
    clocks: HashSet<Position>,
}

/// The layout of each sheet in the workbook's order, or `None` if the records make no sense.
fn layouts(stream: &[u8]) -> Option<Vec<Layout>> {
    let mut styles = Styles::default();
    let mut starts = Vec::new();
    for (kind, data) in records(stream) {
        match kind {
            FORMAT => styles.add_format(word(data, 0)?, &String::from_utf8_lossy(data.get(4..).unwrap_or_default())),
            XF => styles.add_style(word(data, 2)?),
            BOUND_SHEET => starts.push(double_word(data, 0)?),
            _ => {}
        }
    }
    starts.into_iter().map(|start| layout(stream.get(start..)?, &styles)).collect()
}

/// Calamine allocates for the area that a sheet claims, so an area larger than the format allows is refused here.
fn layout(stream: &[u8], styles: &Styles) -> Option<Layout> {
    const HIDDEN_FLAG: usize = 0x20;
    const NEWER_DIMENSIONS_BYTES: usize = 14;
    /// A run of numbers has a style and a value for each.
    const RUN_ITEM_BYTES: usize = 6;
    let mut layout = Layout::default();
    for (kind, data) in records(stream) {
        let numbers = match kind {
            ROW if word(data, 12)? & HIDDEN_FLAG != 0 => {
                layout.hidden_rows.push(word(data, 0)?);
                continue;
            }
            DIMENSIONS if data.len() == NEWER_DIMENSIONS_BYTES && !is_possible_area(data)? => return None,
            NUMBER | RK | FORMULA => 1,
            MUL_RK => data.len().saturating_sub(RUN_ITEM_BYTES) / RUN_ITEM_BYTES,
            LABEL | LABEL_SST | R_STRING | BOOL_ERR => 0,
            _ => continue,
        };
        let (row, column) = (word(data, 0)?, word(data, 2)?);
        if column + numbers > COLUMNS {
            return None;
        }
        for index in 0..numbers {
            if styles.shows_clock(word(data, 4 + index * RUN_ITEM_BYTES)?) {
                layout.clocks.insert((row, column + index));
            }
        }
    }
    Some(layout)
}

/// `data` has the first row and the one after the last, and then the same for the columns.
fn is_possible_area(data: &[u8]) -> Option<bool> {
    let (first_row, end_row) = (double_word(data, 0)?, double_word(data, 4)?);
    let rows_fit = end_row <= ROWS && (first_row <= end_row || end_row == 0);
    Some(rows_fit && word(data, 10)? <= COLUMNS + 1)
}

/// The kind and the data of each record, up to the one that ends the workbook's head or a sheet.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let kind = word(stream, 0).filter(|&kind| kind != EOF)?;
        let (data, rest) = stream.get(4..)?.split_at_checked(word(stream, 2)?)?;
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
