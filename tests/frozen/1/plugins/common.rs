//! `plugin/1` for a plugin that has `ABOUT`, and a `TABLE`. `this` is the host.

use myrmex_abi::abi_stable::library::{CheckTypeLayout, LibHeader, RootModuleError};
use myrmex_abi::abi_stable::marker_type::ErasedPrefix;
use myrmex_abi::abi_stable::prefix_type::{PrefixRef, PrefixRefTrait, PrefixTypeTrait};
use myrmex_abi::abi_stable::std_types::RResult;
use myrmex_abi::*;

pub unsafe fn problem<'a>(this: Opaque) -> &'a Problem {
    &*(*this.cast::<Host>()).problem
}

fn offer<T: Table>(table: &'static T, name: &str, this: Opaque) -> Extension {
    if name == T::NAME {
        Extension::new(table, this)
    } else {
        Extension::NONE
    }
}

unsafe extern "C" fn describe(sink: Sink) {
    sink.write(crate::ABOUT)
}

unsafe extern "C" fn start(host: *const Host, _: Text) -> Opaque {
    ((*host).reads)((*host).this, Scope::STOP, Text::new("demand"));
    host.cast_mut().cast()
}

unsafe extern "C" fn role(plugin: Opaque, name: Text, index: u32) -> Extension {
    if index == 0 {
        offer(&crate::TABLE, name.get(), plugin)
    } else {
        Extension::NONE
    }
}

extern "C" fn stop(_: Opaque) {}

/// The role's table is offered here too, so that its layout can be checked without a problem.
unsafe extern "C" fn extension(name: Text) -> Extension {
    match name.get() {
        PluginTable::NAME => offer(&PluginTable { describe, start, role, stop }, name.get(), std::ptr::null_mut()),
        other => offer(&crate::TABLE, other, std::ptr::null_mut()),
    }
}

extern "C" fn root() -> RResult<PrefixRef<ErasedPrefix>, RootModuleError> {
    RResult::ROk(unsafe { Root { extension }.leak_into_prefix().to_prefix_ref().cast() })
}

#[export_name = "myrmex_plugin_frozen"]
pub static HEADER: LibHeader = unsafe { LibHeader::from_constructor::<RootRef>(root, CheckTypeLayout::Yes) };
