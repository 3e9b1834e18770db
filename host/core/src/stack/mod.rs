//! Finding, loading and starting plugins, and asking them about routes.

mod calls;
mod catalog;
mod checkup;
mod evaluation;
mod factors;
mod fleet;
mod loader;
mod profile;
mod roles;
mod route_data;
mod start;
mod started;
mod store;
mod success_rate;
mod tally;
mod validators;
mod values;
mod view;

pub use calls::Event;
pub use catalog::libraries_in;
pub use catalog::{Catalog, Linked};
pub use checkup::checkups;
pub(crate) use evaluation::{Evaluation, NO_PRICES};
pub(crate) use factors::Factors;
pub(crate) use fleet::Fleet;
pub use loader::{Found, Origin};
pub use loader::{NAME_RULE, is_plugin_name};
pub(crate) use myrmex_abi::{Prices, Slot, Span};
pub use roles::Stack;
pub(crate) use route_data::RouteData;
pub use start::Choice;
pub(crate) use started::Role;
pub(crate) use store::{Insertion, Piece, Query, Store, StoredRoute};
pub(crate) use success_rate::SuccessRate;
pub(crate) use tally::Tally;
pub(crate) use values::Values;
