//! What solving and checking both begin with: the problem, and its stack.

use std::sync::Arc;
use std::time::Duration;

use crate::colony;
use crate::config::{Access, Config};
use crate::error::Result;
use crate::formats::{self, Document, Input, PlanInput, Purpose, TableReading, WrittenPlan};
use crate::plan::{Plan, Report, audit};
use crate::problem::Problem;
use crate::roads::Atlas;
use crate::stack::{Catalog, Stack};

pub struct Setup {
    pub problem: Arc<Problem>,
    pub stack: Stack,
    /// A first plan, if the problem's file has one.
    pub brought: Option<Plan>,
    /// The time spent waiting for a road server, which is not taken from the search's.
    pub waited: Duration,
    /// Fetches the shapes of a plan's routes.
    pub atlas: Arc<Atlas>,
    /// How the stops and the vehicles were read in the end, if there were guesses.
    pub readings: Option<(TableReading, Option<TableReading>)>,
    /// The plan that the user gave, to be checked or to start from.
    written: Option<WrittenPlan>,
}

impl Setup {
    /// Reads the problem and starts its plugins. A written plan is read first, since its amounts decide how
    /// splittable stops are cut.
    pub fn new(
        problem: &Document,
        plan: Option<(&Document, Purpose)>,
        config: &Config,
        catalog: &Catalog,
        warn: &mut dyn FnMut(&[String]),
    ) -> Result<Self> {
        warn(catalog.warnings());
        let mut input = super::guesses::settle(formats::read_uncut(problem, &config.reading)?, config, catalog)?;
        let readings = input.draft.take().map(|draft| draft.readings(&config.reading));
        let stops = input.problem.stops.len() - input.problem.depots();
        config.reading.limits.check_size(&input.problem.name, stops, input.problem.vehicles.len())?;
        if config.reading.routers.is_set() && input.routing.profiles.is_empty() {
            // A service has one router for all its requests, and their senders cannot turn it off.
            let Access::Confined(_) = config.access else { return Err(formats::not_on_earth(&input.problem.name)) };
            input
                .problem
                .notes
                .push("no road server was asked: the problem's travel is not by latitude and longitude".into());
        }
        warn(&input.warnings);
        let mut written = plan.map(|(plan, purpose)| WrittenPlan::read(plan, &input.problem, purpose)).transpose()?;
        formats::cut_into_parts(&mut input, written.as_mut())?;
        let Input { problem, initial, unknown_keys, routing, .. } = input;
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
        let atlas = Arc::new(Atlas::new(&config.reading, routing.profiles));
        Ok(Self { problem, stack, brought: initial, waited: routing.waited, atlas, readings, written })
    }

    /// The written plan, or else the one that the problem's file brought.
    pub fn given_plan(&self) -> Result<Option<PlanInput>> {
        match &self.written {
            Some(written) => written.resolve(&self.problem).map(Some),
            None => Ok(self.brought.clone().map(|plan| PlanInput { plan, ..PlanInput::default() })),
        }
    }

    /// Judges the given plan as it is written.
    pub fn check(&self) -> Result<Report> {
        let written = self.given_plan()?.unwrap_or_default();
        let mut report = audit(&self.stack, &written.plan)?;
        report.faults.splice(..0, written.faults);
        formats::merge_parts(&self.problem, &mut report);
        Ok(report)
    }
}
