//! A pheromone matrix: a value for each ordered pair of stops. Most pairs keep the default, so a large one is sparse.

use crate::problem::StopId;

/// Up to this many stops a full table takes under 10 MB. Above, only the edges that were written are kept.
const MAX_TABLE_STOPS: usize = 1100;

pub(super) struct Pheromone {
    stops: usize,
    default: f64,
    /// The dense form, row by row. It is empty when the sparse form is used.
    table: Vec<f64>,
    /// The sparse form: for each stop, the edges out of it, sorted by their end. It is empty when `table` is used.
    written: Vec<Vec<(StopId, f64)>>,
}

impl Pheromone {
    pub fn new(stops: usize, default: f64) -> Self {
        let (table, rows) = if stops <= MAX_TABLE_STOPS { (stops * stops, 0) } else { (0, stops) };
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
            self.table[from.index() * self.stops + to.index()] = value;
            return;
        };
        match row.binary_search_by_key(&to, |edge| edge.0) {
            Ok(index) => row[index].1 = value,
            Err(index) if value != self.default => row.insert(index, (to, value)),
            Err(_) => {}
        }
    }

    /// Sets an edge's value to (1 - `share`) × value + `share` × `target`, and returns the new value. Both pheromone
    /// updates of Ant Colony System have this form.
    pub fn blend(&mut self, from: StopId, to: StopId, share: f64, target: f64) -> f64 {
        let old = self.get(from, to);
        let new = old + share * (target - old);
        self.set(from, to, new);
        new
    }
}
