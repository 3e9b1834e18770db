//! Reads problems and plans. A file's content says which format it is in, never its name.

mod benchmark;
mod content;
mod defaulted;
mod delimited;
mod document;
mod encoding;
mod json;
pub mod limits;
pub mod memory;
mod parts;
mod plan;
pub mod replan;
#[cfg(feature = "cli")]
mod saved_roads;
mod solomon;
mod table;
mod text;
mod travel;
mod tsplib;
mod vroom;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::{Problem, Rounding};
use crate::roads::{self, Routers, Routing};
use content::Content;
pub use defaulted::Defaulted;
pub use document::Document;
pub use parts::{cut_into_parts, has_parts, merge_parts};
#[cfg(all(test, feature = "builtin"))]
pub use plan::read_plan;
pub use plan::{PlanInput, Purpose, WrittenPlan};
#[cfg(feature = "cli")]
pub use saved_roads::SavedRoads;
pub(crate) use table::check_used_attribute;
pub use table::{ColumnReading, Depot, Kind as TableKind, Mappings, SheetCells, TableReading, cells, readings};
pub(crate) use text::{Source, quoted};
pub use travel::Estimate;
pub use vroom::given::{GivenPlan, GivenRoute, GivenStep, StepKind};
pub use vroom::{UnknownKeys, VroomDoor, is_plain_vroom_tour, read_given_plan};

/// What a problem's own file leaves open.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// How distances from coordinates are rounded; `None` for the format's own way.
    pub rounding: Option<Rounding>,
    /// A table of vehicles, for a table of stops.
    pub vehicles: Option<Document>,
    /// Which headings the tables have for our columns.
    pub columns: Mappings,
    /// The depot, for a table of stops.
    pub depot: Option<Depot>,
    /// Road distances or durations, for a table of stops.
    pub matrix: Option<Document>,
    /// Further numbers for each leg, by the name of the attribute that they become, for a table of stops.
    pub matrices: BTreeMap<String, Document>,
    /// With this, the problem must be a VROOM request, and is read as VROOM reads it.
    pub vroom_door: Option<VroomDoor>,
    /// For tables and VROOM requests, where they have no matrix.
    pub travel: Estimate,
    /// A reader checks the problem's size before it asks a road server.
    pub limits: limits::Limits,
    /// The road servers, for tables and VROOM requests where they have no matrix.
    pub routers: Routers,
    /// The problem is read only to find its mistakes, so travel is estimated where a road server would be asked.
    pub is_dry_run: bool,
    /// Set it to stop waiting for a road server, which then gives [`Error::Router`].
    pub interrupt: Arc<AtomicBool>,
    /// It hears how far a road server has got.
    pub road_listener: Option<roads::Listener>,
}

impl Options {
    /// For a file that is no table.
    fn refuse_table_settings(&self, file: &str) -> Result<()> {
        if self.depot.is_some() {
            return Err(Error::Input(format!("depot: the setting goes with a table of stops, and {file} is none")));
        }
        let Some(name) = self.matrices.keys().next() else { return Ok(()) };
        Err(Error::Input(format!("matrices.{name}: `[matrices]` goes with a table of stops, and {file} is none")))
    }
}

/// A problem, and what its file brought along.
#[derive(Clone, Debug)]
pub struct Input {
    pub problem: Problem,
    /// A first plan, if the file has one.
    pub initial: Option<Plan>,
    pub warnings: Vec<String>,
    /// Those of a VROOM request, to be settled once the plugins have started.
    pub unknown_keys: UnknownKeys,
    pub routing: Routing,
    /// The tables, if what they mean was guessed, to be settled once it is known what the plugins read.
    pub draft: Option<Box<table::Draft>>,
}

/// The error for a router beside a problem that it cannot serve.
pub fn not_on_earth(problem: &str) -> Error {
    let advice = "give a table with `lat` and `lon` or a VROOM request, or leave the router out";
    Error::Input(format!("{problem}: a road server needs the stops' latitudes and longitudes: {advice}"))
}

/// The problem as plugins see it.
#[cfg(any(feature = "cli", all(test, feature = "builtin")))]
pub fn read(document: &Document, options: &Options) -> Result<Input> {
    let mut input = read_uncut(document, options)?;
    cut_into_parts(&mut input, None).map(|()| input)
}

/// The problem before [`cut_into_parts`].
pub fn read_uncut(document: &Document, options: &Options) -> Result<Input> {
    if options.vroom_door.is_some() {
        return vroom::read(&text::Text::read(document)?, options);
    }
    read_content(&Content::of(document)?, options)
}

fn read_content(content: &Content, options: &Options) -> Result<Input> {
    let Content::Text(text) = content else { return table::read(content, options) };
    if text.is_json() {
        vroom::read(text, options)
    } else if table::recognises(text) {
        table::read(content, options)
    } else if tsplib::recognises(text) {
        tsplib::read(text, options)?.into_input(options)
    } else if solomon::recognises(text) {
        solomon::read(text, options)?.into_input(options)
    } else if table::might_be(text, options) {
        table::read(content, options)
    } else {
        Err(Error::Input(format!(
            "{}: expected a problem in TSPLIB's, Solomon's or VROOM's format, or a table of stops",
            text.name
        )))
    }
}
