//! Excel's binary `.xls`. Calamine gives the values, and the file's records tell what it leaves out.

use std::collections::HashSet;
use std::io::{Cursor, Read};

use calamine::{Data, DataType, Range, Reader, SheetType, SheetVisible, Xls, XlsError};

use super::cells::as_typed;
use super::xls_records::{MOST_AREA, Position, layouts};
use super::{DAMAGED, Request, guarded, unreadable};
use crate::error::{Error, Result};
use crate::formats::table::failed::UNCALCULATED;
use crate::formats::table::sheet::{Merge, Sheet};
use crate::formats::text::Source;

pub(super) fn sheets(request: Request) -> Result<Vec<Sheet>> {
    let source = request.source;
    let fault = |cause: XlsError| unreadable(source, cause);
    let stream = stream(source).map_err(|cause| unreadable(source, cause))?;
    let layouts = layouts(&stream).ok_or_else(|| unreadable(source, DAMAGED))?;
    // Calamine allocates for the whole rectangle around each sheet's cells, however few they are.
    if layouts.iter().map(|layout| layout.area()).sum::<usize>() > MOST_AREA + stream.len() {
        let advice = "delete those that lie far outside the tables, or save the workbook as .xlsx";
        return Err(Error::Input(format!("{}: its cells lie too far apart: {advice}", source.name)));
    }
    let mut book = guarded(source, || Xls::new(Cursor::new(&source.bytes)))?.map_err(fault)?;
    let tabs = book.sheets_metadata().to_vec().into_iter().zip(layouts);
    let mut sheets = Vec::new();
    for (tab, layout) in tabs.filter(|(tab, _)| tab.typ == SheetType::WorkSheet) {
        let Some(mut sheet) = request.sheet_for(&tab.name, tab.visible != SheetVisible::Visible, &sheets) else {
            continue;
        };
        let values = book.worksheet_range(&tab.name).map_err(fault)?;
        let uncalculated = uncalculated(&values, &book.worksheet_formula(&tab.name).map_err(fault)?);
        for (at, value) in used_cells(&values) {
            let shows_clock = layout.clocks.contains(&at);
            let text = if uncalculated.contains(&at) { UNCALCULATED.into() } else { as_typed(value, shows_clock) };
            sheet.put_value(at.0 + 1, at.1, &text, value.is_string())?;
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
