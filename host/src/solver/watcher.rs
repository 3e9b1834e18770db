//! The best plan of a search that is still running.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Plan, Setup};
use crate::colony::Incumbent;
use crate::config::Config;
use crate::error::Result;

/// Gives the best plan so far of a [`Solver`](super::Solver)'s search, from any thread.
#[derive(Clone)]
pub struct Watcher(Arc<Mutex<Option<Arc<Search>>>>);

/// What it takes to make a plan from the routes that a search has found.
struct Search {
    setup: Arc<Setup>,
    config: Config,
    warnings: Vec<String>,
    incumbent: Arc<Incumbent>,
}

/// Dropping it ends the watch, and frees the problem.
pub(super) struct Watch(Watcher);

impl Watcher {
    pub(super) fn new() -> Self {
        Self(Arc::default())
    }

    /// The plan is judged on the caller's thread, while the search goes on. There is none before the search has made
    /// its first plan, or after it has ended.
    pub fn best_plan(&self) -> Result<Option<Plan>> {
        let Some(search) = self.search().clone() else { return Ok(None) };
        let Some(routes) = search.incumbent.plan() else { return Ok(None) };
        let report = search.setup.as_shown(search.setup.audit(&routes, None)?);
        Ok(Some(Plan::new(&search.setup, &search.config, report, Vec::new(), search.warnings.clone())))
    }

    /// Starts to watch a search, which is to keep its best plan in the incumbent.
    pub(super) fn watch(&self, setup: &Arc<Setup>, config: &Config, warnings: &[String]) -> (Watch, Arc<Incumbent>) {
        let incumbent = Arc::<Incumbent>::default();
        let search = Search {
            setup: setup.clone(),
            config: config.clone(),
            warnings: warnings.to_vec(),
            incumbent: incumbent.clone(),
        };
        *self.search() = Some(Arc::new(search));
        (Watch(self.clone()), incumbent)
    }

    fn search(&self) -> MutexGuard<'_, Option<Arc<Search>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        *self.0.search() = None;
    }
}
