//! Numbers the vehicles from 1, counting copies, as a `.sol` file's `Route #k` does.

use super::{Problem, Vehicle, VehicleId};

/// For each vehicle, the number of its last copy.
pub struct Roster(Vec<u64>);

impl Roster {
    /// An unlimited vehicle would leave no numbers for the vehicles after it. So unless it is the last, it counts as
    /// one copy for each job, which is the most that a plan can use.
    pub fn of(problem: &Problem) -> Self {
        let mut last = 0;
        let numbers = problem.vehicles.iter().enumerate().map(|(index, vehicle)| {
            let needs_limit = vehicle.count == Vehicle::UNLIMITED && index + 1 < problem.vehicles.len();
            last += if needs_limit { problem.jobs.len() as u64 } else { u64::from(vehicle.count) };
            last
        });
        Self(numbers.collect())
    }

    pub fn vehicle(&self, number: u64) -> Option<VehicleId> {
        let index = self.0.partition_point(|&last| last < number);
        (index < self.0.len()).then_some(VehicleId(index as u32))
    }

    /// The number of one copy of a vehicle. `copy` counts from 0.
    pub fn number(&self, vehicle: VehicleId, copy: u32) -> u64 {
        vehicle.index().checked_sub(1).map_or(0, |before| self.0[before]) + u64::from(copy) + 1
    }
}
