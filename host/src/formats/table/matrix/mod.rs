//! Roads between a table's stops: a CSV or a sheet with ids, square or a leg a row, or a routing server's reply.

mod layout;
mod rows;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::number::Marks;
use super::sheet::Sheet;
use super::stops::Stops;
use super::{doubts, geography, osrm, typed_matrix, typed_sheet, workbook};
use crate::error::{Error, Result};
use crate::formats::delimited::{TITLE_ROWS, bare, each_row, separator};
use crate::formats::text::{Source, Text, quoted};
use crate::formats::{Content, Document, limits, memory};
use crate::problem::{Map, Matrix, Metric, NO_ROAD};
use crate::roads::Roads;
use layout::Layout;
pub(super) use layout::measure;
use rows::from_rows;

/// Kilometres, then minutes; a file gives at least one of them.
pub(super) type Measured = [Option<Arc<Metric>>; 2];

const KILOMETRES: usize = 0;
const MINUTES: usize = 1;

/// The same two measures, each row after row.
type Values = [Option<Vec<f64>>; 2];

/// What a file is read for.
#[derive(Clone, Copy)]
enum Wanted<'a> {
    Roads,
    /// The roads of one profile, in a CSV of legs whose headings are like `bike: distance`.
    Profile(&'a str),
    /// The one measure of the matrix with this name in `[matrices]`. It is kept in the place of the minutes.
    Named(&'a str),
}

/// What `--matrix` holds.
pub(super) enum Given {
    ForAll(Measured),
    /// It has each profile that was asked for.
    ByProfile(BTreeMap<String, Roads>),
}

/// `profiles` are those of the vehicles, which count only if the file goes by profile.
pub(super) fn read(
    document: &Document,
    profiles: &[String],
    stops: &Stops,
    map: Option<&Map>,
    warnings: &mut Vec<String>,
) -> Result<Given> {
    let size = stops.ids.len();
    let for_all = |file: &str, measured: Measured, warnings: &mut Vec<String>| {
        warnings.extend(geography::doubt_units(&measured, map, size).map(|doubt| format!("{file}: {doubt}")));
        Given::ForAll(measured)
    };
    if let Some(matrix) = document.as_matrix() {
        check_size(&matrix.name, size)?;
        return Ok(for_all(&matrix.name, typed_matrix::roads(matrix, stops)?, warnings));
    }
    let content = Content::of(document)?;
    check_size(content.name(), size)?;
    if let Content::Text(text) = &content
        && goes_by_profile(text, stops)
    {
        return by_profile(text, profiles, stops).map(Given::ByProfile);
    }
    let values = in_content(&content, Wanted::Roads, stops, map, warnings)?;
    Ok(for_all(content.name(), metrics(values, size), warnings))
}

fn by_profile(text: &Text, profiles: &[String], stops: &Stops) -> Result<BTreeMap<String, Roads>> {
    let mut all = BTreeMap::new();
    for profile in profiles {
        if all.contains_key(profile) {
            continue;
        }
        let values = in_text(text, Wanted::Profile(profile), stops)?;
        let [Some(distance), Some(duration)] = metrics(values, stops.ids.len()) else {
            return Err(lacks_profile(&text.name, profile));
        };
        // Profiles that shared their roads when the file was saved must share them again, for the same plan.
        let is_same = |it: &&Roads| are_equal(&it.distance, &distance) && are_equal(&it.duration, &duration);
        let shared = all.values().find(is_same).cloned();
        all.insert(profile.clone(), shared.unwrap_or(Roads { distance, duration }));
    }
    Ok(all)
}

fn metrics(values: Values, size: usize) -> Measured {
    values.map(|values| Some(Arc::new(Metric::Matrix(Matrix { size, values: values? }))))
}

fn check_size(file: &str, stops: usize) -> Result<()> {
    if stops > limits::MATRIX_SIZE {
        return Err(Error::Input(format!("{file}: a matrix is limited to {} stops", limits::MATRIX_SIZE)));
    }
    Ok(())
}

fn are_equal(one: &Metric, other: &Metric) -> bool {
    matches!((one, other), (Metric::Matrix(one), Metric::Matrix(other)) if one == other)
}

/// Whether the header is one of legs in which every measure belongs to a profile.
fn goes_by_profile(text: &Text, stops: &Stops) -> bool {
    let is_of_profile = |heading: &str| heading.rsplit_once(':').is_some_and(|(_, rest)| measure(rest).is_some());
    let is_header = |cells: Vec<&str>| match Layout::of(&cells, stops).0 {
        Layout::Legs { measures, .. } => measures.iter().all(Option::is_none) && cells.into_iter().any(is_of_profile),
        Layout::Square { .. } => false,
    };
    !text.is_json() && separator(text, |row| is_header(row.iter().map(bare).collect()).into()).1 > 0
}

fn lacks_profile(file: &str, profile: &str) -> Error {
    let [distance, duration] = ["distance", "duration"].map(|measure| quoted(&format!("{profile}: {measure}")));
    Error::Input(format!(
        "{file}: expected the columns {distance} and {duration}, since a vehicle has that profile; \
         run `myrmex matrix` with these vehicles"
    ))
}

/// The file's name, and the legs of a matrix in `[matrices]`, row after row.
pub(super) fn read_named(
    document: &Document,
    name: &str,
    stops: &Stops,
    map: Option<&Map>,
    warnings: &mut Vec<String>,
) -> Result<(String, Vec<f64>)> {
    let (file, [_, legs]) = if let Some(matrix) = document.as_matrix() {
        (matrix.name.clone(), [None, typed_matrix::named(matrix, stops)?])
    } else {
        let content = Content::of(document)?;
        (content.name().into(), in_content(&content, Wanted::Named(name), stops, map, warnings)?)
    };
    let Some(legs) = legs else {
        return Err(Error::Input(format!(
            "{file}: expected `durations` for the matrix `{name}`, found only distances"
        )));
    };
    Ok((file, legs))
}

fn in_content(
    content: &Content,
    wanted: Wanted,
    stops: &Stops,
    map: Option<&Map>,
    warnings: &mut Vec<String>,
) -> Result<Values> {
    let reply = match content {
        Content::Typed(table) => return in_typed(table, wanted, stops),
        Content::Workbook(source) => return in_workbook(source, wanted, stops, warnings),
        Content::Text(text) if !text.is_json() => return in_text(text, wanted, stops),
        Content::Text(reply) => reply,
    };
    let mut values = osrm::read(reply, stops, map, warnings)?;
    if let Wanted::Named(_) = wanted {
        values[MINUTES].iter_mut().flatten().filter(|leg| **leg >= NO_ROAD).for_each(|leg| *leg = f64::INFINITY);
    }
    Ok(values)
}

fn in_text(text: &Text, wanted: Wanted, stops: &Stops) -> Result<Values> {
    let (separator, best) = separator(text, |row| Layout::of(&row.iter().map(bare).collect::<Vec<_>>(), stops).1);
    from_rows(&text.name, best, Marks::default(), wanted, stops, |visit| each_row(text, separator, visit))
}

/// Reads the sheet called `matrix`, or else the only one that has a matrix's header.
fn in_workbook(source: &Source, wanted: Wanted, stops: &Stops, warnings: &mut Vec<String>) -> Result<Values> {
    let sheets = workbook::sheets(source, &["matrix"])?;
    let best = |sheet: &Sheet| {
        let score = |row| Layout::of(&sheet.cells(row).collect::<Vec<_>>(), stops).1;
        (0..sheet.rows().min(TITLE_ROWS)).map(score).max().unwrap_or(0)
    };
    let fitting: Vec<_> = sheets.iter().filter(|sheet| sheets.len() == 1 || best(sheet) >= stops.ids.len()).collect();
    let sheet = match (sheets.iter().find(|sheet| sheet.is_called("matrix")), &fitting[..]) {
        (Some(sheet), _) | (None, &[sheet]) => sheet,
        _ => return Err(Error::Input(format!("{}: expected one sheet with a matrix: call it `matrix`", source.name))),
    };
    doubts::of_hidden(sheet, 0, warnings);
    in_sheet(sheet, best(sheet), wanted, stops)
}

fn in_typed(table: &memory::Table, wanted: Wanted, stops: &Stops) -> Result<Values> {
    let headings: Vec<_> = table.columns.iter().map(|(heading, _)| bare(heading)).collect();
    in_sheet(&typed_sheet::sheet(table, &[])?, Layout::of(&headings, stops).1, wanted, stops)
}

fn in_sheet(sheet: &Sheet, best: usize, wanted: Wanted, stops: &Stops) -> Result<Values> {
    let margin = margin(sheet);
    from_rows(&sheet.name, best, Marks::typed(), wanted, stops, |visit| {
        (0..sheet.rows()).try_for_each(|row| visit(sheet.line(row), &Vec::from_iter(sheet.cells(row).skip(margin))))
    })
}

/// How many columns to the left of the matrix have nothing but titles, which stand alone in their rows.
fn margin(sheet: &Sheet) -> usize {
    let first_of_several = |row| {
        let first = sheet.cells(row).position(|cell| !cell.is_empty())?;
        (sheet.cells(row).len() > first + 1).then_some(first)
    };
    (0..sheet.rows()).filter_map(first_of_several).min().unwrap_or(0)
}
