//! Finding, loading and starting plugins, and asking them about routes.

mod calls;
mod catalog;
mod checkup;
mod factors;
mod fleet;

mod judge;
mod linked;
mod loader;
mod odds;
mod profile;
mod roles;
mod standing;
mod start;
mod started;
mod store;
mod tally;
mod track;

mod values;
mod view;

pub use calls::Event;
pub use catalog::Catalog;
pub(crate) use catalog::libraries_in;
pub(crate) use checkup::checkups;
pub(crate) use factors::Factors;
pub(crate) use fleet::Fleet;
pub use loader::{Found, Origin};
pub(crate) use loader::{NAME_RULE, is_plugin_name};
pub(crate) use myrmex_abi::{Prices, Slot, Span};
pub(crate) use odds::Odds;
pub use roles::Stack;
pub(crate) use standing::{NO_PRICES, Standing};
pub use start::Choice;
pub(crate) use started::Role;
pub(crate) use store::{Insertion, Piece, Query, Store, Stored};
pub(crate) use tally::Tally;
pub(crate) use track::Track;
pub(crate) use values::Values;
