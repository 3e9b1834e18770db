//! Matches guessed loads with capacities. A guess joins a dimension or adds one, and never changes a written pair.

use super::fits::{conversion, fits};
use crate::formats::table::columns::{Column, Table};
use crate::formats::table::vocabulary::{Heading, Origin};

/// A column of loads or of capacities.
#[derive(Clone)]
struct Amount {
    index: usize,
    is_guess: bool,
    /// Nothing if the heading says no more than that it is a load.
    measure: Option<String>,
    unit: Option<&'static str>,
    /// Its dimension, once it has one.
    part: Option<String>,
}

impl Amount {
    fn all(table: &Table, name: &'static str) -> Vec<Self> {
        table
            .family(name)
            .filter(|column| column.cells().next().is_some() || name == "capacity")
            .map(Self::of)
            .collect()
    }

    fn of(column: Column) -> Self {
        let (heading, is_guess) = (column.heading(), column.is_guess());
        let fit_of = |text: &str| fits(text, column.table.kind).into_iter().find(|fit| fit.measure.is_some());
        let fit = fit_of(column.written()).or_else(|| fit_of(&format!("load {}", heading.part)));
        let by_part = Some(heading.part.clone()).filter(|part| !part.is_empty());
        Self {
            index: column.index,
            is_guess,
            measure: fit.and_then(|fit| fit.measure).map(String::from).or(by_part),
            unit: fit.and_then(|fit| fit.unit),
            part: (!is_guess).then(|| heading.part.clone()),
        }
    }

    /// A name for a new dimension, which no other column has.
    fn new_part(&self, stops: &Table, fleet: Option<&Table>) -> String {
        let name = self.unit.map(String::from).or(self.measure.clone()).unwrap_or_default();
        let columns = || stops.family("demand").chain(fleet.into_iter().flat_map(|table| table.family("capacity")));
        let is_taken =
            |part: &str| columns().any(|it| it.heading().part == part && !(it.is_guess() && part.is_empty()));
        if is_taken(&name) { format!("{name}_{}", self.index + 1).trim_start_matches('_').into() } else { name }
    }
}

pub(in crate::formats::table) fn settle(stops: &mut Table, fleet: Option<&mut Table>) {
    let has_guess = |table: &Table, name| table.family(name).any(Column::is_guess);
    let has_guessed_load = has_guess(stops, "demand") || has_guess(stops, "pickup");
    match fleet.filter(|fleet| fleet.column("capacity").is_some()) {
        Some(fleet) if has_guessed_load || has_guess(fleet, "capacity") => match_up(stops, fleet),
        None if has_guessed_load => ["demand", "pickup"].into_iter().for_each(|name| stand_alone(stops, name)),
        _ => {}
    }
}

/// Guesses with nothing on the other side limit no plan. They are kept, unless the table has such a column already.
fn stand_alone(table: &mut Table, name: &'static str) {
    let amounts = Amount::all(table, name);
    let is_written = table.family(name).any(|column| !column.is_guess());
    for amount in amounts.iter().filter(|amount| amount.is_guess) {
        match is_written {
            true => table.withdraw(amount.index, None),
            false => {
                table.headings[amount.index].part =
                    amount.unit.map(String::from).or(amount.measure.clone()).unwrap_or_default()
            }
        }
    }
}

fn match_up(stops: &mut Table, fleet: &mut Table) {
    if ["demand", "pickup"].into_iter().all(|name| Amount::all(stops, name).is_empty()) {
        return stand_alone(fleet, "capacity");
    }
    prefer_measured_load(stops, fleet);
    name_sole_dimension(stops, fleet);
    let mut capacities = Amount::all(fleet, "capacity");
    let written = capacities.iter().filter(|capacity| !capacity.is_guess).count();
    let is_sole = capacities.len() == 1;
    for name in ["demand", "pickup"] {
        let (settled, mut loads): (Vec<_>, Vec<_>) =
            Amount::all(stops, name).into_iter().partition(|load| !load.is_guess && written > 0);
        // Written capacities choose first.
        capacities.sort_by_key(|capacity| capacity.is_guess);
        for capacity in &mut capacities {
            let is_served =
                settled.iter().any(|load| load.part == capacity.part || (written == 1 && !capacity.is_guess));
            if let Some(at) = partner(capacity, &loads, is_sole).filter(|_| !is_served) {
                join(stops, &loads.remove(at), fleet, capacity);
            }
        }
        for load in loads.iter().filter(|load| load.is_guess) {
            let is_doubtful =
                settled.is_empty() || capacities.iter().any(|it| it.measure.is_some() && it.measure == load.measure);
            let cause = "it is unclear which capacity would limit this load, unless `[columns.stops]` names it";
            let cause = stops.at(load.index).fault(cause);
            stops.withdraw(load.index, is_doubtful.then(|| cause.to_string()));
        }
    }
    for capacity in capacities.iter().filter(|capacity| capacity.part.is_none()) {
        let cause = fleet.at(capacity.index).fault("it is unclear which load this capacity would limit");
        fleet.withdraw(capacity.index, Some(cause.to_string()));
    }
}

/// Which of the loads a capacity limits: the one of its measure, or else the only one, if either names no measure.
fn partner(capacity: &Amount, loads: &[Amount], is_sole: bool) -> Option<usize> {
    let same = (0..loads.len()).filter(|&at| loads[at].measure == capacity.measure);
    same.min_by_key(|&at| loads[at].is_guess).or(match loads {
        [load] if is_sole && (load.measure.is_none() || capacity.measure.is_none()) => Some(0),
        _ => None,
    })
}

/// Puts both columns in one dimension, and has a guessed one count in the other's unit.
fn join(stops: &mut Table, load: &Amount, fleet: &mut Table, capacity: &mut Amount) {
    let was_placed = capacity.part.is_some();
    let named = if load.unit.is_some() || capacity.measure.is_none() { load } else { &*capacity };
    let part = capacity.part.clone().or(load.part.clone()).unwrap_or_else(|| named.new_part(stops, Some(fleet)));
    let convert = |heading: &mut Heading, from: Option<&str>, to: Option<&str>| {
        if let Some((from, to)) = from.zip(to) {
            heading.factor = conversion(from, to).unwrap_or(1.0);
            heading.unit = to.into();
        }
    };
    if !was_placed {
        convert(&mut fleet.headings[capacity.index], capacity.unit, load.unit);
        fleet.headings[capacity.index].part.clone_from(&part);
        capacity.unit = load.unit.or(capacity.unit);
    }
    if load.is_guess {
        convert(&mut stops.headings[load.index], load.unit, capacity.unit);
        stops.headings[load.index].part.clone_from(&part);
    }
    capacity.part = Some(part);
}

/// A plain `demand` goes with a sole `capacity_kg`. Beside further dimensions, that must be spelt out.
fn name_sole_dimension(stops: &mut Table, fleet: &mut Table) {
    let written = |table: &Table, name| -> Vec<usize> {
        table.family(name).filter(|column| !column.is_guess()).map(|column| column.index).collect()
    };
    let (demands, pickups) = (written(stops, "demand"), written(stops, "pickup"));
    let ([capacity], ..=1, ..=1) = (&written(fleet, "capacity")[..], demands.len(), pickups.len()) else { return };
    let loads = [demands, pickups].concat();
    let parts = loads.iter().map(|&index| &stops.headings[index]).chain([&fleet.headings[*capacity]]);
    let Some(part) = parts.map(|heading| heading.part.clone()).find(|part| !part.is_empty()) else { return };
    let fill = |heading: &mut Heading| {
        if heading.part.is_empty() {
            heading.part.clone_from(&part);
        }
    };
    loads.iter().for_each(|&index| fill(&mut stops.headings[index]));
    fill(&mut fleet.headings[*capacity]);
}

/// In an export that needs guesses anyway, `Weight` goes with `Capacity (kg)`, and a `Quantity` beside it does not.
fn prefer_measured_load(stops: &mut Table, fleet: &Table) {
    let (loads, capacities) = (Amount::all(stops, "demand"), Amount::all(fleet, "capacity"));
    let is_matched = |capacity: &Amount| {
        capacity.measure.is_some() && loads.iter().any(|load| load.is_guess && load.measure == capacity.measure)
    };
    if !stops.needs_guesses || !capacities.iter().all(is_matched) {
        return;
    }
    for load in loads.iter().filter(|load| load.measure.is_none()) {
        let heading = &stops.headings[load.index];
        if heading.origin == Origin::Written && !heading.is_proper() {
            stops.set_aside(load.index, Origin::Written);
        }
    }
}
