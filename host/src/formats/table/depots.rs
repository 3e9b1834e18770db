//! Settles which rows of the stops are depots, and adds those that have no row.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::columns::Table;
use super::coordinates::on_earth;
use super::guess;
use super::hints;
use super::settings::Depot;
use super::stops::is_open_end;
use super::values::Cell;
use crate::error::{Error, Result};
use crate::formats::text::quoted;

/// The id of the depot that vehicles use unless they name another.
const DEPOT: &str = "depot";

/// The depots, other than the rows that vehicles name by their ids. Each is a row of the stops.
#[derive(Clone, Default)]
pub(super) struct Depots {
    /// Where a vehicle starts unless it says otherwise.
    pub usual: Option<usize>,
    /// The rows that are depots even if no vehicle uses them.
    pub marked: Vec<usize>,
    /// The places that do not come from a row's cells, each as a map has it.
    pub points: BTreeMap<usize, [f64; 2]>,
    /// The start and the end that each vehicle's coordinates give it. It is empty if no vehicle has any.
    pub terminals: Vec<[Option<usize>; 2]>,
    /// What the summary says about them.
    pub notes: Vec<String>,
}

/// The columns with the coordinates of a vehicle's start, and of its end.
pub(super) fn terminal_columns(is_on_earth: bool) -> [[&'static str; 2]; 2] {
    match is_on_earth {
        true => [["start_lat", "start_lon"], ["end_lat", "end_lon"]],
        false => [["start_x", "start_y"], ["end_x", "end_y"]],
    }
}

/// Whether some vehicle has nowhere to start, by the tables as they are written.
pub(super) fn are_lacking(stops: &Table, fleet: Option<&Table>) -> bool {
    let has_depot = called_depot(stops).is_some();
    let Some(starts) = fleet.and_then(|fleet| fleet.column("start")) else { return !has_depot };
    let is_special = |id: &str| is_open_end(id) || (has_depot && id.eq_ignore_ascii_case(DEPOT));
    let mut missing: HashSet<_> = starts.cells().map(|cell| cell.text).filter(|id| !is_special(id)).collect();
    for id in stops.written_ids() {
        if missing.is_empty() {
            break;
        }
        missing.remove(id);
    }
    !missing.is_empty() || (!has_depot && starts.cells().count() < starts.table.rows())
}

impl Depots {
    pub fn find(stops: &mut Table, mut fleet: Option<&mut Table>, setting: Option<&Depot>) -> Result<Self> {
        let mut depots = Self::default();
        depots.mark(stops, matches!(setting, Some(Depot::Row(_))))?;
        match setting {
            Some(Depot::Row(id)) => depots.usual = Some(row_called(stops, id)?),
            Some(&Depot::Point(point)) => depots.place_usual(stops, point)?,
            None => {}
        }
        if let Some(fleet) = fleet.as_deref_mut().filter(|_| stops.needs_guesses && setting.is_none()) {
            let rows = stops.rows_by_id();
            guess::depots::guess_terminals(fleet, stops.is_on_earth(), |id| rows.contains_key(id));
        }
        fleet.as_deref().map_or(Ok(()), |fleet| depots.add_terminals(stops, fleet))?;
        if stops.rows() == 0 && are_lacking(stops, fleet.as_deref()) {
            return Err(stops.lacks("a row for each stop under this header"));
        }
        Ok(depots)
    }

    /// Names are no longer guessed at once the user has chosen a row.
    fn mark(&mut self, stops: &mut Table, is_chosen: bool) -> Result<()> {
        let called = called_depot(stops);
        if stops.needs_guesses && stops.column("is_depot").is_none() {
            guess::depots::guess_marks(stops);
        }
        self.marked = match stops.column("is_depot") {
            Some(column) => guess::depots::marked_by(column)?,
            None if stops.needs_guesses && called.is_none() && !is_chosen => guess::depots::by_name(stops),
            None => Vec::new(),
        };
        self.usual = called.or(self.marked.first().copied().filter(|_| self.marked.len() == 1));
        if !self.marked.is_empty() {
            const MOST_NAMED: usize = 5;
            let ids = stops.written_ids();
            let named = |&row: &usize| format!("{} (row {})", quoted(ids[row]), stops.line(row));
            let named: Vec<_> = self.marked.iter().take(MOST_NAMED).map(named).collect();
            let more = if self.marked.len() > MOST_NAMED { " and more" } else { "" };
            self.notes.push(format!("read as a depot: {}{more}", named.join(", ")));
        }
        self.marked.extend(called.filter(|row| !self.marked.contains(row)));
        Ok(())
    }

    /// Moves the usual depot, which keeps its hours, or else adds one.
    fn place_usual(&mut self, stops: &mut Table, [first, second]: [f64; 2]) -> Result<()> {
        let is_on_earth = stops.is_on_earth();
        if is_on_earth && (first.abs() > 90.0 || second.abs() > 180.0) {
            let expected = "a latitude from -90 to 90 and then a longitude from -180 to 180";
            return Err(Error::Input(format!("depot: expected {expected}, found {first},{second}")));
        }
        if let Some(row) = self.usual {
            self.notes
                .push(format!("the setting `depot` moves the depot of row {} to {first},{second}", stops.line(row)));
        }
        let row = self.usual.unwrap_or_else(|| stops.add_row(DEPOT.into()));
        self.usual = Some(row);
        self.points.insert(row, if is_on_earth { [second, first] } else { [first, second] });
        Ok(())
    }

    /// Gives each place that the vehicles' coordinates name a row, unless a depot is there already.
    fn add_terminals(&mut self, stops: &mut Table, fleet: &Table) -> Result<()> {
        let is_on_earth = stops.is_on_earth();
        if let Some(column) = terminal_columns(!is_on_earth).concat().into_iter().find_map(|name| fleet.column(name)) {
            let expected = if is_on_earth { "a latitude and a longitude" } else { "`x` and `y`" };
            return Err(column.fault(format!("expected {expected}, as the stops have")));
        }
        let columns = terminal_columns(is_on_earth);
        if columns.concat().into_iter().all(|name| fleet.column(name).is_none()) {
            return Ok(());
        }
        let key = |point: [f64; 2]| point.map(|coordinate| (coordinate + 0.0).to_bits());
        let written = |&row: &usize| Some((self.points.get(&row).copied().or(stops.point(row).ok()?)?, row));
        let known = self.marked.iter().chain(&self.usual).filter_map(written);
        let mut rows: HashMap<_, _> = known.map(|(point, row)| (key(point), row)).collect();
        let mut taken: HashSet<String> = stops.rows_by_id().into_keys().map(String::from).collect();
        let of_stops = taken.clone();
        let mut unnamed = Vec::new();
        for (row, vehicle) in fleet.written_ids().into_iter().enumerate() {
            let mut terminals = [None; 2];
            for (side, end) in ["start", "end"].into_iter().enumerate() {
                let name = fleet.cell(row, end).map(|cell| cell.text);
                let is_named = name.is_some_and(|name| of_stops.contains(name) || is_open_end(name));
                let Some(point) = point_in(fleet, row, columns[side], is_on_earth)?.filter(|_| !is_named) else {
                    continue;
                };
                terminals[side] = Some(*rows.entry(key(point)).or_insert_with(|| {
                    let id = name.map_or_else(|| format!("{vehicle}_{end}"), String::from);
                    let id = if taken.contains(&id) { format!("{vehicle}_{end}") } else { id };
                    let id = guess::ids::unused(id, |id| taken.contains(id));
                    taken.insert(id.clone());
                    let added = stops.add_row(id);
                    self.points.insert(added, point);
                    unnamed.extend(name.is_none().then_some(added));
                    added
                }));
            }
            self.terminals.push(terminals);
        }
        // Where all vehicles share one place, that is the depot.
        if let (None, 1, &[row]) = (self.usual, rows.len(), &unnamed[..]) {
            stops.made_ids.insert(row, guess::ids::unused(DEPOT.into(), |id| taken.contains(id)));
            self.usual = Some(row);
        }
        Ok(())
    }

    /// What to tell a user whose vehicle has nowhere to start.
    pub fn advice(&self, stops: &Table) -> String {
        match self.marked[..] {
            [first, second, ..] => {
                let [first, second] = [first, second].map(|row| stops.line(row));
                format!("rows {first} and {second} of the stops are both depots, so choose one with --depot ID")
            }
            _ => "or give --depot LAT,LON".into(),
        }
    }
}

/// A vehicle's coordinates as a map has them, if it has any.
fn point_in(fleet: &Table, row: usize, names: [&'static str; 2], is_on_earth: bool) -> Result<Option<[f64; 2]>> {
    let lone = |cell: Cell, other| Err(cell.fault(format!("expected `{other}` beside it")));
    match names.map(|name| fleet.cell(row, name)) {
        [None, None] => Ok(None),
        [Some(lat), Some(lon)] if is_on_earth => on_earth(lon, lat).map(Some),
        [Some(x), Some(y)] => Ok(Some([x.signed()?, y.signed()?])),
        [Some(first), None] => lone(first, names[1]),
        [None, Some(second)] => lone(second, names[0]),
    }
}

/// The row called `depot`, in any case.
fn called_depot(stops: &Table) -> Option<usize> {
    let ids = stops.written_ids();
    ids.iter().position(|&id| id == DEPOT).or_else(|| ids.iter().position(|id| id.eq_ignore_ascii_case(DEPOT)))
}

fn row_called(stops: &Table, id: &str) -> Result<usize> {
    stops.rows_by_id().get(id).copied().ok_or_else(|| {
        let hint = hints::for_id(id, stops.written_ids());
        let file = &stops.sheet.name;
        Error::Input(format!("depot: expected LAT,LON, X,Y or the id of a row of {file}, found {}{hint}", quoted(id)))
    })
}
