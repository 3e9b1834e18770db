//! Roads between a table's stops: a CSV or a sheet with ids, square or a leg a row, or a routing server's reply.

use std::sync::Arc;

use super::number::{MILE, Marks};
use super::sheet::Sheet;
use super::stops::Stops;
use super::vocabulary::snake_case;
use super::{doubts, failed, geography, osrm, workbook};
use crate::error::{Error, Result};
use crate::formats::delimited::{TITLE_ROWS, bare, each_row, separator};
use crate::formats::text::{Source, Text, quoted};
use crate::formats::{Document, limits};
use crate::problem::{Map, Matrix, Metric, NO_ROAD};

/// Kilometres, then minutes; a file gives at least one of them.
pub(super) type Measured = [Option<Arc<Metric>>; 2];

const KILOMETRES: usize = 0;
const MINUTES: usize = 1;

/// The same two measures, each row after row.
type Values = [Option<Vec<f64>>; 2];

pub(super) fn read(
    document: &Document,
    stops: &Stops,
    map: Option<&Map>,
    warnings: &mut Vec<String>,
) -> Result<Measured> {
    let source = Source::read(document)?;
    let file = source.name.clone();
    let size = stops.ids.len();
    if size > limits::MATRIX_SIZE {
        return Err(Error::Input(format!("{file}: a matrix is limited to {} stops", limits::MATRIX_SIZE)));
    }
    let values = if workbook::is_workbook(&source) {
        in_workbook(&source, stops, warnings)?
    } else {
        let text = source.into_text()?;
        if text.is_json() { osrm::read(&text, stops, map, warnings)? } else { in_text(&text, stops)? }
    };
    let measured = values.map(|values| Some(Arc::new(Metric::Matrix(Matrix { size, values: values? }))));
    warnings.extend(geography::doubt_units(&measured, map, size).map(|doubt| format!("{file}: {doubt}")));
    Ok(measured)
}

fn in_text(text: &Text, stops: &Stops) -> Result<Values> {
    let (separator, best) = separator(text, |row| Layout::of(&row.iter().map(bare).collect::<Vec<_>>(), stops).1);
    from_rows(&text.name, best, Marks::default(), stops, |visit| each_row(text, separator, visit))
}

/// Reads the sheet called `matrix`, or else the only one that has a matrix's header.
fn in_workbook(source: &Source, stops: &Stops, warnings: &mut Vec<String>) -> Result<Values> {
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
    from_rows(&sheet.name, best(sheet), Marks::typed(), stops, |visit| {
        (0..sheet.rows()).try_for_each(|row| visit(sheet.line(row), &sheet.cells(row).collect::<Vec<_>>()))
    })
}

/// Which measure a heading names, and the factor to our unit.
fn measure(heading: &str) -> Option<(usize, f64)> {
    let name = snake_case(heading);
    let unit = ["distance_", "duration_", "time_"].into_iter().find_map(|word| name.strip_prefix(word));
    Some(match unit.unwrap_or(&name) {
        "distance" | "km" | "kilometres" | "kilometers" => (KILOMETRES, 1.0),
        "m" | "metres" | "meters" if unit.is_none() || name.starts_with("distance") => (KILOMETRES, 0.001),
        "mi" | "miles" => (KILOMETRES, MILE),
        "duration" | "time" | "min" | "minutes" => (MINUTES, 1.0),
        "s" | "sec" | "seconds" => (MINUTES, 1.0 / 60.0),
        "h" | "hours" => (MINUTES, 60.0),
        _ => return None,
    })
}

/// What a header row says of the rows below it.
enum Layout {
    /// The stop of each column after the first, if it is one of ours.
    Square { to: Vec<Option<usize>>, measure: (usize, f64) },
    /// The measure in each column after `from` and `to`.
    Legs(Vec<Option<(usize, f64)>>),
}

impl Layout {
    /// The layout, and how many of the row's cells speak for it.
    fn of(cells: &[&str], stops: &Stops) -> (Self, usize) {
        let starts = |index: usize, words: [&str; 3]| {
            cells.get(index).is_some_and(|cell| words.contains(&snake_case(cell).trim_end_matches("_id")))
        };
        if starts(0, ["from", "origin", "source"]) && starts(1, ["to", "destination", "target"]) {
            return (Self::Legs(cells[2..].iter().map(|cell| measure(cell)).collect()), usize::MAX);
        }
        let to: Vec<_> = cells.iter().skip(1).map(|id| stops.find(id).map(|stop| stop.index())).collect();
        let known = to.iter().flatten().count();
        (
            Self::Square { to, measure: cells.first().and_then(|corner| measure(corner)).unwrap_or((KILOMETRES, 1.0)) },
            known,
        )
    }
}

/// Takes a row's number and its cells.
type Visit<'a> = &'a mut dyn FnMut(usize, &[&str]) -> Result<()>;

/// The header is the first row whose [`Layout`] has the score `best`.
fn from_rows(
    file: &str,
    best: usize,
    mut marks: Marks,
    stops: &Stops,
    each_row: impl Fn(Visit) -> Result<()>,
) -> Result<Values> {
    let size = stops.ids.len();
    if best == 0 {
        let expected = "a header row with the stops' ids, or with `from`, `to` and `distance` or `duration`";
        return Err(Error::Input(format!("{file}: expected {expected}")));
    }
    each_row(&mut |_, cells| {
        cells.iter().filter(|cell| stops.find(cell).is_none()).for_each(|cell| marks.learn(cell));
        Ok(())
    })?;

    let mut values: Values = [None, None];
    let mut header: Option<(Layout, Vec<String>)> = None;
    each_row(&mut |line, cells| {
        let Some((layout, headings)) = &header else {
            let (layout, score) = Layout::of(cells, stops);
            header = (score == best).then(|| (layout, cells.iter().map(|&cell| cell.into()).collect()));
            return Ok(());
        };
        if cells.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
            return Err(Error::at(file, line, "the row has more cells than the header"));
        }
        let mut set = |column: usize, (which, scale): (usize, f64), from: usize, to: usize| {
            let fault =
                |cause| Error::Input(format!("{file}, row {line}, column {}: {cause}", quoted(&headings[column])));
            let entry = &mut values[which].get_or_insert_with(|| vec![f64::NAN; size * size])[from * size + to];
            let value =
                if from == to { 0.0 } else { leg(cells.get(column).unwrap_or(&""), marks, scale).map_err(fault)? };
            if !entry.is_nan() && *entry != value {
                return Err(fault("this leg was already given another value".into()));
            }
            *entry = value;
            Ok(())
        };
        // A matrix may cover more stops than today's.
        let [from, to] = [0, 1].map(|column| Some(stops.find(cells.get(column)?)?.index()));
        match (layout, from, to) {
            (Layout::Square { to, measure }, Some(from), _) => {
                (1..).zip(to).try_for_each(|(column, to)| to.map_or(Ok(()), |to| set(column, *measure, from, to)))
            }
            (Layout::Legs(measures), Some(from), Some(to)) => (2..)
                .zip(measures)
                .try_for_each(|(column, it)| it.map_or(Ok(()), |measure| set(column, measure, from, to))),
            _ => Ok(()),
        }
    })?;

    if values == [None, None] {
        return Err(Error::Input(format!("{file}: no row gives a `distance` or a `duration` between the stops")));
    }
    for values in values.iter_mut().flatten() {
        (0..size).for_each(|stop| values[stop * size + stop] = 0.0);
        if let Some(gap) = values.iter().position(|value| value.is_nan()) {
            let [from, to] = [gap / size, gap % size].map(|stop| quoted(stops.ids[stop]));
            return Err(Error::Input(format!(
                "{file}: the leg from {from} to {to} is missing; ids must be as in the stops, in the same case"
            )));
        }
    }
    Ok(values)
}

fn leg(cell: &str, marks: Marks, scale: f64) -> std::result::Result<f64, String> {
    if ["null", "inf"].iter().any(|word| cell.eq_ignore_ascii_case(word)) {
        return Ok(NO_ROAD);
    }
    if let Some(cause) = failed::cause(cell) {
        return Err(cause);
    }
    match marks.read(cell) {
        Ok(value) if value >= 0.0 => Ok((value * scale).min(NO_ROAD)),
        Err(cause) if !cell.is_empty() => Err(cause),
        _ => Err(format!("expected 0 or more, or `null` for no road, found {}", quoted(cell))),
    }
}
