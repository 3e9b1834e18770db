//! A colony that a plugin runs.

mod bench;
mod checks;
mod services;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use myrmex_abi::{ColonyTable, Kind, PlanRoute, Sink, Slice};

use self::checks::Checked;
use super::score::Solution;
use super::{Budget, Outcome, Run, neighbours::Neighbours, referee::Referee};
use crate::error::{Error, Result};
use crate::plan::{Plan, Route};
use crate::problem::Tasks;
use crate::stack::{Role, Stack};

/// The length of each stop's candidate list.
const NEIGHBOURS: usize = 40;

/// The state behind the arena's functions, shared by all of the colony's threads.
struct Host<'s> {
    stack: &'s Stack,
    run: &'s Run,
    budget: &'s Budget<'s>,
    colony: Role<ColonyTable>,
    neighbours: Neighbours,
    incumbent: Mutex<Incumbent<'s>>,
    /// The most ants that the colony has reported.
    ants: AtomicU64,
}

/// The best plan that has been submitted, and the referee that scores its challengers.
struct Incumbent<'s> {
    referee: Referee<'s>,
    best: Solution,
}

pub(super) fn solve(stack: &Stack, run: &Run, colony: Role<ColonyTable>, budget: &Budget) -> Result<Outcome> {
    run.refuse_fixed_stops()?;
    let tasks = Tasks::new(stack.problem());
    let mut referee = Referee::new(stack, &tasks);
    let empty = referee.score(Vec::new()).unwrap_or_default();
    let neighbours = Neighbours::new(stack, NEIGHBOURS);
    let incumbent = Mutex::new(Incumbent { referee, best: empty });
    let host = Host { stack, run, budget, colony, neighbours, incumbent, ants: AtomicU64::new(0) };
    let initial = run.initial.as_ref().and_then(|plan| host.submit(plan.routes.clone())).unwrap_or_default();
    let initial: Vec<_> =
        initial.routes.iter().map(|it| PlanRoute { vehicle: it.vehicle, stops: Slice::new(&it.stops) }).collect();
    let kinds: Vec<_> =
        stack.fleet.kinds.iter().map(|kind| Kind { vehicle: kind.vehicle, count: kind.count }).collect();
    let arena = services::arena(&host, &kinds, &initial);
    // SAFETY: the plugin is started, and all that the arena points to outlives the call.
    let (handled, reason) = Sink::collect(|sink| unsafe { (colony.table.run)(colony.this, &arena, sink) });
    // A colony that has failed may give up as a result, and then the failure is the cause to report.
    stack.failure()?;
    if !handled {
        return Err(Error::Input(format!("the colony `{}` cannot handle this problem: {reason}", run.colony)));
    }
    let best = host.incumbent.into_inner().unwrap_or_else(PoisonError::into_inner).best;
    Ok(Outcome { plan: Plan { routes: best.routes }, ants: host.ants.load(Relaxed) })
}

impl<'s> Host<'s> {
    /// Runs a service. If that finds a bad argument, the run fails in the colony's name and the colony gets `fallback`.
    ///
    /// The same goes for a panic, such as one in the user's progress listener, which must not unwind into the plugin.
    #[inline]
    fn guard<T>(&self, fallback: T, service: impl FnOnce() -> Checked<T>) -> T {
        let outcome = catch_unwind(AssertUnwindSafe(service));
        outcome.unwrap_or_else(|_| Err("made a call during which the host panicked".into())).unwrap_or_else(|message| {
            self.stack.fail(self.colony.plugin, &message);
            fallback
        })
    }

    fn incumbent(&self) -> MutexGuard<'_, Incumbent<'s>> {
        self.incumbent.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Scores a plan, and keeps it if it is the best so far. Returns `None` if its routes are not allowed.
    fn submit(&self, routes: Vec<Route>) -> Option<Solution> {
        let Incumbent { referee, best } = &mut *self.incumbent();
        let plan = referee.score(routes)?;
        if plan.score.beats(&best.score, self.run.objective) {
            best.clone_from(&plan);
        }
        Some(plan)
    }
}
