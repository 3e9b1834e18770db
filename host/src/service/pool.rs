//! A fixed number of threads, and a bounded queue in front of them that is served in order of arrival.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use axum::http::StatusCode;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};
use tokio::task;
use tokio::time::sleep;

use super::Fault;
use crate::Solver;

/// How often a solver is told to stop, once nobody waits for it.
const BETWEEN_STOPS: Duration = Duration::from_millis(20);

pub(super) struct Pool {
    free_threads: Arc<Semaphore>,
    waiting: Arc<AtomicUsize>,
    queue: usize,
}

/// A place in the queue. Dropping it gives the place up.
pub(super) struct Ticket {
    free_threads: Arc<Semaphore>,
    waiting: Arc<AtomicUsize>,
}

/// The right to keep some threads busy.
pub(super) struct Turn(OwnedSemaphorePermit);

impl Pool {
    pub fn new(threads: usize, queue: usize) -> Self {
        Self { free_threads: Arc::new(Semaphore::new(threads)), waiting: Arc::default(), queue }
    }

    pub fn join(&self) -> Result<Ticket, Fault> {
        if self.free_threads.is_closed() {
            return Err(closed());
        }
        let room = self.queue.saturating_add(self.free_threads.available_permits());
        let joined = self.waiting.fetch_update(SeqCst, SeqCst, |waiting| (waiting < room).then_some(waiting + 1));
        joined.map_err(|_| Fault::busy("all threads are busy and the queue is full; try again later"))?;
        Ok(Ticket { free_threads: self.free_threads.clone(), waiting: self.waiting.clone() })
    }

    /// Queues for one thread, and does the work on it.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        self.join()?.turn(1).await?.run(work).await
    }

    /// Turns away all that wait, and all that come later.
    pub fn close(&self) {
        self.free_threads.close();
    }
}

impl Ticket {
    /// Waits until so many threads are free. The pool must have that many.
    pub async fn turn(self, threads: usize) -> Result<Turn, Fault> {
        self.free_threads.clone().acquire_many_owned(threads as u32).await.map(Turn).map_err(|_| closed())
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.waiting.fetch_sub(1, SeqCst);
    }
}

impl Turn {
    /// The threads stay taken until the work ends, even if nobody waits for it any more.
    pub async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let work = move || {
            let Self(_threads) = self;
            work()
        };
        let panicked = |_| Fault::new(StatusCode::INTERNAL_SERVER_ERROR, "the request met a bug in the program");
        task::spawn_blocking(work).await.map_err(panicked)?
    }

    /// Does a solver's work, and cuts its search short when `stop` ends. If this future is dropped, as it is when a
    /// client hangs up, all of the work is cut short.
    pub async fn run_solver<T: Send + 'static>(
        self,
        mut solver: Solver,
        stop: impl Future<Output = ()>,
        work: impl FnOnce(&mut Solver) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let (stopper, late_stopper) = (solver.stopper(), solver.stopper());
        let (_waiting, abandoned) = oneshot::channel::<()>();
        let (working, ended) = oneshot::channel::<()>();
        tokio::spawn(async move {
            let _ = abandoned.await;
            // One stop ends one stage, and a search may be followed by a wait for a road server.
            while !working.is_closed() {
                late_stopper.stop();
                sleep(BETWEEN_STOPS).await;
            }
        });
        let mut work = pin!(self.run(move || {
            let _ended = ended;
            work(&mut solver)
        }));
        tokio::select! {
            done = &mut work => return done,
            () = stop => stopper.stop(),
        }
        work.await
    }
}

pub(super) fn closed() -> Fault {
    Fault::busy("the service is shutting down")
}
