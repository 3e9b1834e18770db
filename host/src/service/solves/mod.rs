//! The routes under `/v1/solves`.

mod register;
mod solve;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{FromRequest, FromRequestParts, Path, Query, Request, State};
use axum::http::request::Parts;
use axum::http::{StatusCode, Uri, header};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use serde::Deserialize;
use tokio::time::{Instant, sleep, timeout};

use super::submission::Submission;
use super::{Fault, Service, json, plans};
pub(super) use register::Solves;
use solve::{Solve, Stage};

/// The least time between two events of one stream, but for the last.
const BETWEEN_EVENTS: Duration = Duration::from_millis(100);

/// How long a request for the best plan so far waits for a running search to make its first.
const FIRST_PLAN: Duration = Duration::from_secs(2);
const FIRST_PLAN_POLL: Duration = Duration::from_millis(20);

/// How long `DELETE` waits for the search to end, before it answers with the solve still running.
const STOPPING: Duration = Duration::from_secs(10);

/// The solve that a request's path names.
pub(super) struct Named(Arc<Solve>);

impl FromRequestParts<Arc<Service>> for Named {
    type Rejection = Fault;

    async fn from_request_parts(parts: &mut Parts, service: &Arc<Service>) -> Result<Self, Fault> {
        let id = Path::<String>::from_request_parts(parts, service).await.ok();
        let unknown = || Fault::new(StatusCode::NOT_FOUND, "there is no such solve here; it may have expired");
        id.and_then(|Path(id)| service.solves.get(&id)).map(Self).ok_or_else(unknown)
    }
}

/// The problem is read before the reply, so that a mistake in it is a 400 and no failed solve.
pub(super) async fn start(State(service): State<Arc<Service>>, request: Request) -> Result<Response, Fault> {
    let ticket = service.searches.join()?;
    let Submission { mut solver, plan, format, share } = Submission::from_request(request, &service).await?;
    if plan.is_some() {
        return Err(Fault::input("a `plan` goes to /v1/checks; send it as `initial` to start from it"));
    }
    if format.is_some() {
        return Err(Fault::input("`format` goes with the request for the plan: /v1/solves/ID/plan?format="));
    }
    let threads = service.allot_threads(&mut solver)?;
    let mut solver = service.chores.run(move || Ok(solver.validate().map(|()| solver)?)).await?;
    let solve = Arc::new(Solve::new(&mut solver)?);
    service.solves.add(&solve);
    let location = [(header::LOCATION, format!("/v1/solves/{}", solve.id))];
    let reply = (StatusCode::ACCEPTED, location, json(&solve.status())).into_response();
    tokio::spawn(async move {
        solve.run(solver, ticket.turn(threads), service.closing()).await;
        service.solves.retire(&solve, solve.footprint(share.bytes, service.settings.has_router));
    });
    Ok(reply)
}

pub(super) async fn status(Named(solve): Named) -> Response {
    json(&solve.status())
}

/// The solve stays until it expires, so that its best plan can be fetched.
pub(super) async fn stop(Named(solve): Named) -> Response {
    solve.ask_to_stop();
    let _ = timeout(STOPPING, solve.finished()).await;
    json(&solve.status())
}

/// Server-sent events: the status now, and again after each change, up to that of the finished solve.
pub(super) async fn events(Named(solve): Named) -> Response {
    let mut changes = solve.changes();
    changes.mark_changed();
    let events = stream::unfold(Some((solve, changes, Duration::ZERO)), async |state| {
        let (solve, mut changes, pause) = state?;
        let _ = timeout(pause, solve.finished()).await;
        changes.changed().await.ok()?;
        let is_finished = changes.borrow_and_update().stage.is_finished();
        let event = Event::default().data(solve.status().to_string());
        Some((Ok::<_, Infallible>(event), (!is_finished).then_some((solve, changes, BETWEEN_EVENTS))))
    });
    // The header keeps nginx from holding the events back.
    ([("x-accel-buffering", "no")], Sse::new(events).keep_alive(KeepAlive::default())).into_response()
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanQuery {
    format: Option<String>,
    /// Answer only once the solve has finished.
    wait: Option<String>,
}

pub(super) async fn plan(
    State(service): State<Arc<Service>>,
    Named(solve): Named,
    uri: Uri,
) -> Result<Response, Fault> {
    let Query(PlanQuery { format, wait }) = Query::try_from_uri(&uri).map_err(|it| Fault::input(it.body_text()))?;
    match wait.map(|wait| wait.to_lowercase()).as_deref() {
        Some("true" | "1" | "") => solve.finished().await,
        Some("false" | "0") | None => {}
        Some(_) => return Err(Fault::input("wait: expected true or false")),
    }
    let none = |cause: &str| Fault::new(StatusCode::CONFLICT, format!("there is no plan: {cause}"));
    let asked = Instant::now();
    let (plan, is_final) = loop {
        let watcher = match solve.stage() {
            Stage::Queued => return Err(none("the solve still waits for threads")),
            Stage::Running => solve.watcher.clone(),
            Stage::Done(plan) | Stage::Stopped(Some(plan)) => break (plan, true),
            Stage::Stopped(None) => return Err(none("the solve was stopped before its search began")),
            Stage::Failed(fault) => return Err(fault),
        };
        match service.chores.run(move || Ok(watcher.best_plan()?)).await? {
            Some(plan) => break (Arc::new(plan), false),
            None if asked.elapsed() > FIRST_PLAN => return Err(none("the search has not made its first one yet")),
            None => sleep(FIRST_PLAN_POLL).await,
        }
    };
    let reply = service.errands.run(move || plans::reply(&plan, format.as_deref(), is_final)).await?;
    if is_final {
        solve.mark_collected();
    }
    Ok(reply)
}
