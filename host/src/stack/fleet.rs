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
    kind_of: Vec<usize>,
}

impl Fleet {
    pub(super) fn new(problem: &Problem, plugins: &[Started]) -> Self {
        let declared = || plugins.iter().map(|plugin| &plugin.declared);
        let mut apart = vec![false; problem.vehicles.len()];
        declared().flat_map(|declared| &declared.singled_out).for_each(|vehicle| apart[vehicle.index()] = true);
        let reads = declared().flat_map(|declared| &declared.reads);
        let reads = reads.filter(|(scope, _)| *scope == view::scope(Scope::Vehicle));
        let columns: Vec<_> = reads.filter_map(|(_, name)| problem.attribute(Scope::Vehicle, name)).collect();

        let mut fleet = Self { kinds: Vec::new(), kind_of: Vec::new() };
        let mut seen = HashMap::new();
        for (row, vehicle) in problem.vehicles.iter().enumerate() {
            let bits = |numbers: &[f64]| numbers.iter().map(|number| number.to_bits()).collect::<Vec<_>>();
            let cells: Vec<_> = columns.iter().map(|column| (bits(column.numbers(row)), column.text(row))).collect();
            let own = (vehicle.start, vehicle.end, &vehicle.reloads, vehicle.profile);
            let key = (apart[row].then_some(row), own, bits(&[vehicle.fixed_cost, vehicle.rate]), cells);
            let id = VehicleId(row as u32);
            let index = *seen.entry(key).or_insert_with(|| {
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

    /// An index into `kinds`.
    #[inline]
    pub fn kind_of(&self, vehicle: VehicleId) -> usize {
        self.kind_of[vehicle.index()]
    }
}
