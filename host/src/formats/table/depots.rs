//! Settles which rows of the stops are depots, and adds those that have no row.

use super::columns::Table;
use super::settings::Depot;
use crate::error::{Error, Result, did_you_mean};
use crate::formats::text::quoted;

/// The id of the depot that vehicles use unless they name another.
pub(super) const DEPOT: &str = "depot";

/// The depots, other than the rows that vehicles name by their ids. Each is a row of the stops.
#[derive(Clone, Default)]
pub(super) struct Depots {
    /// Where a vehicle starts unless it says otherwise.
    pub usual: Option<usize>,
    /// The rows that are depots even if no vehicle uses them.
    pub marked: Vec<usize>,
    /// The places that do not come from a row's cells, each as a map has it.
    pub points: std::collections::BTreeMap<usize, [f64; 2]>,
}

impl Depots {
    pub fn find(stops: &mut Table, setting: Option<&Depot>) -> Result<Self> {
        let usual = called_depot(stops);
        let mut depots = Self { usual, marked: usual.into_iter().collect(), ..Self::default() };
        match setting {
            Some(Depot::Row(id)) => depots.usual = Some(row_called(stops, id)?),
            Some(&Depot::Point(point)) => depots.place_usual(stops, point)?,
            None => {}
        }
        Ok(depots)
    }

    fn place_usual(&mut self, stops: &mut Table, [first, second]: [f64; 2]) -> Result<()> {
        let is_on_earth = stops.column("lat").is_some();
        if is_on_earth && (first.abs() > 90.0 || second.abs() > 180.0) {
            let expected = "a latitude from -90 to 90 and then a longitude from -180 to 180";
            return Err(Error::Input(format!("depot: expected {expected}, found {first},{second}")));
        }
        let row = self.usual.unwrap_or_else(|| stops.add_row(DEPOT.into()));
        self.usual = Some(row);
        self.points.insert(row, if is_on_earth { [second, first] } else { [first, second] });
        Ok(())
    }
}

/// The row called `depot`, in any case.
fn called_depot(stops: &Table) -> Option<usize> {
    let ids = stops.written_ids();
    ids.iter().position(|&id| id == DEPOT).or_else(|| ids.iter().position(|id| id.eq_ignore_ascii_case(DEPOT)))
}

fn row_called(stops: &Table, id: &str) -> Result<usize> {
    let ids = stops.written_ids();
    ids.iter().position(|&other| other == id).ok_or_else(|| {
        let hint = did_you_mean(id, ids.iter().copied().filter(|other| other.len().max(id.len()) < 100));
        let file = &stops.sheet.name;
        Error::Input(format!("depot: expected LAT,LON, X,Y or the id of a row of {file}, found {}{hint}", quoted(id)))
    })
}
