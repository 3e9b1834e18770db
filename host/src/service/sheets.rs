//! `POST /v1/sheets`.

use std::sync::Arc;

use axum::extract::State;
use axum::response::Response;
use serde_json::json;

use super::submission::Submission;
use super::{Fault, Service};
use crate::SheetCells;

pub(super) async fn list(State(service): State<Arc<Service>>, submission: Submission) -> Result<Response, Fault> {
    let Submission { solver, share: _share, .. } = submission;
    let sheet = |sheet: SheetCells| {
        let rows = sheet.rows.into_iter().map(|(row, cells)| json!({"row": row, "cells": cells}));
        json!({"name": sheet.name, "rows": Vec::from_iter(rows)})
    };
    service.chores.run(move || Ok(super::json(&Vec::from_iter(solver.cells()?.into_iter().map(sheet))))).await
}
