//! Which of the plan's columns a sheet of stops shows, and in what order.

use super::sheet::Table;
use super::{of_dimension, with_unit};
use crate::writers::spreadsheet::columns::{Cell, Column, Field};
use crate::writers::spreadsheet::rows::Row;
use crate::writers::view::View;

pub(super) struct StopColumns<'a, 'b> {
    view: &'b View<'a>,
    columns: Vec<Column<'a>>,
    printed: usize,
}

impl<'a, 'b> StopColumns<'a, 'b> {
    /// The columns that have a cell in any of the rows.
    pub fn new(view: &'b View<'a>, all: &[Column<'a>], rows: impl Iterator<Item = &'b Row<'a>> + Clone) -> Self {
        let is_filled = |field: Field<'a>| rows.clone().any(|row| !matches!(field.cell(view, row), Cell::Empty));
        let mut columns: Vec<_> = all.iter().flat_map(|column| for_people(view, column)).collect();
        columns.retain(|column| rank(column.field).is_some() && is_filled(column.field));
        columns.sort_by_key(|column| rank(column.field));
        // Paper is too narrow for coordinates that an address makes needless.
        let has_addresses = is_filled(Field::Address);
        let is_printed = |column: &&Column| !has_addresses || !matches!(column.field, Field::Coordinate(_));
        Self { view, printed: columns.iter().take_while(is_printed).count(), columns }
    }

    pub fn table(&self, rows: &[Row<'a>]) -> Table<'a> {
        let cells = |row| self.columns.iter().map(|column| column.field.cell(self.view, row)).collect();
        Table {
            headings: self.columns.iter().map(|column| column.heading.clone()).collect(),
            rows: rows.iter().map(cells).collect(),
            printed: self.printed,
        }
    }
}

/// A column with the heading that it has on a sheet. A load also gets a column for what goes on or off.
fn for_people<'a>(view: &View, Column { heading, field }: &Column<'a>) -> Vec<Column<'a>> {
    let column = |heading| Column { heading, field: *field };
    match *field {
        Field::StopNumber => vec![column("#".into())],
        Field::Distance => vec![column(with_unit(heading, view.problem.distance_unit))],
        Field::Value(position) => match view.dimension_at(position) {
            Some(dimension) => vec![
                Column { heading: of_dimension(view, "on/off", dimension), field: Field::Change(position) },
                column(of_dimension(view, "load", dimension)),
            ],
            None => vec![column(heading.clone())],
        },
        _ => vec![column(heading.clone())],
    }
}

/// A driver reads where to go, then when, and then what to do there. What holds for a whole route is in the titles.
fn rank(field: Field) -> Option<u8> {
    Some(match field {
        Field::Route | Field::Vehicle | Field::Copy | Field::Driver | Field::OfVehicle(_) => return None,
        Field::StopNumber => 0,
        Field::Kind | Field::Id | Field::Name | Field::Reason => 1,
        Field::Address | Field::Phone => 2,
        Field::Window => 3,
        Field::Time(_) => 4,
        Field::Amount | Field::Value(_) | Field::Change(_) | Field::Distance => 5,
        Field::Notes | Field::OfStop(_) => 6,
        Field::Coordinate(_) => 7,
    })
}
