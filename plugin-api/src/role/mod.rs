//! The traits that authors implement.

mod colony;
mod cost_bound;
mod factor;
mod hints;
mod incremental;
mod plan_publisher;
mod publisher;
mod relaxed;
mod rule;
mod time;

pub use colony::Colony;
pub use cost_bound::{CostBound, Detour};
pub use factor::{Choice, Factor};
pub use hints::Hints;
pub use incremental::{Incremental, RouteChange, Splice, SpliceEnd};
pub use plan_publisher::{PlanPlaces, PlanPublisher};
pub use publisher::{Event, Publisher};
pub use relaxed::RelaxedSummary;
pub use rule::{Fold, PlanValidator, Summary, Validator};
pub use time::{Lag, LegTime, Resource, StopTime};
