//! Reads the sheets of `.xlsx`, `.xls` and `.ods` files as a person sees them.

mod cells;
mod ods;
mod package;
mod quietly;
mod xls;
mod xls_records;
mod xlsx;

use std::fmt::Display;

use super::sheet::Sheet;
use crate::error::{Error, Result};
use crate::formats::text::Source;
use package::Package;

const ZIP_START: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE_START: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

const DAMAGED: &str = "the file is damaged";

pub(in crate::formats) fn is_workbook(source: &Source) -> bool {
    source.bytes.starts_with(ZIP_START) || source.bytes.starts_with(COMPOUND_FILE_START)
}

pub(in crate::formats) fn visible_sheets(source: &Source) -> Result<Vec<Sheet>> {
    sheets(source, &[])
}

/// The visible sheets, and the hidden ones that have one of the `names`.
pub(super) fn sheets(source: &Source, names: &[&str]) -> Result<Vec<Sheet>> {
    let request = Request { source, names };
    if !source.bytes.starts_with(ZIP_START) {
        return xls::sheets(request);
    }
    let package = Package::open(source)?;
    if package.has(ods::CONTENT) { ods::sheets(request, package) } else { xlsx::sheets(request, package) }
}

/// A workbook, and the names of the sheets that are read from it even if they are hidden.
#[derive(Clone, Copy)]
struct Request<'a> {
    source: &'a Source,
    names: &'a [&'a str],
}

impl Request<'_> {
    /// An empty sheet to fill with the tab's cells, if the tab is to be read. `earlier` are those read so far.
    fn sheet_for(self, tab: &str, is_hidden: bool, earlier: &[Sheet]) -> Option<Sheet> {
        let sheet = Sheet::of_tab(&self.source.name, tab, is_hidden, earlier.last());
        (!is_hidden || self.names.iter().any(|name| sheet.is_called(name))).then_some(sheet)
    }
}

/// Makes a call to calamine, which trusts the lengths and numbers in a file, and may panic if they are damaged.
fn guarded<T>(source: &Source, call: impl FnOnce() -> T) -> Result<T> {
    quietly::catch_panic(call).ok_or_else(|| unreadable(source, DAMAGED))
}

fn unreadable(source: &Source, cause: impl Display) -> Error {
    Error::Input(format!("{}: expected an .xlsx, .xls or .ods workbook without a password: {cause}", source.name))
}
