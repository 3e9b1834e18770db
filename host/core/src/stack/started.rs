//! One started plugin, and the host's functions that it may call.

use std::ptr::null_mut;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use myrmex_abi::{
    self as abi, DetailsTable, Extension, Opaque, PeersTable, PluginTable, Sink, Slice, Table, Text, ValueId,
};

use super::time_rules::TIME_RULES;
use super::{Found, Origin, view, view::View};
use crate::error::{Error, Result};
use crate::problem::{Leg, Scope, StopId, VehicleId};

/// What all plugins of a stack share. They hold pointers into it.
pub(super) struct Shared {
    pub view: Arc<View>,
    /// The names of the values that the plugins at hand can publish. They point into `_publishable_names`.
    publishable: Vec<Text>,
    _publishable_names: Vec<String>,
    /// Indexed by [`ValueId`].
    value_names: Mutex<Vec<String>>,
    /// The time rules of the plugins that have started, each with its table's name.
    time_rules: Mutex<Vec<(&'static str, Extension)>>,
    /// The first failure of any plugin.
    pub failure: OnceLock<String>,
}

impl Shared {
    pub fn new(view: View, publishable: Vec<String>) -> Self {
        Self {
            view: Arc::new(view),
            publishable: publishable.iter().map(|name| Text::new(name)).collect(),
            _publishable_names: publishable,
            value_names: Mutex::default(),
            time_rules: Mutex::default(),
            failure: OnceLock::new(),
        }
    }

    /// The id of a published value. A name that is new gets the next one.
    pub fn value_id(&self, name: &str) -> ValueId {
        let mut names = lock(&self.value_names);
        let index = names.iter().position(|known| known == name).unwrap_or_else(|| {
            names.push(name.to_owned());
            names.len() - 1
        });
        ValueId(index as u32)
    }

    pub fn value_names(&self) -> Vec<String> {
        lock(&self.value_names).clone()
    }
}

// SAFETY: the raw pointers lead to the names, which are owned here and stay on the heap when this moves, and to tables
// that any thread may call.
unsafe impl Send for Shared {}
// SAFETY: the names behind the raw pointers never change, and all that does change is synchronised.
unsafe impl Sync for Shared {}

/// What a plugin said while it started.
#[derive(Default)]
pub(super) struct Declared {
    pub reads: Vec<(abi::Scope, String)>,
    pub subscriptions: Vec<String>,
    pub singled_out: Vec<VehicleId>,
    rejection: Option<String>,
}

/// What [`abi::Host::this`] and [`abi::Problem::host`] point to. Each plugin has its own, so that a bad call can be
/// blamed on the plugin that made it.
struct Context {
    name: String,
    shared: Arc<Shared>,
    declared: Mutex<Declared>,
    problem: OnceLock<abi::Problem>,
    host: OnceLock<abi::Host>,
}

impl Context {
    #[cold]
    fn fail(&self, message: &str) {
        self.shared.failure.get_or_init(|| format!("plugin `{}` {message}", self.name));
    }
}

// SAFETY: the raw pointers lead to the context itself and into `shared`, and each stays in place behind an `Arc`.
unsafe impl Send for Context {}
// SAFETY: the raw pointers are set once and then only read, and `declared` is behind a lock.
unsafe impl Sync for Context {}

pub(super) struct Started {
    pub declared: Declared,
    /// A linked plugin is written with the safe API. One from a file may fill in the tables by hand.
    pub is_linked: bool,
    context: Arc<Context>,
    table: PluginTable,
    plugin: Opaque,
}

// SAFETY: the ABI lets any thread call `plugin/1`.
unsafe impl Send for Started {}
// SAFETY: a shared reference reaches only `role`, which the ABI lets any thread call.
unsafe impl Sync for Started {}

/// A table of a started plugin.
#[derive(Clone, Copy)]
pub(crate) struct Role<T> {
    pub table: T,
    pub this: Opaque,
    /// The plugin's position on the stack.
    pub plugin: usize,
}

// SAFETY: the ABI lets any thread, and several at once, call the functions that take `this`.
unsafe impl<T> Send for Role<T> {}
// SAFETY: a role is never changed, and the ABI lets several threads use `this` at once.
unsafe impl<T> Sync for Role<T> {}

impl Started {
    pub fn new(found: &Found, settings: &str, shared: &Arc<Shared>) -> Result<Self> {
        let context = Arc::new(Context {
            name: found.about.name.clone(),
            shared: shared.clone(),
            declared: Mutex::default(),
            problem: OnceLock::new(),
            host: OnceLock::new(),
        });
        let this = Arc::as_ptr(&context).cast_mut().cast();
        let problem = context.problem.get_or_init(|| abi::Problem { host: this, leg, show_time, ..shared.view.raw() });
        let host = context.host.get_or_init(|| abi::Host {
            this,
            problem,
            published: Slice::new(&shared.publishable),
            reads,
            subscribe,
            single_out,
            reject,
            fail,
            extension,
        });
        // SAFETY: the context keeps the host and all that it points to alive until `drop` has stopped the plugin.
        let plugin = unsafe { (found.table.start)(host, Text::new(settings)) };
        let declared = std::mem::take(&mut *lock(&context.declared));
        if !plugin.is_null() {
            return Ok(Self {
                declared,
                is_linked: found.origin == Origin::Linked,
                context,
                table: found.table,
                plugin,
            });
        }
        let name = &context.name;
        Err(match (declared.rejection, shared.failure.get()) {
            (Some(cause), _) if cause.contains(&format!("`plugins.{name}.")) => Error::Input(cause),
            (Some(cause), _) => Error::Input(format!("{cause} (plugin `{name}`)")),
            (None, failure) => {
                Error::Failure(failure.cloned().unwrap_or_else(|| format!("plugin `{name}` did not start")))
            }
        })
    }

    pub fn name(&self) -> &str {
        &self.context.name
    }

    /// Whether the plugin asked for this attribute as it started.
    pub fn reads(&self, scope: Scope, name: &str) -> bool {
        self.declared.reads.iter().any(|read| read.0 == view::scope(scope) && read.1 == name)
    }

    /// Records a failure that the host has found in the plugin's answer.
    #[cold]
    pub fn fail(&self, message: &str) {
        self.context.fail(message);
    }

    /// The plugin's tables of one kind. `position` is its index on the stack.
    pub fn roles<T: Table>(&self, position: usize) -> Result<Vec<Role<T>>> {
        // SAFETY: the plugin is started, and its library is never unloaded.
        let role = |extension: Extension| match unsafe { extension.table::<T>() } {
            Ok(Some(table)) => Ok(Role { table, this: extension.this, plugin: position }),
            _ => Err(Error::Failure(format!("plugin `{}` was built for another `{}`", self.name(), T::NAME))),
        };
        self.extensions(T::NAME).map(role).collect()
    }

    /// The plugin's tables of one name, whose layouts have not been checked.
    pub fn extensions(&self, name: &str) -> impl Iterator<Item = Extension> {
        // SAFETY: the plugin is started, and the name outlives the call.
        let ask = move |index| unsafe { (self.table.role)(self.plugin, Text::new(name), index) };
        (0..).map(ask).take_while(|extension| !extension.is_none())
    }

    /// Lets the plugins that start from now on find this one's time rules.
    pub fn share_time_rules(&self) {
        for name in TIME_RULES {
            lock(&self.context.shared.time_rules).extend(self.extensions(name).map(|extension| (name, extension)));
        }
    }
}

impl Drop for Started {
    fn drop(&mut self) {
        // SAFETY: all that uses the plugin borrows the stack, so this is the last call.
        unsafe { (self.table.stop)(std::mem::replace(&mut self.plugin, null_mut())) }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// # Safety
/// `this` must be the [`abi::Host::this`] of a plugin that has not been stopped.
unsafe fn context<'a>(this: Opaque) -> &'a Context {
    // SAFETY: `this` points to the context that `Started` keeps until the plugin is stopped.
    unsafe { &*this.cast::<Context>() }
}

unsafe extern "C" fn reads(this: Opaque, scope: abi::Scope, name: Text) {
    // SAFETY: a plugin passes its own host, and text that is valid for the call.
    let (context, name) = unsafe { (context(this), name.get()) };
    lock(&context.declared).reads.push((scope, name.to_owned()));
}

unsafe extern "C" fn subscribe(this: Opaque, name: Text) -> ValueId {
    // SAFETY: a plugin passes its own host, and text that is valid for the call.
    let (context, name) = unsafe { (context(this), name.get()) };
    lock(&context.declared).subscriptions.push(name.to_owned());
    context.shared.value_id(name)
}

unsafe extern "C" fn single_out(this: Opaque, vehicle: VehicleId) {
    // SAFETY: a plugin passes its own host.
    let context = unsafe { context(this) };
    if vehicle.index() < context.shared.view.problem.vehicles.len() {
        lock(&context.declared).singled_out.push(vehicle);
    } else {
        context.fail(&format!("singled out vehicle {}, which does not exist", vehicle.0));
    }
}

unsafe extern "C" fn leg(this: Opaque, vehicle: VehicleId, from: StopId, to: StopId) -> Leg {
    // SAFETY: a plugin passes the `host` of its own problem, which is its context.
    let context = unsafe { context(this) };
    context.shared.view.leg(vehicle, from, to).unwrap_or_else(|| {
        context.fail("asked for a leg of a vehicle or a stop that does not exist");
        Leg::default()
    })
}

unsafe extern "C" fn show_time(this: Opaque, time: f64, sink: Sink) {
    // SAFETY: a plugin passes the `host` of its own problem, and a sink that is valid for the call.
    unsafe { sink.write(&context(this).shared.view.problem.clock.show_in_reason(time)) }
}

unsafe extern "C" fn reject(this: Opaque, message: Text) {
    // SAFETY: a plugin passes its own host, and text that is valid for the call.
    let (context, message) = unsafe { (context(this), message.get()) };
    lock(&context.declared).rejection = Some(message.to_owned());
}

unsafe extern "C" fn fail(this: Opaque, message: Text) {
    // SAFETY: a plugin passes its own host, and text that is valid for the call.
    let (context, message) = unsafe { (context(this), message.get()) };
    context.fail(&format!("failed: {message}"));
}

unsafe extern "C" fn extension(this: Opaque, name: Text) -> Extension {
    // SAFETY: a plugin passes text that is valid for the call.
    match unsafe { name.get() } {
        DetailsTable::NAME => Extension::new(&DetailsTable { stations, minute, points, is_geographic }, this),
        PeersTable::NAME => Extension::new(&PeersTable { role: peer }, this),
        _ => Extension::NONE,
    }
}

unsafe extern "C" fn stations(this: Opaque) -> u32 {
    // SAFETY: `this` came with the table, and is the plugin's own host.
    unsafe { context(this) }.shared.view.problem.stations as u32
}

unsafe extern "C" fn minute(this: Opaque) -> f64 {
    // SAFETY: `this` came with the table, and is the plugin's own host.
    unsafe { context(this) }.shared.view.problem.clock.minute()
}

unsafe extern "C" fn points(this: Opaque) -> Slice<[f64; 2]> {
    // SAFETY: `this` came with the table, and is the plugin's own host.
    Slice::new(unsafe { context(this) }.shared.view.problem.map.as_ref().map_or(&[], |map| &map.points))
}

unsafe extern "C" fn is_geographic(this: Opaque) -> u32 {
    // SAFETY: `this` came with the table, and is the plugin's own host.
    unsafe { context(this) }.shared.view.problem.map.as_ref().is_some_and(|map| map.geographic).into()
}

unsafe extern "C" fn peer(this: Opaque, name: Text, index: u32) -> Extension {
    // SAFETY: `this` came with the table, and the text is valid for the call.
    let (context, name) = unsafe { (context(this), name.get()) };
    let time_rules = lock(&context.shared.time_rules);
    let found = time_rules.iter().filter(|(known, _)| *known == name).nth(index as usize);
    found.map_or(Extension::NONE, |&(_, extension)| extension)
}
