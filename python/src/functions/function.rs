//! One of the user's functions, with the objects that it is shown.

use std::sync::Arc;

use myrmex::plugin::{Column, FailureReporter, Key, PerStop, PerVehicle, Published, Route, Setup, StopId, VehicleId};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

use super::Session;

/// `myrmex._reads.Reads`: what a function needs of the problem.
#[derive(FromPyObject)]
struct Reads {
    stop_attributes: Vec<String>,
    vehicle_attributes: Vec<String>,
    published: Vec<String>,
    vehicle_ids: bool,
    path: bool,
    legs: bool,
}

/// `myrmex._reads.Objects`: one for each stop or vehicle. Those that the function cannot tell apart share a kind.
#[derive(FromPyObject)]
struct Objects {
    objects: Vec<Py<PyAny>>,
    kinds: Vec<u32>,
}

pub(super) struct Function {
    /// The `myrmex._functions.Function`.
    pub given: Py<PyAny>,
    /// The user's own function.
    pub code: Py<PyAny>,
    pub stop_kinds: PerStop<u32>,
    vehicle_kinds: PerVehicle<u32>,
    stops: PerStop<Py<PyAny>>,
    vehicles: PerVehicle<Py<PyAny>>,
    pub published: Vec<(Py<PyString>, Published)>,
    reads_path: bool,
    reads_legs: bool,
    depots: usize,
    route_class: Py<PyAny>,
    session: Arc<Session>,
    failure: FailureReporter,
}

/// What a function may read of a route.
pub(super) struct Sighting {
    pub vehicle: VehicleId,
    pub path: Vec<StopId>,
    /// A run as long as the path for each published value, then the distance and the driving time if those are read.
    pub numbers: Vec<f64>,
}

/// `myrmex._reads.Problem`.
pub(super) fn describe<'py>(py: Python<'py>, setup: &Setup) -> PyResult<Bound<'py, PyAny>> {
    let problem = setup.problem();
    let stops = problem.stops().map(|stop| {
        let job = problem.job_of(stop);
        let (priority, prize) = job.map_or((0, None), |job| (job.priority, job.prize));
        (problem.stop_id(stop), problem.is_depot(stop), problem.is_station(stop), problem.point(stop), priority, prize)
    });
    let vehicles = problem.vehicles().map(|vehicle| problem.vehicle(vehicle)).map(|it| (it.id, it.fixed_cost));
    py.import("myrmex._reads")?.getattr("Problem")?.call1((
        Vec::from_iter(stops),
        Vec::from_iter(vehicles),
        problem.is_geographic(),
        setup.stop_attributes(),
        setup.vehicle_attributes(),
        setup.published_names(),
    ))
}

/// A list of numbers for each row, or else text for each if some row holds no numbers.
fn cells<'py, K: Key>(
    py: Python<'py>,
    column: &Column<K>,
    keys: impl Iterator<Item = K> + Clone,
) -> PyResult<Bound<'py, PyAny>> {
    match keys.clone().map(|key| column.list(key)).collect::<Result<Vec<_>, _>>() {
        Ok(numbers) => numbers.into_bound_py_any(py),
        Err(_) => Vec::from_iter(keys.map(|key| column.text(key))).into_bound_py_any(py),
    }
}

impl Function {
    pub fn new(
        given: &Bound<PyAny>,
        described: &Bound<PyAny>,
        setup: &Setup,
        session: &Arc<Session>,
    ) -> PyResult<Self> {
        let (py, problem) = (given.py(), setup.problem());
        let reads: Reads = given.call_method1("reads", (described,))?.extract()?;
        if reads.vehicle_ids {
            problem.vehicles().for_each(|vehicle| setup.single_out(vehicle));
        }
        let (of_stops, of_vehicles) = (PyDict::new(py), PyDict::new(py));
        for name in &reads.stop_attributes {
            of_stops.set_item(name, cells(py, &setup.stops(name), problem.stops())?)?;
        }
        for name in &reads.vehicle_attributes {
            of_vehicles.set_item(name, cells(py, &setup.vehicles(name), problem.vehicles())?)?;
        }
        let (stops, vehicles, route_class): (Objects, Objects, Py<PyAny>) =
            given.call_method1("objects", (of_stops, of_vehicles))?.extract()?;
        let subscribe = |name: &String| (PyString::intern(py, name).unbind(), setup.published(name));
        Ok(Self {
            given: given.clone().unbind(),
            code: given.getattr("code")?.unbind(),
            stop_kinds: stops.kinds.into_iter().collect(),
            vehicle_kinds: vehicles.kinds.into_iter().collect(),
            stops: stops.objects.into_iter().collect(),
            vehicles: vehicles.objects.into_iter().collect(),
            published: reads.published.iter().map(subscribe).collect(),
            reads_path: reads.path,
            reads_legs: reads.legs,
            depots: problem.depots().len(),
            route_class,
            session: session.clone(),
            failure: setup.failure_reporter(),
        })
    }

    /// Runs Python code. If that raises, the run ends, and any answer will do.
    pub fn call<T>(&self, code: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        let answer = self.session.call(code);
        if answer.is_none() {
            self.failure.fail("a function raised an exception");
        }
        answer
    }

    /// Whether it reads nothing of a route but its vehicle and its stops' attributes.
    pub fn reads_only_kinds(&self) -> bool {
        self.published.is_empty() && !self.reads_legs
    }

    /// The kind of the vehicle, and those of the stops that the function sees.
    pub fn kinds(&self, vehicle: VehicleId, path: &[StopId]) -> Vec<u32> {
        let mut kinds = Vec::with_capacity(path.len() + 1);
        kinds.push(self.vehicle_kinds[vehicle]);
        let seen = path.iter().filter(|stop| self.reads_path || stop.index() >= self.depots);
        kinds.extend(seen.map(|&stop| self.stop_kinds[stop]));
        kinds
    }

    pub fn sighting(&self, route: &Route) -> Sighting {
        let mut numbers = Vec::new();
        self.published.iter().for_each(|&(_, value)| numbers.extend_from_slice(route.values(value)));
        if self.reads_legs {
            numbers.extend([route.length(), route.steps().map(|(leg, _)| leg.duration).sum()]);
        }
        Sighting { vehicle: route.vehicle(), path: route.path().to_vec(), numbers }
    }

    /// The stop's own object, or a copy with the published values, which `value` gives by their position.
    pub fn stop<'py>(
        &self,
        py: Python<'py>,
        stop: StopId,
        value: impl Fn(usize) -> f64,
    ) -> PyResult<Bound<'py, PyAny>> {
        let shared = self.stops[stop].bind(py);
        if self.published.is_empty() {
            return Ok(shared.clone());
        }
        let fields = shared.getattr(intern!(py, "__dict__"))?.cast_into::<PyDict>()?.copy()?;
        for (position, (name, _)) in self.published.iter().enumerate() {
            fields.set_item(name, value(position))?;
        }
        let visit = shared.get_type().call0()?;
        visit.setattr(intern!(py, "__dict__"), fields)?;
        Ok(visit)
    }

    /// A `myrmex.rules.Route`.
    pub fn route<'py>(
        &self,
        py: Python<'py>,
        Sighting { vehicle, path, numbers }: &Sighting,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (mut stops, mut whole_path) = (Vec::with_capacity(path.len()), Vec::new());
        for (index, &stop) in path.iter().enumerate() {
            let is_depot = stop.index() < self.depots;
            if is_depot && !self.reads_path {
                continue;
            }
            let object = self.stop(py, stop, |position| numbers[position * path.len() + index])?;
            if self.reads_path {
                whole_path.push(object.clone());
            }
            if !is_depot {
                stops.push(object);
            }
        }
        let route = self.route_class.bind(py).call0()?;
        route.setattr(intern!(py, "stops"), PyTuple::new(py, stops)?)?;
        route.setattr(intern!(py, "vehicle"), &self.vehicles[*vehicle])?;
        if self.reads_path {
            route.setattr(intern!(py, "path"), PyTuple::new(py, whole_path)?)?;
        }
        if let (true, [.., distance, driving_time]) = (self.reads_legs, &numbers[..]) {
            route.setattr(intern!(py, "distance"), distance)?;
            route.setattr(intern!(py, "driving_time"), driving_time)?;
        }
        Ok(route)
    }
}
