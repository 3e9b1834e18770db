//! One solve under `/v1`, from the queue to its plan.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde_json::{Value, json};
use tokio::sync::watch;

use crate::service::Fault;
use crate::service::pool::Turn;
use crate::{Error, Plan, Progress, Solver, Watcher};

pub(in crate::service) struct Solve {
    /// It is too long to guess, so it is also the key to the plan.
    pub(super) id: String,
    pub(super) watcher: Watcher,
    state: watch::Sender<State>,
    must_stop: watch::Sender<bool>,
    is_collected: AtomicBool,
}

pub(super) struct State {
    pub stage: Stage,
    progress: Option<Progress>,
}

#[derive(Clone)]
pub(super) enum Stage {
    Queued,
    Running,
    Done(Arc<Plan>),
    /// By a client, or by a shutdown.
    Stopped(Option<Arc<Plan>>),
    Failed(Fault),
}

impl Stage {
    pub fn is_finished(&self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }

    fn plan(&self) -> Option<&Plan> {
        match self {
            Self::Done(plan) | Self::Stopped(Some(plan)) => Some(plan),
            _ => None,
        }
    }
}

impl Solve {
    /// A solve that follows this solver's progress.
    pub(super) fn new(solver: &mut Solver) -> Result<Self, Error> {
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|cause| Error::Failure(format!("cannot make an id: {cause}")))?;
        let state = watch::Sender::new(State { stage: Stage::Queued, progress: None });
        let reported = state.clone();
        solver.on_progress(move |&progress| reported.send_modify(|state| state.progress = Some(progress)));
        Ok(Self {
            id: format!("{:032x}", u128::from_le_bytes(random)),
            watcher: solver.watcher(),
            state,
            must_stop: watch::Sender::new(false),
            is_collected: AtomicBool::new(false),
        })
    }

    /// Waits for its turn, and searches until the budget is spent, a client stops it, or the service is `closing`.
    pub(super) async fn run(
        &self,
        solver: Solver,
        turn: impl Future<Output = Result<Turn, Fault>>,
        closing: impl Future<Output = ()>,
    ) {
        let mut stop = pin!(async {
            let mut must_stop = self.must_stop.subscribe();
            tokio::select! {
                _ = must_stop.wait_for(|&must_stop| must_stop) => {}
                () = closing => self.ask_to_stop(),
            }
        });
        let turn = tokio::select! {
            Ok(turn) = turn => turn,
            () = &mut stop => return self.enter(Stage::Stopped(None)),
        };
        self.enter(Stage::Running);
        let searched = turn.run_solver(solver, stop, |solver| Ok(Arc::new(solver.solve()?))).await;
        self.enter(match (searched, *self.must_stop.borrow()) {
            (searched, true) => Stage::Stopped(searched.ok()),
            (Ok(plan), false) => Stage::Done(plan),
            (Err(fault), false) => Stage::Failed(fault),
        });
    }

    fn enter(&self, stage: Stage) {
        self.state.send_modify(|state| state.stage = stage);
    }

    pub(super) fn stage(&self) -> Stage {
        self.state.borrow().stage.clone()
    }

    pub(super) fn changes(&self) -> watch::Receiver<State> {
        self.state.subscribe()
    }

    pub(super) async fn finished(&self) {
        // The sender lives as long as `self`, so this cannot fail.
        let _ = self.changes().wait_for(|state| state.stage.is_finished()).await;
    }

    pub(super) fn ask_to_stop(&self) {
        self.must_stop.send_replace(true);
    }

    /// Notes that a client has the final plan.
    pub(super) fn mark_collected(&self) {
        self.is_collected.store(true, Relaxed);
    }

    /// Whether a client may still come for its plan.
    pub fn is_awaited(&self) -> bool {
        let stage = self.stage();
        !stage.is_finished() || (stage.plan().is_some() && !self.is_collected.load(Relaxed))
    }

    /// A generous guess at the bytes that its plan takes, since a plan keeps its problem with all the matrices.
    pub(super) fn footprint(&self, request_bytes: usize, has_router: bool) -> usize {
        const A_REQUEST_BYTE: usize = 4;
        const A_STOP: usize = 1000;
        const A_ROUTED_LEG: usize = 2 * size_of::<f64>();
        self.stage().plan().map_or(0, |plan| {
            let stops = plan.routes().map(|route| route.stops().len()).sum::<usize>() + plan.left_out().len();
            let routed_legs = if has_router { stops * stops } else { 0 };
            A_REQUEST_BYTE * request_bytes + A_STOP * stops + A_ROUTED_LEG * routed_legs
        })
    }

    pub(super) fn status(&self) -> Value {
        let State { stage, progress } = &*self.state.borrow();
        let (name, error) = match stage {
            Stage::Queued => ("queued", None),
            Stage::Running => ("running", None),
            Stage::Done(_) => ("done", None),
            Stage::Stopped(_) => ("stopped", None),
            Stage::Failed(fault) => ("failed", Some(fault.error.to_string())),
        };
        let progress = progress.map(|Progress { elapsed, fraction, ants, cost, vehicles, left_out, .. }| {
            json!({
                "seconds": elapsed.as_secs_f64(), "fraction": fraction, "ants": ants,
                "cost": cost, "vehicles": vehicles, "left_out": left_out,
            })
        });
        let result = stage.plan().map(|plan| {
            json!({
                "complete_and_allowed": plan.is_complete_and_allowed(), "cost": plan.cost(),
                "vehicles": plan.routes().len(), "left_out": plan.left_out().len(), "warnings": plan.warnings(),
            })
        });
        json!({"id": self.id, "state": name, "progress": progress, "result": result, "error": error})
    }
}
