//! Myrmex plans vehicle routes with an ant colony. Every rule is a plugin.
//!
//! A [`Solver`] takes what the program `myrmex` takes, from files or from memory, and gives a [`Plan`].
//!
//! ```
//! use myrmex::{Document, Solver};
//!
//! let stops = [["id", "x", "y"], ["depot", "0", "0"], ["bakery", "3", "4"]];
//! let plan = Solver::new(Document::table("stops", stops)).set("iterations", 100)?.solve()?;
//! assert_eq!(plan.cost(), 10.0);
//! # Ok::<(), myrmex::Error>(())
//! ```
//!
//! [`Solver::plugin`] adds a rule that is written with the traits in [`plugin`].

#![warn(missing_docs, unnameable_types)]

#[cfg(feature = "cli")]
mod cli;
mod config;
mod formats;
mod linked;
mod roads;
#[cfg(feature = "service")]
mod service;
mod solver;
#[cfg(all(test, feature = "builtin"))]
mod tests;
pub mod vroom;
mod writers;

use myrmex_core::{colony, error, plan, problem, stack};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_program;
pub use colony::Progress;
pub use error::{Error, Location, Result};
pub use formats::limits::Limits;
pub use formats::memory::{Cell, Date, Matrix, Table};
pub use formats::{ColumnReading, Document, SheetCells, TableReading};
pub use myrmex_plugin_api as plugin;
pub use solver::{Event, LeftOut, Plan, Reading, Route, Solver, Stop, Stopper, Watcher};
