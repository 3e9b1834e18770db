//! A sheet with its header found, and its columns and ids.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;

use super::header::Sought;
use super::number::Marks;
use super::sheet::Sheet;
use super::values::Cell;
use super::vocabulary::{Heading, Holds, Kind, Origin};
use super::{failed, lookalikes, understanding};
use crate::error::{Error, Result};
use crate::formats::text::quoted;

#[derive(Clone)]
pub(super) struct Table {
    pub sheet: Sheet,
    pub kind: Kind,
    /// The header's row in the sheet.
    header: usize,
    pub headings: Vec<Heading>,
    pub marks: Marks,
    /// The marks that the guessed columns are read by.
    guessed_marks: Marks,
    /// The problem cannot be read as it is written, so no stored plan depends on this table's ids.
    pub needs_guesses: bool,
    /// Some column was guessed, even if the guess has been withdrawn since.
    pub has_guessed: bool,
    /// No column gives the ids.
    pub is_numbered: bool,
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

impl Table {
    pub fn new(sheet: Sheet, sought: Sought) -> Result<Self> {
        let kind = sought.kind;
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
        let marks = if sheet.separator.is_none() { Marks::typed() } else { Marks::default() };
        let mut table = Self {
            sheet,
            kind,
            header,
            headings,
            marks,
            guessed_marks: marks,
            needs_guesses: false,
            has_guessed: false,
            is_numbered: false,
            made_ids: BTreeMap::new(),
            doubts: Vec::new(),
        };
        understanding::understand(&mut table, sought)?;
        Ok(table)
    }

    /// Learns the decimal mark. A guess has no say in how a written column is read, unless the table needs guesses.
    pub fn learn_marks(&mut self) {
        let (mut marks, mut guessed_marks) = (self.marks, self.guessed_marks);
        for column in self.columns().filter(|column| column.holds().is_some_and(Holds::is_numeric)) {
            let marks = if column.is_guess() && !self.needs_guesses { &mut guessed_marks } else { &mut marks };
            column.cells().for_each(|cell| marks.learn(cell.text));
        }
        (self.marks, self.guessed_marks) = (marks, guessed_marks.and(marks));
    }

    /// Durations in a table in memory are spelt in minutes, whatever unit the heading gives.
    pub fn respect_durations(&mut self, index: usize) {
        if self.sheet.duration_columns.contains(&index) {
            self.headings[index].unit = "min".into();
        }
    }

    pub fn is_of_vehicles(&self) -> bool {
        self.kind == Kind::Vehicles
    }

    /// Makes a column the user's own. It cannot keep a name by which plugins would take it for one of ours.
    pub fn set_aside(&mut self, index: usize, origin: Origin) {
        let mut own = Heading { origin, ..Heading::own(self.at(index).written()) };
        if self.kind.claims(&own.plain) {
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

    pub fn check_shape(&self) -> Result<()> {
        let mut seen = HashMap::new();
        for column in self.columns().filter(|column| !column.is_guess()) {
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
        let is_misspelt = || self.typos().any(|(_, meant)| meant == "id");
        self.column("id").or_else(|| self.column("name").filter(|_| !self.is_numbered && !is_misspelt()))
    }

    /// Each row's id, or nothing where it has none.
    pub fn written_ids(&self) -> Vec<&str> {
        let column = self.id_column();
        let id = |row| self.made_ids.get(&row).map(String::as_str).or_else(|| Some(column?.cell(row)?.text));
        (0..self.rows()).map(|row| id(row).unwrap_or("")).collect()
    }

    /// The row of each id. Where the ids are guessed or made, a name that only one row has stands for that row too.
    pub fn rows_by_id(&self) -> HashMap<&str, usize> {
        let mut rows = HashMap::with_capacity(self.rows());
        if self.has_new_ids() {
            let mut by_name = HashMap::new();
            for cell in self.family("name").flat_map(Column::cells) {
                by_name.entry(cell.text).and_modify(|row| *row = None).or_insert(Some(cell.row));
            }
            rows.extend(by_name.into_iter().filter_map(|(name, row)| Some((name, row?))));
        }
        rows.extend(self.written_ids().into_iter().zip(0..));
        rows
    }

    pub fn has_new_ids(&self) -> bool {
        self.is_numbered || self.column("id").is_some_and(Column::is_guess)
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

    /// An error for columns that the table needs and does not have.
    pub fn lacks(&self, what: &str) -> Error {
        let typo = self.typos().find(|(_, meant)| what.contains(&format!("`{meant}`")));
        let hint = typo.map(|(column, meant)| format!("; did you mean `{meant}` by {}?", quoted(column.written())));
        // The warnings are lost with the error, so one that explains it is told here.
        let doubt = || {
            let names = || what.split('`').skip(1).step_by(2);
            let explains = |doubt: &&String| names().any(|name| doubt.contains(&format!("`{name}`")));
            self.doubts.iter().find(explains).map(|doubt| format!("; {doubt}"))
        };
        self.sheet.fault(self.header_line(), format!("expected {what}{}", hint.or_else(doubt).unwrap_or_default()))
    }

    pub fn fault(&self, row: usize, column: &str, cause: impl Display) -> Error {
        self.fault_on_line(self.line(row), column, cause)
    }

    fn fault_on_line(&self, line: usize, column: &str, cause: impl Display) -> Error {
        Error::in_cell(&self.sheet.name, line, &quoted(column), cause)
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

    /// The name under which a guessed or mapped column is also one of the user's own, unless that name is ours.
    pub fn own_name(self) -> Option<&'a str> {
        let Heading { plain, term, origin, .. } = self.heading();
        let is_renamed = term.is_some() && matches!(origin, Origin::Guessed | Origin::Mapped);
        (is_renamed && !self.table.kind.claims(plain)).then_some(plain)
    }

    pub fn marks(self) -> Marks {
        if self.is_guess() { self.table.guessed_marks } else { self.table.marks }
    }

    /// An error in the heading.
    pub fn fault(self, cause: impl Display) -> Error {
        self.table.fault_on_line(self.table.header_line(), self.written(), cause)
    }
}
