//! Finds the routes of the first plan that the config's `fixed` table names.

use std::collections::{BTreeMap, BTreeSet};

use crate::colony::Fixed;
use crate::error::{Error, Result, did_you_mean};
use crate::formats::PlanInput;
use crate::problem::{Problem, StopId};

/// What stays of each route. A route goes by its vehicle's id, or by `ID#N` as that vehicle's N-th; the second name
/// wins. Naming a vehicle that is gone has no effect.
pub(super) fn by_route(
    fixed: &BTreeMap<String, Fixed>,
    initial: Option<&PlanInput>,
    problem: &Problem,
) -> Result<Vec<Fixed>> {
    let Some(initial) = initial else {
        let needless = || Error::Input("`fixed` keeps routes of a first plan: name one with --initial".into());
        return if fixed.is_empty() { Ok(Vec::new()) } else { Err(needless()) };
    };
    let (mut names, mut kept) = (BTreeSet::new(), Vec::new());
    let is_one_visit = |&a: &StopId, &b: &StopId| problem.stop(a).number == problem.stop(b).number;
    for (index, route) in initial.plan.routes.iter().enumerate() {
        let id = problem.vehicle(route.vehicle).id.clone();
        let own = format!("{id}#{}", initial.copies.get(index).map_or(1, |copy| u64::from(*copy) + 1));
        kept.push(match fixed.get(&own).or(fixed.get(&id)).copied().unwrap_or(Fixed::NOTHING) {
            Fixed::Whole => Fixed::Whole,
            // The user counts visits in the plan as it was written.
            Fixed::First(visits) => Fixed::First(match initial.stops_per_visit.get(index) {
                Some(counts) => counts.iter().take(visits).sum(),
                None => route.stops.chunk_by(is_one_visit).take(visits).map(<[_]>::len).sum(),
            }),
        });
        names.extend([id, own]);
    }
    let is_gone = |name: &str| {
        initial.gone_vehicles.iter().any(|id| name == id || name.rsplit_once('#').is_some_and(|(own, _)| own == id))
    };
    match fixed.keys().find(|name| !names.contains(*name) && !is_gone(name)) {
        Some(name) => {
            let hint = did_you_mean(name, names.iter().map(String::as_str));
            Err(Error::Input(format!("fixed: the first plan has no route of a vehicle `{name}`{hint}")))
        }
        None => Ok(kept),
    }
}
