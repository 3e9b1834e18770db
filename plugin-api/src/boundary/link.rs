//! A started plugin's way back to the host.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use myrmex_abi::{self as abi, Scope, Text, ValueId};

use crate::{Error, Problem, Route, VehicleId};

pub(crate) struct Link {
    host: abi::Host,
    problem: Problem,
    failed: AtomicBool,
}

impl Link {
    /// # Safety
    /// The host and its problem must outlive the link.
    pub unsafe fn new(host: &abi::Host) -> Self {
        // SAFETY: the caller vouches for it.
        Self { host: *host, problem: unsafe { Problem::new(*host.problem) }, failed: AtomicBool::new(false) }
    }

    #[inline]
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// # Safety
    /// The route's slices must be valid for `'a`.
    #[inline]
    pub unsafe fn route<'a>(&'a self, route: &abi::Route) -> Route<'a> {
        // SAFETY: the caller vouches for it.
        unsafe {
            Route {
                problem: &self.problem,
                vehicle: route.vehicle,
                path: route.path.get(),
                distances: route.distances.get(),
                durations: route.durations.get(),
                values: route.values.get(),
            }
        }
    }

    /// Runs the author's code. If that panics, the host is told and gets `fallback`, now and from then on.
    #[inline]
    pub fn guard<T>(&self, fallback: T, call: impl FnOnce() -> T) -> T {
        if self.failed.load(Relaxed) {
            return fallback;
        }
        catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|payload| {
            self.report(&*payload);
            fallback
        })
    }

    #[cold]
    fn report(&self, payload: &(dyn Any + Send)) {
        let said = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        let message = match payload.downcast_ref::<Error>() {
            Some(error) => error.to_string(),
            None => format!("panicked: {}", said.unwrap_or("no message")),
        };
        // SAFETY: the host outlives the link.
        unsafe { (self.host.fail)(self.host.this, Text::new(&message)) };
        self.failed.store(true, Relaxed);
    }

    pub fn reject(&self, message: &str) {
        // SAFETY: the host outlives the link.
        unsafe { (self.host.reject)(self.host.this, Text::new(message)) }
    }

    pub fn reads(&self, scope: Scope, name: &str) {
        // SAFETY: the host outlives the link.
        unsafe { (self.host.reads)(self.host.this, scope, Text::new(name)) }
    }

    pub fn subscribe(&self, name: &str) -> ValueId {
        // SAFETY: the host outlives the link.
        unsafe { (self.host.subscribe)(self.host.this, Text::new(name)) }
    }

    pub fn single_out(&self, vehicle: VehicleId) {
        // SAFETY: the host outlives the link.
        unsafe { (self.host.single_out)(self.host.this, vehicle) }
    }

    pub fn published_names(&self) -> Vec<&str> {
        // SAFETY: the host outlives the link.
        unsafe { self.host.published.get().iter().map(|name| name.get()).collect() }
    }
}
