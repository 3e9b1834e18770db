//! `myrmex serve`: the library behind HTTP. It calls only the library's public functions.

mod body;
mod checks;
mod fault;
mod guard;
mod log;
mod planner;
mod plans;
mod pool;
mod readings;
mod server;
mod sheets;
mod solves;
mod submission;
mod vroom;

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};
use serde::Serialize;
use tokio::sync::watch;

use crate::{Plan, Solver};
use body::Bodies;
use fault::Fault;
pub use guard::Guard;
use pool::Pool;
pub use server::serve;
use solves::Solves;

/// The reading, checking and writing that may wait for a thread, however short the queue of solves is.
const LEAST_CHORE_QUEUE: usize = 64;

/// Checks and plans that may be under way at once if there is a road server, since most of their time is a wait for it.
const LEAST_ROUTED_ERRANDS: usize = 32;

/// The road servers' answers that are kept. The table of 2,000 stops takes 64 MB.
pub const ROAD_MEMORY_BYTES: usize = 256_000_000;

/// What the operator has chosen.
pub struct Settings {
    /// It has the server's config, plugins and limits, and is confined. Each request gets a copy with its own problem.
    pub template: Solver,
    pub has_router: bool,
    pub guard: Guard,
    /// The threads that all solves share.
    pub threads: usize,
    /// The solves that may wait for threads.
    pub queue: usize,
    pub body_bytes: usize,
    /// How long a finished solve is kept.
    pub keep: Duration,
    /// How long clients have to fetch the plans of the solves that a shutdown ended.
    pub grace: Duration,
}

impl Settings {
    fn errand_threads(&self) -> usize {
        if self.has_router { self.threads.max(LEAST_ROUTED_ERRANDS) } else { self.threads }
    }
}

struct Service {
    settings: Settings,
    bodies: Bodies,
    searches: Pool,
    /// Reading has threads of its own, so that it never waits for a long search.
    chores: Pool,
    /// Checking and writing a plan have more again, because they may wait for a road server.
    errands: Pool,
    solves: Solves,
    is_closing: watch::Sender<bool>,
}

impl Service {
    fn new(settings: Settings) -> Self {
        Self {
            bodies: Bodies::new(settings.body_bytes),
            searches: Pool::new(settings.threads, settings.queue),
            chores: Pool::new(settings.threads, settings.queue.max(LEAST_CHORE_QUEUE)),
            errands: Pool::new(settings.errand_threads(), settings.queue.max(LEAST_CHORE_QUEUE)),
            solves: Solves::new(settings.keep),
            is_closing: watch::Sender::new(false),
            settings,
        }
    }

    /// Refuses new searches, and ends the running ones with their best plans.
    fn close(&self) {
        self.searches.close();
        self.is_closing.send_replace(true);
    }

    async fn closing(&self) {
        // The sender lives as long as `self`, so this cannot fail.
        let _ = self.is_closing.subscribe().wait_for(|&is_closing| is_closing).await;
    }

    /// Gives a solver the threads that it asks for, or else one, but never more than there are.
    fn allot_threads(&self, solver: &mut Solver) -> crate::Result<usize> {
        let threads = solver.threads().unwrap_or(1).min(self.settings.threads);
        solver.set("threads", threads).map(|_| threads)
    }
}

fn routes(service: &Arc<Service>, log: log::Log) -> Router {
    Router::new()
        .route("/", get(planner::page).post(vroom::optimise))
        .route("/page/{*path}", get(planner::file))
        .route("/optimization", post(vroom::optimise))
        .route("/vroom/v0", post(vroom::optimise))
        .route("/health", get(health))
        .route("/v1/openapi.json", get(async || (JSON, include_str!("openapi.json"))))
        .route("/v1/solves", post(solves::start))
        .route("/v1/solves/{id}", get(solves::status).delete(solves::stop))
        .route("/v1/solves/{id}/events", get(solves::events))
        .route("/v1/solves/{id}/plan", get(solves::plan))
        .route("/v1/checks", post(checks::check))
        .route("/v1/readings", post(readings::read))
        .route("/v1/sheets", post(sheets::list))
        .route("/v1/formats", get(async || json(&Vec::from_iter(Plan::formats()))))
        .fallback(async || Fault::new(StatusCode::NOT_FOUND, "there is no such route; /v1/openapi.json lists them"))
        .method_not_allowed_fallback(async || {
            Fault::new(StatusCode::METHOD_NOT_ALLOWED, "the route has no such method; /v1/openapi.json lists them")
        })
        .layer(middleware::from_fn_with_state(service.clone(), guard::admit))
        .layer(middleware::from_fn_with_state(log, log::record))
        .with_state(service.clone())
}

/// A load balancer takes a service that is closing out of its rotation.
async fn health(State(service): State<Arc<Service>>) -> StatusCode {
    if *service.is_closing.borrow() { StatusCode::SERVICE_UNAVAILABLE } else { StatusCode::OK }
}

const JSON: [(header::HeaderName, &str); 1] = [(header::CONTENT_TYPE, "application/json; charset=utf-8")];

fn json(value: &impl Serialize) -> Response {
    (JSON, serde_json::to_string(value).expect("a reply's keys are text") + "\n").into_response()
}
