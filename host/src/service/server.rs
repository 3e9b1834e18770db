//! Listens, serves each connection, and shuts down in order.

use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use super::log::Log;
use super::{Service, Settings, body, routes};
use crate::{Error, Result};

/// How often the service looks for a signal, and for results that have expired.
const TICK: Duration = Duration::from_millis(50);

/// How long the rest of a refused body is read and thrown away.
const LINGER: Duration = Duration::from_secs(10);

/// How long the replies that are under way may take, once the service has stopped listening.
const LAST_REPLIES: Duration = Duration::from_secs(10);

/// As much as a program's main thread has, so that the service reads whatever the command line reads.
const STACK_BYTES: usize = 8 << 20;

/// Serves until `interrupt` is set.
pub fn serve(settings: Settings, interrupt: &AtomicBool) -> Result<()> {
    let failed = |cause: io::Error| Error::Failure(format!("cannot start the service: {cause}"));
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let pooled_threads = 2 * settings.threads + settings.errand_threads();
    runtime.enable_all().thread_stack_size(STACK_BYTES).max_blocking_threads(pooled_threads);
    let runtime = runtime.build().map_err(failed)?;
    let (log, writer) = Log::start().map_err(failed)?;
    let served = runtime.block_on(listen(Arc::new(Service::new(settings)), log, interrupt));
    // A plugin that hangs must not keep the process alive.
    runtime.shutdown_timeout(TICK);
    writer.finish();
    served
}

async fn listen(service: Arc<Service>, log: Log, interrupt: &AtomicBool) -> Result<()> {
    let address = service.settings.guard.address;
    let failed = |cause| Error::Failure(format!("cannot listen on {address}: {cause}"));
    let listener = TcpListener::bind(address).await.map_err(failed)?;
    log.write(&format!("listening on http://{}", listener.local_addr().map_err(failed)?));
    log.write("open that address in a browser for the planner's page");
    if !service.settings.has_router {
        log.write("there is no --router, so travel is estimated from coordinates where a request has no matrix");
    }

    let routes = routes(&service, log.clone());
    let is_ending = watch::Sender::new(false);
    let mut lifetime = pin!(live(&service, &log, interrupt));
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut lifetime => break,
        };
        match accepted {
            Ok((stream, client)) => drop(tokio::spawn(converse(stream, client, routes.clone(), is_ending.subscribe()))),
            // The process may be out of file descriptors until some connection ends.
            Err(_) => sleep(TICK).await,
        }
    }
    drop(listener);
    is_ending.send_replace(true);
    let _ = timeout(LAST_REPLIES, is_ending.closed()).await;
    Ok(())
}

/// Ends when the service should stop listening: after the signal, and once the plans that it cut short are fetched.
async fn live(service: &Service, log: &Log, interrupt: &AtomicBool) {
    while !interrupt.load(Ordering::Relaxed) {
        service.solves.forget_expired();
        sleep(TICK).await;
    }
    log.write("shutting down: running solves end with their best plans");
    let running = service.solves.unfinished();
    service.close();
    let collected = async {
        while running.iter().any(|solve| solve.is_awaited()) {
            sleep(TICK).await;
        }
    };
    let _ = timeout(service.settings.grace, collected).await;
}

/// Serves the requests of one connection. If the client hangs up, the request that it waits for is dropped.
async fn converse(mut stream: TcpStream, client: SocketAddr, routes: Router, mut is_ending: watch::Receiver<bool>) {
    // Without this, a small reply may wait for the acknowledgement of the one before.
    let _ = stream.set_nodelay(true);
    let routes = TowerToHyperService::new(routes);
    let answer = service_fn(|mut request| {
        request.extensions_mut().insert(client);
        routes.call(request)
    });
    {
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(body::PATIENCE);
        let mut connection = pin!(http.serve_connection(TokioIo::new(&mut stream), answer));
        let must_end = tokio::select! {
            _ = &mut connection => false,
            _ = is_ending.wait_for(|&is_ending| is_ending) => true,
        };
        if must_end {
            connection.as_mut().graceful_shutdown();
            // A connection that breaks concerns only its client.
            let _ = connection.await;
        }
    }
    drop(is_ending);
    // Closing a socket with unread data resets it, and a client that is still sending would never see its 413.
    let _ = stream.shutdown().await;
    let _ = timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
}
