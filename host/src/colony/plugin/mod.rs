//! A colony that a plugin runs.

mod bench;
mod services;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use myrmex_abi::{ColonyTable, Kind, PlanRoute, Sink, Slice};

use super::score::Solution;
use super::{Budget, Outcome, Run, neighbours::Neighbours, referee::Referee};
use crate::error::{Error, Result};
use crate::plan::{Plan, Route};
use crate::problem::Tasks;
use crate::stack::{Role, Stack};

const NEIGHBOURS: usize = 40;

/// What the services work on.
struct Host<'s> {
    stack: &'s Stack,
    run: &'s Run,
    budget: &'s Budget<'s>,
    colony: Role<ColonyTable>,
    neighbours: Neighbours,
    best: Mutex<(Referee<'s>, Solution)>,
    ants: AtomicU64,
}

pub(super) fn solve(stack: &Stack, run: &Run, colony: Role<ColonyTable>, budget: &Budget) -> Result<Outcome> {
    run.refuse_fixed_stops()?;
    let tasks = Tasks::new(stack.problem());
    let mut referee = Referee::new(stack, &tasks);
    let empty = referee.score(Vec::new()).unwrap_or_default();
    let (neighbours, best) = (Neighbours::new(stack, NEIGHBOURS), Mutex::new((referee, empty)));
    let host = Host { stack, run, budget, colony, neighbours, best, ants: AtomicU64::new(0) };
    let initial = run.initial.as_ref().and_then(|plan| host.submit(plan.routes.clone())).unwrap_or_default();
    let initial: Vec<_> =
        initial.routes.iter().map(|it| PlanRoute { vehicle: it.vehicle, stops: Slice::new(&it.stops) }).collect();
    let kinds: Vec<_> =
        stack.fleet.kinds.iter().map(|kind| Kind { vehicle: kind.vehicle, count: kind.count }).collect();
    let arena = services::arena(&host, &kinds, &initial);
    // SAFETY: the plugin is started, and all that the arena points to outlives the call.
    let (handled, reason) = Sink::collect(|sink| unsafe { (colony.table.run)(colony.this, &arena, sink) });
    if !handled {
        return Err(Error::Input(format!("the colony `{}` cannot handle this problem: {reason}", run.colony)));
    }
    let (_, best) = host.best.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok(Outcome { plan: Plan { routes: best.routes }, ants: host.ants.load(Relaxed) })
}

impl Host<'_> {
    /// Runs a service. The plugin's indices are not to be trusted, and a panic must not cross the boundary.
    #[inline]
    fn guard<T>(&self, fallback: T, service: impl FnOnce() -> T) -> T {
        catch_unwind(AssertUnwindSafe(service)).unwrap_or_else(|_| {
            self.stack.fail(self.colony.plugin, "asked the host about a stop, vehicle or route that does not exist");
            fallback
        })
    }

    /// The plan with its score, if its routes are allowed.
    fn submit(&self, routes: Vec<Route>) -> Option<Solution> {
        let (referee, best) = &mut *self.best.lock().unwrap_or_else(PoisonError::into_inner);
        let plan = referee.score(routes)?;
        if plan.score.beats(&best.score, self.run.objective) {
            best.clone_from(&plan);
        }
        Some(plan)
    }
}
