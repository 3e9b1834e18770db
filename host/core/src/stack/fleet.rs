//! Vehicles that the stack cannot tell apart, so that the search need try only one of them.

use std::collections::{HashMap, HashSet};

use super::{started::Started, view};
use crate::error::{Error, Result};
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
    pub(super) fn new(problem: &Problem, plugins: &[Started]) -> Result<Self> {
        plugins.iter().try_for_each(|plugin| check_namesakes(problem, plugin))?;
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
        Ok(fleet)
    }

    /// The index of the vehicle's kind in `kinds`.
    #[inline]
    pub fn kind_of(&self, vehicle: VehicleId) -> usize {
        self.kind_of[vehicle.index()]
    }
}

/// Refuses a plugin that takes one row of a vehicle for all of it, where a replan has given that vehicle several.
fn check_namesakes(problem: &Problem, plugin: &Started) -> Result<()> {
    let singled_out: HashSet<usize> = plugin.declared.singled_out.iter().map(|vehicle| vehicle.index()).collect();
    let is_parted =
        |&row: &usize| problem.vehicles.get(row + 1).is_some_and(|next| next.id == problem.vehicles[row].id);
    let Some(row) = singled_out.iter().copied().filter(is_parted).find(|row| !singled_out.contains(&(row + 1))) else {
        return Ok(());
    };
    Err(Error::Input(format!(
        "plugin `{}` takes vehicle `{}` for one, and a replan tells its copies apart: list each with an id of its own",
        plugin.name(),
        problem.vehicles[row].id
    )))
}
