//! The search. It sees the graph, the trails and the stack, and names no rule.

mod acs;
mod budget;
mod focused;
mod incumbent;
mod neighbours;
mod pheromone;
mod plugin;
mod referee;
mod rng;
mod run;
mod score;
mod tour;
mod vehicles;

use budget::Budget;
pub use focused::Salvager;
pub use incumbent::Incumbent;
pub use run::{Fixed, Objective, Outcome, Progress, Run, cores};
pub use score::Score;

use crate::error::{Error, Result, did_you_mean};
use crate::plan::Plan;
use crate::stack::Stack;

/// The colonies that are part of the host. Each has a table of settings under its name.
pub const BUILT_IN: [&str; 2] = ["focused", "acs"];

/// Searches for the best plan that the stack allows, until the run's budget is spent.
pub fn solve(stack: &Stack, run: &Run) -> Result<Outcome> {
    let (focused, acs) = checked_settings(stack, run)?;
    let colony = stack.colony(&run.colony);
    let threads = rayon::ThreadPoolBuilder::new().num_threads(run.threads.max(1)).build();
    let threads = threads.map_err(|cause| Error::Failure(format!("cannot start {} threads: {cause}", run.threads)))?;
    let problem = stack.problem();
    let budget = Budget::new(stack, run);
    let mut outcome = threads.install(|| match colony {
        _ if problem.jobs.is_empty() || problem.vehicles.is_empty() => Ok(Outcome { plan: Plan::default(), ants: 0 }),
        Some(colony) => plugin::solve(stack, run, colony, &budget),
        None if run.colony == "acs" => acs::solve(stack, run, &acs, &budget),
        None => focused::solve(stack, run, &focused, &budget),
    })?;
    stack.failure()?;
    vehicles::hand_out(stack, run, &mut outcome.plan);
    Ok(outcome)
}

/// Finds, without searching, the mistakes in the choice of a colony and in the settings of the host's colonies.
pub fn check(stack: &Stack, run: &Run) -> Result<()> {
    checked_settings(stack, run).map(drop)
}

fn checked_settings(stack: &Stack, run: &Run) -> Result<(focused::Settings, acs::Settings)> {
    if let Some(name) = run.settings.keys().find(|name| !BUILT_IN.contains(&name.as_str())) {
        return Err(Error::Input(format!("unknown key `{name}`{}", did_you_mean(name, BUILT_IN))));
    }
    // The settings of both are read, so that a mistake is reported whichever colony runs.
    let focused: focused::Settings = run.settings_of("focused")?;
    let acs: acs::Settings = run.settings_of("acs")?;
    let colony = stack.colony(&run.colony);
    if colony.is_none() && !BUILT_IN.contains(&run.colony.as_str()) {
        return Err(unknown(&run.colony, []));
    }
    if stack.problem().stations > 0 && (colony.is_some() || run.colony != "focused") {
        return Err(Error::Input(format!("the colony `{}` cannot put stations on routes; `focused` can", run.colony)));
    }
    match (colony, run.colony.as_str()) {
        _ if stack.problem().jobs.is_empty() || stack.problem().vehicles.is_empty() => {}
        (Some(_), _) => {}
        (None, "acs") => acs.check()?,
        (None, _) => focused.check()?,
    }
    Ok((focused, acs))
}

/// The error for a colony that is neither built in nor one of these plugins.
pub fn unknown<'a>(name: &str, plugins: impl IntoIterator<Item = &'a str>) -> Error {
    Error::Input(format!("there is no colony `{name}`{}", did_you_mean(name, plugins.into_iter().chain(BUILT_IN))))
}
