//! A started plugin, and the questions that a test asks it.

use std::fmt::Display;
use std::rc::Rc;

use myrmex_abi::{self as abi, CostBoundTable, Status};
use myrmex_abi::{FactorTable, FilterTable, HintsTable, PlanValidatorTable, PublisherTable, ValidatorTable};

use super::stand_in::{Entry, Path, Role, Session, View};
use crate::{Error, Problem, Result, StopId, VehicleId};

/// A plugin that has been started on a [`Sample`](super::Sample).
///
/// A route is given as the ids of its stops and reloads, without its start and end. A question
/// panics if it names a stop that the problem lacks, or if the plugin fails.
pub struct Rig {
    pub(super) roles: Roles,
    vehicle: VehicleId,
    plugin: Entry,
    others: Vec<Entry>,
    /// Published values that are the same on every route, by stop after the depots.
    supplied: Vec<(String, Vec<f64>)>,
}

pub(super) struct Roles {
    pub session: Rc<Session>,
    /// The whole-route functions, those of the filters among them, but not of advisory ones.
    pub rules: Vec<Role<ValidatorTable>>,
    pub filters: Vec<Role<FilterTable>>,
    pub cost_bounds: Vec<Role<CostBoundTable>>,
    pub plan_rules: Vec<Role<PlanValidatorTable>>,
    pub factors: Vec<Role<FactorTable>>,
    pub hints: Vec<Role<HintsTable>>,
    pub publishers: Vec<Role<PublisherTable>>,
    all_publishers: Vec<Role<PublisherTable>>,
}

impl Roles {
    fn start(view: Rc<View>, plugin: &Entry, others: &[Entry], supplied: &[(String, Vec<f64>)]) -> Self {
        let supplied: Vec<_> = supplied.iter().map(|(name, _)| name.as_str()).collect();
        let session = Rc::new(Session::start(view, plugin, others, &supplied));
        let filters = session.roles::<FilterTable>();
        let binding = filters.iter().filter(|filter| !filter.is_advisory());
        Self {
            rules: binding.map(Role::whole).chain(session.roles()).collect(),
            filters,
            cost_bounds: session.roles(),
            plan_rules: session.roles(),
            factors: session.roles(),
            hints: session.roles(),
            publishers: session.roles(),
            all_publishers: session.all_roles(),
            session,
        }
    }
}

/// What all of a plugin's rules say together.
#[derive(Clone, Debug, PartialEq)]
pub struct Judgement {
    /// The cost on top of the travel.
    pub cost: f64,
    /// How far it is from being allowed, if the rule says.
    pub over: f64,
    /// Why it is not allowed; empty if it is.
    pub reason: String,
    status: Status,
}

impl Judgement {
    /// Neither incomplete nor refused.
    pub fn is_allowed(&self) -> bool {
        self.status == Status::ALLOWED
    }

    /// Not allowed, but more stops may mend it.
    pub fn is_incomplete(&self) -> bool {
        self.status == Status::INCOMPLETE
    }

    /// Neither allowed nor incomplete.
    pub fn is_refused(&self) -> bool {
        self.status == Status::REFUSED
    }

    fn of(verdicts: impl Iterator<Item = (abi::Verdict, String)>) -> Self {
        let allowed = Self { cost: 0.0, over: 0.0, reason: String::new(), status: Status::ALLOWED };
        verdicts.fold(allowed, |so_far, (abi::Verdict { cost, over, status }, reason)| {
            let cost = so_far.cost + cost;
            if status > so_far.status { Self { cost, over, reason, status } } else { Self { cost, ..so_far } }
        })
    }
}

impl Rig {
    #[doc(hidden)]
    pub fn new(view: Rc<View>, plugin: Entry, others: &[Entry], supplied: Vec<(String, Vec<f64>)>) -> Result<Self> {
        let roles = Roles::start(view, &plugin, others, &supplied);
        if let Some(message) = roles.session.rejection() {
            return Err(Error::new(message));
        }
        let is_published = |name: &String| {
            supplied.iter().any(|(it, _)| it == name)
                || roles.all_publishers.iter().any(|it| it.names().contains(&&**name))
        };
        match roles.session.subscribed().iter().find(|name| !is_published(name)) {
            Some(name) if roles.session.failure().is_none() => Err(Error::new(format!("nothing publishes `{name}`"))),
            _ => Ok(Self { roles, vehicle: VehicleId(0), plugin, others: others.to_vec(), supplied }),
        }
    }

    /// Makes this the vehicle of the routes in later questions. At first it is the first vehicle.
    pub fn on(&mut self, vehicle: impl Display) -> &mut Self {
        let (problem, id) = (self.problem(), vehicle.to_string());
        let found = problem.vehicles().find(|&vehicle| problem.vehicle(vehicle).id == id);
        self.vehicle = found.unwrap_or_else(|| panic!("the sample has no vehicle `{id}`"));
        self
    }

    /// The verdict of the plugin's whole-route functions.
    pub fn judge(&self, route: impl IntoIterator<Item: Display>) -> Judgement {
        let path = self.named(route);
        self.unless_failed(Judgement::of(self.roles.rules.iter().map(|rule| rule.explain(&path))))
    }

    /// The verdict of the plugin's rules of the whole plan.
    pub fn judge_plan(&self, routes: impl IntoIterator<Item: IntoIterator<Item: Display>>) -> Judgement {
        let paths: Vec<_> = routes.into_iter().map(|route| self.named(route)).collect();
        let paths: Vec<_> = paths.iter().collect();
        self.unless_failed(Judgement::of(self.roles.plan_rules.iter().map(|rule| rule.tally(&paths).explain())))
    }

    /// The product of the plugin's factors, before their exponents, for the last stop of a route
    /// when an ant has come along the others.
    pub fn weigh(&self, route: impl IntoIterator<Item: Display>) -> f64 {
        let longer = self.named(route);
        let path = self.path(self.vehicle, longer.stops().split_last().expect("a route with a stop").1);
        self.unless_failed(self.roles.factors.iter().map(|factor| factor.weigh(&path, &longer)).product())
    }

    /// A value that the plugin publishes, at the route's start, stops and end.
    pub fn values(&self, name: &str, route: impl IntoIterator<Item: Display>) -> Vec<f64> {
        let path = self.named(route);
        let run = self.roles.publishers.iter().find_map(|publisher| {
            let index = publisher.names().iter().position(|it| *it == name)?;
            Some(publisher.publish(&path).chunks(path.entries.len()).nth(index)?.to_vec())
        });
        self.unless_failed(run).unwrap_or_else(|| panic!("the plugin does not publish `{name}`"))
    }

    /// The events that the plugin publishes.
    pub fn events(&self, route: impl IntoIterator<Item: Display>) -> Vec<crate::Event> {
        let path = self.named(route);
        self.unless_failed(self.roles.publishers.iter().flat_map(|publisher| publisher.events(&path)).collect())
    }

    pub(super) fn problem(&self) -> &Problem {
        &self.roles.session.view.problem
    }

    /// A plugin that has failed answers nothing more.
    pub(super) fn restart(&mut self) {
        self.roles = Roles::start(self.roles.session.view.clone(), &self.plugin, &self.others, &self.supplied);
    }

    /// The route with the values that are subscribed to.
    pub(super) fn path(&self, vehicle: VehicleId, stops: &[StopId]) -> Path {
        let mut path = Path::new(self.problem(), vehicle, stops);
        let (names, len, depots) = (self.roles.session.subscribed(), stops.len() + 2, self.problem().depots().len());
        path.values = vec![0.0; names.len() * len];
        let store = |path: &mut Path, name: &str, run: &[f64]| {
            if let Some(index) = names.iter().position(|it| it == name) {
                path.values[index * len..][..len].copy_from_slice(run);
            }
        };
        for (name, by_stop) in &self.supplied {
            let value = |stop: &StopId| by_stop.get(stop.index().checked_sub(depots)?).copied();
            let run: Vec<_> = path.entries.iter().map(|stop| value(stop).unwrap_or(0.0)).collect();
            store(&mut path, name, &run);
        }
        for publisher in self.roles.all_publishers.iter().filter(|_| !names.is_empty()) {
            for (name, run) in publisher.names().into_iter().zip(publisher.publish(&path).chunks(len)) {
                store(&mut path, name, run);
            }
        }
        path
    }

    fn named(&self, route: impl IntoIterator<Item: Display>) -> Path {
        let problem = self.problem();
        let stop = |id: String| {
            let found = problem.stops().find(|&stop| problem.stop_id(stop) == id);
            found.unwrap_or_else(|| panic!("the sample has no stop `{id}`"))
        };
        self.path(self.vehicle, &Vec::from_iter(route.into_iter().map(|id| stop(id.to_string()))))
    }

    fn unless_failed<T>(&self, answer: T) -> T {
        match self.roles.session.failure() {
            Some(message) => panic!("the plugin failed: {message}"),
            None => answer,
        }
    }
}
