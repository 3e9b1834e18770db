//! Finds the table of stops and the table of vehicles in their documents.

use super::columns::Table;
use super::depots::Depots;
use super::header::Sought;
use super::sheet::Sheet;
use super::vocabulary::Kind;
use super::{typed_sheet, workbook};
use crate::error::{Error, Result};
use crate::formats::text::{Source, Text};
use crate::formats::{Document, Options, memory};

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
    pub fn of_text(text: &Text, options: &Options) -> Result<Self> {
        let fleet = given_fleet(options)?;
        Ok(Self::new(&text.name, delimited(text, Sought::new(Kind::Stops, &options.columns))?, fleet, options))
    }

    pub fn of_typed(stops: &memory::Table, options: &Options) -> Result<Self> {
        let fleet = given_fleet(options)?;
        Ok(Self::new(&stops.name, typed(stops, Sought::new(Kind::Stops, &options.columns))?, fleet, options))
    }

    pub fn of_workbook(source: &Source, options: &Options) -> Result<Self> {
        let mut sheets = workbook::sheets(source, &["stops", "vehicles"])?;
        let own_fleet = take_sheet(&mut sheets, Kind::Vehicles, options)?;
        let stops = take_sheet(&mut sheets, Kind::Stops, options)?;
        let stops = stops.ok_or_else(|| Error::Input(format!("{}: expected a sheet of stops", source.name)))?;
        let mut tables = Self::new(&source.name, stops, given_fleet(options)?.or(own_fleet), options);
        let unread = sheets.iter().filter(|sheet| sheet.rows() > 0);
        tables.warnings.extend(unread.map(|sheet| format!("{}: the sheet is not read", sheet.name)));
        Ok(tables)
    }

    fn new(file: &str, mut stops: Table, fleet: Option<Table>, options: &Options) -> Self {
        let depots = Depots::find(&mut stops, options.depot.as_ref());
        Self { file: file.into(), stops, fleet, depots, warnings: Vec::new() }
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
    let sought = Sought::new(Kind::Vehicles, &options.columns);
    if let Some(table) = document.as_table() {
        return typed(table, sought);
    }
    let source = Source::read(document)?;
    if !workbook::is_workbook(&source) {
        let text = source.into_text()?;
        if text.is_json() {
            return Err(text.error(1, "expected a table of vehicles, found JSON"));
        }
        return delimited(&text, sought);
    }
    let mut sheets = workbook::sheets(&source, &["vehicles"])?;
    match take_sheet(&mut sheets, Kind::Vehicles, options)? {
        Some(table) => Ok(table),
        None if sheets.len() == 1 => Table::new(sheets.remove(0), sought),
        None => Err(Error::Input(format!("{}: expected a sheet called `vehicles`", source.name))),
    }
}

/// Takes the sheet that has the kind's name or else, if only one does, the one whose header fits this kind best.
fn take_sheet(sheets: &mut Vec<Sheet>, kind: Kind, options: &Options) -> Result<Option<Table>> {
    let name = kind.name();
    let [sought, other] = [kind, kind.other()].map(|kind| Sought::new(kind, &options.columns));
    let fits = |&index: &usize| sought.known_header(&sheets[index]).1 > other.known_header(&sheets[index]).1.max(1);
    let named = sheets.iter().position(|sheet| sheet.is_called(name));
    let found = named.map_or_else(|| (0..sheets.len()).filter(fits).collect(), |it| vec![it]);
    match found[..] {
        [] => Ok(None),
        [index] => Table::new(sheets.remove(index), sought).map(Some),
        [a, b, ..] => {
            let (a, b) = (&sheets[a].name, &sheets[b].name);
            Err(Error::Input(format!("{a} and {b} could both be the {name}: call one sheet `{name}`")))
        }
    }
}
