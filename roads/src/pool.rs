//! Several requests under way at once. Each has a thread of its own, so the caller can leave without waiting for any.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use crate::client::POLL;
use crate::dialect::Call;
use crate::error::Refusal;
use crate::{Client, Error};

/// A job, with the body of the reply to its request.
type Answered<Job> = (Job, Result<Vec<u8>, Refusal>);

/// Dropping it abandons the requests that are under way.
pub(crate) struct Pool<'a, Job> {
    client: &'a Client,
    sender: Sender<Answered<Job>>,
    receiver: Receiver<Answered<Job>>,
    under_way: usize,
    abandoned: Arc<AtomicBool>,
}

impl<'a, Job: Send + 'static> Pool<'a, Job> {
    pub fn new(client: &'a Client) -> Self {
        let (sender, receiver) = channel();
        Self { client, sender, receiver, under_way: 0, abandoned: Arc::default() }
    }

    pub fn has_room(&self) -> bool {
        self.under_way < self.client.settings.parallel.max(1)
    }

    pub fn start(&mut self, job: Job, call: Call) -> Result<(), Error> {
        self.check_interrupt()?;
        let (client, sender, abandoned) = (self.client.clone(), self.sender.clone(), self.abandoned.clone());
        let ask = move || {
            // The caller must hear of every request, or it would wait for ever.
            let send = std::panic::AssertUnwindSafe(|| client.send(&call, &abandoned));
            let body = std::panic::catch_unwind(send).unwrap_or_else(|_| Err(Refusal::unusable("reading it failed")));
            // Nobody listens once the pool is gone.
            let _ = sender.send((job, body));
        };
        let cannot_start = |cause| self.client.failure(&Refusal::other(format!("could not be asked: {cause}")));
        thread::Builder::new().spawn(ask).map_err(cannot_start)?;
        self.under_way += 1;
        Ok(())
    }

    /// The next request to end, or `None` if none is under way.
    pub fn finished(&mut self) -> Result<Option<Answered<Job>>, Error> {
        while self.under_way > 0 {
            self.check_interrupt()?;
            if let Ok(answered) = self.receiver.recv_timeout(POLL) {
                self.under_way -= 1;
                return Ok(Some(answered));
            }
        }
        Ok(None)
    }

    fn check_interrupt(&self) -> Result<(), Error> {
        if self.client.settings.interrupt.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }
}

impl<Job> Drop for Pool<'_, Job> {
    fn drop(&mut self) {
        self.abandoned.store(true, Ordering::Relaxed);
    }
}
