//! Write a rule for the Myrmex vehicle-routing solver.
//!
//! A plugin implements [`Plugin`] and one or more roles, and calls [`export!`]:
//!
//! ```
//! use myrmex_plugin_api::*;
//!
//! struct Fridges {
//!     fridges: PerStop<f64>,
//!     most: f64,
//! }
//!
//! impl Plugin for Fridges {
//!     const ABOUT: About = About::new("fridges", "1.0.0", "Limits the fridges on a route")
//!         .roles(&[Role::Validator])
//!         .settings(&[Setting::new("most", "2", "The most fridges that a route may carry")])
//!         .triggers(&["fridges"]);
//!
//!     fn start(setup: &mut Setup) -> Result<()> {
//!         let fridges = setup.stops("fridges").numbers_or(0.0)?;
//!         setup.add_validator(Fridges { fridges, most: setup.setting("most")? });
//!         Ok(())
//!     }
//! }
//!
//! impl Validator for Fridges {
//!     fn judge(&self, route: &Route) -> Verdict {
//!         let carried: f64 = route.stops().map(|stop| self.fridges[stop]).sum();
//!         Verdict::require(carried <= self.most, || format!("carries {carried} fridges"))
//!     }
//! }
//!
//! export!(Fridges);
//! ```
//!
//! A rule about routes has three forms, each faster than the one before: [`Validator`], [`Fold`]
//! and [`Summary`]. A fourth, [`Incremental`], suits a rule that is too rich for a summary, and a validator that
//! charges a cost is faster with a [`CostBound`]. The other roles are [`PlanValidator`], [`Factor`], [`Publisher`],
//! [`Hints`] and [`Colony`].
//!
//! A rule that changes when things happen is a [`LegTime`], a [`StopTime`], a [`Lag`] or a [`Resource`]. One whose
//! vehicles must call at places such as chargers [names stations](Setup::add_stations).
//!
//! Every role is called from several threads at once, and must give the same answer to the same
//! question. A panic ends the run with the plugin's name.

#![warn(missing_docs)]

mod about;
mod bits;
#[doc(hidden)]
pub mod boundary;
mod column;
mod engine;
mod error;
mod limit;
mod past;
mod role;
mod route;
mod route_buf;
mod setup;
mod table;
pub mod testing;
mod verdict;

pub use about::{About, Role, Setting};
pub use bits::Bits;
pub use boundary::arena::{Arena, Kind, Pheromone, Plan, Rank};
pub use boundary::bench::{Bench, Built, Insertion, Piece};
pub use boundary::link::FailureReporter;
pub use boundary::problem::{Job, Problem, Vehicle};
pub use boundary::time_rules::TimeRules;
pub use column::Column;
pub use error::{Error, Result, fail};
pub use myrmex_abi::{Arrival, Leg, Slot, Step, StopId, TimedLeg, VehicleId};
pub use past::{Past, PastBreak, PastTimes};
pub use role::{
    Choice, Colony, CostBound, Detour, Event, Factor, Fold, Hints, Incremental, Lag, LegTime, PlanPlaces,
    PlanPublisher, PlanValidator, Publisher, RelaxedSummary, Resource, RouteChange, Splice, SpliceEnd, StopTime,
    Summary, Validator,
};
pub use route::{Published, Route};
pub use route_buf::RouteBuf;
pub use setup::{Id, Plugin, Setup};
pub use table::{Key, PerStop, PerVehicle, Table};
pub use verdict::{Verdict, exceeds, larger, lenient, rounded, smaller};

#[cfg(feature = "sources")]
#[doc(hidden)]
pub static SOURCES: include_dir::Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
