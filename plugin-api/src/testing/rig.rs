//! A started plugin, and the questions that a test asks it.

use std::fmt::Display;
use std::rc::Rc;

use myrmex_abi::{self as abi, CostBoundTable, Status};
use myrmex_abi::{FactorTable, FilterTable, HintsTable, PlanValidatorTable, PublisherTable, ValidatorTable};

use myrmex_abi::{HoldsTable, LegTimeTable, PlanPublisherTable, StationsTable, StopTimeTable};

use super::SamplePlan;
use super::stand_in::{Entry, Path, Role, Session, View};
use crate::boundary::time_rules::later;
use crate::{Arrival, Error, Lag, Problem, Resource, Result, StopId, TimedLeg, VehicleId};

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
    pub relaxed: Vec<Role<abi::RelaxedFilterTable>>,
    pub cost_bounds: Vec<Role<CostBoundTable>>,
    /// The rules of the whole plan, those of the plan publishers among them.
    pub plan_rules: Vec<Role<PlanValidatorTable>>,
    pub factors: Vec<Role<FactorTable>>,
    pub hints: Vec<Role<HintsTable>>,
    pub publishers: Vec<Role<PublisherTable>>,
    pub plan_publishers: Vec<Role<PlanPublisherTable>>,
    pub leg_times: Vec<Role<LegTimeTable>>,
    pub stop_times: Vec<Role<StopTimeTable>>,
    pub holds: Vec<Role<HoldsTable>>,
    /// The stations that the plugin names.
    pub stations: Vec<StopId>,
    /// The stations that the plugin and the others name.
    pub all_stations: Vec<StopId>,
    all_publishers: Vec<Role<PublisherTable>>,
}

impl Roles {
    fn start(view: Rc<View>, plugin: &Entry, others: &[Entry], supplied: &[(String, Vec<f64>)]) -> Self {
        let supplied: Vec<_> = supplied.iter().map(|(name, _)| name.as_str()).collect();
        let session = Rc::new(Session::start(view, plugin, others, &supplied));
        let filters = session.roles::<FilterTable>();
        let binding = filters.iter().filter(|filter| !filter.is_advisory());
        let plan_publishers = session.roles::<PlanPublisherTable>();
        let stations = |roles: Vec<Role<StationsTable>>| roles.iter().flat_map(Role::stations).collect();
        Self {
            rules: binding.map(Role::whole).chain(session.roles()).collect(),
            filters,
            relaxed: session.roles(),
            cost_bounds: session.roles(),
            plan_rules: session.roles().into_iter().chain(plan_publishers.iter().map(Role::rule)).collect(),
            plan_publishers,
            leg_times: session.roles(),
            stop_times: session.roles(),
            holds: session.roles(),
            stations: stations(session.roles()),
            all_stations: stations(session.all_roles()),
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

    pub(super) fn of(verdicts: impl Iterator<Item = (abi::Verdict, String)>) -> Self {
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
        self.vehicle = self.vehicle_named(vehicle);
        self
    }

    /// The verdict of the plugin's whole-route functions.
    pub fn judge(&self, route: impl IntoIterator<Item: Display>) -> Judgement {
        let path = self.named(route);
        self.unless_failed(Judgement::of(self.roles.rules.iter().map(|rule| rule.explain(&path))))
    }

    /// The verdict of the plugin's rules of the whole plan, those of its plan publishers among them.
    pub fn judge_plan(&self, routes: impl IntoIterator<Item: IntoIterator<Item: Display>>) -> Judgement {
        self.plan(routes).judge()
    }

    /// A plan of these routes, to ask about.
    pub fn plan(&self, routes: impl IntoIterator<Item: IntoIterator<Item: Display>>) -> SamplePlan<'_> {
        SamplePlan { rig: self, paths: routes.into_iter().map(|route| self.named(route)).collect() }
    }

    /// When the plugin says that the leg between two stops ends. A leg that it leaves alone takes its usual duration.
    pub fn arrival(&self, from: impl Display, to: impl Display, departure: f64) -> Arrival {
        let leg = self.timed_leg(self.vehicle, self.stop(from), self.stop(to));
        let arrivals = self.roles.leg_times.iter().filter_map(|rule| rule.arrival(&leg, departure));
        let usual = Arrival { time: departure + leg.duration, slope: 1.0, until: f64::INFINITY };
        self.unless_failed(arrivals.reduce(|a, b| later(a, b, departure)).unwrap_or(usual))
    }

    /// The time that the plugin says the leg between two stops takes at least.
    pub fn least_duration(&self, from: impl Display, to: impl Display) -> f64 {
        let leg = self.timed_leg(self.vehicle, self.stop(from), self.stop(to));
        let durations = self.roles.leg_times.iter().filter_map(|rule| rule.least_duration(&leg));
        self.unless_failed(durations.reduce(f64::max).unwrap_or(leg.duration))
    }

    /// The time that the plugin adds at the route's start, stops and end. The end's is always 0.
    pub fn stop_times(&self, route: impl IntoIterator<Item: Display>) -> Vec<f64> {
        self.unless_failed(self.stop_times_of(&self.named(route)))
    }

    /// The ids of the stations that the plugin names.
    pub fn stations(&self) -> Vec<&str> {
        self.unless_failed(self.roles.stations.iter().map(|&stop| self.problem().stop_id(stop)).collect())
    }

    /// The plugin's lags. [`Rig::stop`] gives the stops to compare them with.
    pub fn lags(&self) -> Vec<Lag> {
        self.unless_failed(self.roles.holds.iter().flat_map(Role::lags).collect())
    }

    /// The plugin's resources. [`Rig::stop`] gives the stops to compare them with.
    pub fn resources(&self) -> Vec<Resource> {
        self.unless_failed(self.roles.holds.iter().flat_map(Role::resources).collect())
    }

    /// The stop or depot that has this id, as the plugin sees it.
    pub fn stop(&self, id: impl Display) -> StopId {
        let (problem, id) = (self.problem(), id.to_string());
        let found = problem.stops().find(|&stop| problem.stop_id(stop) == id);
        found.unwrap_or_else(|| panic!("the sample has no stop `{id}`"))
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
        self.named_on(self.vehicle, route)
    }

    pub(super) fn named_on(&self, vehicle: VehicleId, route: impl IntoIterator<Item: Display>) -> Path {
        self.path(vehicle, &Vec::from_iter(route.into_iter().map(|id| self.stop(id))))
    }

    pub(super) fn vehicle_named(&self, id: impl Display) -> VehicleId {
        let (problem, id) = (self.problem(), id.to_string());
        let found = problem.vehicles().find(|&vehicle| problem.vehicle(vehicle).id == id);
        found.unwrap_or_else(|| panic!("the sample has no vehicle `{id}`"))
    }

    pub(super) fn timed_leg(&self, vehicle: VehicleId, from: StopId, to: StopId) -> TimedLeg {
        let crate::Leg { distance, duration } = self.problem().leg(vehicle, from, to);
        TimedLeg { vehicle, from, to, distance, duration }
    }

    pub(super) fn stop_times_of(&self, path: &Path) -> Vec<f64> {
        let mut times = vec![0.0; path.entries.len()];
        self.roles.stop_times.iter().for_each(|rule| rule.add_times(path, &mut times));
        times[path.entries.len() - 1] = 0.0;
        times
    }

    /// Whether the stop exists, and is a job of its own.
    pub(super) fn may_be_station(&self, stop: StopId) -> bool {
        let problem = self.problem();
        stop.index() < problem.stops().len() && problem.job_of(stop).is_some_and(|job| job.stops.len() == 1)
    }

    /// The ids of all plugins' stations, each once, without those that the host would refuse.
    pub(super) fn valid_stations(&self) -> Vec<String> {
        let is_station = |stop: &StopId| self.roles.all_stations.contains(stop) && self.may_be_station(*stop);
        self.problem().stops().filter(is_station).map(|stop| self.problem().stop_id(stop).to_owned()).collect()
    }

    pub(super) fn unless_failed<T>(&self, answer: T) -> T {
        match self.roles.session.failure() {
            Some(message) => panic!("the plugin failed: {message}"),
            None => answer,
        }
    }
}
