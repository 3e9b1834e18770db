//! Finding, loading and starting plugins, and asking them about routes.

mod calls;
mod catalog;
mod factors;
mod fleet;
mod insertion;
mod judge;
mod linked;
mod loader;
mod roles;
mod standing;
mod start;
mod started;
mod store;
mod tally;
mod track;
mod trial;
mod values;
mod view;

pub use calls::Event;
pub use catalog::{Catalog, Origin};
pub(crate) use factors::Factors;
pub(crate) use fleet::Fleet;
pub(crate) use insertion::{Insertion, Odds, Query};
pub use loader::{About, Attribute, Found, Setting};
pub(crate) use myrmex_abi::{Prices, Slot, Span};
pub use roles::Stack;
pub(crate) use standing::{STRICT, Standing};
pub use start::Choice;
pub(crate) use started::Role;
pub(crate) use store::{Piece, Store, Stored};
pub(crate) use tally::Tally;
pub(crate) use track::Track;
pub(crate) use values::Values;
