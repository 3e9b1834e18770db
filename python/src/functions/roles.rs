//! A function as a rule of routes, as a rule of the whole plan, or as a factor.

use std::sync::{Arc, OnceLock};

use myrmex::plugin::{Choice, Factor, PlanValidator, Route, Setup, StopId, Validator, Verdict};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyTuple};

use super::function::{Function, Sighting};
use super::memory::Memory;

/// `role` is the keyword of `solve` that the function was given with.
pub(super) fn add(role: &str, function: Function, setup: &mut Setup) {
    match role {
        "rules" => setup.add_validator(RouteRule(function, Memory::default())),
        "plan_rules" => setup.add_plan_validator(PlanRule(function, Memory::default())),
        _ => setup.add_factor(StepFactor(function, Memory::default())),
    }
}

/// A `myrmex.Verdict` without its reason.
#[derive(Clone, Copy, Default, FromPyObject)]
struct Answer {
    allowed: bool,
    cost: f64,
    incomplete: bool,
}

impl Function {
    /// The function's verdict on the route or the plan that `subject` makes. The reason is not remembered, so the
    /// function is asked again when a person is going to read it.
    fn verdict(
        &self,
        memory: Option<(&Memory<Answer>, &[u32])>,
        subject: impl for<'py> Fn(Python<'py>) -> PyResult<Bound<'py, PyAny>>,
    ) -> Verdict {
        let ask = || {
            self.call(|py| {
                let returned = self.code.bind(py).call1((subject(py)?,))?;
                match returned.cast::<PyBool>() {
                    Ok(truth) => Ok(Answer { allowed: truth.is_true(), ..Answer::default() }),
                    Err(_) => self.given.bind(py).call_method1(intern!(py, "verdict"), (returned,))?.extract(),
                }
            })
        };
        let reason = || self.call(|py| self.given.bind(py).call_method1("reason", (subject(py)?,))?.extract());
        let answer = memory.map_or_else(ask, |(memory, key)| memory.get_or_ask(key, ask)).unwrap_or_default();
        let verdict = Verdict::require(answer.allowed, || reason().unwrap_or_default()).plus(answer.cost);
        if answer.incomplete { verdict.mendable() } else { verdict }
    }
}

struct RouteRule(Function, Memory<Answer>);

impl Validator for RouteRule {
    const SLOW: bool = true;

    fn judge(&self, route: &Route) -> Verdict {
        let Self(function, memory) = self;
        // The host remembers each route as it is, so there is more to gain only from routes that are alike.
        let kinds = function.reads_only_kinds().then(|| function.kinds(route.vehicle(), route.path()));
        function.verdict(kinds.as_deref().map(|key| (memory, key)), |py| function.route(py, &function.sighting(route)))
    }
}

struct PlanRule(Function, Memory<Answer>);

struct RouteInPlan {
    sighting: Sighting,
    /// All that the function can read of it.
    key: Vec<u32>,
    /// It is made when the function is first asked about a plan with this route.
    object: OnceLock<Py<PyAny>>,
}

impl PlanValidator for PlanRule {
    type Part = Arc<RouteInPlan>;
    /// It is sorted by the keys, so that the function's answer does not depend on how the plan came about.
    type Tally = Vec<Arc<RouteInPlan>>;

    fn part(&self, route: &Route) -> Self::Part {
        let sighting = self.0.sighting(route);
        let mut key = self.0.kinds(route.vehicle(), route.path());
        key.insert(0, key.len() as u32);
        key.push(sighting.numbers.len() as u32);
        key.extend(sighting.numbers.iter().map(|it| it.to_bits()).flat_map(|bits| [bits as u32, (bits >> 32) as u32]));
        Arc::new(RouteInPlan { sighting, key, object: OnceLock::new() })
    }

    fn add(&self, tally: &mut Self::Tally, part: &Self::Part) {
        tally.insert(tally.partition_point(|other| other.key < part.key), part.clone());
    }

    fn remove(&self, tally: &mut Self::Tally, part: &Self::Part) {
        tally.retain(|other| !Arc::ptr_eq(other, part));
    }

    fn judge(&self, tally: &Self::Tally) -> Verdict {
        let Self(function, memory) = self;
        let key = Vec::from_iter(tally.iter().map(|route| &route.key[..])).concat();
        function.verdict(Some((memory, &key)), |py| {
            for route in tally.iter().filter(|route| route.object.get().is_none()) {
                let object = function.route(py, &route.sighting)?.unbind();
                route.object.get_or_init(|| object);
            }
            let routes = PyTuple::new(py, tally.iter().map(|route| route.object.get()))?;
            function.given.bind(py).call_method1(intern!(py, "plan"), (routes,))
        })
    }
}

struct StepFactor(Function, Memory<f64>);

impl Factor for StepFactor {
    fn exponent(&self) -> f64 {
        1.0
    }

    fn weigh(&self, choice: &Choice, candidate: StopId) -> f64 {
        let Self(function, memory) = self;
        let ask = || {
            let (route, values) = (choice.route(), function.published.iter().map(|&(_, value)| value));
            let of_here = Vec::from_iter(values.clone().map(|value| route.values(value)[route.path().len() - 2]));
            let of_candidate = Vec::from_iter(values.map(|value| choice.value_at(candidate, value)));
            function.call(|py| {
                let here = function.stop(py, choice.here(), |position| of_here[position])?;
                let next = function.stop(py, candidate, |position| of_candidate[position])?;
                let returned = function.code.bind(py).call1((here, next))?;
                match returned.extract::<f64>() {
                    Ok(factor) if !factor.is_nan() => Ok(factor),
                    _ => Err(PyErr::from_value(function.given.bind(py).call_method1("no_factor", (returned,))?)),
                }
            })
        };
        let kinds = [choice.here(), candidate].map(|stop| function.stop_kinds[stop]);
        if function.published.is_empty() { memory.get_or_ask(&kinds, ask) } else { ask() }.unwrap_or(1.0)
    }
}
