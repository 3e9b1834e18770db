//! Stops and vehicles as tables: delimited text, or the sheets of a workbook. Minutes and kilometres throughout.

mod asides;
mod attributes;
mod cells;
mod columns;
mod doubts;
mod failed;
mod geography;
mod loads;
mod lookalikes;
mod matrix;
mod named_matrices;
mod networks;
mod number;
mod osrm;
mod ranges;
mod readings;
mod sheet;
mod stops;
mod time;
mod typed_matrix;
mod typed_sheet;
mod units;
mod vehicles;
mod vocabulary;
mod workbook;

use std::path::Path;

use super::text::{Source, Text};
use super::travel::Profiles;
use super::{Document, Input, Options, delimited, memory};
use crate::error::{Error, Result};
use crate::problem::{PlaceId, Problem, Scope, Stop};
use attributes::Attributes;
use columns::{Table, find_header};
use loads::Loads;
use networks::{NetworkReader, Networks};
use stops::Stops;
pub(super) use time::Calendar;
use vocabulary::{STOPS, Term, VEHICLES, known_in};

pub use cells::{SheetCells, cells};
pub(crate) use failed::check_used_attribute;
#[cfg(feature = "cli")]
pub(super) use networks::SCALES;
pub use readings::{ColumnReading, TableReading, readings};
pub(super) use sheet::Sheet;
pub(super) use workbook::{is_workbook, visible_sheets};

/// A number in a cell that has no others to show its decimal mark.
pub(super) fn lone_number(cell: &str) -> std::result::Result<f64, String> {
    number::Marks::default().read(cell)
}

/// Whether a row near the top names two columns of a table of stops. Solomon's headings do too, if tabs part them.
pub(super) fn recognises(text: &Text) -> bool {
    known_columns(text) >= 2 && !text.lines().take(delimited::TITLE_ROWS).any(|(_, line)| line == "VEHICLE")
}

/// For text that is in no other format. JSON behind a stray line may have a known word on a line of its own.
pub(super) fn might_be(text: &Text) -> bool {
    known_columns(text) >= 1 && !text.lines().take(delimited::TITLE_ROWS).any(|(_, line)| line.starts_with('{'))
}

fn known_columns(text: &Text) -> usize {
    delimited::separator(text, |row| known_in(row.iter(), STOPS)).1
}

pub(super) fn read_text(text: &Text, options: &Options) -> Result<Input> {
    let vehicles = options.vehicles.as_ref().map(vehicles_in).transpose()?;
    assemble(&text.name, &delimited_table(text, STOPS)?, vehicles.as_ref(), options, Vec::new())
}

pub(super) fn read_typed(stops: &memory::Table, options: &Options) -> Result<Input> {
    let vehicles = options.vehicles.as_ref().map(vehicles_in).transpose()?;
    assemble(&stops.name, &typed_table(stops, STOPS)?, vehicles.as_ref(), options, Vec::new())
}

pub(super) fn read_workbook(source: &Source, options: &Options) -> Result<Input> {
    let mut warnings = Vec::new();
    let (stops, vehicles) = tables_in_workbook(source, options, &mut warnings)?;
    assemble(&source.name, &stops, vehicles.as_ref(), options, warnings)
}

/// The stops and the vehicles.
fn tables_in_workbook(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(Table, Option<Table>)> {
    let mut sheets = workbook::sheets(source, &["stops", "vehicles"])?;
    let own_vehicles = take_sheet(&mut sheets, "vehicles", VEHICLES, STOPS)?;
    let stops = take_sheet(&mut sheets, "stops", STOPS, VEHICLES)?;
    let stops = stops.ok_or_else(|| Error::Input(format!("{}: expected a sheet of stops", source.name)))?;
    let vehicles = options.vehicles.as_ref().map(vehicles_in).transpose()?.or(own_vehicles);
    let unread = sheets.iter().filter(|sheet| sheet.rows() > 0);
    warnings.extend(unread.map(|sheet| format!("{}: the sheet is not read", sheet.name)));
    Ok((stops, vehicles))
}

fn delimited_table(text: &Text, terms: &'static [Term]) -> Result<Table> {
    let (separator, _) = delimited::separator(text, |row| known_in(row.iter(), terms));
    Table::new(Sheet::delimited(text, separator)?, terms)
}

fn typed_table(table: &memory::Table, terms: &'static [Term]) -> Result<Table> {
    Table::new(typed_sheet::sheet(table, terms)?, terms)
}

fn vehicles_in(document: &Document) -> Result<Table> {
    if let Some(table) = document.as_table() {
        return typed_table(table, VEHICLES);
    }
    let source = Source::read(document)?;
    if !is_workbook(&source) {
        let text = source.into_text()?;
        if text.is_json() {
            return Err(text.error(1, "expected a table of vehicles, found JSON"));
        }
        return delimited_table(&text, VEHICLES);
    }
    let mut sheets = workbook::sheets(&source, &["vehicles"])?;
    match take_sheet(&mut sheets, "vehicles", VEHICLES, STOPS)? {
        Some(table) => Ok(table),
        None if sheets.len() == 1 => Table::new(sheets.remove(0), VEHICLES),
        None => Err(Error::Input(format!("{}: expected a sheet called `vehicles`", source.name))),
    }
}

/// Takes the sheet of that name or else, if only one does, the one whose header fits `terms` better than `others`.
fn take_sheet(
    sheets: &mut Vec<Sheet>,
    name: &str,
    terms: &'static [Term],
    others: &'static [Term],
) -> Result<Option<Table>> {
    let is_named = |sheet: &Sheet| sheet.is_called(name);
    let fits = |&index: &usize| find_header(&sheets[index], terms).1 > find_header(&sheets[index], others).1.max(1);
    let found =
        sheets.iter().position(is_named).map_or_else(|| (0..sheets.len()).filter(fits).collect(), |it| vec![it]);
    match found[..] {
        [] => Ok(None),
        [index] => Table::new(sheets.remove(index), terms).map(Some),
        [a, b, ..] => {
            let (a, b) = (&sheets[a].name, &sheets[b].name);
            Err(Error::Input(format!("{a} and {b} could both be the {name}: call one sheet `{name}`")))
        }
    }
}

fn assemble(
    file: &str,
    stops: &Table,
    fleet: Option<&Table>,
    options: &Options,
    mut warnings: Vec<String>,
) -> Result<Input> {
    for table in [stops].into_iter().chain(fleet) {
        failed::check_known_columns(table, &mut warnings)?;
        doubts::of_table(table, &mut warnings);
    }
    let vehicles = fleet.map_or(1, Table::rows);
    // Which rows are depots is not known yet, so each vehicle is allowed two of its own.
    options.limits.check_size(file, stops.rows().saturating_sub(2 * vehicles), vehicles)?;
    let stops = Stops::new(stops)?;
    let map = stops.map()?;
    if let Some(map) = &map {
        geography::doubt_places(stops.table, map, &mut warnings);
    }
    let mut notes = Vec::new();
    let reader =
        NetworkReader { stops: &stops, map: map.as_ref(), options, notes: &mut notes, warnings: &mut warnings };
    let Networks { roads, speed, routing } = reader.read(fleet)?;
    let mut profiles = Profiles::default();
    let vehicles = match fleet {
        Some(table) => vehicles::read(table, &stops, &roads, speed, &mut profiles)?,
        None => vehicles::unlimited(&stops, &roads[0], &mut profiles)?,
    };

    let mut is_depot = vec![false; stops.ids.len() + 1];
    let of_vehicles = vehicles.iter().flat_map(|vehicle| vehicle.reloads.iter().chain([&vehicle.start, &vehicle.end]));
    of_vehicles.chain(&stops.depot).for_each(|depot| is_depot[depot.index()] = true);
    let has_open_end = is_depot.pop() == Some(true);
    doubts::of_depots(stops.table, &is_depot, &mut warnings);
    doubts::of_reloads(stops.table, &vehicles, &mut warnings);
    let partners = stops.partners(&is_depot)?;
    stops.check_stations(&partners, &is_depot)?;
    let jobs = stops.jobs(&partners, &is_depot)?;

    let mut calendar = Calendar::default();
    [stops.table].into_iter().chain(fleet).for_each(|table| table.teach(&mut calendar));
    let loads = Loads::new(stops.table, fleet)?;
    let mut of_stops = Attributes::new(stops.table, Scope::Stop, &calendar);
    loads.add_to_stops(&mut of_stops, &partners, &is_depot)?;
    let mut attributes = of_stops.finish(&mut warnings)?;
    if let Some(table) = fleet {
        let mut of_vehicles = Attributes::new(table, Scope::Vehicle, &calendar);
        loads.add_to_vehicles(&mut of_vehicles)?;
        vehicles::add_attributes(&mut of_vehicles)?;
        attributes.extend(of_vehicles.finish(&mut warnings)?);
    } else {
        attributes.extend(vehicles::every_skill(&attributes, stops.ids.len()));
        notes.push("with no table of vehicles, there are as many as needed, each with any capacity and skill".into());
    }

    if routing.names_profiles {
        // The column has had its effect, so it needs no plugin to read it.
        let profiles = attributes.iter_mut().filter(|it| it.scope == Scope::Vehicle && it.name == networks::PROFILE);
        profiles.for_each(|attribute| attribute.descriptive = true);
    }
    if !options.matrices.is_empty() {
        let matrices = named_matrices::read(&options.matrices, &stops, map.as_ref(), &mut warnings)?;
        attributes.extend(matrices);
        attributes.push(vehicles::duration_factors(file, fleet, speed)?);
    }
    attributes.extend(units::attributes(file, &loads));

    let placed =
        (0..).zip(&stops.ids).map(|(number, &id)| Stop { id: id.into(), number, place: Some(PlaceId(number)) });
    let open_end = has_open_end.then(|| Stop { id: String::new(), number: vehicles::open_end(&stops).0, place: None });
    let problem = Problem {
        name: Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into(),
        stops: placed.chain(open_end).collect(),
        stations: 0,
        jobs,
        vehicles,
        profiles: profiles.list,
        attributes,
        map,
        clock: calendar.clock(),
        utc_offset: calendar.offset,
        distance_unit: "km",
        notes,
    };
    Ok(Input { problem: problem.renumbered(), initial: None, warnings, unknown_keys: Default::default(), routing })
}
