//! A problem with its settings, from which runs are started.

use pyo3::prelude::*;

use crate::errors::exception;
use crate::inputs::{Columns, Document, columns};
use crate::run::Run;

#[pyclass(module = "myrmex._native")]
pub struct Solver {
    problem: myrmex::Document,
    settings: myrmex::Solver,
}

#[pymethods]
impl Solver {
    #[new]
    fn new(problem: &Document) -> Self {
        Self { problem: problem.0.clone(), settings: myrmex::Solver::new(problem.0.clone()) }
    }

    fn vehicles(&mut self, vehicles: &Document) {
        self.settings.vehicles(vehicles.0.clone());
    }

    fn matrix(&mut self, matrix: &Document) {
        self.settings.matrix(matrix.0.clone());
    }

    fn named_matrix(&mut self, name: &str, matrix: &Document) {
        self.settings.named_matrix(name, matrix.0.clone());
    }

    fn columns(&self, py: Python) -> PyResult<(Columns, Option<Columns>)> {
        let (stops, vehicles) = py.detach(|| self.settings.columns()).map_err(exception)?;
        Ok((columns(stops), vehicles.map(columns)))
    }

    fn initial(&mut self, plan: &Document) {
        self.settings.initial(plan.0.clone());
    }

    fn config(&mut self, config: &Document) -> PyResult<()> {
        self.settings.config(&config.0).map(drop).map_err(exception)
    }

    fn set(&mut self, key: &str, value: &str) -> PyResult<()> {
        self.settings.set(key, value).map(drop).map_err(exception)
    }

    fn plugin_setting(&self, plugin: &str, key: &str) -> Option<String> {
        self.settings.plugin_setting(plugin, key)
    }

    fn threads(&self) -> Option<usize> {
        self.settings.threads()
    }

    /// Starts to judge `plan` on another thread, or without one to search.
    fn start(&self, plan: Option<&Document>, functions: Vec<Py<PyAny>>, keeps_best: bool) -> PyResult<Run> {
        Run::start(self.settings.for_problem(self.problem.clone()), plan.map(|it| it.0.clone()), functions, keeps_best)
    }
}
