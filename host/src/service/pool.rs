//! A fixed number of threads, and a bounded queue in front of them that is served in order of arrival.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use axum::http::StatusCode;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::task;

use super::Fault;
use crate::Stopper;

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
}

fn closed() -> Fault {
    Fault::busy("the service is shutting down")
}

/// Ends a solver's work when the request that waits for it is dropped, as it is when its client hangs up.
pub(super) struct StopOnDrop(pub Stopper);

impl StopOnDrop {
    /// Waits for the solver's work, and cuts it short if `cause` comes first.
    pub async fn stop_when<T>(self, cause: impl Future<Output = ()>, work: impl Future<Output = T>) -> T {
        let mut work = pin!(work);
        tokio::select! {
            done = &mut work => return done,
            () = cause => self.0.stop(),
        }
        work.await
    }
}

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.stop();
    }
}
