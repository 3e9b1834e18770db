//! `POST /v1/readings`.

use std::sync::Arc;

use axum::extract::State;
use axum::response::Response;
use serde_json::{Value, json};

use super::fault::location;
use super::submission::Submission;
use super::{Fault, Service};
use crate::{ColumnReading, Error, TableReading};

/// A table with a mistake in it is no failure of the request, since the reply is there to help mend it.
pub(super) async fn read(State(service): State<Arc<Service>>, submission: Submission) -> Result<Response, Fault> {
    let Submission { solver, share: _share, .. } = submission;
    let reading = service.chores.run(move || Ok(solver.reading()?)).await?;
    match reading.error {
        Some(error @ (Error::TooLarge(_) | Error::Failure(_))) => Err(error.into()),
        error => Ok(super::json(&json!({
            "stops": table(&reading.stops),
            "vehicles": reading.vehicles.as_ref().map(table),
            "warnings": reading.warnings,
            "warning_locations": Vec::from_iter(reading.warnings.iter().map(|it| location(&Error::Input(it.clone())))),
            "location": error.as_ref().and_then(location),
            "error": error.map(|error| error.to_string()),
        }))),
    }
}

fn table(table: &TableReading) -> Value {
    let columns: Vec<_> = table.columns.iter().map(column).collect();
    json!({
        "name": table.name, "header_row": table.header_row, "rows": table.rows, "columns": columns,
        "known_columns": table.known_columns,
    })
}

fn column(column: &ColumnReading) -> Value {
    json!({
        "heading": column.heading, "read_as": column.read_as, "known": column.is_known, "used": column.is_used,
        "guess": column.is_guess, "unit": column.unit, "examples": column.examples,
    })
}
