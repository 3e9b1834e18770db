//! A value for each ordered pair of stops, of which most are the same.

use crate::problem::StopId;

/// Up to here a full table is small; past it only the edges that were written are kept.
const TABLE_STOPS: usize = 1100;

pub(super) struct Pheromone {
    stops: usize,
    default: f64,
    table: Vec<f64>,
    /// By stop, sorted by the other.
    written: Vec<Vec<(StopId, f64)>>,
}

impl Pheromone {
    pub fn new(stops: usize, default: f64) -> Self {
        let (table, rows) = if stops <= TABLE_STOPS { (stops * stops, 0) } else { (0, stops) };
        Self { stops, default, table: vec![default; table], written: vec![Vec::new(); rows] }
    }

    #[inline]
    pub fn get(&self, from: StopId, to: StopId) -> f64 {
        let Some(row) = self.written.get(from.index()) else {
            return self.table[from.index() * self.stops + to.index()];
        };
        row.binary_search_by_key(&to, |edge| edge.0).map_or(self.default, |index| row[index].1)
    }

    pub fn set(&mut self, from: StopId, to: StopId, value: f64) {
        let Some(row) = self.written.get_mut(from.index()) else {
            return self.table[from.index() * self.stops + to.index()] = value;
        };
        match row.binary_search_by_key(&to, |edge| edge.0) {
            Ok(index) => row[index].1 = value,
            Err(index) if value != self.default => row.insert(index, (to, value)),
            Err(_) => {}
        }
    }

    /// Moves an edge's value a share of the way to the target, and returns it.
    pub fn blend(&mut self, from: StopId, to: StopId, share: f64, target: f64) -> f64 {
        let old = self.get(from, to);
        let new = old + share * (target - old);
        self.set(from, to, new);
        new
    }
}
