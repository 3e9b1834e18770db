//! Distances: every `EDGE_WEIGHT_TYPE` and matrix layout, and coordinates to draw with.

use std::ops::Range;
use std::sync::Arc;

use super::columns::Reader;
use super::document::{Document, Part};
use crate::error::{Result, did_you_mean};
use crate::formats::benchmark::{flat_map, points};
use crate::formats::limits;
use crate::formats::text::{bound, number, quoted};
use crate::problem::Geometry::{self, Att, Euclidean, Geo, Manhattan, Maximum};
use crate::problem::Rounding::{self, Down, Exact, Nearest, Up};
use crate::problem::{Map, Matrix, Metric, NO_ROAD, Points};

/// A type's name, coordinates a node, geometry and rounding; `None` leaves the rounding to the user.
const TYPES: [(&str, usize, Geometry, Option<Rounding>); 14] = [
    ("EUC_2D", 2, Euclidean, None),
    ("EUC_3D", 3, Euclidean, None),
    ("MAN_2D", 2, Manhattan, None),
    ("MAN_3D", 3, Manhattan, None),
    ("MAX_2D", 2, Maximum, None),
    ("MAX_3D", 3, Maximum, None),
    ("CEIL_2D", 2, Euclidean, Some(Up)),
    ("CEIL_3D", 3, Euclidean, Some(Up)),
    ("FLOOR_2D", 2, Euclidean, Some(Down)),
    ("FLOOR_3D", 3, Euclidean, Some(Down)),
    ("EXACT_2D", 2, Euclidean, Some(Exact)),
    ("EXACT_3D", 3, Euclidean, Some(Exact)),
    ("ATT", 2, Att, Some(Up)),
    ("GEO", 2, Geo, Some(Exact)),
];

/// The columns that a layout has in a row of a matrix of a size.
type Layout = fn(usize, usize) -> Range<usize>;

/// A triangle by columns is the other triangle by rows.
const LAYOUTS: [(&str, Layout); 9] = [
    ("FULL_MATRIX", |_, size| 0..size),
    ("UPPER_ROW", |row, size| row + 1..size),
    ("LOWER_COL", |row, size| row + 1..size),
    ("LOWER_ROW", |row, _| 0..row),
    ("UPPER_COL", |row, _| 0..row),
    ("UPPER_DIAG_ROW", |row, size| row..size),
    ("LOWER_DIAG_COL", |row, size| row..size),
    ("LOWER_DIAG_ROW", |row, _| 0..row + 1),
    ("UPPER_DIAG_COL", |row, _| 0..row + 1),
];

pub(super) fn take(
    document: &mut Document,
    reader: &mut Reader,
    rounding: Option<Rounding>,
) -> Result<(Metric, Option<Map>)> {
    let kind = document.require("EDGE_WEIGHT_TYPE")?;
    let scale = document.take("SCALE");
    let display = document.take("DISPLAY_DATA_SECTION");
    if kind.word() == "EXPLICIT" {
        let layout = document.require("EDGE_WEIGHT_FORMAT")?;
        let matrix = matrix(&layout, &document.require("EDGE_WEIGHT_SECTION")?, reader.nodes)?;
        let drawn = document.take("NODE_COORD_SECTION").or(display);
        let drawn = drawn.map(|section| points(&reader.coordinates(&section)?, reader.nodes)).transpose()?;
        return Ok((Metric::Matrix(matrix), drawn.as_deref().map(flat_map)));
    }

    let word = kind.word();
    let Some(&(_, axes, geometry, own_rounding)) = TYPES.iter().find(|(name, ..)| *name == word) else {
        let hint = did_you_mean(&word, TYPES.iter().map(|(name, ..)| *name).chain(["EXPLICIT"]));
        return Err(kind.error(format!("{} is not supported{hint}", quoted(kind.body))));
    };
    document.take("EDGE_WEIGHT_FORMAT");
    if let Some(weights) = document.take("EDGE_WEIGHT_SECTION") {
        return Err(weights.error(format!("expected EDGE_WEIGHT_TYPE to be EXPLICIT, found {word}")));
    }
    let section = document.require("NODE_COORD_SECTION")?;
    let column = reader.coordinates(&section)?;
    if column.numbers(0).len() != axes {
        let cause = format!("expected {axes} coordinates for {word}, found {}", column.numbers(0).len());
        return Err(section.error_at(column.line(0), cause));
    }
    let coordinates = points(&column, reader.nodes)?;
    let rounding = own_rounding.or(rounding).unwrap_or(Nearest);
    if geometry == Geo {
        let degrees: Vec<_> = coordinates.iter().map(|point| [degrees(point[1]), degrees(point[0])]).collect();
        let coordinates = degrees.iter().map(|&[east, north]| [radians(north), radians(east), 0.0]).collect();
        let map = Map { points: degrees, geographic: true };
        return Ok((Metric::Points(Points { coordinates, geometry, rounding }), Some(map)));
    }
    let map = flat_map(&coordinates);
    Ok((scaled(Points { coordinates, geometry, rounding }, scale)?, Some(map)))
}

/// `GEO` writes degrees, a point, and minutes.
fn degrees(written: f64) -> f64 {
    written.trunc() + 5.0 * written.fract() / 3.0
}

#[expect(clippy::approx_constant, reason = "TSPLIB defines GEO with this value, and its optima depend on it")]
fn radians(degrees: f64) -> f64 {
    3.141592 * degrees / 180.0
}

/// LKH's `SCALE` rounds distances to multiples of 1 / `SCALE`. Costs and times keep the file's unit.
fn scaled(mut points: Points, scale: Option<Part>) -> Result<Metric> {
    let Some(key) = scale.filter(|_| points.rounding != Exact) else { return Ok(Metric::Points(points)) };
    let scale = number(key.body).ok().filter(|&scale| scale >= 1.0);
    let scale =
        scale.ok_or_else(|| key.error(format!("expected a number of at least 1, found {}", quoted(key.body))))?;
    if (points.rounding, scale) == (Down, 10.0) {
        return Ok(Metric::Points(Points { rounding: Rounding::Dimacs, ..points }));
    }
    points.coordinates.as_flattened_mut().iter_mut().for_each(|value| *value *= scale);
    Ok(Metric::Blend(vec![(1.0 / scale, Arc::new(Metric::Points(points)))], Exact))
}

fn matrix(layout: &Part, section: &Part, size: usize) -> Result<Matrix> {
    let word = layout.word();
    let Some(&(_, columns)) = LAYOUTS.iter().find(|(name, _)| *name == word) else {
        let hint = did_you_mean(&word, LAYOUTS.map(|(name, _)| name));
        return Err(layout.error(format!("expected a matrix layout, found {}{hint}", quoted(layout.body))));
    };
    if size > limits::MATRIX_SIZE {
        return Err(section.error(format!("DIMENSION {size} is over a matrix's limit of {}", limits::MATRIX_SIZE)));
    }
    let (expected, found) = ((0..size).map(|row| columns(row, size).len()).sum::<usize>(), section.words().count());
    if found != expected {
        return Err(
            section.error(format!("expected {expected} weights for {word} and DIMENSION {size}, found {found}"))
        );
    }
    let (mut values, mirrored) = (vec![0.0; size * size], word != "FULL_MATRIX");
    let cells = (0..size).flat_map(|row| columns(row, size).map(move |column| (row, column)));
    for ((row, column), (line, word)) in cells.zip(section.words()) {
        let weight = bound(word).map_err(|cause| section.error_at(line, cause))?.min(NO_ROAD);
        // Files put anything on the diagonal.
        if row == column {
            continue;
        }
        if weight < 0.0 {
            return Err(section.error_at(line, format!("expected a weight that is not negative, found {weight}")));
        }
        values[row * size + column] = weight;
        if mirrored {
            values[column * size + row] = weight;
        }
    }
    Ok(Matrix { size, values })
}
