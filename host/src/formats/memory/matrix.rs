//! Distances and durations as numbers, which the problem shares.

use std::sync::Arc;

use super::Cell;
use crate::problem::{self, Metric, NO_ROAD};

/// The legs between stops, in memory. It converts into a [`Document`](crate::Document).
///
/// Each measure is a square, row after row, from the row's stop to the column's. Infinity or NaN means that there is
/// no road, and the diagonal is ignored. The numbers are not copied if they are those of the stops in their order.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) name: String,
    pub(crate) ids: Option<Vec<String>>,
    /// Kilometres, then minutes.
    pub(crate) measures: [Option<Arc<Metric>>; 2],
}

impl Matrix {
    /// A matrix that still needs distances, durations or both. Messages call it `name`.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ids: None, measures: [None, None] }
    }

    /// Sets the distances.
    #[must_use]
    pub fn distances(mut self, kilometres: Vec<f64>) -> Self {
        self.measures[0] = Some(metric(kilometres));
        self
    }

    /// Sets the durations, or the numbers of a [named matrix](crate::Solver::named_matrix).
    #[must_use]
    pub fn durations(mut self, minutes: Vec<f64>) -> Self {
        self.measures[1] = Some(metric(minutes));
        self
    }

    /// Names the stop of each row and column. The matrix may then be in any order, and cover further stops.
    #[must_use]
    pub fn ids(mut self, ids: impl IntoIterator<Item: Into<Cell>>) -> Self {
        self.ids = Some(ids.into_iter().map(|id| id.into().to_string()).collect());
        self
    }
}

/// The reader checks that the values are a square.
fn metric(mut values: Vec<f64>) -> Arc<Metric> {
    let size = values.len().isqrt();
    // Of NaN and a number, `min` gives the number.
    values.iter_mut().for_each(|value| *value = value.min(NO_ROAD));
    values.iter_mut().step_by(size + 1).for_each(|value| *value = 0.0);
    Arc::new(Metric::Matrix(problem::Matrix { size, values }))
}
