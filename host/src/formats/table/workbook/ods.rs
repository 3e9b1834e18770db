//! OpenDocument's `.ods`. Its XML is read directly, since calamine tells nothing of its merged cells or hidden rows.

use std::collections::HashSet;

use super::Request;
use super::cells::{as_clock, iso_moment};
use super::package::{Element, Package, Step};
use crate::error::Result;
use crate::formats::limits;
use crate::formats::table::failed::{UNCALCULATED, is_error};
use crate::formats::table::sheet::{Merge, Sheet};

/// The part that holds all the sheets.
pub(super) const CONTENT: &str = "content.xml";

pub(super) fn sheets(request: Request, mut package: Package) -> Result<Vec<Sheet>> {
    let mut sheets = Vec::new();
    let mut style = None;
    let mut hidden_styles = HashSet::new();
    let mut tab: Option<Tab> = None;
    package.walk(CONTENT, |step| {
        match step {
            Step::Open("style", element) => style = element.get("name"),
            Step::Open("table-properties", element) if element.get("display").as_deref() == Some("false") => {
                hidden_styles.extend(style.take());
            }
            Step::Open("table", element) => {
                let is_hidden = element.get("style-name").is_some_and(|name| hidden_styles.contains(&name));
                let sheet = request.sheet_for(&element.get("name").unwrap_or_default(), is_hidden, &sheets);
                tab = sheet.map(|sheet| Tab { sheet, line: 1, ..Tab::default() });
            }
            Step::Close("table") => sheets.extend(tab.take().map(|tab| tab.sheet.with_merges(tab.merges)).transpose()?),
            _ => tab.as_mut().map_or(Ok(()), |tab| tab.take_step(step))?,
        }
        Ok(())
    })?;
    Ok(sheets)
}

/// A sheet that is being read.
#[derive(Default)]
struct Tab {
    sheet: Sheet,
    merges: Vec<Merge>,
    line: usize,
    column: usize,
    row: Row,
    cell: Cell,
    is_in_paragraph: bool,
    /// A comment has paragraphs too, which are not the cell's.
    is_in_comment: bool,
}

/// Equal neighbours are written once, with their number. That goes for rows and for cells.
#[derive(Default)]
struct Row {
    repeats: usize,
    is_hidden: bool,
    /// The cells that are not empty: their columns, their text, and whether they are no typed value.
    cells: Vec<(std::ops::Range<usize>, String, bool)>,
}

#[derive(Default)]
struct Cell {
    repeats: usize,
    value: Option<Value>,
    is_text: bool,
    /// It has a formula whose result is not said to be text, so it needs a stored value.
    needs_value: bool,
    shown: String,
}

enum Value {
    Plain(String),
    Date(String),
}

impl Tab {
    fn take_step(&mut self, step: Step) -> Result<()> {
        match step {
            Step::Open("annotation", _) => self.is_in_comment = true,
            Step::Close("annotation") => self.is_in_comment = false,
            _ if self.is_in_comment => {}
            Step::Open("table-row", row) => {
                let is_hidden = matches!(row.get("visibility").as_deref(), Some("collapse" | "filter"));
                self.row =
                    Row { repeats: row.number("number-rows-repeated").unwrap_or(1), is_hidden, cells: Vec::new() };
                self.column = 0;
            }
            Step::Open("table-cell" | "covered-table-cell", cell) => {
                if let Some(rows @ 2..) = cell.number("number-rows-spanned") {
                    self.merges.push(Merge {
                        column: self.column,
                        first_line: self.line,
                        last_line: self.line + rows - 1,
                    });
                }
                self.cell = Cell::new(cell);
            }
            Step::Open("p", _) => {
                self.is_in_paragraph = true;
                self.cell.shown.push('\n');
            }
            Step::Close("p") => self.is_in_paragraph = false,
            Step::Open("line-break", _) => self.cell.shown.push('\n'),
            Step::Open("tab", _) => self.cell.shown.push('\t'),
            Step::Open("s", spaces) => {
                /// The number of spaces is cut to this, so that a few bytes cannot ask for gigabytes.
                const MOST_SPACES: usize = 16;
                self.cell.shown.push_str(&" ".repeat(spaces.number("c").unwrap_or(1).min(MOST_SPACES)));
            }
            Step::Text(text) if self.is_in_paragraph => self.cell.shown.push_str(text),
            Step::Close("table-cell" | "covered-table-cell") => self.close_cell(),
            Step::Close("table-row") => self.close_row()?,
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self) {
        let cell = std::mem::take(&mut self.cell);
        let columns = self.column..self.column + cell.repeats;
        self.column = columns.end;
        let is_text = cell.is_text || cell.value.is_none();
        let text = cell.into_text();
        // One cell past the limit is enough for the sheet to refuse the row.
        if !Sheet::is_blank(&text) && !columns.is_empty() && self.row.cells.len() <= limits::ATTRIBUTES {
            self.row.cells.push((columns, text, is_text));
        }
    }

    fn close_row(&mut self) -> Result<()> {
        let row = std::mem::take(&mut self.row);
        let lines = self.line..self.line + row.repeats;
        self.line = lines.end;
        if row.cells.is_empty() {
            return Ok(());
        }
        for line in lines {
            for (columns, text, is_text) in &row.cells {
                columns.clone().try_for_each(|column| self.sheet.put_value(line, column, text, *is_text))?;
            }
            if row.is_hidden {
                self.sheet.hide(line);
            }
        }
        Ok(())
    }
}

impl Cell {
    fn new(element: Element) -> Self {
        let kind = element.get("value-type");
        let value = match kind.as_deref() {
            Some("date") => element.get("date-value").map(Value::Date),
            Some("time") => element.get("time-value").and_then(|span| clock(&span)).map(Value::Plain),
            Some("boolean") => element.get("boolean-value").map(Value::Plain),
            Some("string") => element.get("string-value").filter(|text| !text.is_empty()).map(Value::Plain),
            _ => element.get("value").and_then(|text| text.parse::<f64>().ok()).map(|it| Value::Plain(it.to_string())),
        };
        let is_text = kind.as_deref() == Some("string");
        let needs_value = element.get("formula").is_some() && !is_text;
        Self {
            repeats: element.number("number-columns-repeated").unwrap_or(1),
            value,
            is_text,
            needs_value,
            shown: String::new(),
        }
    }

    fn into_text(self) -> String {
        match self.value {
            // Some programs store 0 beside the error that they show.
            _ if is_error(self.shown.trim()) => self.shown,
            Some(Value::Plain(text)) => text,
            // LibreOffice stores midnight as a date alone, also where it shows the time.
            Some(Value::Date(date)) if self.shown.contains(':') && !date.contains('T') => format!("{date} 00:00"),
            Some(Value::Date(date)) => iso_moment(&date, self.shown.contains(':')).into(),
            // A formula whose result is empty text still has a paragraph.
            None if self.needs_value && self.shown.is_empty() => UNCALCULATED.into(),
            None => self.shown,
        }
    }
}

/// An ISO 8601 duration, such as `PT08H30M00S`, as `8:30:00`.
fn clock(span: &str) -> Option<String> {
    span.parse::<jiff::Span>()
        .ok()?
        .total(jiff::SpanTotal::from(jiff::Unit::Second).days_are_24_hours())
        .ok()
        .map(as_clock)
}
