//! Writes a plan in each output format.

mod antimeridian;
mod csv;
mod file;
mod frame;
mod geojson;
mod html;
mod json;
mod sol;
mod summary;
mod svg;
mod tour;
mod trace;
mod view;
mod vroom;

use std::io::{self, Write};
use std::path::Path;

use crate::error::{Error, Result, did_you_mean};
use crate::plan::Report;
use crate::problem::Problem;
pub use file::{Staged, check_writable};
pub use html::Tiles;
pub(crate) use summary::Summary;
pub use trace::Sample;
pub(crate) use trace::{Record, write_trace};
pub(crate) use vroom::failure as vroom_failure;

/// All that a writer may show.
#[derive(Clone, Copy)]
pub struct Solved<'a> {
    pub problem: &'a Problem,
    pub report: &'a Report,
    /// In order of time; empty if there was no search.
    pub history: &'a [Sample],
    pub tiles: &'a Tiles,
}

/// The formats that a plan can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Sol,
    Json,
    Tour,
    Html,
    Csv,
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
    pub(crate) fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::GeoJson | Self::Vroom)
    }

    /// Refuses, before any search, a problem whose plans this format cannot hold.
    pub fn check(self, problem: &Problem) -> Result<()> {
        match self {
            Self::Tour => tour::check(problem),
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
