//! What the input tells a driver besides the route: who drives, addresses, notes, windows and the user's own columns.

use crate::formats::Defaulted;
use crate::plan::RouteReport;
use crate::problem::{Attribute, Problem, Scope, StopId};

/// Beside a column `name`, a column with one of these names is the user's own, and says who drives.
const DRIVER_COLUMNS: [&str; 2] = ["driver", "driver_name"];

/// A column of the stops or of the vehicles, as text.
#[derive(Clone, Copy)]
pub(super) struct Label<'a>(Option<&'a Attribute>);

impl<'a> Label<'a> {
    pub fn named(problem: &'a Problem, scope: Scope, name: &str) -> Self {
        Self(problem.attribute(scope, name))
    }

    /// As the user wrote it, for a column of their own.
    pub fn heading(self) -> &'a str {
        self.0.map_or("", |column| column.own.as_ref().map_or(&column.name, |own| &own.heading))
    }

    /// Empty where the input has none.
    pub fn text(self, row: usize) -> &'a str {
        let Some(column) = self.0 else { return "" };
        column.own.as_ref().map_or_else(|| column.text(row), |own| own.on_line(column.line(row)))
    }

    /// The cells of all rows that have one.
    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.0.map_or(0, Attribute::rows)).map(move |row| self.text(row)).filter(|text| !text.is_empty())
    }
}

pub(super) struct Labels<'a> {
    pub address: Label<'a>,
    pub phone: Label<'a>,
    pub notes: Label<'a>,
    pub driver: Label<'a>,
    pub vehicle_notes: Label<'a>,
    /// The user's own columns, from left to right.
    pub of_stops: Vec<Label<'a>>,
    pub of_vehicles: Vec<Label<'a>>,
    windows: Defaulted<'a>,
    problem: &'a Problem,
}

impl<'a> Labels<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let own = |scope| problem.attributes.iter().filter(move |it| it.scope == scope && it.own.is_some());
        let driver = own(Scope::Vehicle).find(|column| DRIVER_COLUMNS.contains(&column.name.as_str()));
        let others = own(Scope::Vehicle).filter(|column| driver.is_none_or(|driver| driver.name != column.name));
        let [address, phone, notes] =
            ["address", "phone", "notes"].map(|name| Label::named(problem, Scope::Stop, name));
        Self {
            address,
            phone,
            notes,
            driver: Label(driver.or(problem.attribute(Scope::Vehicle, "name"))),
            vehicle_notes: Label::named(problem, Scope::Vehicle, "notes"),
            of_stops: own(Scope::Stop).map(|column| Label(Some(column))).collect(),
            of_vehicles: others.map(|column| Label(Some(column))).collect(),
            windows: Defaulted::of(problem, Scope::Stop, "time_window"),
            problem,
        }
    }

    /// Who drives a route. It is empty if the input does not say, or if the vehicle's id says it already.
    pub fn driver_beside_id(&self, route: &RouteReport) -> &'a str {
        let driver = self.driver.text(route.vehicle.index());
        if driver == self.problem.vehicle(route.vehicle).id { "" } else { driver }
    }

    /// The notes of a route's vehicle, and its cells in the user's own columns.
    pub fn vehicle_details(&self, route: &RouteReport) -> Vec<String> {
        let row = route.vehicle.index();
        let notes = Some(self.vehicle_notes.text(row)).filter(|notes| !notes.is_empty());
        notes.map(String::from).into_iter().chain(with_headings(&self.of_vehicles, row)).collect()
    }

    /// When each of a stop's windows opens and closes.
    pub fn windows(&self, stop: StopId) -> impl Iterator<Item = [f64; 2]> + use<'a> {
        self.windows.numbers(stop.index()).chunks_exact(2).map(|ends| [ends[0], ends[1]])
    }

    /// A stop's windows, such as `08:00–12:00; from 14:00`. A spreadsheet would take `5-10` with a hyphen for a date.
    pub fn show_windows(&self, stop: StopId) -> String {
        let show = |time| self.problem.clock.show(time);
        let window = |[open, close]: [f64; 2]| match (open > 0.0, close.is_finite()) {
            (true, true) => Some(format!("{}–{}", show(open), show(close))),
            (true, false) => Some(format!("from {}", show(open))),
            (false, true) => Some(format!("until {}", show(close))),
            (false, false) => None,
        };
        self.windows(stop).filter_map(window).collect::<Vec<_>>().join("; ")
    }

    /// What the input calls a dimension of the loads, such as `kg`. The `2` of `demand_2` is no unit.
    pub fn load_unit(&self, dimension: usize) -> &'a str {
        let units = Label::named(self.problem, Scope::Problem, "dimension_units").text(0);
        units.split(',').nth(dimension).filter(|unit| unit.contains(char::is_alphabetic)).unwrap_or("")
    }
}

/// A row's cells that are not empty, each as `heading: cell`.
pub(super) fn with_headings(columns: &[Label], row: usize) -> impl Iterator<Item = String> {
    let filled = columns.iter().filter(move |column| !column.text(row).is_empty());
    filled.map(move |column| format!("{}: {}", column.heading(), column.text(row)))
}
