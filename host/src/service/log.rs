//! A line for each request on standard error. It holds nothing that a client chose, so none of the customers' data.

use std::io::{self, Write};
use std::net::SocketAddr;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use axum::extract::{MatchedPath, Request, State};
use axum::http::Method;
use axum::middleware::Next;
use axum::response::Response;
use jiff::Timestamp;

/// If standard error is not read, this many lines wait and later ones are dropped, so that requests never wait.
const MOST_WAITING_LINES: usize = 4096;

/// The status of a request whose client hung up first. The number is nginx's.
const HUNG_UP: u16 = 499;

#[derive(Clone)]
pub(super) struct Log(SyncSender<String>);

/// The thread that writes the lines.
pub(super) struct Writer {
    ended: Receiver<()>,
}

/// Dropping it writes the line, so a request that is cut short has one too.
struct Line {
    log: Log,
    about: String,
    started: Instant,
    status: u16,
}

impl Log {
    pub fn start() -> io::Result<(Self, Writer)> {
        let (log, lines) = mpsc::sync_channel::<String>(MOST_WAITING_LINES);
        let (running, ended) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            // If standard error is closed, there is nowhere left to say so.
            lines.iter().for_each(|line| drop(io::stderr().write_all(line.as_bytes())));
            drop(running);
        })?;
        Ok((Self(log), Writer { ended }))
    }

    pub fn write(&self, text: &str) {
        let _ = self.0.try_send(format!("{:.3} {text}\n", Timestamp::now()));
    }
}

impl Writer {
    /// Gives the last lines a moment to be written, once every [`Log`] has been dropped.
    pub fn finish(self) {
        let _ = self.ended.recv_timeout(Duration::from_millis(500));
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        let milliseconds = self.started.elapsed().as_secs_f64() * 1e3;
        self.log.write(&format!("{} {} {milliseconds:.1} ms", self.about, self.status));
    }
}

/// The line names the route and not the path, since a solve's id is the key to its plan.
pub(super) async fn record(State(log): State<Log>, request: Request, next: Next) -> Response {
    let client = request.extensions().get::<SocketAddr>().map_or("-".into(), |client| client.ip().to_string());
    let usual = [Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::DELETE, Method::OPTIONS];
    let method = if usual.contains(request.method()) { request.method().as_str() } else { "-" };
    let route = request.extensions().get::<MatchedPath>().map_or("-", MatchedPath::as_str);
    let mut line = Line { log, about: format!("{client} {method} {route}"), started: Instant::now(), status: HUNG_UP };
    let response = next.run(request).await;
    line.status = response.status().as_u16();
    drop(line);
    response
}
