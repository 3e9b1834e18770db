//! A plan's content as tuples, from which `myrmex.Plan` is made, and its writers.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::errors::exception;

#[pyclass(frozen, module = "myrmex._native")]
pub struct Plan(pub myrmex::Plan);

type Stop<'a> = (&'a str, bool, bool, f64, Option<f64>, Vec<Option<f64>>);
type Event<'a> = (&'a str, usize, f64, f64);
type Route<'a> = (&'a str, usize, f64, f64, f64, Option<Stop<'a>>, Vec<Stop<'a>>, Option<Stop<'a>>, Vec<Event<'a>>);

impl Plan {
    fn stop<'a>(&self, stop: myrmex::Stop<'a>) -> Stop<'a> {
        let values = self.0.value_names().iter().map(|name| stop.value(name)).collect();
        (stop.id(), stop.is_depot(), stop.is_station(), stop.distance(), stop.amount(), values)
    }

    fn route<'a>(&self, route: myrmex::Route<'a>) -> Route<'a> {
        let [start, end] = [route.start(), route.end()].map(|end| end.map(|stop| self.stop(stop)));
        let stops = route.stops().map(|stop| self.stop(stop)).collect();
        let events = route.events().map(|event| (event.name(), event.after(), event.start(), event.end())).collect();
        (route.vehicle(), route.copy(), route.cost(), route.distance(), route.driving_time(), start, stops, end, events)
    }
}

#[pymethods]
impl Plan {
    fn cost(&self) -> f64 {
        self.0.cost()
    }

    fn costs(&self) -> Vec<(&str, f64)> {
        self.0.costs().collect()
    }

    fn ants(&self) -> u64 {
        self.0.ants()
    }

    fn first_day(&self) -> Option<(i16, u8, u8)> {
        self.0.first_day().map(|date| (date.year, date.month, date.day))
    }

    fn value_names(&self) -> &[String] {
        self.0.value_names()
    }

    fn routes(&self) -> Vec<Route<'_>> {
        self.0.routes().map(|route| self.route(route)).collect()
    }

    fn left_out(&self) -> Vec<(&str, &str, bool, Option<f64>)> {
        self.0.left_out().map(|stop| (stop.id(), stop.reason(), stop.is_required(), stop.amount())).collect()
    }

    fn faults(&self) -> &[String] {
        self.0.faults()
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    #[staticmethod]
    fn formats() -> Vec<&'static str> {
        myrmex::Plan::formats().collect()
    }

    fn write(&self, py: Python, format: &str) -> PyResult<Vec<u8>> {
        let mut content = Vec::new();
        py.detach(|| self.0.write(format, &mut content)).map_err(exception)?;
        Ok(content)
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(exception)
    }
}
