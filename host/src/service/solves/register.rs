//! The solves that clients can still ask about.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::Solve;

/// Past either limit, the oldest finished solves expire early. The newest always stays.
const MOST_FINISHED: usize = 1000;
const MOST_FINISHED_BYTES: usize = 2_000_000_000;

pub(in crate::service) struct Solves {
    keep: Duration,
    register: Mutex<Register>,
}

#[derive(Default)]
struct Register {
    by_id: HashMap<String, Arc<Solve>>,
    /// The oldest is first.
    finished: VecDeque<Finished>,
    finished_bytes: usize,
}

struct Finished {
    id: String,
    at: Instant,
    bytes: usize,
}

impl Solves {
    pub fn new(keep: Duration) -> Self {
        Self { keep, register: Mutex::default() }
    }

    pub(super) fn add(&self, solve: &Arc<Solve>) {
        self.register().by_id.insert(solve.id.clone(), solve.clone());
    }

    pub(super) fn get(&self, id: &str) -> Option<Arc<Solve>> {
        self.register().by_id.get(id).cloned()
    }

    pub fn unfinished(&self) -> Vec<Arc<Solve>> {
        self.register().by_id.values().filter(|solve| !solve.stage().is_finished()).cloned().collect()
    }

    /// Starts the time after which a finished solve expires.
    pub(super) fn retire(&self, solve: &Solve, bytes: usize) {
        let mut register = self.register();
        register.finished.push_back(Finished { id: solve.id.clone(), at: Instant::now(), bytes });
        register.finished_bytes += bytes;
        while register.finished.len() > if register.finished_bytes > MOST_FINISHED_BYTES { 1 } else { MOST_FINISHED } {
            register.forget_oldest();
        }
    }

    pub fn forget_expired(&self) {
        let mut register = self.register();
        while register.finished.front().is_some_and(|oldest| oldest.at.elapsed() >= self.keep) {
            register.forget_oldest();
        }
    }

    fn register(&self) -> MutexGuard<'_, Register> {
        self.register.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Register {
    fn forget_oldest(&mut self) {
        if let Some(oldest) = self.finished.pop_front() {
            self.by_id.remove(&oldest.id);
            self.finished_bytes -= oldest.bytes;
        }
    }
}
