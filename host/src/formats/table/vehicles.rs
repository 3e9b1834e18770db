//! The table of vehicles.

use std::collections::BTreeSet;

use super::attributes::{Attributes, Pair, windows};
use super::columns::Table;
use super::stops::{Stops, is_open_end};
use super::values::Cell;
use crate::error::{Error, Result};
use crate::formats::travel::{Price, Profiles, Roads};
use crate::problem::{Attribute, Scope, StopId, Vehicle};

/// The stop that stands for an open start or end comes after the table's rows.
pub(super) fn open_end(stops: &Stops) -> StopId {
    StopId(stops.ids.len() as u32)
}

/// The fleet when there is no table.
pub(super) fn unlimited(stops: &Stops, roads: &Roads, profiles: &mut Profiles) -> Result<Vec<Vehicle>> {
    let no_depot = || {
        let (file, advice) = (&stops.table.sheet.name, stops.depots.advice(stops.table));
        Error::Input(format!("{file}: expected a row with the id `depot`, or --vehicles; {advice}"))
    };
    let (profile, rate) = profiles.of(roads, 1.0, &Price::Rates { distance: 1.0, duration: 0.0 });
    Ok(vec![Vehicle {
        profile,
        rate,
        ..Vehicle::at_depot("vehicle", Vehicle::UNLIMITED, stops.depot.ok_or_else(no_depot)?)
    }])
}

/// The skills of that fleet: all that the first `rows` stops need.
pub(super) fn every_skill(of_stops: &[Attribute], rows: usize) -> Option<Attribute> {
    let needed = of_stops.iter().find(|attribute| attribute.name == "skills")?;
    let cells: BTreeSet<&str> = (0..rows).map(|row| needed.text(row)).collect();
    let mut skills = Attribute::new(Scope::Vehicle, "skills", &needed.file);
    skills.push(&[], Vec::from_iter(cells).join(" ").trim(), 0);
    Some(skills.into_descriptive())
}

/// `roads` are by row. `speed` is the kilometres an hour behind the roads' durations, unless those were measured.
pub(super) fn read(
    table: &Table,
    stops: &Stops,
    roads: &[Roads],
    speed: Option<f64>,
    profiles: &mut Profiles,
) -> Result<Vec<Vehicle>> {
    let (ids, _) = table.ids()?;
    if ids.is_empty() {
        return Err(table.lacks("a row for each vehicle under this header"));
    }
    let vehicle = |(row, id): (usize, &str)| {
        let own = stops.depots.terminals.get(row).copied().unwrap_or_default();
        let place = |name, own: Option<usize>| match own {
            Some(depot) => Ok(Some(StopId(depot as u32))),
            None => table.cell(row, name).map(|cell| terminal(cell, stops)).transpose(),
        };
        let start = place("start", own[0])?.or(stops.depot).ok_or_else(|| {
            let advice = stops.depots.advice(stops.table);
            table.fault(row, "start", format!("it needs a stop's id, since none is `depot`; {advice}"))
        })?;
        let end = place("end", own[1])?.unwrap_or(start);
        // A vehicle that is paid by the hour alone has no default price for its kilometres.
        let by_hour = table.number(row, "cost_per_hour")?.is_some_and(|cost| cost > 0.0);
        let per_km = table.number(row, "cost_per_km")?.unwrap_or(if by_hour { 0.0 } else { 1.0 });
        let slowness = slowness(table, row, speed)?;
        let (profile, rate) = profiles.of(&roads[row], slowness, &Price::Rates { distance: per_km, duration: 0.0 });
        Ok(Vehicle {
            past: Default::default(),
            id: id.into(),
            count: table.cell(row, "count").map_or(Ok(1), count)?,
            start,
            end,
            reloads: table.cell(row, "reload").map_or(Ok(Vec::new()), |cell| reloads(cell, stops))?,
            profile,
            fixed_cost: table.number(row, "fixed_cost")?.unwrap_or(0.0),
            rate,
        })
    };
    ids.into_iter().enumerate().map(vehicle).collect()
}

fn terminal(cell: Cell, stops: &Stops) -> Result<StopId> {
    if is_open_end(cell.text) { Ok(stops.find(cell.text).unwrap_or(open_end(stops))) } else { stops.named(cell) }
}

fn count(cell: Cell) -> Result<u32> {
    if cell.text.eq_ignore_ascii_case("unlimited") { Ok(Vehicle::UNLIMITED) } else { cell.whole() }
}

fn reloads(cell: Cell, stops: &Stops) -> Result<Vec<StopId>> {
    if let Some(only) = stops.find(cell.text) {
        return Ok(vec![only]);
    }
    let ids = cell.text.split([' ', ',', ';', '|']).filter(|id| !id.is_empty());
    ids.map(|text| stops.named(cell.part(text))).collect()
}

/// How many times the roads' durations the vehicle takes.
fn slowness(table: &Table, row: usize, usual_speed: Option<f64>) -> Result<f64> {
    let above_zero =
        |cell: Cell| Some(cell.number()?).filter(|&n| n >= 0.01).ok_or_else(|| cell.unexpected("0.01 or more"));
    let own = match (table.cell(row, "speed"), usual_speed) {
        (Some(cell), Some(usual)) => usual / above_zero(cell)?,
        (Some(cell), None) => {
            return Err(cell.fault("the matrix or the road server gives the driving times: use `speed_factor`"));
        }
        (None, _) => 1.0,
    };
    Ok(own / table.cell(row, "speed_factor").map_or(Ok(1.0), above_zero)?)
}

/// Each vehicle's slowness, for a plugin that takes its durations from a named matrix.
pub(super) fn duration_factors(file: &str, fleet: Option<&Table>, usual_speed: Option<f64>) -> Result<Attribute> {
    const NAME: &str = "duration_factor";
    let mut factors = Attribute::new(Scope::Vehicle, NAME, fleet.map_or(file, |table| &table.sheet.name));
    let Some(table) = fleet else {
        factors.push(&[1.0], "", 0);
        return Ok(factors.into_descriptive());
    };
    if let Some(own) = table.columns().find(|column| column.heading().plain == NAME) {
        return Err(own.fault(format!("beside `[matrices]`, `speed` and `speed_factor` make up `{NAME}`: rename it")));
    }
    for row in 0..table.rows() {
        factors.push(&[slowness(table, row, usual_speed)?], "", table.line(row));
    }
    Ok(factors.into_descriptive())
}

/// Adds the attributes that several columns make up, or that have another unit than their column.
pub(super) fn add_attributes(vehicles: &mut Attributes) -> Result<()> {
    check_batteries(vehicles.table)?;
    add_wages(vehicles)?;
    add_breaks(vehicles)
}

/// The plugin checks these too, but it knows the attributes' names and not the columns'.
fn check_batteries(table: &Table) -> Result<()> {
    for row in 0..table.rows() {
        let Some(size) = table.cell(row, "battery_kwh") else { continue };
        if table.cell(row, "kwh_per_km").is_none() {
            return Err(size.fault("a battery needs `kwh_per_km` too"));
        }
        for cell in ["reserve_kwh", "start_kwh"].into_iter().filter_map(|name| table.cell(row, name)) {
            if cell.number()? > size.number()? {
                return Err(cell.unexpected(&format!("no more than `battery_kwh`, {}", size.text)));
            }
        }
    }
    Ok(())
}

/// A table pays by the hour, and the problem counts in minutes.
fn add_wages(vehicles: &mut Attributes) -> Result<()> {
    let table = vehicles.table;
    let per_minute = |row, name| Ok(table.number(row, name)?.iter().map(|cost| cost / 60.0).collect());
    vehicles.add("duration_cost", |row| per_minute(row, "cost_per_hour"))?;
    vehicles.add("overtime_cost", |row| {
        match (table.cell(row, "overtime_after"), table.cell(row, "overtime_per_hour")) {
            (Some(after), None) => {
                Err(after.fault("overtime needs a surcharge too: give `overtime_per_hour`, or clear this cell"))
            }
            (None, Some(surcharge)) => {
                Err(surcharge.fault("overtime needs a start too: give `overtime_after` in minutes, or clear this cell"))
            }
            _ => per_minute(row, "overtime_per_hour"),
        }
    })
}

/// A break lies inside a window or comes after so much driving, and a vehicle may have one of each.
fn add_breaks(vehicles: &mut Attributes) -> Result<()> {
    let (table, calendar) = (vehicles.table, vehicles.calendar);
    let pairs = Pair::all(table, "break_earliest", "break_latest");
    let is_after_driving = |row| table.cell(row, "break_after").is_some();
    vehicles.add("breaks", |row| {
        let windows = windows(&pairs, None, row, calendar)?;
        let fault = |cause| Err(table.fault(row, "break_duration", cause));
        match (table.number(row, "break_duration")?, windows.len() / 2, is_after_driving(row)) {
            (None | Some(0.0), 0, false) | (Some(_), 0, true) => Ok(Vec::new()),
            (None, ..) => fault("the break needs a duration"),
            (Some(_), 0, false) => fault("the break needs `break_after`, or `break_earliest` and `break_latest`"),
            (Some(length), count, _) => Ok([vec![length, count as f64], windows].concat()),
        }
    })?;
    vehicles.add("break_duration", |row| {
        Ok(table.number(row, "break_duration")?.filter(|_| is_after_driving(row)).into_iter().collect())
    })
}
