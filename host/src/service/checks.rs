//! `POST /v1/checks`.

use std::future;
use std::sync::Arc;

use axum::extract::State;
use axum::response::Response;
use serde_json::json;
use serde_json::value::RawValue;

use super::submission::Submission;
use super::{Fault, Service, plans};
use crate::{Plan, Solver};

/// A plan that breaks rules is no failure of the request.
pub(super) async fn check(State(service): State<Arc<Service>>, submission: Submission) -> Result<Response, Fault> {
    let Submission { solver, plan, format, share: _share } = submission;
    let plan = plan.ok_or_else(|| Fault::input("the request has no `plan` to check"))?;
    let judge = move |solver: &mut Solver| match (solver.check(&plan)?, format) {
        (plan, Some(format)) => plans::reply(&plan, Some(&format), true),
        (plan, None) => verdict(&plan),
    };
    service.errands.join()?.turn(1).await?.run_solver(solver, future::pending(), judge).await
}

fn verdict(plan: &Plan) -> Result<Response, Fault> {
    let mut written = Vec::new();
    plan.write("json", &mut written)?;
    let written: &RawValue = super::submission::parse_json("the plan", &written)?;
    Ok(super::json(&json!({
        "complete_and_allowed": plan.is_complete_and_allowed(),
        "cost": plan.cost(),
        "faults": plan.faults(),
        "warnings": plan.warnings(),
        "plan": written,
    })))
}
