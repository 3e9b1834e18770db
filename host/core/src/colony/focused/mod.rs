//! The default colony: ruin and recreate under simulated annealing, with trails that steer where the ants work.
//!
//! An ant reworks one neighbourhood of a plan, at a cost that does not grow with the problem. To read the code, start
//! with [`search`], which has the colony's loop, and [`ant`], which has one ant's steps. All tuning numbers are in
//! [`parameters`].

mod absence;
mod ant;
mod construction;
mod context;
mod cooling;
mod crossover;
mod descent;
mod local_heat;
mod mean_leg;
mod moves;
mod parameters;
mod quota;
mod recreate;
mod regions;
mod removed;
mod route_pool;
mod ruin;
mod search;
mod task_sets;
#[cfg(test)]
mod tests;
mod trails;
mod workers;
mod working;
mod workspace;

pub use self::construction::Salvager;
use serde::{Deserialize, Serialize};

pub(super) use self::construction::Clock;
use self::context::Context;
pub(super) use self::descent::{Descent, with_descent};
use self::search::Colony;
use super::{Budget, Outcome, Run, tour};
use crate::error::{Error, Result};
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

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        if self.alpha < 0.0 {
            return Err(Error::Input(format!("`focused.alpha`: expected 0 or more, found {}", self.alpha)));
        }
        Ok(())
    }
}

pub(super) fn solve(stack: &Stack, run: &Run, settings: &Settings, budget: &Budget) -> Result<Outcome> {
    if tour::suits(stack, run) {
        return Ok(tour::solve(stack, run, settings.alpha > 0.0, budget));
    }
    let context = Context::new(stack, run, settings.alpha);
    Ok(Colony::new(&context, run, budget)?.search())
}
