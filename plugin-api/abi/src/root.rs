//! The frozen core: a library's one entry point, and the check of each table's layout.

use abi_stable::{
    StableAbi, abi_stability::abi_checking::check_layout_compatibility, library::RootModule,
    sabi_types::VersionStrings, type_layout::TypeLayout,
};

use crate::{Opaque, Text};

/// For the export macro and the loader only.
#[doc(hidden)]
pub use abi_stable;

/// A library is a plugin if it exports a `LibHeader` for [`RootRef`] under a name that starts so.
pub const SYMBOL_PREFIX: &str = "myrmex_plugin_";

#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = RootRef)))]
pub struct Root {
    /// The library's table of that name, such as `plugin/1`. Any thread.
    #[sabi(last_prefix_field)]
    pub extension: unsafe extern "C" fn(name: Text) -> Extension,
}

impl RootModule for RootRef {
    abi_stable::declare_root_module_statics! {RootRef}
    const BASE_NAME: &'static str = "myrmex_plugin";
    const NAME: &'static str = "myrmex_plugin";
    const VERSION_STRINGS: VersionStrings = VersionStrings::new("1.0.0");
}

/// A struct of functions with a name and a revision.
pub trait Table: StableAbi + Copy + 'static {
    const NAME: &'static str;
}

/// A table whose type has yet to be checked, or none.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Extension {
    layout: *const (),
    table: *const (),
    /// The first argument of the table's functions.
    pub this: Opaque,
}

/// A table has the right name and another layout.
#[derive(Debug)]
pub struct LayoutMismatch;

impl Extension {
    pub const NONE: Self = Self { layout: std::ptr::null(), table: std::ptr::null(), this: std::ptr::null_mut() };

    pub fn new<T: Table>(table: &'static T, this: Opaque) -> Self {
        Self { layout: std::ptr::from_ref(T::LAYOUT).cast(), table: std::ptr::from_ref(table).cast(), this }
    }

    /// Whether there is no table.
    pub fn is_none(self) -> bool {
        self.table.is_null()
    }

    /// The table, if there is one.
    ///
    /// # Safety
    /// It must come from [`Extension::new`] or be [`Extension::NONE`], in a library that is still loaded.
    pub unsafe fn table<T: Table>(self) -> Result<Option<T>, LayoutMismatch> {
        if self.is_none() {
            return Ok(None);
        }
        // SAFETY: `new` stored a static layout here.
        let layout = unsafe { &*self.layout.cast::<TypeLayout>() };
        check_layout_compatibility(T::LAYOUT, layout).map_err(|_| LayoutMismatch)?;
        // SAFETY: the table is static, and has just been found to have the layout of `T`.
        Ok(Some(unsafe { *self.table.cast::<T>() }))
    }
}
