//! Stops and vehicles as tables: delimited text, or the sheets of a workbook. Minutes and kilometres throughout.

mod asides;
mod attributes;
mod columns;
mod depots;
mod doubts;
mod failed;
mod geography;
mod header;
mod loads;
mod lookalikes;
mod mapped;
mod matrix;
mod named_matrices;
mod networks;
mod number;
mod osrm;
mod ranges;
mod readings;
mod settings;
mod sheet;
mod stops;
mod tables;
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
use super::{Input, Options, delimited, memory};
use crate::error::Result;
use crate::problem::{PlaceId, Problem, Scope, Stop};
use attributes::Attributes;
use columns::Table;
use header::Sought;
use loads::Loads;
use networks::{NetworkReader, Networks};
use stops::Stops;
use tables::Tables;
use time::Calendar;
use vocabulary::{STOPS, known_in};

pub(crate) use failed::check_used_attribute;
#[cfg(feature = "cli")]
pub(super) use networks::SCALES;
pub use readings::{ColumnReading, TableReading, readings};
pub use settings::{Depot, Mappings};
pub use vocabulary::Kind;
pub(super) use workbook::is_workbook;

/// A number in a cell that has no others to show its decimal mark.
pub(super) fn lone_number(cell: &str) -> std::result::Result<f64, String> {
    number::Marks::default().read(cell)
}

/// Whether a row near the top names two columns of a table of stops. Solomon's headings do too, if tabs part them.
pub(super) fn recognises(text: &Text) -> bool {
    let (_, known) = delimited::separator(text, |row| known_in(row.iter(), STOPS));
    known >= 2 && !text.lines().take(delimited::TITLE_ROWS).any(|(_, line)| line == "VEHICLE")
}

/// For text that is in no other format. JSON behind a stray line may have a known word on a line of its own.
pub(super) fn might_be(text: &Text, options: &Options) -> bool {
    Sought::new(Kind::Stops, &options.columns).separator(text).1 >= 1
        && !text.lines().take(delimited::TITLE_ROWS).any(|(_, line)| line.starts_with('{'))
}

pub(super) fn read_text(text: &Text, options: &Options) -> Result<Input> {
    assemble(Tables::of_text(text, options)?, options)
}

pub(super) fn read_typed(stops: &memory::Table, options: &Options) -> Result<Input> {
    assemble(Tables::of_typed(stops, options)?, options)
}

pub(super) fn read_workbook(source: &Source, options: &Options) -> Result<Input> {
    assemble(Tables::of_workbook(source, options)?, options)
}

fn assemble(tables: Tables, options: &Options) -> Result<Input> {
    let (file, stops, fleet) = (tables.file.as_str(), &tables.stops, tables.fleet.as_ref());
    let mut warnings = tables.warnings.clone();
    for table in tables.each() {
        failed::check_known_columns(table, &mut warnings)?;
        doubts::of_table(table, &mut warnings);
    }
    let vehicles = fleet.map_or(1, Table::rows);
    // Which rows are depots is not known yet, so each vehicle is allowed two of its own.
    options.limits.check_size(file, stops.rows().saturating_sub(2 * vehicles), vehicles)?;
    let stops = Stops::new(&tables)?;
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
    stops.depots.marked.iter().for_each(|&row| is_depot[row] = true);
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
        distance_unit: "km",
        notes,
    };
    Ok(Input { problem: problem.renumbered(), initial: None, warnings, unknown_keys: Default::default(), routing })
}
