//! Numbers for the `type`s of vehicle, so that a task's times for each type fit in a list of numbers.

use std::collections::{BTreeSet, HashMap};

use super::request::{PerType, Request, Vehicle};
use super::{Checked, Warnings, fault};

/// The types that some vehicle has and some task gives a time for, numbered from 1. Any other type changes nothing,
/// and a number for it would only set apart vehicles that are alike. As in VROOM, case and spaces count.
pub(super) struct VehicleTypes<'a>(HashMap<&'a str, u32>);

impl<'a> VehicleTypes<'a> {
    pub fn new(request: &'a Request) -> Self {
        let of_vehicles: BTreeSet<&str> = request.vehicles.iter().filter_map(|it| it.kind.as_deref()).collect();
        let times = request.tasks().flat_map(|task| task.setup_per_type.iter().chain(&task.service_per_type));
        let of_tasks = times.flat_map(PerType::keys).map(String::as_str);
        let in_use: BTreeSet<&str> = of_tasks.filter(|name| of_vehicles.contains(name)).collect();
        Self(in_use.into_iter().zip(1..).collect())
    }

    pub fn number_of(&self, vehicle: &Vehicle) -> Option<u32> {
        self.0.get(vehicle.kind.as_deref()?).copied()
    }

    /// A task's times as `number time number time`, for the types in use.
    pub fn times(&self, path: &str, given: &PerType, warnings: &mut Warnings) -> Checked<Vec<u32>> {
        let mut pairs = Vec::new();
        for (name, &time) in given {
            if name.is_empty() {
                return Err(fault(path, "expected a vehicle's `type` as each key, found an empty one; remove it"));
            }
            match self.0.get(name.as_str()) {
                Some(&number) => pairs.extend([number, time]),
                None => warnings.add(path, "a time for a `type` that no vehicle has is without effect, as in VROOM"),
            }
        }
        Ok(pairs)
    }
}
