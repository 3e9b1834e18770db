//! Receives the bodies of requests, within limits on each one and on all together.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::http::header::CONTENT_ENCODING;
use axum::http::{HeaderMap, StatusCode};
use flate2::read::{MultiGzDecoder, ZlibDecoder};
use futures_util::StreamExt;
use tokio::time::timeout;

use super::{Fault, Pool};

/// The bodies of all unfinished requests may take this much together. It is several times the largest.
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

    /// A compressed body is unpacked on a thread of the pool, and the limits hold for what comes out.
    pub async fn receive(&self, headers: &HeaderMap, body: Body, pool: &Pool) -> Result<(Bytes, Share), Fault> {
        let encoding = headers.get(CONTENT_ENCODING).map(|it| it.as_bytes().to_ascii_lowercase());
        let is_gzip = match encoding.as_deref() {
            None | Some(b"identity") => return self.receive_as_sent(body).await,
            Some(b"gzip") => true,
            Some(b"deflate") => false,
            Some(_) => {
                return Err(Fault::new(
                    StatusCode::UNSUPPORTED_MEDIA_TYPE,
                    "Content-Encoding: expected gzip or deflate",
                ));
            }
        };
        let (packed, mut share) = self.receive_as_sent(body).await?;
        let most = self.limit as u64 + 1;
        let unpack = move || {
            let mut content = Vec::new();
            let read = match is_gzip {
                true => MultiGzDecoder::new(&packed[..]).take(most).read_to_end(&mut content),
                false => ZlibDecoder::new(&packed[..]).take(most).read_to_end(&mut content),
            };
            read.map(|_| content).map_err(|cause| Fault::input(format!("cannot unpack the body: {cause}")))
        };
        let content = pool.run(unpack).await?;
        self.check_size(content.len() as u64)?;
        self.enlarge(&mut share, content.len())?;
        Ok((content.into(), share))
    }

    async fn receive_as_sent(&self, body: Body) -> Result<(Bytes, Share), Fault> {
        self.check_size(body.size_hint().lower())?;
        let silent = |_| Fault::new(StatusCode::REQUEST_TIMEOUT, "the rest of the body did not come");
        let mut share = Share { bytes: 0, held: self.held.clone() };
        let (mut chunks, mut content) = (body.into_data_stream(), Vec::new());
        while let Some(chunk) = timeout(PATIENCE, chunks.next()).await.map_err(silent)? {
            let chunk = chunk.map_err(|cause| Fault::input(format!("cannot receive the body: {cause}")))?;
            self.check_size((content.len() + chunk.len()) as u64)?;
            self.enlarge(&mut share, chunk.len())?;
            content.extend_from_slice(&chunk);
        }
        Ok((content.into(), share))
    }

    fn enlarge(&self, share: &mut Share, bytes: usize) -> Result<(), Fault> {
        share.bytes += bytes;
        if self.held.fetch_add(bytes, Relaxed) + bytes > MOST_BYTES_HELD {
            return Err(Fault::busy("other requests fill the memory; try again later"));
        }
        Ok(())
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
