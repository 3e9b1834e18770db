//! What solving and checking both begin with: the problem, and its stack.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::resume::Start;
use super::{fixed, guesses};
use crate::colony::{self, Fixed};
use crate::config::{Access, Config};
use crate::error::{Error, Result};
use crate::formats::replan::{self, Fleet, Replan};
use crate::formats::{self, Document, Input, PlanInput, Purpose, TableReading, WrittenPlan};
use crate::plan::{Plan, Report, audit, audit_until};
use crate::problem::{Problem, Workload};
use crate::roads::Atlas;
use crate::stack::{Catalog, Choice, Stack};

pub struct Setup {
    /// As the writers see it. In a replan, the stack has one with more rows of vehicles.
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
    /// There is one in a replan, and where a plugin compares plans with an earlier one.
    fleet: Option<Fleet>,
    /// Where a replan starts from.
    resumed: Option<Start>,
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
        let mut input = read(problem, config, catalog)?;
        let readings = input.draft.take().map(|draft| draft.readings(&config.reading));
        warn(&input.warnings);
        let mut written = plan.map(|(plan, purpose)| WrittenPlan::read(plan, &input.problem, purpose)).transpose()?;
        formats::cut_into_parts(&mut input, written.as_mut())?;
        let is_numbered = readings.as_ref().is_some_and(|(stops, _)| stops.id_column.is_none());
        if let Some(written) = written.as_ref().filter(|_| is_numbered && config.now.is_some()) {
            warn(&[numbered_rows(written, &input.problem)?]);
        }
        let is_check = plan.is_some_and(|(_, purpose)| purpose == Purpose::Check);
        let workload = if is_check || config.reading.is_dry_run { Workload::Judging } else { Workload::Search };
        let setup = if !needs_earlier_plan(config, catalog) {
            Self::started(input, workload, config, catalog, warn)?
        } else if let Some(checked) = written.as_ref().filter(|_| is_check) {
            // A plan that is checked is its own past, unless the config names an earlier one.
            let read = |plan| WrittenPlan::read(plan, &input.problem, Purpose::Start);
            let mut other = config.initial.as_ref().map(read).transpose()?;
            other.iter_mut().for_each(|other| other.borrow_parts(checked));
            let config = Config { fixed: BTreeMap::new(), ..config.clone() };
            Self::replanned(&input, other.as_ref().or(Some(checked)), workload, &config, catalog, warn)?
        } else {
            Self::replanned(&input, written.as_ref(), workload, config, catalog, warn)?
        };
        Ok(Self { readings, written, ..setup })
    }

    /// Starts the plugins on the problem as the earlier plan and `now` leave it.
    fn replanned(
        input: &Input,
        earlier: Option<&WrittenPlan>,
        workload: Workload,
        config: &Config,
        catalog: &Catalog,
        warn: &mut dyn FnMut(&[String]),
    ) -> Result<Self> {
        let mut stranded = BTreeSet::new();
        loop {
            let mut input = input.clone();
            let Replan { fleet, on_a_leg, mut warnings } =
                replan::prepare(&mut input.problem, earlier, config.now.as_deref(), &stranded)?;
            let setup = Self::started(input, workload, config, catalog, &mut |more| warnings.extend_from_slice(more))?;
            let mut setup = Self { problem: Arc::new(fleet.joined(&setup.problem)), fleet: Some(fleet), ..setup };
            if let Some(earlier) = earlier.filter(|_| config.now.is_some()) {
                let mut start = setup.start_from(Some(earlier.resolve(&setup.problem)?), &config.fixed)?;
                let more = start.resume(&setup.stack, &on_a_leg);
                // Giving up a delivery changes the jobs, so the plugins start again.
                if stranded.is_empty() && !more.is_empty() {
                    stranded = more;
                    continue;
                }
                setup.resumed = Some(start);
            }
            warn(&warnings);
            return Ok(setup);
        }
    }

    /// Starts the plugins.
    fn started(
        input: Input,
        workload: Workload,
        config: &Config,
        catalog: &Catalog,
        warn: &mut dyn FnMut(&[String]),
    ) -> Result<Self> {
        let Input { problem, initial, unknown_keys, routing, .. } = input;
        let choices = choices(config, catalog)?;
        let as_read = Arc::new(problem);
        let stack = Stack::start(catalog, &choices, as_read.clone(), workload)?;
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
        let is_heeded =
            |scope, name: &str| is_read(scope, name) || replan::DONE_AT.contains(&name) && config.now.is_some();
        let remarks = unknown_keys.settle(is_heeded, is_waived)?;
        warn(remarks.warning.as_slice());
        if let Some(note) = remarks.note {
            // This copies the problem, but for its matrices, since the stack keeps the one that it started with.
            Arc::make_mut(&mut problem).notes.push(note);
        }
        let atlas = Arc::new(Atlas::new(&config.reading, routing.profiles));
        Ok(Self {
            problem,
            stack,
            brought: initial,
            waited: routing.waited,
            atlas,
            readings: None,
            written: None,
            fleet: None,
            resumed: None,
        })
    }

    /// The written plan, or else the one that the problem's file brought.
    fn given_plan(&self) -> Result<Option<PlanInput>> {
        match &self.written {
            Some(written) => written.resolve(&self.problem).map(Some),
            None => Ok(self.brought.clone().map(|plan| PlanInput { plan, ..PlanInput::default() })),
        }
    }

    /// Where a search starts from.
    pub(super) fn start(&self, config: &Config) -> Result<Start> {
        self.resumed.clone().map_or_else(|| self.start_from(self.given_plan()?, &config.fixed), Ok)
    }

    fn start_from(&self, given: Option<PlanInput>, fixed: &BTreeMap<String, Fixed>) -> Result<Start> {
        let fixed = fixed::by_route(fixed, given.as_ref(), &self.problem)?;
        let (plan, warnings) = given.map(|given| (self.for_the_stack(&given), given.warnings)).unzip();
        Ok(Start { plan, fixed, records: Vec::new(), warnings: warnings.unwrap_or_default() })
    }

    fn for_the_stack(&self, given: &PlanInput) -> Plan {
        let mut plan = given.plan.clone();
        if let Some(fleet) = &self.fleet {
            plan.routes.iter_mut().zip(&given.copies).for_each(|(it, &copy)| it.vehicle = fleet.row(it.vehicle, copy));
        }
        plan
    }

    /// Judges a plan that the search has made, together with the routes that it was not shown.
    pub(super) fn audit(&self, plan: &Plan, deadline: Option<Instant>) -> Result<Report> {
        let whole = self.resumed.as_ref().map(|start| start.with_records(plan));
        audit_until(&self.stack, whole.as_ref().unwrap_or(plan), deadline)
    }

    /// The report in the terms of the input: with its stops and its vehicles whole.
    pub(super) fn as_shown(&self, mut report: Report) -> Report {
        formats::merge_parts(&self.problem, &mut report);
        self.fleet.iter().for_each(|fleet| fleet.join(&mut report));
        report
    }

    /// Judges the given plan as it is written.
    pub fn check(&self) -> Result<Report> {
        let written = self.given_plan()?.unwrap_or_default();
        let mut report = audit(&self.stack, &self.for_the_stack(&written))?;
        report.faults.splice(..0, written.faults);
        Ok(self.as_shown(report))
    }
}

/// The problem with the guesses that stand, if it is within the limits and a road server can serve it.
fn read(problem: &Document, config: &Config, catalog: &Catalog) -> Result<Input> {
    let mut input = guesses::settle(formats::read_uncut(problem, &config.reading)?, config, catalog)?;
    let problem = &mut input.problem;
    config.reading.limits.check_size(&problem.name, problem.stops.len() - problem.depots(), problem.vehicles.len())?;
    if config.reading.routers.is_set() && input.routing.profiles.is_empty() {
        // A service has one router for all its requests, and their senders cannot turn it off.
        let Access::Confined(_) = config.access else { return Err(formats::not_on_earth(&problem.name)) };
        problem.notes.push("no road server was asked: the problem's travel is not by latitude and longitude".into());
    }
    Ok(input)
}

/// Whether the run is a replan, or has a plugin that compares plans with an earlier one.
fn needs_earlier_plan(config: &Config, catalog: &Catalog) -> bool {
    let chosen = config.plugins.iter().filter(|(_, choice)| choice.enabled).filter_map(|(name, _)| catalog.get(name));
    config.now.is_some() || chosen.flat_map(|found| &found.about.attributes).any(|it| it.name == replan::EARLIER_ROUTE)
}

/// The plugins that the config names, with its colony if that is a plugin.
pub(super) fn choices(config: &Config, catalog: &Catalog) -> Result<BTreeMap<String, Choice>> {
    let mut choices = config.plugins.clone();
    if let Some(name) = config.colony.as_deref().filter(|name| !colony::BUILT_IN.contains(name)) {
        if catalog.get(name).is_none() {
            let all = catalog.iter().map(|found| &found.about);
            let colonies = all.filter(|about| about.roles.iter().any(|role| role == "colony"));
            return Err(colony::unknown(name, colonies.map(|about| about.name.as_str())));
        }
        choices.entry(name.to_owned()).or_default();
    }
    Ok(choices)
}

/// The warning for a replan of a table without ids, or an error if its rows cannot be those that the plan means.
fn numbered_rows(earlier: &WrittenPlan, problem: &Problem) -> Result<String> {
    let cause = "the stops have no ids, so a replan knows them only by their order";
    if earlier.has_lost_stops(problem) {
        return Err(Error::Input(format!("{}: {cause}, and rows are missing: add a column `id`", earlier.file())));
    }
    Ok(format!("{cause}: new rows must come last, and none may be taken out"))
}
