//! The ABI of the second release. The modules that are not in this folder are those of the first, in `../../1/abi`.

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
