//! Roads between a table's stops: a CSV or a sheet with ids, square or a leg a row, or a routing server's reply.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::number::{MILE, Marks};
use super::sheet::Sheet;
use super::stops::Stops;
use super::vocabulary::snake_case;
use super::{doubts, failed, geography, osrm, typed_matrix, typed_sheet, workbook};
use crate::error::{Error, Result};
use crate::formats::delimited::{TITLE_ROWS, bare, each_row, separator};
use crate::formats::text::{Source, Text, quoted};
use crate::formats::{Document, limits, memory};
use crate::problem::{Map, Matrix, Metric, NO_ROAD};
use crate::roads::Roads;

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
    let metrics =
        |values: Values| values.map(|values| Some(Arc::new(Metric::Matrix(Matrix { size, values: values? }))));
    if let Some(table) = document.as_table() {
        check_size(&table.name, size)?;
        return Ok(for_all(&table.name, metrics(in_typed(table, Wanted::Roads, stops)?), warnings));
    }
    let source = Source::read(document)?;
    let file = source.name.clone();
    check_size(&file, size)?;
    let values = if workbook::is_workbook(&source) {
        in_workbook(&source, Wanted::Roads, stops, warnings)?
    } else {
        let text = source.into_text()?;
        if goes_by_profile(&text, stops) {
            let mut by_profile = BTreeMap::new();
            for profile in profiles {
                if by_profile.contains_key(profile) {
                    continue;
                }
                let [Some(distance), Some(duration)] = metrics(in_text(&text, Wanted::Profile(profile), stops)?) else {
                    return Err(lacks_profile(&file, profile));
                };
                // Profiles that shared their roads when the file was saved must share them again, for the same plan.
                let is_same = |it: &&Roads| are_equal(&it.distance, &distance) && are_equal(&it.duration, &duration);
                let shared = by_profile.values().find(is_same).cloned();
                by_profile.insert(profile.clone(), shared.unwrap_or(Roads { distance, duration }));
            }
            return Ok(Given::ByProfile(by_profile));
        }
        in_any_text(&text, Wanted::Roads, stops, map, warnings)?
    };
    Ok(for_all(&file, metrics(values), warnings))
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
        Layout::Legs(measures) => measures.iter().all(Option::is_none) && cells.into_iter().any(is_of_profile),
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
    } else if let Some(table) = document.as_table() {
        (table.name.clone(), in_typed(table, Wanted::Named(name), stops)?)
    } else {
        let source = Source::read(document)?;
        (source.name.clone(), in_source(source, Wanted::Named(name), stops, map, warnings)?)
    };
    let Some(legs) = legs else {
        return Err(Error::Input(format!(
            "{file}: expected `durations` for the matrix `{name}`, found only distances"
        )));
    };
    Ok((file, legs))
}

fn in_source(
    source: Source,
    wanted: Wanted,
    stops: &Stops,
    map: Option<&Map>,
    warnings: &mut Vec<String>,
) -> Result<Values> {
    if workbook::is_workbook(&source) {
        return in_workbook(&source, wanted, stops, warnings);
    }
    in_any_text(&source.into_text()?, wanted, stops, map, warnings)
}

fn in_any_text(
    text: &Text,
    wanted: Wanted,
    stops: &Stops,
    map: Option<&Map>,
    warnings: &mut Vec<String>,
) -> Result<Values> {
    if !text.is_json() {
        return in_text(text, wanted, stops);
    }
    let mut values = osrm::read(text, stops, map, warnings)?;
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
    from_rows(&sheet.name, best, Marks::typed(), wanted, stops, |visit| {
        (0..sheet.rows()).try_for_each(|row| visit(sheet.line(row), &sheet.cells(row).collect::<Vec<_>>()))
    })
}

/// Which measure a heading names, and the factor to our unit.
pub(super) fn measure(heading: &str) -> Option<(usize, f64)> {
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

    /// The same layout with only the measure that is wanted. `cells` is the header.
    fn narrowed(self, wanted: Wanted, cells: &[&str]) -> Self {
        if let (Wanted::Profile(profile), Self::Legs(_)) = (wanted, &self) {
            let own = |heading: &&str| {
                heading
                    .rsplit_once(':')
                    .filter(|(name, _)| name.trim().to_lowercase() == profile)
                    .and_then(|it| measure(it.1))
            };
            return Self::Legs(cells[2..].iter().map(own).collect());
        }
        let Wanted::Named(name) = wanted else { return self };
        let in_minutes = |measure: Option<(usize, f64)>| measure.filter(|&(which, _)| which == MINUTES);
        let or_as_written = |measure| in_minutes(measure).unwrap_or((MINUTES, 1.0));
        match self {
            Self::Square { to, measure } => Self::Square { to, measure: or_as_written(Some(measure)) },
            Self::Legs(measures) => {
                let own = |heading: &&str| {
                    let (title, unit) = heading.split_once(['(', '[']).unwrap_or((heading, ""));
                    let is_own = snake_case(title) == name || snake_case(heading) == name;
                    is_own.then(|| or_as_written(measure(heading).or(measure(unit))))
                };
                let named: Vec<_> = cells[2..].iter().map(own).collect();
                let has_own = named.iter().any(Option::is_some);
                Self::Legs(if has_own { named } else { measures.into_iter().map(in_minutes).collect() })
            }
        }
    }
}

/// Takes a row's number and its cells.
type Visit<'a> = &'a mut dyn FnMut(usize, &[&str]) -> Result<()>;

/// The header is the first row whose [`Layout`] has the score `best`.
fn from_rows(
    file: &str,
    best: usize,
    mut marks: Marks,
    wanted: Wanted,
    stops: &Stops,
    each_row: impl Fn(Visit) -> Result<()>,
) -> Result<Values> {
    let size = stops.ids.len();
    if best == 0 {
        let expected = "a header row with the stops' ids, or with `from`, `to` and `distance` or `duration`";
        return Err(Error::Input(format!("{file}: expected {expected}")));
    }
    // Learning the decimal mark takes a pass of its own, which a file of whole numbers is spared.
    let marks = LazyCell::new(|| {
        let learnt = each_row(&mut |_, cells| {
            cells.iter().filter(|cell| stops.find(cell).is_none()).for_each(|cell| marks.learn(cell));
            Ok(())
        });
        learnt.map(|()| marks)
    });

    let mut values: Values = [None, None];
    let mut header: Option<(Layout, Vec<String>)> = None;
    each_row(&mut |line, cells| {
        let Some((layout, headings)) = &header else {
            let (layout, score) = Layout::of(cells, stops);
            header = (score == best)
                .then(|| (layout.narrowed(wanted, cells), cells.iter().map(|&cell| cell.into()).collect()));
            return Ok(());
        };
        if cells.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
            return Err(Error::at(file, line, "the row has more cells than the header"));
        }
        let mut set = |column: usize, (which, scale): (usize, f64), from: usize, to: usize| {
            let fault = |cause: String| Error::in_cell(file, line, &quoted(&headings[column]), cause);
            let entry = &mut values[which].get_or_insert_with(|| vec![f64::NAN; size * size])[from * size + to];
            let cell = cells.get(column).unwrap_or(&"");
            let value = match cell.parse::<u32>() {
                _ if from == to => 0.0,
                Ok(whole) => wanted.capped(f64::from(whole) * scale),
                Err(_) => leg(cell, Result::clone(&marks)?, scale, wanted).map_err(fault)?,
            };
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
        if let Wanted::Profile(profile) = wanted {
            return Err(lacks_profile(file, profile));
        }
        let first = if let Wanted::Named(name) = wanted { name } else { "distance" };
        return Err(Error::Input(format!("{file}: no row gives a `{first}` or a `duration` between the stops")));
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

impl Wanted<'_> {
    /// The value as it is kept. Roads have a finite length that stands for no road.
    fn capped(self, value: f64) -> f64 {
        match self {
            Self::Roads | Self::Profile(_) => value.min(NO_ROAD),
            Self::Named(_) => value,
        }
    }
}

fn leg(cell: &str, marks: Marks, scale: f64, wanted: Wanted) -> std::result::Result<f64, String> {
    if ["null", "inf"].iter().any(|word| cell.eq_ignore_ascii_case(word)) {
        return Ok(wanted.capped(f64::INFINITY));
    }
    if let Some(cause) = failed::cause(cell) {
        return Err(cause);
    }
    let is_named = matches!(wanted, Wanted::Named(_));
    match marks.read(cell) {
        Ok(value) if value >= 0.0 || is_named => Ok(wanted.capped(value * scale)),
        Err(cause) if !cell.is_empty() => Err(cause),
        _ if is_named => Err("expected a number or `null`, found an empty cell".into()),
        _ => Err(format!("expected 0 or more, or `null` for no road, found {}", quoted(cell))),
    }
}
