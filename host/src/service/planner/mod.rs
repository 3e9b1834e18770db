//! The planner's page and its files. They hold no one's data, so they need no token.

use axum::extract::Path;
use axum::http::{HeaderName, Method, StatusCode, header};
use axum::response::{IntoResponse, Response};

use super::Fault;

/// The page runs only its own scripts and calls only its own service. Images may be any tile server's, and
/// OpenStreetMap's wants to know the origin that asks.
const POLICIES: [(HeaderName, &str); 2] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data: https: http:; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (header::REFERRER_POLICY, "strict-origin"),
];

/// Each file is served under its path in `src`, so that the modules' imports hold both there and in a browser.
macro_rules! files {
    ($($folder:literal: [$($name:literal),* $(,)?]),* $(,)?) => {
        &[$($((concat!($folder, $name), include_str!(concat!("../../", $folder, $name)))),*),*]
    };
}

const FILES: &[(&str, &str)] = files! {
    "writers/html/": [
        "camera.js", "dom.js", "ground.js", "map.js", "page.css", "plan.js", "sheet.css", "sheet.js", "summary.js",
        "timeline.js", "tip.js",
    ],
    "service/planner/": [
        "api.js", "board.js", "columns.js", "controls.js", "data.js", "dialog.js", "downloads.js", "drag.js",
        "editing.js", "files.js", "grid.js", "input.js", "lists.js", "main.js", "moves.js", "notice.js", "planner.css",
        "solving.js", "state.js", "verdict.js", "example/stops.csv", "example/vehicles.csv",
    ],
};

pub(super) fn is_asked_for(method: &Method, path: &str) -> bool {
    [Method::GET, Method::HEAD].contains(method) && (path == "/" || path.starts_with("/page/"))
}

pub(super) async fn page() -> Response {
    let page = include_str!("index.html").replace("{{board}}", include_str!("../../writers/html/board.html"));
    (POLICIES, [(header::CONTENT_TYPE, "text/html; charset=utf-8")], page).into_response()
}

pub(super) async fn file(Path(path): Path<String>) -> Result<Response, Fault> {
    let found = FILES.iter().find(|(known, _)| *known == path);
    let (_, content) = found.ok_or_else(|| Fault::new(StatusCode::NOT_FOUND, "the page has no such file"))?;
    let media_type = match path.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "text/csv; charset=utf-8",
    };
    Ok(([(header::CONTENT_TYPE, media_type)], *content).into_response())
}
