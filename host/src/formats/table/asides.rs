//! Finds the rows of a table that are no stop and no vehicle: totals and footnotes.
//!
//! Such a row would make a vehicle with a huge capacity or with no limits at all, which then takes every stop.

use std::collections::BTreeMap;

use super::columns::{Column, Table};
use super::vocabulary::{Holds, has_word, snake_case};

const TOTAL_WORDS: &str =
    "total totals subtotal subtotals sum sums summe gesamt gesamtsumme insgesamt totaal totale totaux somme suma";
/// Words that may stand beside one of those in a row that is called a total and nothing else.
const TOTAL_QUALIFIERS: &str = "grand sub of all the";
/// Words for several vehicles at once.
const COLLECTIVE_WORDS: &str = "all both fleet overall together combined vans trucks vehicles";
/// Words that name one vehicle, whose capacity may happen to be that of the others together.
const VEHICLE_WORDS: &str =
    "van truck lorry car bike bus trailer semi artic hgv lkw camion vehicle big large heavy long xl spare hired rental";
/// Words that a note may have, and an id hardly ever.
const NOTE_WORDS: &str = "note notes source updated is are was not until see unavailable broken garage repair";

const TOTAL: &str = "a total";
const FOOTNOTE: &str = "a note";

/// The rows to skip, each with what it is taken for.
pub(super) fn find(table: &Table) -> BTreeMap<usize, &'static str> {
    let rows = Rows::new(table);
    let mut found = BTreeMap::new();
    if rows.are_vehicles {
        found.extend((0..table.rows()).filter(|&row| rows.is_footnote(row)).map(|row| (row, FOOTNOTE)));
    }
    let mut end = table.rows();
    while let Some(kind) = end.checked_sub(1).and_then(|last| rows.closing_kind(last)) {
        end -= 1;
        found.insert(end, kind);
    }

    let remaining: Vec<usize> = (0..end).filter(|row| !found.contains_key(row)).collect();
    let (mut whole, mut section) = (Sums::new(&rows), Sums::new(&rows));
    for &row in &remaining {
        let is_named = || has_word(rows.label(row), TOTAL_WORDS);
        let is_last = remaining.last() == Some(&row);
        let is_total = (is_named() && (section.are_in(row) || whole.are_in(row)))
            || (is_last && whole.are_in(row) && rows.may_be_unnamed_total(row));
        if is_total {
            found.insert(row, TOTAL);
            section = Sums::new(&rows);
        } else {
            whole.add(row);
            section.add(row);
        }
    }
    // A table that has nothing else is taken at its word.
    if found.len() == table.rows() { BTreeMap::new() } else { found }
}

/// A table's columns, sorted by what they tell about a row.
struct Rows<'a> {
    table: &'a Table,
    are_vehicles: bool,
    id: Option<Column<'a>>,
    coordinates: Vec<Column<'a>>,
    /// The columns that can be added up.
    amounts: Vec<Column<'a>>,
    /// The other columns that bear on the plan, such as shifts and skills. No total has these.
    particulars: Vec<Column<'a>>,
    /// The most words in the id of a row that has limits, if there is such a row.
    wordiest_id: Option<usize>,
}

impl<'a> Rows<'a> {
    fn new(table: &'a Table) -> Self {
        let id = table.column("id").or(table.column("name"));
        let (mut coordinates, mut amounts, mut particulars) = (Vec::new(), Vec::new(), Vec::new());
        for column in table.columns().filter(|column| id.is_none_or(|id| id.index != column.index)) {
            match column.heading().term.map(|term| (term.holds, term.name)) {
                None | Some((Holds::Label, _)) => {}
                Some((Holds::Coordinate | Holds::Point, _)) => coordinates.push(column),
                Some((Holds::Load | Holds::Number | Holds::Minutes | Holds::Kilometres, _) | (_, "count")) => {
                    amounts.push(column)
                }
                Some(_) => particulars.push(column),
            }
        }
        let mut rows = Self {
            table,
            are_vehicles: table.is_of_vehicles(),
            id,
            coordinates,
            amounts,
            particulars,
            wordiest_id: None,
        };
        let limited = (0..table.rows()).filter(|&row| rows.has_limits(row));
        rows.wordiest_id = limited.map(|row| rows.label(row).split_whitespace().count()).max();
        rows
    }

    /// The row's id, or else its first cell.
    fn label(&self, row: usize) -> &'a str {
        let first = || self.table.cells(row).find(|cell| !cell.is_empty()).unwrap_or("");
        self.id.and_then(|id| id.cell(row)).map_or_else(first, |cell| cell.text)
    }

    /// Whether the row has more than its label and descriptions. A note may stand in any column.
    fn has_limits(&self, row: usize) -> bool {
        let is_alone = self.table.cells(row).filter(|cell| !cell.is_empty()).count() == 1;
        !is_alone && [&self.coordinates, &self.amounts, &self.particulars].iter().any(|columns| fills(columns, row))
    }

    /// What a row at the table's end is, if its label gives it away.
    fn closing_kind(&self, row: usize) -> Option<&'static str> {
        if self.is_footnote(row) {
            return Some(FOOTNOTE);
        }
        let label = snake_case(self.label(row));
        let is_only_total =
            label.split('_').all(|word| has_word(word, TOTAL_WORDS) || has_word(word, TOTAL_QUALIFIERS));
        // A stop may well be a filling station called Total, but then it has a place.
        let could_be_real = match self.are_vehicles {
            true => !is_only_total && fills(&self.particulars, row),
            false if self.coordinates.is_empty() => !is_only_total,
            false => fills(&self.coordinates, row),
        };
        (has_word(&label, TOTAL_WORDS) && !could_be_real).then_some(TOTAL)
    }

    /// Whether the row is a sentence alone, where other rows have limits.
    fn is_footnote(&self, row: usize) -> bool {
        let Some(wordiest_id) = self.wordiest_id.filter(|_| !self.has_limits(row)) else { return false };
        let label = self.label(row);
        let words = label.split_whitespace().count();
        let is_decoration = !label.contains(char::is_alphanumeric);
        let is_marked = label.starts_with(['*', '\u{2020}']) || label.starts_with("# ") || label.ends_with(':');
        let is_punctuated = label.contains(": ") || (words > 2 && label.ends_with(['.', '!']));
        let is_wordy = words > wordiest_id && (words > 3 || (words == 3 && !has_word(label, VEHICLE_WORDS)));
        let is_sentence = is_punctuated || is_wordy || has_word(label, NOTE_WORDS);
        // Beside a matrix, a stop needs nothing but an id, and that may be a long name.
        let may_be_bare_stop = !self.are_vehicles && self.coordinates.is_empty();
        is_decoration || is_marked || (is_sentence && !may_be_bare_stop)
    }

    /// Whether a last row that sums the others could be more than a coincidence.
    fn may_be_unnamed_total(&self, row: usize) -> bool {
        let Some(id) = self.id.and_then(|id| id.cell(row)).map(|cell| cell.text) else { return self.id.is_some() };
        let is_code = id.contains(|c: char| c.is_ascii_digit()) || (id.len() <= 2 && id.is_ascii());
        let names_one_vehicle = is_code || has_word(id, VEHICLE_WORDS);
        self.are_vehicles && (has_word(id, COLLECTIVE_WORDS) || !names_one_vehicle)
    }
}

fn fills(columns: &[Column], row: usize) -> bool {
    columns.iter().any(|column| column.cell(row).is_some())
}

/// The running sums of a table's columns of numbers.
struct Sums<'a> {
    rows: &'a Rows<'a>,
    count: Option<Column<'a>>,
    /// For each column: its sum, and its sum with each row taken as many times as its `count` says.
    sums: Vec<(Column<'a>, [f64; 2])>,
    added: usize,
}

impl<'a> Sums<'a> {
    fn new(rows: &'a Rows<'a>) -> Self {
        let sums = rows.amounts.iter().chain(&rows.coordinates).map(|&column| (column, [0.0; 2])).collect();
        Self { rows, count: rows.table.column("count"), sums, added: 0 }
    }

    fn add(&mut self, row: usize) {
        let count = self.count.and_then(|count| amount(count, row)).unwrap_or(1.0);
        for (column, [plain, counted]) in &mut self.sums {
            let amount = amount(*column, row).unwrap_or(0.0);
            *plain += amount;
            *counted += amount * count;
        }
        self.added += 1;
    }

    /// Whether the row has numbers and nothing else of weight, each the sum of two rows or more.
    fn are_in(&self, row: usize) -> bool {
        /// A total may be shown with fewer decimals than its terms, and so be off by this share.
        const ROUNDING: f64 = 1e-4;
        let filled = self.sums.iter().filter(|(column, _)| column.cell(row).is_some());
        let is_sum = |(column, sums): &(Column, [f64; 2])| {
            amount(*column, row).is_some_and(|found| sums.iter().any(|sum| (found - sum).abs() <= ROUNDING * sum.abs()))
        };
        let has_amount = filled.clone().any(|(_, sums)| sums[0] != 0.0);
        self.added >= 2 && has_amount && !fills(&self.rows.particulars, row) && filled.clone().all(is_sum)
    }
}

fn amount(column: Column, row: usize) -> Option<f64> {
    let cell = column.cell(row)?;
    cell.number().or_else(|_| cell.signed()).ok()
}
