//! Writes a plan in each output format.

mod antimeridian;
#[cfg(feature = "cli")]
mod changes;
mod file;
mod frame;
mod geojson;
mod html;
mod json;
mod labels;
mod simplify;
mod sol;
mod spreadsheet;
#[cfg(feature = "cli")]
mod summary;
mod svg;
mod totals;
mod tour;
mod trace;
mod view;
pub(crate) mod vroom;

use std::io::{self, Write};
use std::path::Path;

use crate::error::{Error, Result, did_you_mean};
use crate::formats::has_parts;
use crate::plan::{Report, RouteReport};
use crate::problem::{Problem, StopId};
use crate::roads::{self, Shapes};
pub use file::Staged;
#[cfg(feature = "cli")]
pub use file::check_writable;
pub use html::{Tiles, editable};
use spreadsheet::{csv, xlsx};
#[cfg(feature = "cli")]
pub(crate) use summary::Summary;
pub(crate) use trace::Record;
pub use trace::Sample;
#[cfg(feature = "cli")]
pub(crate) use trace::write_trace;

/// All that a writer may show.
#[derive(Clone, Copy)]
pub struct Solved<'a> {
    pub problem: &'a Problem,
    pub report: &'a Report,
    /// In order of time; empty if there was no search.
    pub history: &'a [Sample],
    pub tiles: &'a Tiles,
    pub shapes: &'a Shapes,
}

impl<'a> Solved<'a> {
    /// Where a visit has the time driven on the leg to it. That is published only if it differs from the usual time.
    fn driving_value(self) -> Option<usize> {
        self.report.value_names.iter().position(|name| name == "driving")
    }

    /// The time that a route drives in all.
    pub fn driving_time(self, route: &RouteReport) -> f64 {
        let published = |position: usize| route.visits.iter().map(|visit| visit.values[position]).sum();
        self.driving_value().map_or_else(|| route.driving_time(), published)
    }

    /// The roads that the route with this index follows from its start to its end, if they were fetched.
    fn road(self, route: usize) -> Option<Vec<[f64; 2]>> {
        let mut line = self.shapes.of_route(route)?.concat();
        line.dedup();
        if line.is_empty() {
            // The route stays in one place.
            let place =
                self.report.routes[route].visits.iter().find_map(|visit| self.problem.stop(visit.stop).place)?;
            line.push(self.problem.map.as_ref()?.points[place.0 as usize]);
        }
        // A line has two positions at least.
        line.resize(line.len().max(2), line[0]);
        Some(line)
    }

    /// Those roads as an encoded polyline of five digits.
    pub fn polyline(self, route: usize) -> Option<String> {
        roads::encode(&self.road(route)?)
    }

    /// The stations that no route visits.
    fn idle_stations(self) -> impl Iterator<Item = StopId> {
        let mut is_idle = vec![true; self.problem.waypoints()];
        let visited = self.report.routes.iter().flat_map(|route| &route.visits).map(|visit| visit.stop);
        visited.filter(|&stop| self.problem.is_station(stop)).for_each(|stop| is_idle[stop.index()] = false);
        (self.problem.depots()..is_idle.len()).filter(move |&stop| is_idle[stop]).map(|stop| StopId(stop as u32))
    }

    /// The published values that are written as they are, each with its position. A visit's own amount hides a
    /// published value of that name.
    fn shown_values(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        let has_amounts = has_parts(self.problem);
        let all = self.report.value_names.iter().map(String::as_str).enumerate();
        all.filter(move |&(_, name)| !has_amounts || name != "amount")
    }
}

/// The formats that a plan can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Sol,
    Json,
    Tour,
    Html,
    Csv,
    Xlsx,
    GeoJson,
    Svg,
    /// The reply to a VROOM request.
    Vroom,
}

/// Each format's name, which is also its extension.
const NAMES: &[(&str, Format)] = &[
    ("sol", Format::Sol),
    ("json", Format::Json),
    ("tour", Format::Tour),
    ("html", Format::Html),
    ("csv", Format::Csv),
    ("xlsx", Format::Xlsx),
    ("geojson", Format::GeoJson),
    ("svg", Format::Svg),
    ("vroom", Format::Vroom),
];

impl Format {
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|&(name, _)| name)
    }

    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, format)| format)
    }

    /// The format that a file's extension names.
    pub fn of_path(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Self::named(&extension).ok_or_else(|| {
            let (known, hint) =
                (Self::names().collect::<Vec<_>>().join(", ."), did_you_mean(&extension, Self::names()));
            Error::Input(format!("{}: expected one of the extensions .{known}{hint}", path.display()))
        })
    }

    /// Whether a file in this format may be called `.json`.
    #[cfg(feature = "cli")]
    pub(crate) fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::GeoJson | Self::Vroom)
    }

    /// Roughly how long it takes to write, where a format of plain text takes 1. A workbook is styled and compressed.
    #[cfg(feature = "cli")]
    pub(crate) fn effort(self) -> usize {
        if self == Self::Xlsx { 15 } else { 1 }
    }

    /// Whether it follows the roads, if their shapes are at hand.
    pub(crate) fn shows_roads(self) -> bool {
        matches!(self, Self::Html | Self::GeoJson | Self::Svg | Self::Vroom)
    }

    /// Refuses, before any search, a problem whose plans this format cannot hold.
    pub fn check(self, problem: &Problem) -> Result<()> {
        match self {
            Self::Sol | Self::Tour | Self::Vroom if has_parts(problem) => {
                let name = NAMES.iter().find(|&&(_, format)| format == self).map_or("", |&(name, _)| name);
                let cause = "cannot hold the amounts of splittable stops: write a .json or a .csv plan";
                Err(Error::Input(format!("the format `{name}` {cause}")))
            }
            Self::Tour => tour::check(problem),
            Self::Xlsx => xlsx::check(problem),
            Self::GeoJson => view::needs_map(problem, "geojson"),
            Self::Svg => view::needs_map(problem, "svg"),
            Self::Vroom => vroom::check(problem),
            _ => Ok(()),
        }
    }

    pub fn write(self, solved: Solved, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Sol => sol::write(solved, out),
            Self::Json => json::write(solved, out),
            Self::Tour => tour::write(solved, out),
            Self::Html => html::write(solved, out),
            Self::Csv => csv::write(solved, out),
            Self::Xlsx => xlsx::write(solved, out),
            Self::GeoJson => geojson::write(solved, out),
            Self::Svg => svg::write(solved, out),
            Self::Vroom => vroom::write(solved, out),
        }
    }
}

/// A cost in full if it is whole, and otherwise to between two and six decimals.
pub(crate) fn show_cost(cost: f64) -> String {
    let text = format!("{:.6}", cost + 0.0);
    match text.strip_suffix(".000000") {
        Some(whole) => whole.into(),
        None => text[..text.trim_end_matches('0').len().max(text.len().saturating_sub(4))].into(),
    }
}
