//! Excel's `.xlsx`. Calamine gives the values, and the sheet's XML tells what it leaves out.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{Data, DataType, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::cells::{Styles, as_typed};
use super::package::{Element, Package, Step};
use super::{DAMAGED, Request, guarded, unreadable};
use crate::error::Result;
use crate::formats::limits;
use crate::formats::table::failed::UNCALCULATED;
use crate::formats::table::sheet::{Merge, Sheet};
use crate::formats::text::Source;

pub(super) fn sheets(request: Request, mut package: Package) -> Result<Vec<Sheet>> {
    let source = request.source;
    let fault = |cause: XlsxError| unreadable(source, cause);
    check_string_count(source, &mut package)?;
    let mut book = guarded(source, || Xlsx::new(Cursor::new(&source.bytes)))?.map_err(fault)?;
    let parts = Parts::find(&mut package)?;
    let styles = parts.styles.map_or(Ok(Styles::default()), |path| styles(&mut package, &path))?;
    let (mut sheets, mut paths_read) = (Vec::new(), HashSet::new());
    for tab in book.sheets_metadata().to_vec().into_iter().filter(|tab| tab.typ == SheetType::WorkSheet) {
        let Some(sheet) = request.sheet_for(&tab.name, tab.visible != SheetVisible::Visible, &sheets) else { continue };
        let path = parts.sheets.get(&tab.name).map_or("", String::as_str);
        // Tabs that shared a part would have it read any number of times.
        if !paths_read.insert(path) {
            return Err(unreadable(source, DAMAGED));
        }
        let mut values = guarded(source, || book.worksheet_cells_reader(&tab.name))?.map_err(fault)?;
        let next_value = || match guarded(source, || values.next_cell())? {
            Ok(cell) => Ok(cell.map_or(Data::Empty, |cell| cell.get_value().clone().into())),
            // Calamine does not know the newer errors, such as `#SPILL!`.
            Err(XlsxError::CellError(error)) => Ok(Data::String(error)),
            Err(cause) => Err(fault(cause)),
        };
        sheets.push(fill(sheet, &mut package, path, &styles, next_value)?);
    }
    Ok(sheets)
}

/// Calamine allocates for as many shared strings as a workbook claims to have.
fn check_string_count(source: &Source, package: &mut Package) -> Result<()> {
    for path in package.paths_ending("sharedStrings.xml") {
        package.walk_while(&path, |step| {
            let Step::Open("sst", list) = step else { return Ok(true) };
            let count = list.get("uniqueCount").and_then(|count| count.parse().ok()).unwrap_or(0);
            if count > limits::VALUES { Err(unreadable(source, DAMAGED)) } else { Ok(false) }
        })?;
    }
    Ok(())
}

/// Walks through a sheet's part, and asks `next_value` once for each cell in it.
fn fill(
    mut sheet: Sheet,
    package: &mut Package,
    path: &str,
    styles: &Styles,
    mut next_value: impl FnMut() -> Result<Data>,
) -> Result<Sheet> {
    let mut merges = Vec::new();
    let (mut line, mut column) = (0, 0);
    let mut shows_clock = false;
    let mut has_formula = false;
    package.walk(path, |step| {
        match step {
            Step::Open("row", row) => {
                line = row.number("r").unwrap_or(line + 1);
                column = 0;
                if matches!(row.get("hidden").as_deref(), Some("1" | "true")) {
                    sheet.hide(line);
                }
            }
            Step::Open("c", cell) => {
                (line, column) = cell.get("r").and_then(|name| position(&name)).unwrap_or((line, column));
                shows_clock = styles.shows_clock(cell.number("s").unwrap_or(0));
                has_formula = false;
            }
            Step::Open("f", _) => has_formula = true,
            Step::Close("c") => {
                match next_value()? {
                    Data::Empty if has_formula => sheet.put(line, column, UNCALCULATED)?,
                    value => sheet.put_value(line, column, &as_typed(&value, shows_clock), value.is_string())?,
                }
                column += 1;
            }
            Step::Open("mergeCell", element) => merges.extend(merge(element)),
            _ => {}
        }
        Ok(())
    })?;
    sheet.with_merges(merges)
}

fn merge(element: Element) -> Option<Merge> {
    let range = element.get("ref")?;
    let (first, last) = range.split_once(':')?;
    let (first_line, column) = position(first)?;
    Some(Merge { column, first_line, last_line: position(last)?.0 })
}

/// The row from 1 and the column from 0 of a cell's name, such as `AB12`.
fn position(name: &str) -> Option<(usize, usize)> {
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_alphabetic())?);
    let add = |column: usize, letter: u8| column.checked_mul(26)?.checked_add(usize::from(letter - b'A') + 1);
    let column = letters.to_ascii_uppercase().bytes().try_fold(0, add)?;
    Some((digits.parse::<u32>().ok()? as usize, column.checked_sub(1)?))
}

fn styles(package: &mut Package, path: &str) -> Result<Styles> {
    let mut styles = Styles::default();
    // Elements of the same names occur in other lists, which no cell refers to.
    let mut is_in_list = false;
    package.walk(path, |step| {
        match step {
            Step::Open("numFmts" | "cellXfs", _) => is_in_list = true,
            Step::Close("numFmts" | "cellXfs") => is_in_list = false,
            Step::Open("numFmt", format) if is_in_list => {
                styles.add_format(format.number("numFmtId").unwrap_or(0), &format.get("formatCode").unwrap_or_default())
            }
            Step::Open("xf", style) if is_in_list => styles.add_style(style.number("numFmtId").unwrap_or(0)),
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

/// Where the package keeps its styles, and the sheet of each name.
struct Parts {
    styles: Option<String>,
    sheets: HashMap<String, String>,
}

impl Parts {
    fn find(package: &mut Package) -> Result<Self> {
        let of_kind = |links: &HashMap<String, Link>, kind| {
            links.values().find(|link| link.kind.ends_with(kind)).map(|link| link.path.clone())
        };
        let book = of_kind(&links(package, "")?, "/officeDocument").unwrap_or("xl/workbook.xml".into());
        let links = links(package, &book)?;
        let mut sheets = HashMap::new();
        package.walk(&book, |step| {
            if let Step::Open("sheet", sheet) = step {
                let path = sheet.get("id").and_then(|id| links.get(&id)).map(|link| link.path.clone());
                sheets.extend(sheet.get("name").zip(path));
            }
            Ok(())
        })?;
        Ok(Self { styles: of_kind(&links, "/styles").filter(|path| package.has(path)), sheets })
    }
}

/// A reference from one part to another.
struct Link {
    kind: String,
    path: String,
}

/// A part's links by their ids. The empty path stands for the package itself.
fn links(package: &mut Package, part: &str) -> Result<HashMap<String, Link>> {
    let (folder, file) = part.rsplit_once('/').unwrap_or(("", part));
    let list = format!("{folder}/_rels/{file}.rels");
    let mut links = HashMap::new();
    if !package.has(&list) {
        return Ok(links);
    }
    package.walk(&list, |step| {
        if let Step::Open("Relationship", link) = step {
            let [id, kind, target] = ["Id", "Type", "Target"].map(|name| link.get(name).unwrap_or_default());
            let is_from_root = target.starts_with('/') || target.starts_with("xl/");
            links.insert(id, Link { kind, path: if is_from_root { target } else { format!("{folder}/{target}") } });
        }
        Ok(())
    })?;
    Ok(links)
}
