//! Lets the rules keep the columns that they read by their own names.
//!
//! A plugin says what it reads only as it starts. So the stack is started once on trial, where a table has guesses.

use std::sync::Arc;

use super::setup::choices;
use crate::config::Config;
use crate::error::Result;
use crate::formats::{self, Input, replan};
use crate::problem::Workload;
use crate::stack::{Catalog, Stack};

/// The problem without the guesses that would change what a rule means, or that keep the plugins from starting.
pub(super) fn settle(mut input: Input, config: &Config, catalog: &Catalog) -> Result<Input> {
    let Some(mut draft) = input.draft.take_if(|draft| draft.is_tentative()) else { return Ok(input) };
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
        return draft.into_input(options);
    }
    Ok(Input { draft: Some(draft), ..input })
}

fn trial(input: &Input, config: &Config, catalog: &Catalog) -> Result<Stack> {
    let mut input = input.clone();
    formats::cut_into_parts(&mut input, None)?;
    replan::add_no_earlier_routes(&mut input.problem);
    Stack::start(catalog, &choices(config, catalog)?, Arc::new(input.problem), Workload::Judging)
}
