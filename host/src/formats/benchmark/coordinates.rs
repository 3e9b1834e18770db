//! Makes points of a column of coordinates.

use super::fault;
use crate::error::Result;
use crate::formats::limits::COORDINATE_SPAN;
use crate::problem::{Attribute, Map};

pub(in crate::formats) fn points(column: &Attribute, size: usize) -> Result<Vec<[f64; 3]>> {
    let point = |row| [0, 1, 2].map(|axis| column.numbers(row).get(axis).copied().unwrap_or(0.0));
    let points: Vec<[f64; 3]> = (0..size).map(point).collect();
    match points.iter().position(|point| (0..3).any(|axis| (point[axis] - points[0][axis]).abs() > COORDINATE_SPAN)) {
        Some(row) => {
            Err(fault(column, row, format!("the node is over the limit of {COORDINATE_SPAN:e} from the first")))
        }
        None => Ok(points),
    }
}

pub(in crate::formats) fn flat_map(points: &[[f64; 3]]) -> Map {
    Map { points: points.iter().map(|&[x, y, _]| [x, y]).collect(), geographic: false }
}
