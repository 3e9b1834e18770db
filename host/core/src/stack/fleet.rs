//! Vehicles that the stack cannot tell apart, so that the search need try only one of them.

use std::collections::HashMap;

use super::{started::Started, view};
use crate::problem::{Problem, Scope, VehicleId};

/// Vehicles that are the same to the host and to every plugin.
pub struct Kind {
    /// The one that stands for all of them in the search.
    pub vehicle: VehicleId,
    pub members: Vec<VehicleId>,
    /// The sum of their counts, which is `u32::MAX` if there is no limit.
    pub count: u32,
}

pub struct Fleet {
    pub kinds: Vec<Kind>,
    /// For each vehicle, the index of its kind.
    kind_of: Vec<usize>,
}

impl Fleet {
    pub(super) fn new(problem: &Problem, plugins: &[Started]) -> Self {
        let declared = || plugins.iter().map(|plugin| &plugin.declared);
        let mut is_singled_out = vec![false; problem.vehicles.len()];
        for vehicle in declared().flat_map(|declared| &declared.singled_out) {
            is_singled_out[vehicle.index()] = true;
        }
        let reads = declared().flat_map(|declared| &declared.reads);
        let reads = reads.filter(|(scope, _)| *scope == view::scope(Scope::Vehicle));
        let columns: Vec<_> = reads.filter_map(|(_, name)| problem.attribute(Scope::Vehicle, name)).collect();

        let mut fleet = Self { kinds: Vec::new(), kind_of: Vec::new() };
        let mut kind_by_key = HashMap::new();
        for (row, vehicle) in problem.vehicles.iter().enumerate() {
            let bits = |numbers: &[f64]| numbers.iter().map(|number| number.to_bits()).collect::<Vec<_>>();
            let cells: Vec<_> = columns.iter().map(|column| (bits(column.numbers(row)), column.text(row))).collect();
            let own = (vehicle.start, vehicle.end, &vehicle.reloads, vehicle.profile);
            // A vehicle that is singled out has its own row in the key, so it matches no other.
            let key = (is_singled_out[row].then_some(row), own, bits(&[vehicle.fixed_cost, vehicle.rate]), cells);
            let id = VehicleId(row as u32);
            let index = *kind_by_key.entry(key).or_insert_with(|| {
                fleet.kinds.push(Kind { vehicle: id, members: Vec::new(), count: 0 });
                fleet.kinds.len() - 1
            });
            let kind = &mut fleet.kinds[index];
            kind.members.push(id);
            kind.count = kind.count.saturating_add(vehicle.count);
            fleet.kind_of.push(index);
        }
        fleet
    }

    /// The index of the vehicle's kind in `kinds`.
    #[inline]
    pub fn kind_of(&self, vehicle: VehicleId) -> usize {
        self.kind_of[vehicle.index()]
    }
}
