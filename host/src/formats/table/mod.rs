//! Stops and vehicles as tables: delimited text, or the sheets of a workbook. Minutes and kilometres throughout.

mod asides;
mod assembly;
mod attributes;
mod cells;
mod columns;
mod coordinates;
mod depots;
mod doubts;
mod draft;
mod failed;
mod geography;
mod guess;
mod header;
mod hints;
mod loads;
mod lookalikes;
mod mapped;
mod matrix;
mod named_matrices;
mod networks;
mod number;
mod osrm;
mod priorities;
mod ranges;
mod readings;
mod settings;
mod sheet;
mod stops;
mod tables;
mod time;
mod typed_matrix;
mod typed_sheet;
mod understanding;
mod units;
mod unmatched;
mod values;
mod vehicles;
mod vocabulary;
mod workbook;

use super::text::Text;
use super::{Content, Input, Options, delimited};
use crate::error::Result;
use header::Sought;
use tables::Tables;
use vocabulary::{STOPS, known_in};

pub use cells::{SheetCells, cells};
pub use draft::Draft;
pub(crate) use failed::check_used_attribute;
#[cfg(feature = "cli")]
pub(super) use networks::SCALES;
pub(super) use number::Marks;
pub use readings::{ColumnReading, TableReading, readings};
pub use settings::{Depot, Mappings};
pub(super) use sheet::Sheet;
pub(super) use time::Calendar;
pub use vocabulary::Kind;
pub(super) use workbook::{is_workbook, visible_sheets};

/// A number in a cell that has no others to show its decimal mark.
pub(super) fn lone_number(cell: &str) -> std::result::Result<f64, String> {
    Marks::default().read(cell)
}

/// Whether a row near the top names two columns of a table of stops. Solomon's headings do too, if tabs part them.
pub(super) fn recognises(text: &Text) -> bool {
    let (_, known) = delimited::separator(text, |row| known_in(row.iter(), STOPS));
    known >= 2 && !text.lines().take(delimited::TITLE_ROWS).any(|(_, line)| line == "VEHICLE")
}

/// For text that is in no other format. JSON behind a stray line may have a known word on a line of its own.
pub(super) fn might_be(text: &Text, options: &Options) -> bool {
    Sought::new(Kind::Stops, options).separator(text).1 >= 1
        && !text.lines().take(delimited::TITLE_ROWS).any(|(_, line)| line.starts_with('{'))
}

pub(super) fn read(content: &Content, options: &Options) -> Result<Input> {
    Draft::new(Tables::of(content, options)?, options)?.into_input(options)
}
