//! `plugin/1` for a [`Plugin`], and what several of them need. The `this` of every table is the host.

#![allow(dead_code)]

use myrmex_abi::abi_stable::library::{CheckTypeLayout, LibHeader, RootModuleError};
use myrmex_abi::abi_stable::marker_type::ErasedPrefix;
use myrmex_abi::abi_stable::prefix_type::{PrefixRef, PrefixRefTrait, PrefixTypeTrait};
use myrmex_abi::abi_stable::std_types::RResult;
use myrmex_abi::*;

/// The crate's root has one, called `PLUGIN`.
pub struct Plugin {
    pub about: &'static str,
    /// False refuses the problem.
    pub start: unsafe fn(&Host) -> bool,
    /// Its table of that name, for this `this`.
    pub table: fn(&str, Opaque) -> Extension,
}

impl Plugin {
    pub const PLAIN: Self = Self {
        about: r#"{"name": "frozen", "version": "2.0.0", "roles": []}"#,
        start: |_| true,
        table: |_, _| Extension::NONE,
    };
}

pub unsafe fn host<'a>(this: Opaque) -> &'a Host {
    &*this.cast::<Host>()
}

pub unsafe fn problem<'a>(this: Opaque) -> &'a Problem {
    &*host(this).problem
}

/// One of the host's own tables, with its `this`.
pub unsafe fn of_host<T: Table>(host: &Host) -> (T, Opaque) {
    let extension = (host.extension)(host.this, Text::new(T::NAME));
    (extension.table().expect("the layout is the same").expect("the host has the table"), extension.this)
}

pub unsafe fn stop_named(this: Opaque, id: &str) -> StopId {
    StopId(problem(this).stops.get().iter().position(|stop| stop.id.get() == id).unwrap() as u32)
}

/// A list that stays valid until the program ends.
pub fn leaked<T: 'static>(items: Vec<T>) -> Slice<T> {
    Slice::new(items.leak())
}

pub extern "C" fn no_events(_: Opaque, _: &Route, _: EventSink) {}

unsafe extern "C" fn describe(sink: Sink) {
    sink.write(crate::PLUGIN.about)
}

unsafe extern "C" fn start(host: *const Host, _: Text) -> Opaque {
    match (crate::PLUGIN.start)(&*host) {
        true => host.cast_mut().cast(),
        false => std::ptr::null_mut(),
    }
}

unsafe extern "C" fn role(plugin: Opaque, name: Text, index: u32) -> Extension {
    match index {
        0 => (crate::PLUGIN.table)(name.get(), plugin),
        _ => Extension::NONE,
    }
}

extern "C" fn stop(_: Opaque) {}

/// The roles' tables are offered here too, so that their layouts can be checked without a problem.
unsafe extern "C" fn extension(name: Text) -> Extension {
    match name.get() {
        PluginTable::NAME => Extension::new(&PluginTable { describe, start, role, stop }, std::ptr::null_mut()),
        other => (crate::PLUGIN.table)(other, std::ptr::null_mut()),
    }
}

extern "C" fn root() -> RResult<PrefixRef<ErasedPrefix>, RootModuleError> {
    RResult::ROk(unsafe { Root { extension }.leak_into_prefix().to_prefix_ref().cast() })
}

#[export_name = "myrmex_plugin_frozen"]
pub static HEADER: LibHeader = unsafe { LibHeader::from_constructor::<RootRef>(root, CheckTypeLayout::Yes) };
