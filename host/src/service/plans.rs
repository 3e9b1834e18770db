//! A plan as the body of a reply.

use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};

use super::Fault;
use crate::Plan;

/// In a format that `--format` names, by default `json`.
pub(super) fn reply(plan: &Plan, format: Option<&str>) -> Result<Response, Fault> {
    let (format, mut body) = (format.unwrap_or("json").to_ascii_lowercase(), Vec::new());
    plan.write(&format, &mut body)?;
    let media_type = match format.as_str() {
        "json" | "vroom" => "application/json; charset=utf-8",
        "geojson" => "application/geo+json",
        "html" => "text/html; charset=utf-8",
        "csv" => "text/csv; charset=utf-8",
        "xlsx" => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "svg" => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    Ok(([(CONTENT_TYPE, media_type)], body).into_response())
}
