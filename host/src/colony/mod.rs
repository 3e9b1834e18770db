//! The search. It sees the graph, the trails and the stack, and names no rule.

macro_rules! tune {
    ($name:ident, $default:expr) => {{
        static VALUE: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| {
            std::env::var(stringify!($name)).map_or($default, |text| text.parse().unwrap())
        });
        *VALUE
    }};
}


mod budget;
mod dice;
mod focused;
mod neighbours;
mod run;
mod tour;
mod vehicles;

use budget::Budget;
pub use run::{Objective, Outcome, Progress, Run};

use crate::error::{Error, Result, did_you_mean};
use crate::plan::Plan;
use crate::stack::Stack;

/// The colonies that are part of the host. Each has a table of settings under its name.
pub const BUILT_IN: [&str; 1] = ["focused"];

/// Searches for the best plan that the stack allows, until the run's budget is spent.
pub fn solve(stack: &Stack, run: &Run) -> Result<Outcome> {
    if let Some(name) = run.settings.keys().find(|name| !BUILT_IN.contains(&name.as_str())) {
        return Err(Error::Input(format!("unknown key `{name}`{}", did_you_mean(name, BUILT_IN))));
    }
    let focused = run.settings_of("focused")?;
    let threads = rayon::ThreadPoolBuilder::new().num_threads(run.threads.max(1)).build();
    let threads = threads.map_err(|cause| Error::Failure(format!("cannot start {} threads: {cause}", run.threads)))?;
    let (problem, budget) = (stack.problem(), Budget::new(stack, run));
    let mut outcome = threads.install(|| match run.colony.as_str() {
        name if !BUILT_IN.contains(&name) => {
            Err(Error::Input(format!("there is no colony `{name}`{}", did_you_mean(name, BUILT_IN))))
        }
        _ if problem.jobs.is_empty() || problem.vehicles.is_empty() => Ok(Outcome { plan: Plan::default(), ants: 0 }),
        _ => focused::solve(stack, run, &focused, &budget),
    })?;
    stack.failure()?;
    vehicles::hand_out(stack, run, &mut outcome.plan);
    Ok(outcome)
}
