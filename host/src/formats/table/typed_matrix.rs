//! A matrix in memory, matched with the table's stops.

use std::sync::Arc;

use super::matrix::Measured;
use super::stops::Stops;
use super::typed_sheet::FIRST_LINE;
use crate::error::{Error, Result};
use crate::formats::delimited::bare;
use crate::formats::memory;
use crate::formats::text::quoted;
use crate::problem::{Matrix, Metric, NO_ROAD};

pub(super) fn roads(given: &memory::Matrix, stops: &Stops) -> Result<Measured> {
    let measured = of_stops(given, stops)?;
    for (what, metric) in ["distance", "duration"].into_iter().zip(&measured) {
        let Some(Metric::Matrix(Matrix { size, values })) = metric.as_deref() else { continue };
        if let Some(leg) = values.iter().position(|&value| value < 0.0) {
            let [from, to] = [leg / size, leg % size].map(|stop| quoted(stops.ids[stop]));
            let cause = format!("expected 0 or more, or infinity for no road, found {}", values[leg]);
            return Err(fault(given, format!("the {what} from {from} to {to}: {cause}")));
        }
    }
    Ok(measured)
}

/// The legs of a matrix in `[matrices]`, row after row.
pub(super) fn named(given: &memory::Matrix, stops: &Stops) -> Result<Option<Vec<f64>>> {
    let [_, durations] = of_stops(given, stops)?;
    let Some(Metric::Matrix(Matrix { values, .. })) = durations.as_deref() else { return Ok(None) };
    Ok(Some(values.iter().map(|&leg| if leg >= NO_ROAD { f64::INFINITY } else { leg }).collect()))
}

fn of_stops(given: &memory::Matrix, stops: &Stops) -> Result<Measured> {
    let mut measured = given.measures.clone();
    if measured.iter().all(Option::is_none) {
        return Err(fault(given, "expected distances, durations or both".into()));
    }
    for metric in measured.iter_mut().flatten() {
        let Metric::Matrix(Matrix { size, values }) = &**metric else { continue };
        if size * size != values.len() {
            return Err(fault(given, format!("expected a square, found {} numbers", values.len())));
        }
        let rows = rows_of_stops(given, *size, stops)?;
        if !rows.iter().copied().eq(0..*size) {
            let mut legs = Vec::with_capacity(rows.len() * rows.len());
            rows.iter().for_each(|from| legs.extend(rows.iter().map(|to| values[from * size + to])));
            *metric = Arc::new(Metric::Matrix(Matrix { size: rows.len(), values: legs }));
        }
    }
    Ok(measured)
}

/// Each stop's row in a matrix that has `size` of them.
fn rows_of_stops(given: &memory::Matrix, size: usize, stops: &Stops) -> Result<Vec<usize>> {
    let count = stops.ids.len();
    let wrong_size =
        |rows, what| fault(given, format!("expected {rows} by {rows} for the {what}, found {size} by {size}"));
    let Some(ids) = &given.ids else {
        let written = stops.table.written_rows();
        let rows = stops.table.sheet.typed_rows.unwrap_or(written);
        let all = rows + count - written;
        // An empty row is no stop, but it has its row in the matrix. Depots that have no row come last.
        let with_empty_rows = (0..written).map(|row| stops.table.line(row) - FIRST_LINE).chain(rows..all);
        return match size {
            _ if size == count => Ok((0..count).collect()),
            _ if size == all => Ok(with_empty_rows.collect()),
            _ if count == written => Err(wrong_size(all, "rows of the stops")),
            _ => Err(wrong_size(all, "rows of the stops and then the depots that have no row")),
        };
    };
    if ids.len() != size {
        return Err(wrong_size(ids.len(), "ids"));
    }
    let mut rows = vec![None; count];
    for (row, id) in ids.iter().enumerate() {
        let Some(stop) = stops.find(bare(id)) else { continue };
        if rows[stop.index()].replace(row).is_some() {
            return Err(fault(given, format!("the id {} has two rows", quoted(id))));
        }
    }
    let missing = |id| fault(given, format!("no row has the id {}; ids must be as in the stops", quoted(id)));
    rows.into_iter().zip(&stops.ids).map(|(row, id)| row.ok_or_else(|| missing(id))).collect()
}

fn fault(given: &memory::Matrix, cause: String) -> Error {
    Error::Input(format!("{}: {cause}", given.name))
}
