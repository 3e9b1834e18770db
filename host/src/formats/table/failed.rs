//! Cells in which a spreadsheet has no value to give: errors such as `#N/A`, and formulas that were never calculated.

use std::collections::BTreeSet;

use super::columns::Table;
use super::doubts::warn_of;
use super::vocabulary::Holds;
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::problem::Attribute;

/// The text that stands for a formula whose result the workbook does not hold.
pub(super) const UNCALCULATED: &str = "=(formula with no stored value)";

const ERRORS: &str = "#N/A #DIV/0! #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! \
    #BUSY! #UNKNOWN! #GETTING_DATA #DATA! #ERROR! #NV #WERT! #BEZUG! #VALEUR!";

/// Whether the text is one of Excel's errors, or one of LibreOffice's numbered ones, such as `Err:502`.
pub(super) fn is_error(text: &str) -> bool {
    let is_numbered = text.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok());
    is_numbered || (text.starts_with('#') && ERRORS.split(' ').any(|error| error == text))
}

/// What is wrong with a cell and what to do, if it has failed.
pub(super) fn cause(text: &str) -> Option<String> {
    if text == UNCALCULATED {
        let advice = "open the workbook in a spreadsheet program and save it again";
        return Some(format!("expected a value, found a formula with no stored result: {advice}"));
    }
    is_error(text).then(|| format!("expected a value, found the error {}: mend or clear the cell", quoted(text)))
}

/// The lines that hold nothing but formulas without a value, none of them in a known column. They look empty.
pub(super) fn idle_lines(table: &Table) -> BTreeSet<usize> {
    let known: Vec<_> = table.columns().filter(|column| column.holds().is_some()).collect();
    let is_idle =
        |&row: &usize| table.cells(row).all(looks_empty) && known.iter().all(|column| column.cell(row).is_none());
    (0..table.rows()).filter(is_idle).map(|row| table.line(row)).collect()
}

pub(super) fn looks_empty(cell: &str) -> bool {
    cell.is_empty() || cell == UNCALCULATED
}

/// Refuses a failed heading, and a failed cell in a known column. In delimited text, `#N/A` may have been typed as a
/// note, so there a column that only describes gets a warning.
pub(super) fn check_known_columns(table: &Table, warnings: &mut Vec<String>) -> Result<()> {
    for column in table.columns() {
        if column.written() == UNCALCULATED {
            return Err(column.fault(cause(UNCALCULATED).unwrap_or_default()));
        }
        let mut faults = column.cells().filter_map(|cell| Some(cell.fault(cause(cell.text)?)));
        match column.holds() {
            None => {}
            Some(Holds::Label) if table.sheet.tab.is_none() => warn_of(faults, warnings),
            Some(_) => faults.next().map_or(Ok(()), Err)?,
        }
    }
    Ok(())
}

/// Refuses a failed cell in an attribute that a plugin reads. Until the plugins have started, nobody knows whether a
/// column of the user's own is used.
pub(crate) fn check_used_attribute(attribute: &Attribute) -> Result<()> {
    let failed = (0..attribute.rows()).filter_map(|row| Some((attribute.line(row), cause(attribute.text(row))?)));
    let Some((line, cause)) = failed.min() else { return Ok(()) };
    Err(Error::in_cell(&attribute.file, line, &quoted(&attribute.name), cause))
}
