//! What solving and checking both begin with: the problem, and its stack.

use std::sync::Arc;

use crate::colony;
use crate::config::Config;
use crate::error::Result;
use crate::formats::{self, Document, Input, Purpose, read_plan};
use crate::plan::{Plan, Report, audit};
use crate::problem::Problem;
use crate::stack::{Catalog, Stack};

pub struct Setup {
    pub problem: Arc<Problem>,
    pub stack: Stack,
    /// A first plan, if the problem's file has one.
    pub brought: Option<Plan>,
}

impl Setup {
    /// Reads the problem and starts its plugins.
    pub fn new(
        problem: &Document,
        config: &Config,
        catalog: &Catalog,
        warn: &mut dyn FnMut(&[String]),
    ) -> Result<Self> {
        warn(catalog.warnings());
        let Input { problem, initial, warnings, unknown_keys } = formats::read(problem, &config.reading)?;
        warn(&warnings);
        let mut choices = config.plugins.clone();
        if let Some(name) = config.colony.as_deref().filter(|name| !colony::BUILT_IN.contains(name)) {
            if catalog.get(name).is_none() {
                let all = catalog.iter().map(|found| &found.about);
                let colonies = all.filter(|about| about.roles.iter().any(|role| role == "colony"));
                return Err(colony::unknown(name, colonies.map(|about| about.name.as_str())));
            }
            choices.entry(name.to_owned()).or_default();
        }
        let as_read = Arc::new(problem);
        let stack = Stack::start(catalog, &choices, as_read.clone())?;
        let mut problem = stack.shared_problem();
        let initial = initial.map(|plan| plan.renumbered(&as_read, &problem));
        let is_read = |scope, name: &str| stack.reads(scope, name);
        problem
            .attributes
            .iter()
            .filter(|it| is_read(it.scope, &it.name))
            .try_for_each(formats::check_used_attribute)?;
        warn(stack.warnings());
        let is_waived = |name: &str| {
            let off = choices.iter().filter(|(_, choice)| !choice.enabled).filter_map(|(name, _)| catalog.get(name));
            off.flat_map(|found| &found.about.attributes).any(|attribute| attribute.name == name)
        };
        let remarks = unknown_keys.settle(is_read, is_waived)?;
        warn(remarks.warning.as_slice());
        if let Some(note) = remarks.note {
            // This copies the problem, but for its matrices, since the stack keeps the one that it started with.
            Arc::make_mut(&mut problem).notes.push(note);
        }
        Ok(Self { problem, stack, brought: initial })
    }

    /// Judges a plan as it is written.
    pub fn check(&self, plan: &Document) -> Result<Report> {
        let written = read_plan(plan, &self.problem, Purpose::Check)?;
        let mut report = audit(&self.stack, &written.plan)?;
        report.faults.splice(..0, written.faults);
        Ok(report)
    }
}
