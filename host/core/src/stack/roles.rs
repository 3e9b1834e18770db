//! The started plugins of a run, sorted into their roles.

use std::collections::BTreeMap;
use std::sync::Arc;

use myrmex_abi::{
    ColonyTable, CostBoundTable, FactorTable, FilterTable, HintsTable, Lag, PlanPublisherTable, PlanValidatorTable,
    StationsTable, Status, Table, ValidatorTable,
};

use super::profile::Profile;
use super::relaxed::RelaxedRule;
use super::start::Selection;
use super::started::{Shared, Started};
use super::values::{self, Publisher};
use super::{Catalog, Choice, FilterSet, Fleet, Role, RouteData};
use crate::error::{Error, Result};
use crate::problem::{Graph, Problem, Scope, Workload};

/// How many jobs are tried alone to find the filters that refuse every new route.
const PROBED_JOBS: usize = 64;

/// The rules of one run, started on its problem.
pub struct Stack {
    pub(super) plugins: Vec<Started>,
    shared: Arc<Shared>,
    warnings: Vec<String>,
    pub(crate) fleet: Fleet,
    /// The highest of the plugins' lower bounds on the vehicles of a plan that serves all required jobs.
    pub(crate) least_vehicles: usize,
    /// Whether some pair of stops has no road between them.
    pub(crate) has_gaps: bool,
    /// The order-free filters come first, and those whose exact answers are slow come last.
    pub(super) filters: Vec<Role<FilterTable>>,
    /// The filters that the search may relax.
    pub(crate) relaxed: Vec<RelaxedRule>,
    /// The slow ones come last.
    pub(super) validators: Vec<Role<ValidatorTable>>,
    pub(super) cost_bounds: Vec<Role<CostBoundTable>>,
    pub(super) plan_validators: Vec<Role<PlanValidatorTable>>,
    pub(super) plan_publishers: Vec<Role<PlanPublisherTable>>,
    /// Whether some plugin times legs, adds time at stops or makes vehicles wait. Verdicts are then slow.
    pub(crate) has_time_rules: bool,
    /// The time lags of all plugins.
    pub(crate) lags: Vec<Lag>,
    /// The positions of the plugins that name stations, and their filters.
    station_plugins: Vec<usize>,
    pub(crate) station_filters: FilterSet,
    pub(super) factors: Vec<Role<FactorTable>>,
    pub(super) profile: Option<Profile>,
    colonies: Vec<Role<ColonyTable>>,
    pub(super) hints: Vec<Role<HintsTable>>,
    pub(super) publishers: Vec<Publisher>,
    /// The names of the published values, indexed by `ValueId`.
    pub(crate) value_names: Vec<String>,
}

impl Stack {
    /// Starts the plugins that `choices` names, those that the problem triggers, and those that they need.
    pub fn start(
        catalog: &Catalog,
        choices: &BTreeMap<String, Choice>,
        problem: Arc<Problem>,
        workload: Workload,
    ) -> Result<Self> {
        let selection = Selection { catalog, choices };
        selection.check_names()?;
        let (shared, plugins) = selection.start(problem, workload)?;
        let problem = shared.view.problem.clone();
        let lags = plugins.iter().map(|plugin| plugin.checked_lags(&problem)).collect::<Result<Vec<_>>>()?;
        let mut stack = Self {
            warnings: [selection.check_unread(&problem, &plugins)?, selection.check_missing(&problem, &plugins)]
                .concat(),
            fleet: Fleet::new(&problem, &plugins)?,
            least_vehicles: roles(&plugins)?.iter().map(Role::least_vehicles).max().unwrap_or(0),
            has_gaps: has_gaps(&problem),
            filters: roles(&plugins)?,
            relaxed: Vec::new(),
            validators: roles(&plugins)?,
            cost_bounds: roles(&plugins)?,
            plan_validators: roles(&plugins)?,
            plan_publishers: roles(&plugins)?,
            has_time_rules: plugins.iter().any(Started::has_time_rules),
            lags: lags.concat(),
            station_plugins: roles::<StationsTable>(&plugins)?.iter().map(|role| role.plugin).collect(),
            station_filters: FilterSet::NONE,
            factors: roles(&plugins)?,
            hints: roles(&plugins)?,
            profile: None,
            colonies: roles(&plugins)?,
            publishers: values::in_dependency_order(roles(&plugins)?, &plugins, &shared)?,
            value_names: shared.value_names(),
            plugins,
            shared,
        };
        stack.demote_filters();
        stack.filters.sort_by_key(|role| {
            let flags = role.table.flags;
            (flags & FilterTable::ORDER_FREE == 0, flags & FilterTable::BOUNDING != 0)
        });
        stack.validators.sort_by_key(|role| role.table.slow != 0);
        for (index, filter) in stack.filters.iter().enumerate() {
            if stack.has_stations_of(filter.plugin) {
                stack.station_filters.insert(index);
            }
        }
        stack.relaxed = stack.relaxed_rules(roles(&stack.plugins)?);
        stack.failure().map(|()| stack)
    }

    /// The problem that the plugins see. If one of them has named stations, its stops are in another order than in the
    /// problem that the stack was given.
    pub fn shared_problem(&self) -> Arc<Problem> {
        self.shared.view.problem.clone()
    }

    pub fn problem(&self) -> &Problem {
        &self.shared.view.problem
    }

    /// The plugins' names.
    pub fn names(&self) -> Vec<&str> {
        self.plugins.iter().map(Started::name).collect()
    }

    /// About attributes that no plugin reads, and those that a plugin misses.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether a plugin has asked for this attribute, whether or not the problem has it.
    pub fn reads(&self, scope: Scope, name: &str) -> bool {
        self.plugins.iter().any(|plugin| plugin.reads(scope, name))
    }

    #[inline]
    pub(crate) fn graph(&self) -> &Graph {
        &self.shared.view.graph
    }

    /// The first failure of a plugin. After one, answers mean nothing, and the search must stop.
    pub(crate) fn failure(&self) -> Result<()> {
        self.shared.failure.get().map_or(Ok(()), |message| Err(Error::Failure(message.clone())))
    }

    /// Records a failure that the host has found in a plugin.
    pub(crate) fn fail(&self, plugin: usize, message: &str) {
        self.plugins[plugin].fail(message);
    }

    /// Whether the problem has stations, and the plugin at this position is one of those that name them.
    pub(crate) fn has_stations_of(&self, plugin: usize) -> bool {
        self.problem().stations > 0 && self.station_plugins.contains(&plugin)
    }

    /// The colony of the plugin of that name.
    pub(crate) fn colony(&self, name: &str) -> Option<Role<ColonyTable>> {
        self.colonies.iter().copied().find(|role| self.plugins[role.plugin].name() == name)
    }

    /// Whether any plugin refuses, prices or steers anything, or a road is missing.
    pub(crate) fn has_rules(&self) -> bool {
        self.has_gaps || self.has_plan_rules() || self.filters.len() + self.validators.len() + self.factors.len() > 0
    }

    /// Whether the stack has any validator, or any filter that is not declared order-free.
    ///
    /// This goes by the form of the rules and not by what they do. Time windows make it true, but so does a rule that
    /// allows every route, such as `all_legs(true)`. Only `false` is a guarantee: no rule of a route then depends on
    /// the order of its stops.
    pub(crate) fn may_depend_on_order(&self) -> bool {
        !self.validators.is_empty()
            || self.has_plan_publishers()
            || self.filters.iter().any(|role| role.table.flags & FilterTable::ORDER_FREE == 0)
    }

    /// Whether hints may make stops worse neighbours than their travel suggests.
    pub(crate) fn has_remoteness(&self) -> bool {
        !self.hints.is_empty() && self.may_depend_on_order()
    }

    /// Whether a plugin judges the whole plan, so that its routes cannot be searched apart.
    pub(crate) fn has_plan_rules(&self) -> bool {
        self.has_plan_validators() || self.has_plan_publishers()
    }

    #[inline]
    pub(crate) fn has_plan_validators(&self) -> bool {
        !self.plan_validators.is_empty()
    }

    /// Whether a route's published values depend on the other routes, as times do once vehicles wait for each other.
    #[inline]
    pub(crate) fn has_plan_publishers(&self) -> bool {
        !self.plan_publishers.is_empty()
    }

    /// The whole-route function of every rule. Advisory filters are left out, since another rule repeats their
    /// refusals.
    pub(crate) fn route_rules(&self) -> impl Iterator<Item = Role<ValidatorTable>> {
        let filters = self.filters.iter().filter(|role| role.table.flags & FilterTable::ADVISORY == 0);
        filters.map(whole).chain(self.validators.iter().copied())
    }

    /// How many of the first [rules](Stack::route_rules) depend neither on the order of the stops nor on the legs.
    pub(crate) fn order_free_rules(&self) -> usize {
        let binding = self.filters.iter().filter(|role| role.table.flags & FilterTable::ADVISORY == 0);
        binding.take_while(|role| role.table.flags & FilterTable::ORDER_FREE != 0).count()
    }

    /// A filter that refuses every job alone, as "at least 8 stops" does, would let no route start.
    /// It is asked as a validator instead, because the search may keep adding stops to a route that a validator
    /// refuses.
    fn demote_filters(&mut self) {
        let (filters, demoted): (Vec<_>, Vec<_>) =
            self.filters.iter().copied().partition(|filter| self.lets_a_route_start(filter));
        self.filters = filters;
        self.validators.extend(demoted.iter().filter(|role| role.table.flags & FilterTable::ADVISORY == 0).map(whole));
    }

    /// Whether the filter lets some vehicle serve one of a sample of the jobs alone.
    fn lets_a_route_start(&self, filter: &Role<FilterTable>) -> bool {
        let jobs = &self.problem().jobs;
        for job in jobs.iter().step_by(jobs.len().div_ceil(PROBED_JOBS).max(1)) {
            for kind in &self.fleet.kinds {
                let alone = RouteData::new(self, kind.vehicle, &self.problem().only(job, kind.vehicle));
                if whole(filter).judge(self, &alone, &[]).status != Status::REFUSED {
                    return true;
                }
            }
        }
        false
    }
}

fn has_gaps(problem: &Problem) -> bool {
    let mut metrics = problem.profiles.iter().flat_map(|profile| [&profile.cost, &profile.distance, &profile.duration]);
    metrics.any(|metric| metric.has_gaps())
}

/// A filter's whole-route function, as a validator.
pub(super) fn whole(filter: &Role<FilterTable>) -> Role<ValidatorTable> {
    Role { table: filter.table.whole, this: filter.this, plugin: filter.plugin }
}

fn roles<T: Table>(plugins: &[Started]) -> Result<Vec<Role<T>>> {
    let of_each = plugins.iter().enumerate().map(|(position, plugin)| plugin.roles(position));
    Ok(of_each.collect::<Result<Vec<_>>>()?.concat())
}
