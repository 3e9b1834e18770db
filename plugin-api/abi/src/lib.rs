//! The types that cross the boundary between Myrmex and a plugin. Authors use `myrmex-plugin-api`
//! instead.
//!
//! The core is one function, [`Root::extension`](RootRef::extension). Everything else is a [`Table`]
//! that is reached by name and revision, and whose layout is checked on its own. A table and all
//! the types that it mentions never change once released; a new need gets a new name or revision.
//!
//! A pointer or slice is valid for the call that it is passed to, unless its documentation says more.

mod basic;
mod colony;
mod cost_bound;
mod filter;
mod fleet_bound;
mod host;
mod plan_publisher;
mod plugin;
mod problem;
mod relaxed;
mod roles;
mod root;
mod route;
mod stations;
mod time;

pub use basic::*;
pub use colony::*;
pub use cost_bound::*;
pub use filter::*;
pub use fleet_bound::*;
pub use host::*;
pub use plan_publisher::*;
pub use plugin::*;
pub use problem::*;
pub use relaxed::*;
pub use roles::*;
pub use root::*;
pub use route::*;
pub use stations::*;
pub use time::*;

#[cfg(feature = "sources")]
#[doc(hidden)]
pub static SOURCES: include_dir::Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
