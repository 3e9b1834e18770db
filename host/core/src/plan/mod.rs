//! Plans, and what the stack has to say about one.

mod audit;
mod closest;
mod disagreements;
mod reasons;
mod report;
mod short_cuts;

pub use crate::stack::Event;
pub use audit::{audit, audit_until};
pub use disagreements::disagreements;
pub use report::{LeftOut, Report, RouteReport, Visit};

use crate::problem::{Problem, StopId, VehicleId};

/// Of a plan's JSON. It goes up when a key is removed or changes its meaning, not when one is added.
pub const FORMAT_VERSION: u32 = 1;

/// Which vehicle serves which stops, in what order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub routes: Vec<Route>,
}

impl Plan {
    /// The plan of a problem, for the same problem after its stations have been moved to the front.
    pub fn renumbered(mut self, old: &Problem, new: &Problem) -> Self {
        let is_station = |stop: &StopId| {
            new.stops[new.depots()..new.waypoints()].iter().any(|it| it.number == old.stop(*stop).number)
        };
        // Depots, stations and the other stops each keep their order.
        let stations: Vec<_> = (old.depots() as u32..old.stops.len() as u32).map(StopId).filter(is_station).collect();
        for stop in self.routes.iter_mut().flat_map(|route| &mut route.stops).filter(|stop| !old.is_depot(**stop)) {
            *stop = StopId(match stations.binary_search(stop) {
                Ok(index) => (old.depots() + index) as u32,
                Err(before) => stop.0 + (stations.len() - before) as u32,
            });
        }
        self
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub vehicle: VehicleId,
    /// Without the start and the end. A depot among them is a reload.
    pub stops: Vec<StopId>,
}
