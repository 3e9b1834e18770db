//! Finds the table of stops and the table of vehicles in their documents.

use std::cell::LazyCell;

use super::columns::Table;
use super::depots::{self, Depots};
use super::guess::{self, LEXICON};
use super::header::Sought;
use super::sheet::Sheet;
use super::vocabulary::Kind;
use super::{typed_sheet, workbook};
use crate::error::{Error, Result};
use crate::formats::text::{Source, Text};
use crate::formats::{Content, Document, Options, memory};

/// A problem's tables, in which each column has its meaning.
#[derive(Clone)]
pub(super) struct Tables {
    /// What messages call the document with the stops.
    pub file: String,
    pub stops: Table,
    pub fleet: Option<Table>,
    /// An error here does not keep anyone from looking at the columns.
    pub depots: Result<Depots>,
    pub warnings: Vec<String>,
}

impl Tables {
    pub fn of(content: &Content, options: &Options) -> Result<Self> {
        let sought = Sought::new(Kind::Stops, options);
        let stops = match content {
            Content::Typed(table) => typed(table, sought)?,
            Content::Text(text) => delimited(text, sought)?,
            Content::Workbook(source) => return Self::of_workbook(source, options),
        };
        Ok(Self::new(content.name(), stops, given_fleet(options)?, options))
    }

    fn of_workbook(source: &Source, options: &Options) -> Result<Self> {
        let mut sheets = workbook::sheets(source, &["stops", "vehicles"])?;
        let own_fleet = take_sheet(&mut sheets, Kind::Vehicles, options)?;
        let stops = take_sheet(&mut sheets, Kind::Stops, options)?;
        let stops = if stops.is_some() { stops } else { guess_sheet(&mut sheets, Kind::Stops, options)? };
        let stops = stops.ok_or_else(|| Error::Input(format!("{}: expected a sheet of stops", source.name)))?;
        let mut fleet = given_fleet(options)?.or(own_fleet);
        let is_mapped = !options.columns.vehicles.named.is_empty();
        if fleet.is_none() && (stops.needs_guesses || is_mapped || depots::are_lacking(&stops, None)) {
            fleet = guess_sheet(&mut sheets, Kind::Vehicles, options)?;
        }
        let mut tables = Self::new(&source.name, stops, fleet, options);
        let unread = sheets.iter().filter(|sheet| sheet.rows() > 0);
        tables.warnings.extend(unread.map(|sheet| format!("{}: the sheet is not read", sheet.name)));
        Ok(tables)
    }

    /// Makes the guesses that depend on both tables.
    fn new(file: &str, mut stops: Table, mut fleet: Option<Table>, options: &Options) -> Self {
        if let Some(fleet) = fleet.as_mut().filter(|fleet| fleet.column("start").or(fleet.column("end")).is_some()) {
            let rows = LazyCell::new(|| stops.rows_by_id());
            guess::depots::guess_shifts(fleet, |id| rows.contains_key(id));
        }
        if !stops.needs_guesses && depots::are_lacking(&stops, fleet.as_ref()) {
            stops.needs_guesses = true;
            guess::places::of_stops(&mut stops, false);
            stops.learn_marks();
            guess::ids::guess_column(&mut stops);
            guess::ids::number_rows(&mut stops);
        }
        stops.needs_guesses |= fleet.as_ref().is_some_and(|fleet| fleet.needs_guesses);
        guess::loads::settle(&mut stops, fleet.as_mut());
        guess::pairs::settle_skills(&mut stops, fleet.as_ref());
        let depots = Depots::find(&mut stops, fleet.as_mut(), options.depot.as_ref());
        Self { file: file.into(), stops, fleet, depots, warnings: Vec::new() }
    }

    /// What the summary says of all that was guessed or added.
    pub fn notes(&self, options: &Options) -> Vec<String> {
        let mut notes: Vec<_> = self.each().filter_map(Table::guesses).collect();
        let numbered = self.each().filter(|table| table.is_numbered);
        notes.extend(
            numbered.map(|table| format!("the {} have no ids, so they are numbered from 1", table.kind.name())),
        );
        notes.extend(self.depots.iter().flat_map(|depots| depots.notes.clone()));
        if self.stops.written_rows() < self.stops.rows() && (options.matrix.is_some() || !options.matrices.is_empty()) {
            notes.push("in a matrix without ids, the depots that have no row follow the stops".into());
        }
        notes
    }

    /// The stops, and then the vehicles if there are any.
    pub fn each(&self) -> impl Iterator<Item = &Table> + Clone {
        [&self.stops].into_iter().chain(&self.fleet)
    }
}

fn delimited(text: &Text, sought: Sought) -> Result<Table> {
    Table::new(Sheet::delimited(text, sought.separator(text).0)?, sought)
}

fn typed(table: &memory::Table, sought: Sought) -> Result<Table> {
    Table::new(typed_sheet::sheet(table, sought.kind.terms())?, sought)
}

fn given_fleet(options: &Options) -> Result<Option<Table>> {
    options.vehicles.as_ref().map(|document| fleet_in(document, options)).transpose()
}

fn fleet_in(document: &Document, options: &Options) -> Result<Table> {
    let sought = Sought::new(Kind::Vehicles, options);
    let source = match Content::of(document)? {
        Content::Typed(table) => return typed(table, sought),
        Content::Text(text) if text.is_json() => return Err(text.error(1, "expected a table of vehicles, found JSON")),
        Content::Text(text) => return delimited(&text, sought),
        Content::Workbook(source) => source,
    };
    let mut sheets = workbook::sheets(&source, &["vehicles"])?;
    match take_sheet(&mut sheets, Kind::Vehicles, options)? {
        Some(table) => Ok(table),
        None if sheets.len() == 1 => Table::new(sheets.remove(0), sought),
        None => guess_sheet(&mut sheets, Kind::Vehicles, options)?
            .ok_or_else(|| Error::Input(format!("{}: expected a sheet called `vehicles`", source.name))),
    }
}

/// Takes the sheet that has the kind's name or else, if only one does, the one whose header fits this kind best.
fn take_sheet(sheets: &mut Vec<Sheet>, kind: Kind, options: &Options) -> Result<Option<Table>> {
    take_by(sheets, kind, options, |sheet| sheet.is_called(kind.name()), |sought, sheet| sought.known_header(sheet).1)
}

/// The same, by the names and the headings of exports.
fn guess_sheet(sheets: &mut Vec<Sheet>, kind: Kind, options: &Options) -> Result<Option<Table>> {
    let is_named = |sheet: &Sheet| sheet.tab.as_ref().is_some_and(|tab| LEXICON.names_sheet(tab, kind));
    take_by(sheets, kind, options, is_named, |sought, sheet| sought.likely_header(sheet).1)
}

fn take_by(
    sheets: &mut Vec<Sheet>,
    kind: Kind,
    options: &Options,
    is_named: impl Fn(&Sheet) -> bool,
    score: impl Fn(Sought, &Sheet) -> usize,
) -> Result<Option<Table>> {
    let name = kind.name();
    let [sought, other] = [kind, kind.other()].map(|kind| Sought::new(kind, options));
    let fits = |&index: &usize| score(sought, &sheets[index]) > score(other, &sheets[index]).max(1);
    let found =
        sheets.iter().position(is_named).map_or_else(|| (0..sheets.len()).filter(fits).collect(), |it| vec![it]);
    match found[..] {
        [] => Ok(None),
        [index] => Table::new(sheets.remove(index), sought).map(Some),
        [a, b, ..] => {
            let (a, b) = (&sheets[a].name, &sheets[b].name);
            Err(Error::Input(format!("{a} and {b} could both be the {name}: call one sheet `{name}`")))
        }
    }
}
