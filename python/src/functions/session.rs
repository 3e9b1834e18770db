//! The functions of one run, and the first exception that one of them raises.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use myrmex::Solver;
use pyo3::prelude::*;

use super::threads::Threads;
use super::{Functions, locked};

/// A plugin starts from its settings alone, so it finds its session here, by a number that is one of them.
static SESSIONS: Mutex<BTreeMap<u64, Weak<Session>>> = Mutex::new(BTreeMap::new());
static NEXT_NUMBER: AtomicU64 = AtomicU64::new(0);

pub struct Session {
    number: u64,
    /// Each is a `myrmex._functions.Function`.
    pub(super) functions: Vec<Py<PyAny>>,
    threads: Threads,
    exception: OnceLock<PyErr>,
    is_closed: AtomicBool,
}

impl Session {
    /// Puts the functions on the solver's stack, if there are any.
    pub fn join(solver: &mut Solver, functions: Vec<Py<PyAny>>) -> myrmex::Result<Arc<Self>> {
        let number = NEXT_NUMBER.fetch_add(1, Relaxed);
        if !functions.is_empty() {
            solver.plugin::<Functions>()?.set("plugins.python.session", number)?;
        }
        let (threads, exception, is_closed) = Default::default();
        let session = Arc::new(Self { number, functions, threads, exception, is_closed });
        locked(&SESSIONS).insert(number, Arc::downgrade(&session));
        Ok(session)
    }

    pub(super) fn find(number: u64) -> Option<Arc<Self>> {
        locked(&SESSIONS).get(&number)?.upgrade()
    }

    /// Runs Python code with the GIL. It gives `None` if that raises, and from then on without running anything.
    pub(super) fn call<T>(&self, code: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if self.is_closed.load(Relaxed) {
            return None;
        }
        self.threads.attach(|py| {
            let keep = |exception| {
                self.exception.get_or_init(|| exception);
                self.close();
            };
            code(py).map_err(keep).ok()
        })
    }

    pub fn close(&self) {
        self.is_closed.store(true, Relaxed);
    }

    pub fn exception(&self, py: Python) -> Option<PyErr> {
        self.exception.get().map(|exception| exception.clone_ref(py))
    }

    /// To be called without the GIL, once the run has ended.
    pub fn wait_for_threads(&self) {
        self.threads.wait_until_gone();
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        locked(&SESSIONS).remove(&self.number);
    }
}
