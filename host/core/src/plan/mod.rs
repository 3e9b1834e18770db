//! Plans, and what the stack has to say about one.

mod audit;
mod closest;
mod disagreements;
mod reasons;
mod report;
mod short_cuts;

pub use crate::stack::Event;
pub use audit::audit;
pub use disagreements::disagreements;
pub use report::{LeftOut, Report, RouteReport, Visit};

use crate::problem::{StopId, VehicleId};

/// Of a plan's JSON. It goes up when a key is removed or changes its meaning, not when one is added.
pub const FORMAT_VERSION: u32 = 1;

/// Which vehicle serves which stops, in what order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub routes: Vec<Route>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub vehicle: VehicleId,
    /// Without the start and the end. A depot among them is a reload.
    pub stops: Vec<StopId>,
}
