//! Turns a table's columns into attributes.

use super::columns::{Column, Table};
use super::failed::looks_empty;
use super::ranges;
use super::time::Calendar;
use super::values::Cell;
use super::vocabulary::{Holds, Origin};
use crate::error::Result;
use crate::formats::text::quoted;
use crate::problem::{Attribute, OwnColumn, Scope};

/// The attributes of one table so far.
pub(super) struct Attributes<'a> {
    pub table: &'a Table,
    pub calendar: &'a Calendar,
    scope: Scope,
    list: Vec<Attribute>,
}

impl<'a> Attributes<'a> {
    pub fn new(table: &'a Table, scope: Scope, calendar: &'a Calendar) -> Self {
        Self { table, calendar, scope, list: Vec::new() }
    }

    /// Adds a binding attribute, unless all its rows are empty.
    pub fn add(&mut self, name: &str, mut numbers: impl FnMut(usize) -> Result<Vec<f64>>) -> Result<()> {
        let made = self.build(name, |row| Ok((numbers(row)?, String::new())))?;
        self.list.extend(made.map(Attribute::into_binding));
        Ok(())
    }

    fn build(
        &self,
        name: &str,
        mut value: impl FnMut(usize) -> Result<(Vec<f64>, String)>,
    ) -> Result<Option<Attribute>> {
        let mut attribute = Attribute::new(self.scope, name, &self.table.sheet.name);
        for row in 0..self.table.rows() {
            let (numbers, text) = value(row)?;
            attribute.push(&numbers, &text, self.table.line(row));
        }
        Ok(Some(attribute).filter(|made| !made.is_blank()))
    }

    /// Adds the windows and the columns that need nothing from another, and warns of typos in the header.
    pub fn finish(mut self, warnings: &mut Vec<String>) -> Result<Vec<Attribute>> {
        let Self { table, calendar, .. } = self;
        let pairs = Pair::all(table, "earliest", "latest");
        self.add("time_window", |row| windows(&pairs, table.cell(row, "time_window"), row, calendar))?;
        let typos: Vec<_> = table.typos().collect();
        for column in table.columns() {
            let heading = column.heading();
            let Some(name) = heading.term.map_or(Some(heading.plain.as_str()), |term| term.attribute) else { continue };
            let value = |row| column.cell(row).map_or(Ok(Default::default()), |cell| value(cell, calendar));
            let Some(mut made) = self.build(name, value)? else { continue };
            if self.list.iter().any(|other| other.name == name) {
                return Err(column.fault(format!("other columns already make up `{name}`: rename it")));
            }
            made.descriptive = column.holds() == Some(Holds::Label) || heading.origin == Origin::Ignored;
            made.binding = column.holds().is_some() && !made.descriptive && name != "category";
            if let Some((_, meant)) = typos.iter().find(|(typo, _)| typo.written() == column.written()) {
                warnings.push(column.fault(format!("this is no known column; did you mean `{meant}`?")).to_string());
                // One warning is enough.
                made.descriptive = true;
            }
            if heading.term.is_none() {
                let cells = column.cells().filter(|cell| !looks_empty(cell.text));
                let cells = cells.map(|cell| (table.line(cell.row), cell.text));
                made.own = Some(OwnColumn::new(column.written(), cells).into());
            }
            self.list.push(made);
        }
        // A rule may read a guessed or mapped column by its own name.
        for column in table.columns() {
            let Some(name) = column.own_name().filter(|name| self.list.iter().all(|it| it.name != *name)) else {
                continue;
            };
            let copy = self
                .build(name, |row| Ok(column.cell(row).map(|cell| free_value(cell, calendar)).unwrap_or_default()))?;
            self.list.extend(copy.map(Attribute::into_descriptive));
        }
        Ok(self.list)
    }
}

fn value(cell: Cell, calendar: &Calendar) -> Result<(Vec<f64>, String)> {
    Ok(match cell.column.holds() {
        Some(Holds::Label) => (Vec::new(), cell.text.into()),
        Some(Holds::Words) => (Vec::new(), cell.text.to_lowercase()),
        Some(Holds::Text) => (cell.signed().into_iter().collect(), cell.text.into()),
        Some(Holds::Time) => (vec![cell.time(calendar, false)?], String::new()),
        Some(Holds::Truth) => (vec![cell.truth()?.into()], String::new()),
        Some(Holds::Whole) => (vec![cell.whole()?.into()], String::new()),
        Some(Holds::Gap) => (vec![cell.gap()?], String::new()),
        Some(Holds::Kilowatts) => (vec![cell.charging_rate()?], String::new()),
        Some(_) => (vec![cell.number()?], String::new()),
        None => free_value(cell, calendar),
    })
}

/// A cell of a column that we know nothing about: a number, a truth, a time, a list of numbers, or else text.
fn free_value(cell: Cell, calendar: &Calendar) -> (Vec<f64>, String) {
    let text = cell.text;
    let has_leading_zero = text.starts_with('0') && text[1..].starts_with(|c: char| c.is_ascii_digit());
    let numbers = match (cell.unscaled(), text.to_lowercase().as_str()) {
        (Some(number), _) if !has_leading_zero && !text.contains(' ') => return (vec![number], String::new()),
        (Some(number), _) if !text.contains(' ') => vec![number],
        (_, "yes" | "true") => vec![1.0],
        (_, "no" | "false") => vec![0.0],
        _ if text.contains(':') => calendar.minutes(text, false).into_iter().collect(),
        _ => {
            let list = text.split([' ', ';', '|']).filter(|word| !word.is_empty());
            list.map(|text| cell.part(text).unscaled()).collect::<Option<_>>().unwrap_or_default()
        }
    };
    (numbers, text.into())
}

/// The columns in which a window opens and closes; either may be missing.
pub(super) struct Pair<'a>([Option<Column<'a>>; 2]);

impl<'a> Pair<'a> {
    pub fn all(table: &'a Table, opens: &'static str, closes: &'static str) -> Vec<Self> {
        let part_of = |column: Column<'a>| column.heading().part.as_str();
        let mut parts: Vec<_> = table.family(opens).chain(table.family(closes)).map(part_of).collect();
        parts.sort_unstable();
        parts.dedup();
        let pair = |part| Self([opens, closes].map(|name| table.family(name).find(|&column| part_of(column) == part)));
        parts.into_iter().map(pair).collect()
    }
}

/// A row's windows as `open close open close`: in order, and joined where they overlap.
pub(super) fn windows(pairs: &[Pair], ranges: Option<Cell>, row: usize, calendar: &Calendar) -> Result<Vec<f64>> {
    let mut written: Vec<_> = pairs.iter().map(|pair| pair.0.map(|column| column?.cell(row))).collect();
    let spelt_out = |cell: Cell| match ranges::bare_ranges(cell.text) {
        Some(numbers) => Ok(numbers.into_iter().map(|ends| ends.map(String::from)).collect()),
        None => ranges::ranges(cell.text).map(|range| range.map_err(|cause| cell.fault(cause))).collect(),
    };
    let in_one_cell: Vec<[String; 2]> = ranges.map_or(Ok(Vec::new()), spelt_out)?;
    written.extend(in_one_cell.iter().map(|ends| ends.each_ref().map(|text| Some(ranges?.part(text)))));
    let mut found = Vec::new();
    for [opens, closes] in written.into_iter().filter(|ends| ends.iter().any(Option::is_some)) {
        let open = opens.map_or(Ok(0.0), |cell| cell.time(calendar, false))?;
        let close = closes.map_or(Ok(f64::INFINITY), |cell| cell.time(calendar, true))?;
        if let Some((opens, closes)) = opens.zip(closes).filter(|_| close < open) {
            let (open, close) = (quoted(opens.text), quoted(closes.text));
            let cause = format!("the window closes at {close}, before it opens at {open} (past midnight, write 25:00)");
            return Err(closes.fault(cause));
        }
        found.push([open, close]);
    }
    found.sort_by(|a, b| a[0].total_cmp(&b[0]));
    found.dedup_by(|later, earlier| {
        let overlaps = later[0] <= earlier[1];
        earlier[1] = if overlaps { earlier[1].max(later[1]) } else { earlier[1] };
        overlaps
    });
    Ok(found.concat())
}
