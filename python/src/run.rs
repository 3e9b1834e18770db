//! A search or a check on a thread of its own, which leaves Python's thread free for signals and the progress bar.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use myrmex::{Document, Error, Progress, Solver, Stopper, Watcher};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::functions::{Session, locked};
use crate::plan::Plan;

/// That of a program's main thread. A rule in Python runs on it while a plan is judged.
const STACK_BYTES: usize = 8 << 20;

#[pyclass(frozen, module = "myrmex._native")]
pub struct Run {
    outcome: Mutex<Receiver<myrmex::Result<myrmex::Plan>>>,
    latest: Arc<Mutex<Option<Progress>>>,
    stopper: Stopper,
    watcher: Option<Watcher>,
    session: Arc<Session>,
}

impl Run {
    pub fn start(
        mut solver: Solver,
        plan: Option<Document>,
        functions: Vec<Py<PyAny>>,
        keeps_best: bool,
    ) -> PyResult<Self> {
        let latest = Arc::<Mutex<Option<Progress>>>::default();
        let heard = latest.clone();
        solver.on_progress(move |progress| *locked(&heard) = Some(*progress));
        let session = Session::join(&mut solver, functions).map_err(exception)?;
        let (stopper, watcher) = (solver.stopper(), keeps_best.then(|| solver.watcher()));
        let (sender, outcome) = mpsc::channel();
        let work = move || {
            solver.find_plugins();
            let outcome = match plan {
                Some(plan) => solver.check(&plan),
                None => solver.solve(),
            };
            // Nobody listens to a run that has been abandoned.
            let _ = sender.send(outcome);
        };
        thread::Builder::new().name("myrmex".into()).stack_size(STACK_BYTES).spawn(work)?;
        Ok(Self { outcome: Mutex::new(outcome), latest, stopper, watcher, session })
    }

    fn outcome_within(&self, py: Python, seconds: f64) -> Option<myrmex::Result<myrmex::Plan>> {
        py.detach(|| {
            let outcome = match locked(&self.outcome).recv_timeout(Duration::from_secs_f64(seconds)) {
                Err(RecvTimeoutError::Timeout) => return None,
                Err(RecvTimeoutError::Disconnected) => Err(Error::Failure("the solver ended without a plan".into())),
                Ok(outcome) => outcome,
            };
            self.session.wait_for_threads();
            Some(outcome)
        })
    }

    /// An exception in one of the user's functions comes before the library's word that their plugin failed.
    fn raise(&self, py: Python, error: Error) -> PyErr {
        self.session.exception(py).unwrap_or_else(|| exception(error))
    }
}

#[pymethods]
impl Run {
    /// The plan, or `None` if the run has not ended within so many seconds. It is given only once.
    fn wait(&self, py: Python, seconds: f64) -> PyResult<Option<Plan>> {
        Ok(self.outcome_within(py, seconds).transpose().map_err(|error| self.raise(py, error))?.map(Plan))
    }

    /// The fields of `myrmex.Progress`, once the search has reported any.
    fn progress(&self) -> Option<(u64, f64, f64, u64, f64, usize, usize)> {
        let Progress { seed, elapsed, fraction, ants, cost, vehicles, left_out, .. } = (*locked(&self.latest))?;
        Some((seed, elapsed.as_secs_f64(), fraction, ants, cost, vehicles, left_out))
    }

    fn best_plan(&self, py: Python) -> PyResult<Option<Plan>> {
        let best = py.detach(|| self.watcher.as_ref().map_or(Ok(None), Watcher::best_plan));
        Ok(best.map_err(|error| self.raise(py, error))?.map(Plan))
    }

    fn stop(&self) {
        self.stopper.stop();
    }

    /// Stops the search, and calls none of the user's functions from now on. A thread that is still in one must leave
    /// it before the interpreter exits, so this waits up to so many seconds for the run to end.
    fn abandon(&self, py: Python, seconds: f64) {
        self.session.close();
        self.stopper.stop();
        self.outcome_within(py, seconds);
    }
}
