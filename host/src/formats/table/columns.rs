//! A sheet with its header found, and cells that know where they are.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;

use super::header::Sought;
use super::number::{self, MILE, Marks};
use super::ranges::ranges;
use super::sheet::Sheet;
use super::time::{self, Calendar};
use super::vocabulary::{Heading, Holds, Kind, Origin, Term};
use super::{asides, doubts, failed, lookalikes};
use crate::error::{Error, Result};
use crate::formats::text::quoted;

#[derive(Clone)]
pub(super) struct Table {
    pub sheet: Sheet,
    pub kind: Kind,
    /// The header's row in the sheet.
    header: usize,
    pub headings: Vec<Heading>,
    marks: Marks,
    /// The ids that stand in no cell, by row.
    pub made_ids: BTreeMap<usize, String>,
    /// Warnings about how the table is read, such as one for each total that was taken out of the sheet.
    pub doubts: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub table: &'a Table,
    pub index: usize,
}

/// A cell that is not empty.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub column: Column<'a>,
    pub row: usize,
    pub text: &'a str,
}

impl Table {
    pub fn new(sheet: Sheet, sought: Sought) -> Result<Self> {
        let Sought { kind, mapping } = sought;
        let terms = kind.terms();
        let Some(header) = sought.header(&sheet) else {
            let advice = format!("name yours in `[columns.{}]`", kind.name());
            return Err(Error::Input(format!(
                "{}: expected a header row with columns such as `id`; {advice}",
                sheet.name
            )));
        };
        let mut headings: Vec<_> = sheet.cells(header).map(|cell| Heading::new(cell, terms)).collect();
        for (index, heading) in headings.iter_mut().enumerate() {
            if lookalikes::is_no_load(heading, (header + 1..sheet.rows()).map(|row| sheet.cell(row, index))) {
                *heading = Heading::own(sheet.cell(header, index));
            }
        }
        // A synonym beside the proper name is a column of its own, as `description` is beside `name`.
        let proper: Vec<_> = headings.iter().filter(|it| it.is_proper()).filter_map(|it| it.term).collect();
        for heading in headings.iter_mut().filter(|heading| !heading.is_proper()) {
            heading.term = heading.term.filter(|term| proper.iter().all(|other| other.name != term.name));
        }
        let mut marks = if sheet.separator.is_none() { Marks::typed() } else { Marks::default() };
        let mut table = Self { sheet, kind, header, headings, marks, made_ids: BTreeMap::new(), doubts: Vec::new() };
        mapping.apply(&mut table)?;
        for column in table.columns().filter(|column| column.holds().is_some_and(Holds::is_numeric)) {
            column.cells().for_each(|cell| marks.learn(cell.text));
        }
        table.marks = marks;
        if table.sheet.typed_rows.is_none() {
            table.sheet.remove_lines(&failed::idle_lines(&table));
            table.skip_asides();
        }
        table.check_shape()?;
        Ok(table)
    }

    fn skip_asides(&mut self) {
        let found = asides::find(self);
        let what = if self.is_of_vehicles() { "vehicle" } else { "stop" };
        let warnings = found.iter().map(|(&row, kind)| {
            let first = quoted(self.cells(row).find(|cell| !cell.is_empty()).unwrap_or(""));
            let cause = format!(
                "{first} looks like {kind}, so the row is skipped; if it is a {what}, give it an id such as `{what}_9`"
            );
            self.sheet.fault(self.line(row), cause)
        });
        let mut skipped = Vec::new();
        doubts::warn_of(warnings, &mut skipped);
        self.doubts.extend(skipped);
        self.sheet.remove_lines(&found.keys().map(|&row| self.line(row)).collect());
    }

    pub fn is_of_vehicles(&self) -> bool {
        self.kind == Kind::Vehicles
    }

    /// Makes a column the user's own. It cannot keep a name by which plugins would take it for one of ours.
    pub fn set_aside(&mut self, index: usize, origin: Origin) {
        let mut own = Heading { origin, ..Heading::own(self.at(index).written()) };
        let attributes = self.kind.terms().iter().filter_map(|term| term.attribute);
        if self.kind.names().chain(attributes).any(|name| name == own.plain) {
            own.plain.insert_str(0, "own_");
        }
        self.headings[index] = own;
    }

    /// Adds a row with nothing but an id, and says which it is.
    pub fn add_row(&mut self, id: String) -> usize {
        self.sheet.add_row();
        self.made_ids.insert(self.rows() - 1, id);
        self.rows() - 1
    }

    /// The rows that come from the sheet. Added ones follow them.
    pub fn written_rows(&self) -> usize {
        (0..self.rows()).rfind(|&row| self.line(row) > 0).map_or(0, |last| last + 1)
    }

    pub fn at(&self, index: usize) -> Column<'_> {
        Column { table: self, index }
    }

    /// All the cells of a row, up to its last that is not empty.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        self.sheet.cells(self.header + 1 + row)
    }

    /// The header's row number in a spreadsheet.
    pub fn header_line(&self) -> usize {
        self.sheet.line(self.header)
    }

    fn check_shape(&self) -> Result<()> {
        let mut seen = HashMap::new();
        for column in self.columns() {
            let Heading { plain, term, part, .. } = column.heading();
            if let Some(other) = seen.insert(term.map_or((plain.as_str(), ""), |term| (term.name, part)), column) {
                return Err(column.fault(format!("it says the same as column {}: rename one", quoted(other.written()))));
            }
        }
        // Data frames save their row numbers in a first column that has no heading.
        let is_headed =
            |index| index == 0 || self.sheet.cells(self.header).nth(index).is_some_and(|cell| !cell.is_empty());
        let headed: Vec<bool> = (0..self.headings.len()).map(is_headed).collect();
        for row in 0..self.rows() {
            let mut cells = self.cells(row).enumerate();
            if let Some((index, cell)) =
                cells.find(|(index, cell)| !failed::looks_empty(cell) && headed.get(*index) != Some(&true))
            {
                let cause = format!(
                    "{} is under no heading; a cell that holds the separator needs quotation marks",
                    quoted(cell)
                );
                return Err(self.fault(row, &(index + 1).to_string(), cause));
            }
        }
        Ok(())
    }

    pub fn rows(&self) -> usize {
        self.sheet.rows() - self.header - 1
    }

    /// The row's number in a spreadsheet.
    pub fn line(&self, row: usize) -> usize {
        self.sheet.line(self.header + 1 + row)
    }

    pub fn columns(&self) -> impl Iterator<Item = Column<'_>> + Clone {
        let all = (0..self.headings.len()).map(|index| Column { table: self, index });
        all.filter(|column| !column.heading().plain.is_empty())
    }

    /// The columns of a term, such as `demand_kg` and `demand_m3`.
    pub fn family(&self, name: &'static str) -> impl Iterator<Item = Column<'_>> + Clone {
        self.columns().filter(move |column| column.heading().term.is_some_and(|term| term.name == name))
    }

    pub fn column(&self, name: &'static str) -> Option<Column<'_>> {
        self.family(name).next()
    }

    pub fn cell(&self, row: usize, name: &'static str) -> Option<Cell<'_>> {
        self.column(name)?.cell(row)
    }

    pub fn number(&self, row: usize, name: &'static str) -> Result<Option<f64>> {
        self.cell(row, name).map(Cell::number).transpose()
    }

    /// Names serve where there are no ids.
    pub fn id_column(&self) -> Option<Column<'_>> {
        let misspelt = self.typos().any(|(_, meant)| meant == "id");
        self.column("id").or(self.column("name").filter(|_| !misspelt))
    }

    /// Each row's id, or nothing where it has none.
    pub fn written_ids(&self) -> Vec<&str> {
        let column = self.id_column();
        let id = |row| self.made_ids.get(&row).map(String::as_str).or_else(|| Some(column?.cell(row)?.text));
        (0..self.rows()).map(|row| id(row).unwrap_or("")).collect()
    }

    /// Each row's id, and the row of each id.
    pub fn ids(&self) -> Result<(Vec<&str>, HashMap<&str, usize>)> {
        let ids = self.written_ids();
        let column = || self.id_column().ok_or_else(|| self.lacks("a column `id`"));
        if ids.is_empty() {
            column()?;
        }
        let mut rows = HashMap::with_capacity(ids.len());
        for (row, &id) in ids.iter().enumerate() {
            if id.is_empty() {
                column()?.required(row)?;
            }
            if let Some(first) = rows.insert(id, row) {
                let cause = format!("the id {} is already on row {}", quoted(id), self.line(first));
                return Err(self.fault(row, column()?.written(), cause));
            }
        }
        Ok((ids, rows))
    }

    /// The unknown columns that are one typo from a known one that the table lacks, with that one's name.
    pub fn typos(&self) -> impl Iterator<Item = (Column<'_>, &'static str)> {
        self.columns().filter(|column| column.holds().is_none()).filter_map(|column| {
            let written =
                column.written().split(['(', '[']).next().map(super::vocabulary::snake_case)?.replace('_', "");
            // Any short word is one letter from some other.
            let is_near = |known: &str| {
                let known = known.replace('_', "");
                known.len().max(written.len()) > 2 && strsim::osa_distance(&known, &written) == 1
            };
            let long = |term: &Term| term.spellings().filter(|known| known.len() > 5).any(is_near);
            let mut absent = self.kind.terms().iter().filter(|term| self.column(term.name).is_none());
            Some((column, absent.find(|term| is_near(term.name) || long(term))?.name))
        })
    }

    /// An error for columns that the table needs and does not have.
    pub fn lacks(&self, what: &str) -> Error {
        let typo = self.typos().find(|(_, meant)| what.contains(&format!("`{meant}`")));
        let hint = typo.map(|(column, meant)| format!("; did you mean `{meant}` by {}?", quoted(column.written())));
        self.sheet.fault(self.header_line(), format!("expected {what}{}", hint.unwrap_or_default()))
    }

    pub fn fault(&self, row: usize, column: &str, cause: impl Display) -> Error {
        self.fault_on_line(self.line(row), column, cause)
    }

    fn fault_on_line(&self, line: usize, column: &str, cause: impl Display) -> Error {
        Error::in_cell(&self.sheet.name, line, &quoted(column), cause)
    }

    pub fn teach(&self, calendar: &mut Calendar) {
        for column in self.columns() {
            let cells = column.cells().map(|cell| cell.text);
            match column.holds() {
                Some(Holds::Time) => cells.for_each(|cell| calendar.learn(cell)),
                Some(Holds::Windows) => cells.flat_map(ranges).flatten().flatten().for_each(|end| calendar.learn(&end)),
                _ => {}
            }
        }
    }
}

impl<'a> Column<'a> {
    pub fn heading(self) -> &'a Heading {
        &self.table.headings[self.index]
    }

    pub fn holds(self) -> Option<Holds> {
        self.heading().term.map(|term| term.holds)
    }

    pub fn written(self) -> &'a str {
        self.table.sheet.cell(self.table.header, self.index)
    }

    pub fn cell(self, row: usize) -> Option<Cell<'a>> {
        let text = self.table.sheet.cell(self.table.header + 1 + row, self.index);
        (!text.is_empty()).then_some(Cell { column: self, row, text })
    }

    pub fn required(self, row: usize) -> Result<Cell<'a>> {
        self.cell(row).ok_or_else(|| self.table.fault(row, self.written(), "the cell is empty"))
    }

    pub fn cells(self) -> impl Iterator<Item = Cell<'a>> {
        (0..self.table.rows()).filter_map(move |row| self.cell(row))
    }

    /// An error in the heading.
    pub fn fault(self, cause: impl Display) -> Error {
        self.table.fault_on_line(self.table.header_line(), self.written(), cause)
    }

    /// What turns the unit in the heading into ours.
    fn scale(self) -> Result<f64> {
        let Heading { unit, term, .. } = self.heading();
        let measure = |term: &Term| if term.holds == Holds::Gap { Holds::Minutes } else { term.holds };
        Ok(match (term.map(|term| (measure(term), term.name)), unit.as_str()) {
            (_, "") | (Some((Holds::Minutes, _)), "m" | "min" | "mins" | "minutes" | "h_mm" | "hh_mm") => 1.0,
            (Some((Holds::Minutes, _)), "s" | "sec" | "secs" | "seconds") => 1.0 / 60.0,
            (Some((Holds::Minutes, _)), "h" | "hr" | "hrs" | "hours") => 60.0,
            (Some((Holds::Kilometres, _) | (_, "x" | "y")), "km") | (Some((_, "speed")), "km_h" | "kmh" | "kph") => 1.0,
            (Some((Holds::Kilometres, _) | (_, "x" | "y")), "m") => 0.001,
            (Some((Holds::Kilometres, _) | (_, "x" | "y")), "mi" | "miles") | (Some((_, "speed")), "mph") => MILE,
            (Some((Holds::Minutes | Holds::Kilometres, _) | (_, "speed" | "x" | "y")), _) => {
                return Err(self.fault(format!("{} is no unit for this column", quoted(unit))));
            }
            _ => 1.0,
        })
    }
}

impl<'a> Cell<'a> {
    /// One item of the cell's list.
    pub fn part(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn fault(self, cause: impl Display) -> Error {
        self.column.table.fault(self.row, self.column.written(), cause)
    }

    pub fn unexpected(self, expected: &str) -> Error {
        self.fault(format!("expected {expected}, found {}", quoted(self.text)))
    }

    /// Any number, as the table writes them.
    pub fn signed(self) -> Result<f64> {
        Ok(self.column.table.marks.read(self.text).map_err(|cause| self.fault(cause))? * self.column.scale()?)
    }

    /// A number that is not negative, in our unit. A duration may also be `1:30` or `90 min`.
    pub fn number(self) -> Result<f64> {
        if matches!(self.column.holds(), Some(Holds::Minutes | Holds::Gap)) {
            let spelt_out = ["minutes", "mins", "min"].into_iter().find_map(|unit| self.text.strip_suffix(unit));
            let minutes = spelt_out.and_then(|number| self.column.table.marks.read(number.trim_end()).ok());
            if let Some(minutes) = minutes.or_else(|| time::clock_time(self.text)).filter(|&minutes| minutes >= 0.0) {
                return Ok(minutes);
            }
        }
        Some(self.signed()?).filter(|&number| number >= 0.0).ok_or_else(|| self.unexpected("0 or more"))
    }

    /// A duration that may have a minus sign.
    pub fn gap(self) -> Result<f64> {
        let Some(length) = self.text.strip_prefix(['-', '\u{2212}']) else { return self.number() };
        self.part(length).number().map(|minutes| 0.0 - minutes).map_err(|_| self.unexpected("a number of minutes"))
    }

    /// Kilowatts, as kilowatt-hours a minute.
    pub fn charging_rate(self) -> Result<f64> {
        let kilowatts = Some(self.signed()?).filter(|&kilowatts| kilowatts > 0.0);
        kilowatts.map(|kilowatts| kilowatts / 60.0).ok_or_else(|| self.unexpected("a power over 0, or an empty cell"))
    }

    pub fn whole(self) -> Result<u32> {
        let fits = |number: &f64| number.fract() == 0.0 && *number < f64::from(u32::MAX);
        Some(self.number()?).filter(fits).map(|number| number as u32).ok_or_else(|| self.unexpected("a whole number"))
    }

    /// A cross counts as a yes, since that is how people tick a cell.
    pub fn truth(self) -> Result<bool> {
        match self.text.to_lowercase().as_str() {
            "yes" | "true" | "1" | "x" => Ok(true),
            "no" | "false" | "0" => Ok(false),
            _ => Err(self.unexpected("`yes` or `no`")),
        }
    }

    pub fn degrees(self, what: &str, most: f64) -> Result<f64> {
        let degrees = number::ungrouped(self.text.trim_end_matches('°')).ok().filter(|degrees| degrees.abs() <= most);
        degrees.ok_or_else(|| self.unexpected(&format!("a {what} in degrees from -{most} to {most}")))
    }

    pub fn time(self, calendar: &Calendar, closes: bool) -> Result<f64> {
        calendar.minutes(self.text, closes).map_err(|cause| self.fault(cause))
    }
}
