//! Starting a plugin: reading its settings and the problem, and adding its roles.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use myrmex_abi::{FilterTable, Scope};
use serde::de::{self, Deserialize, DeserializeOwned};
use serde_json::{Map, Value};

use crate::boundary::{link::Link, roles::Roles};
use crate::engine::{Cached, Folded, OrderFree, Stretches};
use crate::limit::Limit;
use crate::{
    About, Colony, Column, Error, Factor, FailureReporter, Fold, Hints, Incremental, Key, Lag, LegTime, PerStop,
    PerVehicle, PlanPublisher, PlanValidator, Problem, Published, Publisher, RelaxedSummary, Resource, Result, Route,
    StopId, StopTime, Summary, TimeRules, Validator, VehicleId,
};

/// What [`export!`](crate::export) exports.
pub trait Plugin: 'static {
    /// Its name, settings and triggers.
    const ABOUT: About;

    /// Reads what the plugin needs, and adds its roles. It may add several, or none.
    fn start(setup: &mut Setup) -> Result<()>;
}

/// The id of a stop or a vehicle in a setting, where users write it as a number or as text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Id(pub String);

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(text) => Ok(Self(text)),
            Value::Number(number) => Ok(Self(number.to_string())),
            other => Err(de::Error::custom(format!("expected a number or text, found {other}"))),
        }
    }
}

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A plugin's access to its settings and the problem while it starts.
pub struct Setup<'a> {
    link: &'a Arc<Link>,
    about: About,
    settings: Map<String, Value>,
    stops_by_id: OnceCell<HashMap<&'a str, Vec<StopId>>>,
    pub(crate) roles: Roles<'a>,
}

impl<'a> Setup<'a> {
    pub(crate) fn new(link: &'a Arc<Link>, about: About, settings: Map<String, Value>) -> Self {
        Self { link, about, settings, stops_by_id: OnceCell::new(), roles: Roles::new(link) }
    }

    /// The problem to be solved.
    pub fn problem(&self) -> &'a Problem {
        self.link.problem()
    }

    /// The user's value of a setting, or its default.
    ///
    /// # Panics
    /// If [`About::settings`] lacks the setting, or its default is not JSON.
    pub fn setting<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        let declared = self.about.settings.iter().find(|setting| setting.name == name);
        let default = declared.unwrap_or_else(|| panic!("the setting `{name}` is not declared")).default;
        let value = match (self.settings.get(name), default) {
            (Some(value), _) => value.clone(),
            (None, Some(text)) => serde_json::from_str(text).unwrap_or_else(|_| panic!("`{text}` is not JSON")),
            (None, None) => return T::deserialize(Value::Null).map_err(|_| self.bad_setting(name, "needs a value")),
        };
        // JSON has no infinity, so `inf` arrives as the largest number, even where the user meant the word.
        let as_word = || T::deserialize(Value::from("inf")).ok().filter(|_| value == f64::MAX);
        T::deserialize(&value).or_else(|cause| {
            let cause = cause.to_string().replace("expected f64", "expected a number");
            as_word().ok_or_else(|| self.bad_setting(name, cause))
        })
    }

    /// A setting that is a number, 0 or more, if it has a value or a default.
    pub fn amount(&self, name: &str) -> Result<Option<f64>> {
        match self.setting::<Option<f64>>(name)? {
            Some(number) if number < 0.0 => Err(self.bad_setting(name, format!("expected 0 or more, found {number}"))),
            number => Ok(number),
        }
    }

    /// An error that names a setting.
    pub fn bad_setting(&self, name: &str, cause: impl Display) -> Error {
        Error::new(format!("`plugins.{}.{name}`: {cause}", self.about.name))
    }

    /// A way for a role to end the run without unwinding.
    pub fn failure_reporter(&self) -> FailureReporter {
        FailureReporter(Arc::clone(self.link))
    }

    /// An attribute of the stops. Asking for it declares that the plugin reads it.
    pub fn stops(&self, name: &str) -> Column<'a, StopId> {
        self.column(Scope::STOP, name, self.problem().depots().len()..self.problem().stops().len())
    }

    /// An attribute of the vehicles. Asking for it declares that the plugin reads it.
    pub fn vehicles(&self, name: &str) -> Column<'a, VehicleId> {
        self.column(Scope::VEHICLE, name, 0..self.problem().vehicles().len())
    }

    /// The names of the attributes that [`Setup::stops`] would find.
    pub fn stop_attributes(&self) -> Vec<&'a str> {
        self.problem().attribute_names(Scope::STOP)
    }

    /// The names of the attributes that [`Setup::vehicles`] would find.
    pub fn vehicle_attributes(&self) -> Vec<&'a str> {
        self.problem().attribute_names(Scope::VEHICLE)
    }

    /// The stop that the input calls so, or the last of them if there are several. An open start or end has no name.
    pub fn stop_named(&self, id: &str) -> Option<StopId> {
        self.stops_named(id).last().copied()
    }

    /// All stops that the input calls so. A stop that is splittable is cut into parts, which share its id.
    pub fn stops_named(&self, id: &str) -> &[StopId] {
        let problem = self.problem();
        let index = || {
            let mut by_id = HashMap::<_, Vec<_>>::new();
            problem.stops().for_each(|stop| by_id.entry(problem.stop_id(stop)).or_default().push(stop));
            by_id
        };
        self.stops_by_id.get_or_init(index).get(id).filter(|_| !id.is_empty()).map_or(&[], Vec::as_slice)
    }

    /// The stops that a row lists by id, between commas, semicolons or bars; or between spaces,
    /// where those are not part of an id. A stop that is cut into parts stands for all of them.
    pub fn stops_listed<K: Key>(&self, column: &Column<K>, key: K) -> Result<Vec<StopId>> {
        let mut stops = Vec::new();
        for item in column.text(key).split([',', ';', '|']).map(str::trim) {
            let ids = if self.stop_named(item).is_some() { vec![item] } else { item.split_whitespace().collect() };
            for id in ids {
                let last =
                    self.stop_named(id).ok_or_else(|| column.error(key, format!("no stop has the id `{id}`")))?;
                let is_part = |&&stop: &&StopId| self.problem().place(stop) == self.problem().place(last);
                stops.extend(self.stops_named(id).iter().filter(is_part));
            }
        }
        Ok(stops)
    }

    /// The vehicle that the input calls so. It is [singled out](Setup::single_out).
    ///
    /// A replan may give one id several rows. A plugin that finds only the first is then refused, so prefer
    /// [`Setup::vehicles_named`].
    pub fn vehicle_named(&self, id: &str) -> Option<VehicleId> {
        let problem = self.problem();
        problem.vehicles().find(|&vehicle| problem.vehicle(vehicle).id == id).inspect(|&found| self.single_out(found))
    }

    /// All rows of the vehicle that the input calls so, each [singled out](Setup::single_out).
    pub fn vehicles_named(&self, id: &str) -> Vec<VehicleId> {
        let problem = self.problem();
        let named = problem.vehicles().filter(|&vehicle| problem.vehicle(vehicle).id == id);
        named.inspect(|&found| self.single_out(found)).collect()
    }

    /// Declares that the plugin tells this vehicle from others by its id. Otherwise the search
    /// lets one vehicle stand for all that have the same attributes.
    pub fn single_out(&self, vehicle: VehicleId) {
        self.link.single_out(vehicle);
    }

    /// Declares that the plugin reads a value that another publishes, which then joins the stack.
    pub fn published(&self, name: &str) -> Published {
        Published(self.link.subscribe(name))
    }

    /// The names that [`Setup::published`] would find.
    pub fn published_names(&self) -> Vec<&'a str> {
        self.link.published_names()
    }

    /// Adds a rule written as a function of a whole route.
    pub fn add_validator(&mut self, rule: impl Validator) {
        self.roles.validator(rule);
    }

    /// Adds a validator together with a lower bound on its cost.
    pub fn add_bounded_validator(&mut self, rule: impl crate::CostBound) {
        self.roles.bounded_validator(rule);
    }

    /// Adds a rule written as a fold along the route.
    pub fn add_fold(&mut self, rule: impl Fold) {
        self.roles.filter(Folded(rule), 0);
    }

    /// Adds a rule written as a summary of a stretch.
    pub fn add_summary(&mut self, rule: impl Summary) {
        self.summary(rule, 0);
    }

    /// Adds a rule written as a summary, together with a form of it that measures how far a route is over the limit.
    /// The two must allow the same routes, at the same cost.
    ///
    /// # Panics
    /// If only one of the two is [order-free](Summary::order_free).
    pub fn add_relaxed_summary(&mut self, strict: impl Summary, relaxed: impl RelaxedSummary) {
        assert_eq!(strict.order_free(), relaxed.order_free(), "only one form of a rule is order-free");
        self.add_summary(strict);
        self.roles.relaxed(relaxed);
    }

    /// Adds a rule that keeps its own cache of each route.
    pub fn add_incremental(&mut self, rule: impl Incremental) {
        self.roles.filter(Cached(rule), FilterTable::BOUNDING);
    }

    /// Adds the rule that the `amounts` of a route's stops add up to no more than its vehicle's limit. Depots do not
    /// count. `reason` is given a route that is over, and its sum.
    pub fn add_limit(
        &mut self,
        amounts: &PerStop<f64>,
        limits: PerVehicle<f64>,
        reason: impl Fn(&Route, f64) -> String + Send + Sync + 'static,
    ) {
        let problem = self.problem();
        let amounts = problem.stops().map(|stop| if problem.is_depot(stop) { 0.0 } else { amounts[stop] }).collect();
        let limit = Limit { amounts, limits: limits.iter().copied().collect(), reason: Arc::new(reason) };
        self.add_relaxed_summary(limit.clone(), limit);
    }

    /// Adds a summary that only saves time: it costs nothing, and all that it refuses is refused
    /// by a slower rule of this plugin too. Users see that rule's reason alone.
    pub fn add_screen(&mut self, rule: impl Summary) {
        self.summary(rule, FilterTable::ADVISORY);
    }

    /// Adds a rule of the whole plan.
    pub fn add_plan_validator(&mut self, rule: impl PlanValidator) {
        self.roles.plan_validator(rule);
    }

    /// Adds a factor of the ants' choice.
    pub fn add_factor(&mut self, factor: impl Factor) {
        self.roles.factor(factor);
    }

    /// Adds values for other plugins and the writers.
    pub fn add_publisher(&mut self, publisher: impl Publisher) {
        self.roles.publisher(publisher);
    }

    /// Adds values that depend on the whole plan, with the rule of the whole plan that goes with them.
    pub fn add_plan_publisher(&mut self, publisher: impl PlanPublisher) {
        self.roles.plan_publisher(publisher);
    }

    /// Adds a rule that says when legs end.
    pub fn add_leg_time(&mut self, rule: impl LegTime) {
        self.roles.leg_time(rule);
    }

    /// Adds a rule that adds time at stops.
    pub fn add_stop_time(&mut self, rule: impl StopTime) {
        self.roles.stop_time(rule);
    }

    /// Adds time lags between stops.
    pub fn add_lags(&mut self, lags: impl IntoIterator<Item = Lag>) {
        self.roles.holds(lags.into_iter().collect(), Vec::new());
    }

    /// Adds resources that vehicles queue for.
    pub fn add_resources(&mut self, resources: impl IntoIterator<Item = Resource>) {
        self.roles.holds(Vec::new(), resources.into_iter().collect());
    }

    /// Names stations: stops that any vehicle may visit, often or never. Each must be a job of one stop in the input.
    ///
    /// The search adds stations to a route that this plugin's rules find [incomplete](crate::Verdict::incomplete), as
    /// long as that lowers [how far over](crate::Verdict::over_by) it is. It drops a station that is not needed.
    pub fn add_stations(&mut self, stations: impl IntoIterator<Item = StopId>) {
        self.roles.stations(stations.into_iter().collect());
    }

    /// The time rules that the other plugins have added. The plugin that [keeps time](About::keeps_time) follows them.
    pub fn time_rules(&self) -> TimeRules {
        TimeRules::new(self.link)
    }

    /// Adds a search of its own.
    pub fn add_colony(&mut self, colony: impl Colony) {
        self.roles.colony(colony);
    }

    /// Adds advice for the search.
    pub fn add_hints(&mut self, hints: impl Hints) {
        self.roles.hints(hints);
    }

    /// Tells the search that this plugin's rules allow no plan that serves all required jobs with fewer vehicles, so
    /// that it spends no time on looking for one. Too high a number may cost a vehicle, but refuses no plan.
    pub fn add_fleet_bound(&mut self, least_vehicles: u32) {
        self.roles.fleet_bound(least_vehicles);
    }

    fn summary(&mut self, rule: impl Summary, flags: u32) {
        if rule.order_free() {
            self.roles.filter(OrderFree(rule), flags | FilterTable::ORDER_FREE);
        } else {
            self.roles.filter(Stretches(rule), flags);
        }
    }

    fn column<K>(&self, scope: Scope, name: &str, defaulted: Range<usize>) -> Column<'a, K> {
        let [own, default] = [scope, Scope::PROBLEM].map(|scope| {
            self.link.reads(scope, name);
            self.problem().cells(scope, name)
        });
        Column { name: name.to_owned(), own, default, defaulted, key: PhantomData }
    }
}
