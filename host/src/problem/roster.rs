//! Numbers the vehicles from 1, counting copies, as a `.sol` file's `Route #k` does.

use super::{Problem, Vehicle, VehicleId};

/// For each vehicle, the number of its last copy.
pub(crate) struct Roster(Vec<u64>);

impl Roster {
    /// An unlimited vehicle that others follow has a copy for each job, which is all that a plan can use.
    pub fn of(problem: &Problem) -> Self {
        let mut last = 0;
        let numbers = problem.vehicles.iter().enumerate().map(|(index, vehicle)| {
            let in_the_way = vehicle.count == Vehicle::UNLIMITED && index + 1 < problem.vehicles.len();
            last += if in_the_way { problem.jobs.len() as u64 } else { u64::from(vehicle.count) };
            last
        });
        Self(numbers.collect())
    }

    pub fn vehicle(&self, number: u64) -> Option<VehicleId> {
        let index = self.0.partition_point(|&last| last < number);
        (index < self.0.len()).then_some(VehicleId(index as u32))
    }

    /// `copy` counts from 0.
    pub fn number(&self, vehicle: VehicleId, copy: u32) -> u64 {
        vehicle.index().checked_sub(1).map_or(0, |before| self.0[before]) + u64::from(copy) + 1
    }
}
