//! Finding, loading and starting plugins.

mod catalog;
mod linked;
mod loader;

pub use catalog::{Catalog, Origin};
pub use loader::{About, Attribute, Found, Setting};
