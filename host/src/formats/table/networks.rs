//! The roads that each vehicle of a table travels on: from `--matrix`, from a road server, or else estimated.

use std::collections::BTreeMap;

use super::columns::{Column, Table};
use super::matrix::{self, Given, Measured};
use super::stops::Stops;
use crate::error::Result;
use crate::formats::Options;
use crate::formats::travel::scaled;
use crate::problem::{Map, Rounding};
use crate::roads::{DEFAULT_PROFILE, Fetcher, Roads, Routing, Sites};

/// The column of the vehicles that names their profiles. It is the user's own unless something goes by profile.
pub(super) const PROFILE: &str = "profile";

/// A server's metres and seconds are multiplied by these, as those of a matrix are.
pub(in crate::formats) const SCALES: [f64; 2] = [0.001, 1.0 / 60.0];

#[derive(Clone)]
pub(super) struct Networks {
    /// By the vehicle's row.
    pub roads: Vec<Roads>,
    /// The kilometres an hour behind the roads' durations, unless those were measured.
    pub speed: Option<f64>,
    pub routing: Routing,
}

pub(super) struct NetworkReader<'a, 't> {
    pub stops: &'a Stops<'t>,
    pub map: Option<&'a Map>,
    pub options: &'a Options,
    pub notes: &'a mut Vec<String>,
    pub warnings: &'a mut Vec<String>,
}

/// The number to two decimals, which a saved matrix holds exactly.
fn in_hundredths(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

impl NetworkReader<'_, '_> {
    pub fn read(mut self, fleet: Option<&Table>) -> Result<Networks> {
        let column = fleet.and_then(|table| table.columns().find(|column| column.heading().plain == PROFILE));
        let rows = 0..fleet.map_or(1, Table::rows);
        let profiles: Vec<_> = rows.map(|row| profile_in(column, row)).collect();
        let is_routed = self.options.routers.is_set();
        let on_earth = self.map.filter(|map| map.geographic);
        let given = self.options.matrix.as_ref();
        let given = given.map(|matrix| matrix::read(matrix, &profiles, self.stops, self.map, self.warnings));

        let mut routing = Routing { names_profiles: is_routed && column.is_some(), ..Routing::default() };
        let (roads, speed) = match (given.transpose()?, on_earth) {
            (Some(Given::ByProfile(by_profile)), _) => {
                routing.names_profiles = column.is_some();
                (each(&profiles, &by_profile), None)
            }
            (Some(Given::ForAll(measured)), _) => self.for_all(measured, profiles.len())?,
            (None, Some(map)) if is_routed && !self.options.is_dry_run => {
                routing = Routing { names_profiles: routing.names_profiles, ..self.fetch(map, &profiles)? };
                (each(&profiles, &routing.fetched), None)
            }
            (None, _) => self.for_all([None, None], profiles.len())?,
        };
        if on_earth.is_some() || self.options.matrix.is_some() {
            routing.profiles = profiles;
        }
        Ok(Networks { roads, speed, routing })
    }

    fn fetch(&mut self, map: &Map, profiles: &[String]) -> Result<Routing> {
        let stops = self.stops;
        let name = |row: usize| format!("stop {}", stops.label(row));
        let fetcher = Fetcher {
            options: self.options,
            sites: Sites { file: &stops.table.sheet.name, points: &map.points, name: &name },
            units: [|metres| in_hundredths(metres) * SCALES[0], |seconds| in_hundredths(seconds) * SCALES[1]],
            notes: self.notes,
            warnings: self.warnings,
        };
        fetcher.fetch(profiles.iter().map(String::as_str))
    }

    /// The same roads for so many vehicles, and the speed behind their durations unless a matrix gives those.
    fn for_all(&mut self, measured: Measured, vehicles: usize) -> Result<(Vec<Roads>, Option<f64>)> {
        let travel = self.options.travel;
        let distance = match measured {
            [Some(distance), Some(duration)] => return Ok((vec![Roads { distance, duration }; vehicles], None)),
            [None, Some(duration)] => {
                let speed = travel.speed;
                self.notes
                    .push(format!("the matrix has no distances: they are its times at {speed} km/h (travel.speed)"));
                let distance = scaled(&duration, speed / 60.0, Rounding::Exact);
                return Ok((vec![Roads { distance, duration }; vehicles], None));
            }
            [Some(distance), None] => distance,
            [None, None] => {
                let map = self.map.ok_or_else(|| self.stops.table.lacks_places())?;
                let (distance, note) = travel.kilometres(map, self.options.rounding.unwrap_or(Rounding::Exact));
                self.notes.push(note);
                distance
            }
        };
        self.notes.push(travel.speed_note());
        let duration = scaled(&distance, 60.0 / travel.speed, Rounding::Exact);
        Ok((vec![Roads { distance, duration }; vehicles], Some(travel.speed)))
    }
}

fn profile_in(column: Option<Column>, row: usize) -> String {
    column.and_then(|column| column.cell(row)).map_or(DEFAULT_PROFILE.into(), |cell| cell.text.to_lowercase())
}

fn each(profiles: &[String], by_profile: &BTreeMap<String, Roads>) -> Vec<Roads> {
    profiles.iter().map(|profile| by_profile[profile].clone()).collect()
}
