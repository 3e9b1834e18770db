//! `POST /` as vroom-express has it, which is also served at the paths that openrouteservice's clients use.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, HeaderValue};
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::submission::{in_utf8, parse_json};
use super::{Fault, JSON, Service, pool};
use crate::vroom::{self, Options};
use crate::{Document, Error, Solver};

/// What the service must know of a request before the library reads it.
#[derive(Deserialize)]
#[serde(expecting = "a VROOM request")]
struct Outline {
    jobs: Option<IgnoredAny>,
    shipments: Option<IgnoredAny>,
    #[serde(default)]
    options: Value,
}

pub(super) async fn optimise(
    State(service): State<Arc<Service>>,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Fault> {
    let ticket = service.searches.join()?;
    let (body, _share) = service.bodies.receive(&headers, body, &service.chores).await?;
    let shared = service.clone();
    let (mut solver, options) = service.chores.run(move || prepare(&shared.settings.template, &body)).await?;
    let turn = ticket.turn(service.allot_threads(&mut solver)?).await?;
    let answer = move |solver: &mut Solver| vroom::reply(solver, &options).map_err(Fault::of_vroom);
    let reply = turn.run_solver(solver, service.closing(), answer).await.map_err(|fault| match fault.error {
        // The shutdown ended a wait for the road server, or plan mode, so another replica should get the request.
        Error::Router(_) | Error::TooLarge(_) if *service.is_closing.borrow() => pool::closed(),
        _ => fault,
    })?;

    let mut response = (JSON, reply.json).into_response();
    for note in reply.notes {
        let note: String = note.chars().map(|it| if it == ' ' || it.is_ascii_graphic() { it } else { '?' }).collect();
        response.headers_mut().append("myrmex-note", HeaderValue::try_from(note).expect("the text is printable"));
    }
    Ok(response)
}

/// As in vroom-express, an option of the wrong type is passed over.
fn prepare(template: &Solver, body: &[u8]) -> Result<(Solver, Options), Fault> {
    let Outline { jobs, shipments, options: given } = parse_json("request", &in_utf8(body))?;
    if jobs.is_none() && shipments.is_none() {
        return Err(Fault::input("request: expected `vehicles`, and `jobs` or `shipments`"));
    }
    let is_on =
        |key: &str| given[key] == true || given[key] == "true" || given[key].as_f64().is_some_and(|it| it != 0.0);
    let options = Options {
        geometry: is_on("g"),
        plan_mode: is_on("c"),
        exploration: given["x"].as_f64().map(|level| level.clamp(0.0, 5.0) as u8),
        limit: given["l"].as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
    };
    let mut solver = template.for_problem(Document::bytes("request", body));
    if let Some(threads) = given["t"].as_f64() {
        solver.set("threads", (threads as u8).max(1))?;
    }
    Ok((solver, options))
}
