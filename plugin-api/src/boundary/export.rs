//! The library's entry point, and `plugin/1`.

use std::marker::PhantomData;
use std::ptr::null_mut;

use myrmex_abi::abi_stable::library::{CheckTypeLayout, LibHeader, RootModuleError};
use myrmex_abi::abi_stable::prefix_type::{PrefixRefTrait, PrefixTypeTrait};
use myrmex_abi::abi_stable::{marker_type::ErasedPrefix, prefix_type::PrefixRef, std_types::RResult};
use myrmex_abi::{Extension, Host, Opaque, PluginTable, Root, RootRef, Sink, Table, Text};

use super::{link::Connection, roles::Added};
use crate::{Plugin, Setup};

/// Exports a type that implements [`Plugin`](crate::Plugin) as this crate's plugin. Call it once in a crate.
#[macro_export]
macro_rules! export {
    ($plugin:ty) => {
        #[doc(hidden)]
        #[unsafe(export_name = concat!("myrmex_plugin_", env!("CARGO_CRATE_NAME")))]
        pub static MYRMEX_PLUGIN: $crate::boundary::export::Header = $crate::boundary::export::header::<$plugin>();
    };
}

pub type Header = LibHeader;

pub const fn header<P: Plugin>() -> Header {
    extern "C" fn root<P: Plugin>() -> RResult<PrefixRef<ErasedPrefix>, RootModuleError> {
        let root = Root { extension: extension::<P> }.leak_into_prefix();
        // SAFETY: the header below records that the erased type is `RootRef`.
        RResult::ROk(unsafe { root.to_prefix_ref().cast() })
    }
    // SAFETY: `root` returns a `RootRef`.
    unsafe { LibHeader::from_constructor::<RootRef>(root::<P>, CheckTypeLayout::Yes) }
}

/// The root's one function. A program that links a plugin may call it without a header.
///
/// # Safety
/// `name` must be valid for the call.
pub unsafe extern "C" fn extension<P: Plugin>(name: Text) -> Extension {
    // SAFETY: the caller promises that `name` is valid for this call.
    match unsafe { name.get() } {
        PluginTable::NAME => Extension::new(&Exported::<P>::TABLE, null_mut()),
        _ => Extension::NONE,
    }
}

struct Exported<P>(PhantomData<P>);

impl<P: Plugin> Exported<P> {
    const TABLE: PluginTable = PluginTable { describe: describe::<P>, start: start::<P>, role, stop };
}

struct Started {
    roles: Vec<Added>,
    /// The roles point to its link, so it is dropped after them.
    connection: Connection,
}

unsafe extern "C" fn describe<P: Plugin>(sink: Sink) {
    // SAFETY: the sink is valid for this call.
    unsafe { sink.write(&P::ABOUT.to_json()) }
}

unsafe extern "C" fn start<P: Plugin>(host: *const Host, settings: Text) -> Opaque {
    // SAFETY: the host stays valid until `stop`, which drops the connection.
    let connection = unsafe { Connection::new(&*host) };
    // SAFETY: the text is valid for this call.
    let settings = unsafe { settings.get() };
    let link = &connection.0;
    let roles = link.guard(None, || {
        let settings = serde_json::from_str(settings).expect("settings cross as a JSON object");
        let mut setup = Setup::new(link, P::ABOUT, settings);
        P::start(&mut setup).map_err(|error| link.reject(&error.to_string())).ok()?;
        Some(setup.roles.added)
    });
    roles.map_or(null_mut(), |roles| Box::into_raw(Box::new(Started { roles, connection })).cast())
}

unsafe extern "C" fn role(plugin: Opaque, name: Text, index: u32) -> Extension {
    // SAFETY: `plugin` came from `start`, and the text is valid for this call.
    let (started, name) = unsafe { (&*plugin.cast::<Started>(), name.get()) };
    let mut named = started.roles.iter().filter(|role| role.name == name);
    named.nth(index as usize).map_or(Extension::NONE, |role| role.extension)
}

unsafe extern "C" fn stop(plugin: Opaque) {
    // SAFETY: `plugin` came from `start`, and this is the last call with it.
    let Started { roles, connection } = *unsafe { Box::from_raw(plugin.cast::<Started>()) };
    connection.begin_to_stop();
    // Each role has a guard of its own, because a second panic during the unwinding of a first aborts the process.
    for role in roles {
        connection.0.guard((), || drop(role));
    }
}
