//! Splits text into rows of cells, whatever stands between them.

use csv::{ReaderBuilder, StringRecord};

use super::text::Text;
use crate::error::Result;

const SEPARATORS: [u8; 4] = *b",;\t|";

/// A header is looked for in this many rows that are not empty.
pub(super) const TITLE_ROWS: usize = 20;

/// Bytes of a file's start that are enough to find its header.
const START_BYTES: usize = 1 << 20;

fn reader<R: std::io::Read>(bytes: R, separator: u8) -> csv::Reader<R> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(bytes)
}

/// The separator with which one of the first rows gets the highest score, and that score.
pub(super) fn separator(text: &Text, score: impl Fn(&StringRecord) -> usize) -> (u8, usize) {
    let start = &text.content.as_bytes()[..text.content.len().min(START_BYTES)];
    let best_with = |separator| {
        let rows = reader(start, separator).into_records().map_while(|row| row.ok());
        let filled = rows.filter(|row| row.iter().any(|cell| !cell.trim().is_empty()));
        (separator, filled.take(TITLE_ROWS).map(|row| score(&row)).max().unwrap_or(0))
    };
    SEPARATORS.into_iter().rev().map(best_with).max_by_key(|&(_, score)| score).unwrap_or((b',', 0))
}

/// Calls `visit` with the line and the cells of each row that is not empty.
pub(super) fn each_row(text: &Text, separator: u8, mut visit: impl FnMut(usize, &[&str]) -> Result<()>) -> Result<()> {
    use std::io::Read;
    /// No text holds a NUL, so a cell that ends with this one has swallowed the rest of the file.
    const END: &str = "\n\0";

    let bytes = text.content.as_bytes();
    let mut rows = reader(bytes.chain(END.as_bytes()), separator);
    let (mut row, mut line, mut counted) = (StringRecord::new(), 1, 0);
    while rows.read_record(&mut row).map_err(|cause| text.error(line, cause))? {
        let after_last = row.position().map_or(0, |position| position.byte() as usize).min(bytes.len());
        let start = after_last + bytes[after_last..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        line += bytes[counted..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        if row.as_slice().ends_with(END) {
            return Err(text.error(line, "a quotation mark opens a cell and is never closed"));
        }
        let cells: Vec<&str> = row.iter().map(bare).collect();
        if cells != ["\0"] && cells.iter().any(|cell| !cell.is_empty()) {
            visit(line, &cells)?;
        }
    }
    Ok(())
}

/// A cell without padding, and without the `="007"` that exports use to keep a number's zeros.
pub(super) fn bare(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    let kept = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    kept.filter(|inner| !inner.contains('"')).unwrap_or(cell)
}
