//! Receives the bodies of requests, within limits on each one and on all together.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::http::StatusCode;
use futures_util::StreamExt;
use tokio::time::timeout;

use super::Fault;

/// The bodies of all unfinished requests may take this much together, or the limit of one if that is more.
const MOST_BYTES_HELD: usize = 2_000_000_000;

/// A client that sends nothing for so long has gone.
pub(super) const PATIENCE: Duration = Duration::from_secs(30);

pub(super) struct Bodies {
    limit: usize,
    held: Arc<AtomicUsize>,
}

/// A body's share of the memory. Dropping it frees the share.
pub(super) struct Share {
    pub bytes: usize,
    held: Arc<AtomicUsize>,
}

impl Bodies {
    pub fn new(limit: usize) -> Self {
        Self { limit, held: Arc::default() }
    }

    pub async fn receive(&self, body: Body) -> Result<(Bytes, Share), Fault> {
        self.check_size(body.size_hint().lower())?;
        let silent = |_| Fault::new(StatusCode::REQUEST_TIMEOUT, "the rest of the body did not come");
        let mut share = Share { bytes: 0, held: self.held.clone() };
        let (mut chunks, mut content) = (body.into_data_stream(), Vec::new());
        while let Some(chunk) = timeout(PATIENCE, chunks.next()).await.map_err(silent)? {
            let chunk = chunk.map_err(|cause| Fault::input(format!("cannot receive the body: {cause}")))?;
            self.check_size((content.len() + chunk.len()) as u64)?;
            share.bytes += chunk.len();
            if self.held.fetch_add(chunk.len(), Relaxed) + chunk.len() > MOST_BYTES_HELD.max(self.limit) {
                return Err(Fault::busy("other requests fill the memory; try again later"));
            }
            content.extend_from_slice(&chunk);
        }
        Ok((content.into(), share))
    }

    fn check_size(&self, bytes: u64) -> Result<(), Fault> {
        if bytes <= self.limit as u64 {
            return Ok(());
        }
        Err(Fault::new(StatusCode::PAYLOAD_TOO_LARGE, format!("the body is over the limit of {} bytes", self.limit)))
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.held.fetch_sub(self.bytes, Relaxed);
    }
}
