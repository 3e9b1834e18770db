//! Puts the problem together from its tables.

use std::path::Path;

use super::attributes::Attributes;
use super::draft::Draft;
use super::loads::Loads;
use super::networks::{self, Networks};
use super::stops::Stops;
use super::tables::Tables;
use super::time::Calendar;
use super::{doubts, guess, named_matrices, units, vehicles};
use crate::error::Result;
use crate::formats::travel::Profiles;
use crate::formats::{Input, Options};
use crate::problem::{Clock, PlaceId, Problem, Scope, Stop};

pub(super) fn input(draft: &Draft, options: &Options) -> Result<Input> {
    let Draft { tables, map, .. } = draft;
    let (file, fleet) = (tables.file.as_str(), tables.fleet.as_ref());
    let Networks { roads, speed, routing } = draft.networks.clone();
    let stops = Stops::again(tables)?;
    let mut warnings: Vec<_> = tables.each().flat_map(|table| &table.doubts).chain(&draft.warnings).cloned().collect();
    warnings.extend(guess::pairs::doubt_pickups(stops.table));
    let mut notes = [tables.notes(options), draft.notes.clone()].concat();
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

    let calendar = calendar(tables)?;
    let loads = Loads::new(stops.table, fleet)?;
    warnings.extend(fleet.into_iter().flat_map(|fleet| loads.unmatched(stops.table, fleet)));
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
        map: map.clone(),
        clock: calendar.clock(),
        utc_offset: calendar.offset,
        distance_unit: "km",
        notes,
    };
    Ok(Input {
        problem: problem.renumbered(),
        initial: None,
        warnings,
        unknown_keys: Default::default(),
        routing,
        draft: None,
    })
}

/// What the times of both tables say together. Guessed times may not move the day from which written ones count.
fn calendar(tables: &Tables) -> Result<Calendar> {
    let mut calendar = Calendar::default();
    let columns = || tables.each().flat_map(|table| table.columns());
    columns().filter(|column| !column.is_guess()).for_each(|column| column.teach(&mut calendar));
    let first_day = |calendar: &Calendar| if let Clock::Minutes(day) = calendar.clock() { day } else { None };
    let written = first_day(&calendar).filter(|_| !tables.stops.needs_guesses);
    for column in columns().filter(|column| column.is_guess()) {
        column.teach(&mut calendar);
        if written.is_some() && first_day(&calendar) != written {
            return Err(column.fault("its dates start before those of the other columns"));
        }
    }
    Ok(calendar)
}
