//! The first plan that the vehicles' `steps` give.

use std::collections::HashSet;

use super::request::Request;
use super::tasks::Tasks;
use super::{Checked, fault};
use crate::formats::text::quoted;
use crate::plan::{Plan, Route};
use crate::problem::{Problem, StopId, VehicleId};

/// The vehicles' `steps`. `tasks` has the stops' numbers from before the problem was renumbered.
pub(super) fn first_plan(request: &Request, tasks: &Tasks, problem: &Problem) -> Checked<Plan> {
    let mut renumbered = vec![StopId(0); problem.stops.len()];
    (0..).zip(&problem.stops).for_each(|(new, stop)| renumbered[stop.number as usize] = StopId(new));
    let (mut plan, mut planned) = (Plan::default(), HashSet::new());
    for (index, vehicle) in (0..).zip(&request.vehicles) {
        let mut stops = Vec::new();
        for (position, step) in vehicle.steps.iter().enumerate() {
            let path = format!("vehicles[{index}].steps[{position}]");
            let kind = match ["job", "pickup", "delivery"].into_iter().find(|&kind| kind == step.kind) {
                Some(kind) => kind,
                None if ["start", "break", "end"].contains(&step.kind.as_str()) => continue,
                None => return Err(fault(path, format!("{} is no type of step", quoted(&step.kind)))),
            };
            let stop = step.id.and_then(|id| tasks.get(&(kind, id)));
            let stop = stop.ok_or_else(|| fault(&path, format!("expected the `id` of a {kind}")))?;
            if !planned.insert(stop) {
                return Err(fault(path, format!("an earlier step has this {kind}")));
            }
            stops.push(renumbered[stop.index()]);
        }
        plan.routes.extend((!stops.is_empty()).then_some(Route { vehicle: VehicleId(index), stops }));
    }
    Ok(plan)
}
