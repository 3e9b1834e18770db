//! Lets the rules keep the columns that they read by their own names.
//!
//! A plugin says what it reads only as it starts. So the stack is started once on trial, where a table has guesses.

use std::sync::Arc;

use crate::config::Config;
use crate::error::Result;
use crate::formats::{self, Input};
use crate::problem::Workload;
use crate::stack::{Catalog, Stack};

/// The problem without the guesses that would change what a rule means, or that keep the plugins from starting.
pub(super) fn settle(mut input: Input, config: &Config, catalog: &Catalog) -> Result<Input> {
    let Some(mut draft) = input.draft.take() else { return Ok(input) };
    let options = &config.reading;
    let stack = match trial(&input, config, catalog) {
        Ok(stack) => stack,
        Err(cause) => {
            let plain = draft.clone().without_guesses(&cause, options);
            let plain = plain.filter(|plain| trial(plain, config, catalog).is_ok());
            // If the guesses are not to blame, the real start reports the error.
            return Ok(plain.unwrap_or(Input { draft: Some(draft), ..input }));
        }
    };
    if draft.yield_to_rules(|scope, name| stack.reads(scope, name)) {
        input = draft.into_input(options)?;
    } else {
        input.draft = Some(draft);
    }
    if let Some(draft) = &input.draft {
        input.problem.attributes.retain(|it| stack.reads(it.scope, &it.name) || !draft.is_copy(it.scope, &it.name));
    }
    Ok(input)
}

fn trial(input: &Input, config: &Config, catalog: &Catalog) -> Result<Stack> {
    let mut input = input.clone();
    formats::cut_into_parts(&mut input, None)?;
    let mut choices = config.plugins.clone();
    if let Some(colony) = config.colony.as_ref().filter(|name| catalog.get(name).is_some()) {
        choices.entry(colony.clone()).or_default();
    }
    Stack::start(catalog, &choices, Arc::new(input.problem), Workload::Judging)
}
