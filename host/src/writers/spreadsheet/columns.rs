//! The columns of a plan, and what each of them holds in a row.

use std::borrow::Cow;
use std::collections::HashSet;

use super::rows::Row;
use crate::formats::has_parts;
use crate::writers::Solved;
use crate::writers::labels::Label;
use crate::writers::view::{View, tidy};

/// The plan's reader gives these headings a meaning, so no other column may have one even where the plan lacks it.
const RESERVED: [&str; 4] = ["amount", "arrival", "start", "departure"];

pub(super) enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(f64),
    /// A moment on the problem's clock.
    Time(f64),
    /// A length of time, in the clock's unit.
    Duration(f64),
}

impl<'a> Cell<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Some(text.into()).filter(|text| !text.is_empty()).map_or(Self::Empty, Self::Text)
    }

    pub fn distance(distance: f64) -> Self {
        Self::Number((distance * 1e3).round() / 1e3)
    }

    pub fn count(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Route,
    Vehicle,
    Copy,
    Kind,
    Id,
    Name,
    Amount,
    /// Arrival, start or departure, by its index in [`Row::times`].
    Time(usize),
    /// Any other published value, by its position among a visit's.
    Value(usize),
    /// How much such a value has grown since the visit before.
    Change(usize),
    Distance,
    /// By its index in a point.
    Coordinate(usize),
    Reason,
    Driver,
    StopNumber,
    Window,
    Address,
    Phone,
    Notes,
    OfStop(Own<'a>),
    OfVehicle(Own<'a>),
}

/// A column of the user's own.
#[derive(Clone, Copy)]
pub(super) struct Own<'a> {
    label: Label<'a>,
    /// Every cell is a number that a spreadsheet shows just as it was written, which `01234` and `+32` are not.
    is_numeric: bool,
}

impl<'a> Own<'a> {
    fn new(label: Label<'a>) -> Self {
        /// A spreadsheet shows a longer number rounded, or with an exponent.
        const MOST_CHARACTERS: usize = 11;
        let is_plain = |text: &str| text.parse::<f64>().is_ok_and(|it| it.is_finite() && it.to_string() == text);
        Self { label, is_numeric: label.cells().all(|text| text.len() <= MOST_CHARACTERS && is_plain(text)) }
    }

    fn cell(self, row: usize) -> Cell<'a> {
        let text = self.label.text(row);
        text.parse().ok().filter(|_| self.is_numeric).map_or(Cell::text(text), Cell::Number)
    }
}

impl<'a> Field<'a> {
    pub fn cell(self, view: &View<'a>, row: &Row<'a>) -> Cell<'a> {
        self.filled_cell(view, row).unwrap_or(Cell::Empty)
    }

    fn filled_cell(self, view: &View<'a>, row: &Row<'a>) -> Option<Cell<'a>> {
        let (problem, labels) = (view.problem, &view.labels);
        let route = row.route.map(|(_, route)| route);
        Some(match self {
            Self::Route => Cell::count(row.route?.0 + 1),
            Self::Vehicle => Cell::text(&problem.vehicle(route?.vehicle).id),
            Self::Copy => Cell::count(route?.copy as usize + 1),
            Self::Kind => Cell::text(row.kind),
            Self::Id => Cell::text(&problem.stop(row.stop?).id),
            Self::Name => Cell::text(view.name(row.stop?)),
            Self::Amount => Cell::Number(row.amount?),
            Self::Time(which) => Cell::Time(row.times?[which]),
            Self::Value(position) => Cell::Number(tidy(row.visit?.values[position])),
            Self::Change(position) => {
                let before = row.visit_before.map_or(0.0, |visit| visit.values[position]);
                Cell::Number(tidy(row.visit?.values[position] - before))
            }
            Self::Distance => Cell::distance(row.visit?.leg.distance),
            Self::Coordinate(axis) => Cell::Number(view.point(row.stop?)?[axis]),
            Self::Reason => Cell::text(row.reason),
            Self::Driver => Cell::text(labels.driver.text(route?.vehicle.index())),
            Self::StopNumber => Cell::count(row.number?),
            Self::Window => Cell::text(labels.show_windows(row.stop?)),
            Self::Address => Cell::text(labels.address.text(row.stop?.index())),
            Self::Phone => Cell::text(labels.phone.text(row.stop?.index())),
            Self::Notes => Cell::text(labels.notes.text(row.stop?.index())),
            Self::OfStop(column) => column.cell(row.stop?.index()),
            Self::OfVehicle(column) => column.cell(route?.vehicle.index()),
        })
    }
}

#[derive(Clone)]
pub(super) struct Column<'a> {
    pub heading: String,
    pub field: Field<'a>,
}

/// All the columns, in the order of the `.csv`. Programs count on the positions of those up to `reason`.
pub(super) fn columns<'a>(solved: Solved<'a>, view: &View<'a>) -> Vec<Column<'a>> {
    let mut fixed = vec![
        ("route", Field::Route),
        ("vehicle", Field::Vehicle),
        ("copy", Field::Copy),
        ("type", Field::Kind),
        ("id", Field::Id),
        ("name", Field::Name),
    ];
    fixed.extend(has_parts(view.problem).then_some(("amount", Field::Amount)));
    let published = |position| view.time_at(position).map_or(Field::Value(position), Field::Time);
    fixed.extend(solved.shown_values().map(|(position, name)| (name, published(position))));
    fixed.push(("distance", Field::Distance));
    if let Some(map) = &view.problem.map {
        let axes = if map.geographic { [("lat", 1), ("lon", 0)] } else { [("x", 0), ("y", 1)] };
        fixed.extend(axes.map(|(name, axis)| (name, Field::Coordinate(axis))));
    }
    fixed.push(("reason", Field::Reason));

    let for_drivers = [
        ("driver", Field::Driver),
        ("stop_number", Field::StopNumber),
        ("window", Field::Window),
        ("address", Field::Address),
        ("phone", Field::Phone),
        ("notes", Field::Notes),
    ];
    let of_stops = view.labels.of_stops.iter().map(|&it| (it.heading(), Field::OfStop(Own::new(it))));
    let of_vehicles = view.labels.of_vehicles.iter().map(|&it| (it.heading(), Field::OfVehicle(Own::new(it))));
    let mut headings = Headings::beside(fixed.iter().map(|&(name, _)| name).chain(RESERVED));
    let added = for_drivers.into_iter().chain(of_stops).chain(of_vehicles);
    let added = added.map(|(wanted, field)| Column { heading: headings.claim(wanted), field });
    fixed.iter().map(|&(name, field)| Column { heading: name.into(), field }).chain(added).collect()
}

/// The headings that a table has so far, in lower case.
#[derive(Default)]
pub(super) struct Headings(HashSet<String>);

impl Headings {
    fn beside<'a>(taken: impl Iterator<Item = &'a str>) -> Self {
        Self(taken.map(str::to_lowercase).collect())
    }

    /// The heading itself if it is free, and otherwise with `(own)`, `(own 2)` and so on after it.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut heading = wanted.to_owned();
        let mut attempts = 0;
        while self.0.contains(&heading.to_lowercase()) {
            attempts += 1;
            heading = if attempts == 1 { format!("{wanted} (own)") } else { format!("{wanted} (own {attempts})") };
        }
        self.0.insert(heading.to_lowercase());
        heading
    }
}
