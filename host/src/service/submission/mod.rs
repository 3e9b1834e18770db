//! What a request to `/v1` brings: documents and settings, as JSON, as uploaded files, or as one bare problem.

mod form;
mod json;
mod rows;

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::extract::{FromRequest, Query, Request};
use axum::http::header::CONTENT_TYPE;

use super::body::Share;
use super::{Fault, Service};
use crate::{Document, Error, Solver};
pub(super) use json::{in_utf8, parse as parse_json};

/// The parts that documents play. Each is a key of the JSON, or the name of an uploaded file's field.
const ROLES: [&str; 6] = ["problem", "vehicles", "matrix", "initial", "plan", "config"];

#[derive(Default)]
struct Parts {
    by_role: BTreeMap<&'static str, Document>,
    /// What settings may name in place of a file.
    by_name: Vec<(String, Document)>,
    /// Keys and values, as `--set` takes them. A later one wins.
    settings: Vec<(String, String)>,
}

/// A request that has been taken apart, but whose problem has not been read.
pub(super) struct Submission {
    pub solver: Solver,
    /// The plan to be checked.
    pub plan: Option<Document>,
    /// What the request asks for as `format`.
    pub format: Option<String>,
    pub share: Share,
}

impl FromRequest<Arc<Service>> for Submission {
    type Rejection = Fault;

    async fn from_request(request: Request, service: &Arc<Service>) -> Result<Self, Fault> {
        let (head, body) = request.into_parts();
        let Query(query) =
            Query::<Vec<(String, String)>>::try_from_uri(&head.uri).map_err(|cause| Fault::input(cause.body_text()))?;
        let (body, share) = service.bodies.receive(&head.headers, body, &service.chores).await?;
        let is_form = |kind: &&_| form::is_form(kind);
        let mut parts = match head.headers.get(CONTENT_TYPE).filter(is_form) {
            Some(kind) => form::read(kind, body).await?,
            None => service.chores.run(move || json::read(&body)).await?,
        };
        parts.settings.extend(query);
        let format = parts.settings.extract_if(.., |(key, _)| key == "format").last();
        let format = format.map(|(_, format)| format.trim_matches('"').into());
        let (plan, shared) = (parts.by_role.get("plan").cloned(), service.clone());
        let solver = service.chores.run(move || parts.into_solver(&shared.settings.template)).await?;
        Ok(Self { solver, plan, format, share })
    }
}

impl Parts {
    fn add(&mut self, role: &'static str, document: Document) -> Result<(), Fault> {
        match self.by_role.insert(role, document) {
            Some(_) => Err(Fault::input(format!("the request has more than one `{role}`"))),
            None => Ok(()),
        }
    }

    /// As on the command line, a document beats a setting, which beats the config.
    fn into_solver(mut self, template: &Solver) -> Result<Solver, Fault> {
        let problem = self.by_role.remove("problem").ok_or_else(|| Fault::input("the request has no `problem`"))?;
        let mut solver = template.for_problem(problem);
        solver.confine(self.by_name);
        if let Some(config) = self.by_role.get("config") {
            solver.config(config)?;
        }
        for (key, value) in &self.settings {
            solver.set(key, value).map_err(as_of_settings)?;
        }
        for (role, document) in self.by_role {
            match role {
                "vehicles" => solver.vehicles(document),
                "matrix" => solver.matrix(document),
                "initial" => solver.initial(document),
                _ => continue,
            };
        }
        Ok(solver)
    }
}

/// The library's messages start with the name of its method `set`, which a client does not know.
fn as_of_settings(error: Error) -> Fault {
    match error.to_string().strip_prefix("set") {
        Some(rest) => Fault::input(format!("settings{rest}")),
        None => error.into(),
    }
}

fn role_named(name: &str) -> Option<&'static str> {
    ROLES.into_iter().find(|&role| role == name)
}

fn unknown_key(key: &str) -> Fault {
    let key: String = key.escape_debug().take(40).collect();
    let known = ROLES.join("`, `");
    Fault::input(format!("the request has an unknown part `{key}`; expected `{known}`, `files` or `settings`"))
}
