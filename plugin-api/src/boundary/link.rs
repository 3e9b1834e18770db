//! A started plugin's way back to the host.

use std::any::Any;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use myrmex_abi::{self as abi, DetailsTable, Opaque, PeersTable, Scope, Table, Text, ValueId};

use crate::{Error, Problem, Route, VehicleId};

pub(crate) struct Link {
    host: abi::Host,
    problem: Problem,
    failed: AtomicBool,
    is_stopping: AtomicBool,
    /// False once the plugin has stopped. A [`FailureReporter`] may live longer, and must not call the host then.
    is_connected: Mutex<bool>,
}

// SAFETY: the link owns nothing that is tied to a thread, and dropping it calls no function of the host.
unsafe impl Send for Link {}
// SAFETY: the problem never changes, and the ABI lets any thread call `fail`. The host's other functions are reached
// only from `start`, on the thread that runs it.
unsafe impl Sync for Link {}

/// Keeps a link connected to the host for as long as the plugin runs.
///
/// Roles keep raw pointers to the link. Moving a `Box` would invalidate those, and moving an `Arc` does not.
pub(super) struct Connection(pub Arc<Link>);

impl Connection {
    /// # Safety
    /// The host and its problem must outlive the connection. After it, the link may be used only to `fail`.
    pub unsafe fn new(host: &abi::Host) -> Self {
        // SAFETY: the problem outlives the connection, and `fail` does not read it.
        let mut problem = unsafe { Problem::new(*host.problem) };
        // SAFETY: the host is valid, and so is the `this` that comes with its table.
        unsafe {
            if let Some((details, this)) = extension::<DetailsTable>(host) {
                problem.stations = (details.stations)(this);
                problem.minute = (details.minute)(this);
                problem.points = (details.points)(this);
                problem.is_geographic = (details.is_geographic)(this) != 0;
            }
        }
        let [failed, is_stopping] = [false; 2].map(AtomicBool::new);
        Self(Arc::new(Link { host: *host, problem, failed, is_stopping, is_connected: Mutex::new(true) }))
    }

    /// To be called before the roles are dropped.
    pub fn begin_to_stop(&self) {
        self.0.is_stopping.store(true, Relaxed);
    }
}

/// The host's table of that type, unless the host is older than the table.
///
/// # Safety
/// The host must be valid.
unsafe fn extension<T: Table>(host: &abi::Host) -> Option<(T, Opaque)> {
    // SAFETY: the caller promises that the host is valid, and the host's tables are static.
    unsafe {
        let found = (host.extension)(host.this, Text::new(T::NAME));
        Some((found.table().ok()??, found.this))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.begin_to_stop();
        *self.0.is_connected.lock().unwrap_or_else(PoisonError::into_inner) = false;
    }
}

/// Ends the run as [`fail`](crate::fail) does, but without unwinding, so it also works in a program built with
/// `panic = "abort"`. Get one from [`Setup::failure_reporter`](crate::Setup::failure_reporter).
#[derive(Clone)]
pub struct FailureReporter(pub(crate) Arc<Link>);

impl FailureReporter {
    /// Tells the host that the plugin cannot go on, and returns. The host shows the message with the plugin's name,
    /// and exits with 1. The role may then give any answer, since no plan comes of the run.
    ///
    /// It does nothing once the plugin has been stopped.
    pub fn fail(&self, message: impl Display) {
        self.0.fail(&message.to_string());
    }
}

impl Link {
    #[inline]
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// # Safety
    /// The route's slices must be valid for `'a`.
    #[inline]
    pub unsafe fn route<'a>(&'a self, route: &abi::Route) -> Route<'a> {
        // SAFETY: the caller promises that the route's slices are valid for `'a`.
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
        // A call that is skipped is still dropped, which may run the author's destructors. So the test for an earlier
        // failure belongs inside `catch_unwind`.
        let unless_failed = move || if self.failed.load(Relaxed) { None } else { Some(call()) };
        match catch_unwind(AssertUnwindSafe(unless_failed)) {
            Ok(answer) => answer.unwrap_or(fallback),
            Err(payload) => {
                self.report_panic(payload);
                fallback
            }
        }
    }

    #[cold]
    fn report_panic(&self, payload: Box<dyn Any + Send>) {
        if let Some(error) = payload.downcast_ref::<Error>() {
            self.fail(&error.to_string());
        } else if let Some(text) = payload.downcast_ref::<&str>() {
            self.fail(&format!("panicked: {text}"));
        } else if let Some(text) = payload.downcast_ref::<String>() {
            self.fail(&format!("panicked: {text}"));
        } else {
            self.fail("panicked: no message");
            // The destructor of an unknown type could panic again, and nothing would catch that.
            std::mem::forget(payload);
        }
    }

    #[cold]
    pub fn fail(&self, message: &str) {
        let is_connected = self.is_connected.lock().unwrap_or_else(PoisonError::into_inner);
        if *is_connected {
            // SAFETY: the host outlives the connection, which cannot end while this lock is held.
            unsafe { (self.host.fail)(self.host.this, Text::new(message)) };
        }
        self.failed.store(true, Relaxed);
    }

    pub fn reject(&self, message: &str) {
        // SAFETY: this is called only while the plugin starts, when the host is valid.
        unsafe { (self.host.reject)(self.host.this, Text::new(message)) }
    }

    pub fn reads(&self, scope: Scope, name: &str) {
        // SAFETY: this is called only while the plugin starts, when the host is valid.
        unsafe { (self.host.reads)(self.host.this, scope, Text::new(name)) }
    }

    pub fn subscribe(&self, name: &str) -> ValueId {
        // SAFETY: this is called only while the plugin starts, when the host is valid.
        unsafe { (self.host.subscribe)(self.host.this, Text::new(name)) }
    }

    pub fn single_out(&self, vehicle: VehicleId) {
        // SAFETY: this is called only while the plugin starts, when the host is valid.
        unsafe { (self.host.single_out)(self.host.this, vehicle) }
    }

    #[inline]
    pub fn is_stopping(&self) -> bool {
        self.is_stopping.load(Relaxed)
    }

    /// The tables of that type which the plugins that started earlier offer.
    pub fn peers<T: Table>(&self) -> Vec<(T, Opaque)> {
        // SAFETY: this is called only while the plugin starts, when the host and its peers are valid.
        unsafe {
            let Some((peers, this)) = extension::<PeersTable>(&self.host) else { return Vec::new() };
            let role = |index| {
                let found = (peers.role)(this, Text::new(T::NAME), index);
                Some((found.table().ok()??, found.this))
            };
            (0..).map_while(role).collect()
        }
    }

    pub fn published_names(&self) -> Vec<&str> {
        // SAFETY: this is called only while the plugin starts, when the host is valid.
        unsafe { self.host.published.get().iter().map(|name| name.get()).collect() }
    }
}
