//! Try a plugin without the host: build a small problem, start the plugin on it, and ask.
//!
//! ```
//! use myrmex_plugin_api::testing::Sample;
//! use myrmex_plugin_api::*;
//!
//! struct Heavy(PerStop<f64>);
//!
//! impl Plugin for Heavy {
//!     const ABOUT: About = About::new("heavy", "1.0.0", "No more than 10 kg a route");
//!
//!     fn start(setup: &mut Setup) -> Result<()> {
//!         setup.add_validator(Heavy(setup.stops("weight").amounts_or(0.0)?));
//!         Ok(())
//!     }
//! }
//!
//! impl Validator for Heavy {
//!     fn judge(&self, route: &Route) -> Verdict {
//!         let weight = route.stops().map(|stop| self.0[stop]).sum();
//!         Verdict::at_most(weight, 10.0, || format!("carries {weight} kg"))
//!     }
//! }
//!
//! let mut rig = Sample::line(3).stops("weight", [4, 6, 5]).start::<Heavy>()?;
//! assert!(rig.judge([1, 2]).is_allowed());
//! assert_eq!(rig.judge([2, 3]).reason, "carries 11 kg");
//! rig.assert_sound();
//! # Ok::<(), Error>(())
//! ```
//!
//! The plugin is reached through the real ABI. [`Rig::check`] is what `myrmex plugin test` runs.

mod cell;
mod check;
mod checkup;
mod invent;
mod plan;
mod probe;
mod relaxed_probe;
mod rig;
mod rng;
mod sample;
mod stand_in;
mod time_probe;

pub use cell::Cell;
pub use checkup::{Checkup, Fault, Finding, Timing};
pub use plan::SamplePlan;
pub use rig::{Judgement, Rig};
pub use sample::Sample;
#[doc(hidden)]
pub use stand_in::{Entry, View};
