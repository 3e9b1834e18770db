//! One started plugin, and the host's functions that it may call.

use std::ptr::null_mut;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use myrmex_abi::{self as abi, Extension, Opaque, PluginTable, Slice, Table, Text, ValueId};

use super::{Found, view::View};
use crate::error::{Error, Result};
use crate::problem::VehicleId;

/// What all plugins of a stack share. They hold pointers into it.
pub(super) struct Shared {
    pub view: Arc<View>,
    problem: abi::Problem,
    publishable: (Vec<Text>, Vec<String>),
    /// By [`ValueId`].
    value_names: Mutex<Vec<String>>,
    /// The first failure of any plugin.
    pub failure: OnceLock<String>,
}

impl Shared {
    pub fn new(view: View, publishable: Vec<String>) -> Self {
        let view = Arc::new(view);
        let publishable = (publishable.iter().map(|name| Text::new(name)).collect(), publishable);
        Self { problem: view.raw(), view, publishable, value_names: Mutex::default(), failure: OnceLock::new() }
    }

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

// SAFETY: the raw pointers lead to the view and the names, which are owned here and never change.
unsafe impl Send for Shared {}
// SAFETY: as for `Send`.
unsafe impl Sync for Shared {}
// SAFETY: the raw pointers lead into the problem, which is owned here and never changes.
unsafe impl Send for View {}
// SAFETY: as for `Send`.
unsafe impl Sync for View {}

/// What a plugin said while it started.
#[derive(Default)]
pub(super) struct Declared {
    pub reads: Vec<(abi::Scope, String)>,
    pub subscriptions: Vec<String>,
    pub singled_out: Vec<VehicleId>,
    rejection: Option<String>,
}

/// What [`abi::Host::this`] points to.
struct Context {
    name: String,
    shared: Arc<Shared>,
    declared: Mutex<Declared>,
    host: OnceLock<abi::Host>,
}

impl Context {
    fn fail(&self, message: &str) {
        self.shared.failure.get_or_init(|| format!("plugin `{}` {message}", self.name));
    }
}

// SAFETY: the host's pointers lead to the context itself and to `shared`.
unsafe impl Send for Context {}
// SAFETY: as for `Send`; all that changes is behind a lock.
unsafe impl Sync for Context {}

pub(super) struct Started {
    pub declared: Declared,
    context: Arc<Context>,
    table: PluginTable,
    plugin: Opaque,
}

// SAFETY: the ABI lets any thread call `plugin/1`.
unsafe impl Send for Started {}
// SAFETY: as for `Send`.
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
// SAFETY: as for `Send`.
unsafe impl<T> Sync for Role<T> {}

impl Started {
    pub fn new(found: &Found, settings: &str, shared: &Arc<Shared>) -> Result<Self> {
        let name = found.about.name.clone();
        let context =
            Arc::new(Context { name, shared: shared.clone(), declared: Mutex::default(), host: OnceLock::new() });
        let host = context.host.get_or_init(|| abi::Host {
            this: Arc::as_ptr(&context).cast_mut().cast(),
            problem: &raw const shared.problem,
            published: Slice::new(&shared.publishable.0),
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
            return Ok(Self { declared, context, table: found.table, plugin });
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

    /// Records a failure that the host has found in the plugin's answer.
    #[cold]
    pub fn fail(&self, message: &str) {
        self.context.fail(message);
    }

    /// Its tables of one kind. `position` is the plugin's on the stack.
    pub fn roles<T: Table>(&self, position: usize) -> Result<Vec<Role<T>>> {
        let mut roles = Vec::new();
        loop {
            // SAFETY: the plugin is started, and its library is never unloaded.
            let (this, table) = unsafe {
                let extension = (self.table.role)(self.plugin, Text::new(T::NAME), roles.len() as u32);
                (extension.this, extension.table::<T>())
            };
            let mismatch = |_| Error::Failure(format!("plugin `{}` was built for another `{}`", self.name(), T::NAME));
            let Some(table) = table.map_err(mismatch)? else { return Ok(roles) };
            roles.push(Role { table, this, plugin: position });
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
    // SAFETY: the caller vouches for it.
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
    lock(&unsafe { context(this) }.declared).singled_out.push(vehicle);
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

/// No table is offered this way yet. The function is there so that one can be, under old plugins.
extern "C" fn extension(_: Opaque, _: Text) -> Extension {
    Extension::NONE
}
