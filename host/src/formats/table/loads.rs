//! Pairs the stops' columns of loads with the vehicles' columns of capacity, a dimension each.

use super::attributes::Attributes;
use super::columns::{Column, Table};
use super::unmatched;
use crate::error::Result;

/// A column for each dimension, where the table has one.
type Columns<'a> = Vec<Option<Column<'a>>>;

pub(super) struct Loads<'a> {
    demand: Columns<'a>,
    pickup: Columns<'a>,
    capacity: Columns<'a>,
}

impl<'a> Loads<'a> {
    /// `demand_kg` goes with `capacity_kg`. With a single dimension, a plain name goes with any.
    pub fn new(stops: &'a Table, vehicles: Option<&'a Table>) -> Result<Self> {
        let capacities: Vec<_> = vehicles.into_iter().flat_map(|table| table.family("capacity")).collect();
        let loads =
            stops.family("demand").chain(stops.family("pickup")).filter(|column| column.cells().next().is_some());
        let part = |column: &Column<'a>| column.heading().part.as_str();
        let mut parts: Vec<&str> = Vec::new();
        // Guessed dimensions follow the written ones.
        let all = capacities.iter().copied().chain(loads.clone());
        for column in all.clone().filter(|column| !column.is_guess()).chain(all) {
            if !parts.contains(&part(&column)) {
                parts.push(part(&column));
            }
        }
        let once = |name| stops.family(name).count() <= 1;
        let single =
            parts.len() == 2 && parts.contains(&"") && capacities.len() <= 1 && once("demand") && once("pickup");
        parts.truncate(if single { 1 } else { parts.len() });
        let is_unmatched = |load: &Column<'a>| capacities.iter().all(|capacity| part(capacity) != part(load));
        let has_written_capacity = capacities.iter().any(|capacity| !capacity.is_guess());
        if let Some(load) = loads.clone().find(is_unmatched).filter(|_| !single && has_written_capacity) {
            let wanted = format!("capacity_{}", part(&load));
            return Err(load.fault(format!("the vehicles have no column `{}` for it", wanted.trim_end_matches('_'))));
        }
        let by_part = |columns: Vec<Column<'a>>| {
            parts
                .iter()
                .map(|&wanted| columns.iter().copied().find(|column| single || part(column) == wanted))
                .collect()
        };
        let [demand, pickup] = ["demand", "pickup"].map(|name| by_part(stops.family(name).collect()));
        Ok(Self { demand, pickup, capacity: by_part(capacities) })
    }

    /// Warnings for the first dimensions that have only capacities, or only loads.
    pub fn unmatched(&self, stops: &Table, fleet: &Table) -> Vec<String> {
        const MOST_WARNINGS: usize = 10;
        let filled = |column: Option<Column<'a>>| column.filter(|column| column.cells().next().is_some());
        let of_dimension =
            |index: usize| match (filled(self.demand[index]).or(filled(self.pickup[index])), self.capacity[index]) {
                (None, capacity) => Some(unmatched::warning(filled(capacity)?, stops, "demand")),
                (Some(load), None) => Some(unmatched::warning(load, fleet, "capacity")),
                (Some(_), Some(_)) => None,
            };
        (0..self.capacity.len()).filter_map(of_dimension).take(MOST_WARNINGS).collect()
    }

    /// `partner` gives the other row of each pickup and each delivery, and whether that one is the pickup.
    pub fn add_to_stops(
        &self,
        stops: &mut Attributes,
        partner: &[Option<(usize, bool)>],
        is_depot: &[bool],
    ) -> Result<()> {
        for column in self.demand.iter().chain(&self.pickup).flatten() {
            for cell in (0..is_depot.len()).filter(|&row| is_depot[row]).filter_map(|row| column.cell(row)) {
                if cell.number()? != 0.0 {
                    return Err(cell.unexpected("no load at a depot"));
                }
            }
        }
        let unless = |skips: bool, columns, row| if skips { Ok(Vec::new()) } else { amounts(columns, row, 0.0) };
        stops.add("demand", |row| unless(matches!(partner[row], Some((_, true))), &self.demand, row))?;
        stops.add("pickup", |row| unless(matches!(partner[row], Some((_, false))), &self.pickup, row))?;
        let table = stops.table;
        stops.add("load_change", |row| match partner[row] {
            Some((pickup, true)) => Ok(self.carried(table, pickup, row)?.iter().map(|amount| 0.0 - amount).collect()),
            Some((delivery, false)) => self.carried(table, row, delivery),
            None => Ok(Vec::new()),
        })
    }

    /// What goes from a pickup to its delivery. Either row may say it.
    fn carried(&self, stops: &Table, pickup: usize, delivery: usize) -> Result<Vec<f64>> {
        let given = [amounts(&self.pickup, pickup, 0.0)?, amounts(&self.demand, delivery, 0.0)?];
        let mut given = given.into_iter().filter(|amounts| amounts.iter().any(|&amount| amount > 0.0));
        match (given.next(), given.next()) {
            (Some(collected), Some(delivered)) if collected != delivered => {
                let cause = format!("the demand differs from the pickup on row {}", stops.line(pickup));
                Err(stops.fault(delivery, "pickup_from", cause))
            }
            (amounts, _) => Ok(amounts.unwrap_or_default()),
        }
    }

    /// What the headings call each dimension, between commas: the `kg` of `demand_kg` or of `Demand (kg)`.
    pub fn units(&self) -> String {
        let unit = |index: usize| {
            let headings = [&self.capacity, &self.demand, &self.pickup].map(|columns| columns[index]);
            let headings = headings.into_iter().flatten().map(|column| column.heading());
            headings.flat_map(|it| [it.unit.as_str(), it.part.as_str()]).find(|word| !word.is_empty()).unwrap_or("")
        };
        (0..self.capacity.len()).map(unit).collect::<Vec<_>>().join(",")
    }

    pub fn add_to_vehicles(&self, vehicles: &mut Attributes) -> Result<()> {
        vehicles.add("capacity", |row| amounts(&self.capacity, row, f64::INFINITY))
    }
}

/// A number for each dimension, or none if all the row's cells are empty.
fn amounts(columns: &Columns, row: usize, if_empty: f64) -> Result<Vec<f64>> {
    let cells = columns.iter().map(|column| column.and_then(|column| column.cell(row)));
    if cells.clone().all(|cell| cell.is_none()) {
        return Ok(Vec::new());
    }
    cells.map(|cell| cell.map_or(Ok(if_empty), |cell| cell.number())).collect()
}
