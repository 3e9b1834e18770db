//! The traits that authors implement.

mod colony;
mod cost_bound;
mod factor;
mod hints;
mod incremental;
mod publisher;
mod rule;

pub use colony::Colony;
pub use cost_bound::{CostBound, Detour};
pub use factor::{Choice, Factor};
pub use hints::Hints;
pub use incremental::{Incremental, RouteChange, Splice, SpliceEnd};
pub use publisher::{Event, Publisher};
pub use rule::{Fold, PlanValidator, Summary, Validator};
