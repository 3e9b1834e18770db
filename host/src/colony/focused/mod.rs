//! The default colony. Each ant reworks one neighbourhood of a plan, at a cost that does not grow
//! with the problem; `ant` has its steps.

mod ant;
mod archive;
mod course;
mod crew;
mod descent;
mod first;
mod ground;
mod pace;
mod regions;
mod savings;
mod search;
#[cfg(all(test, feature = "builtin"))]
mod tests;
mod trails;
mod working;

use serde::{Deserialize, Serialize};

pub(super) use self::descent::{Descent, with_descent};
use super::{Budget, Outcome, Run, tour};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::stack::Stack;

/// The config's `[focused]`.
#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    /// How much the trails count; 0 turns every use of them off.
    alpha: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { alpha: 1.0 }
    }
}

pub(super) fn solve(stack: &Stack, run: &Run, settings: &Settings, budget: &Budget) -> Result<Outcome> {
    if settings.alpha < 0.0 {
        return Err(Error::Input(format!("`focused.alpha`: expected 0 or more, found {}", settings.alpha)));
    }
    if tour::suits(stack, run) {
        return Ok(tour::solve(stack, run, settings.alpha > 0.0, budget));
    }
    let ground = ground::Ground::new(stack, run, settings.alpha);
    let mut crew = crew::Crew::new(&ground, budget, run.threads.max(1), run.seed);
    let first = first::plan(&mut crew.ants[0], run, budget)?;
    let mut search = search::Search::new(&ground, budget, crew, first);
    search.serve_all();
    search.save_vehicles();
    search.anneal();
    Ok(Outcome { ants: search.crew.done, plan: Plan { routes: search.best.routes } })
}
