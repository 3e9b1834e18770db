//! Turns Ctrl-C and SIGTERM into a request to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::error::{Error, Result};

/// After this, another signal ends the process, in case a plugin hangs. Not at once, because
/// `timeout` and some job runners send each signal twice.
const PATIENCE: Duration = Duration::from_secs(1);

/// A flag that the first signal sets.
pub(super) fn on_signal() -> Result<Arc<AtomicBool>> {
    let (asked, overdue) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
    let failed = |cause| Error::Failure(format!("cannot listen for signals: {cause}"));
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, overdue.clone()).map_err(failed)?;
        flag::register(signal, asked.clone()).map_err(failed)?;
    }
    let watched = asked.clone();
    let wait = move || {
        while !watched.load(Ordering::Relaxed) {
            thread::sleep(PATIENCE / 10);
        }
        thread::sleep(PATIENCE);
        overdue.store(true, Ordering::Relaxed);
    };
    thread::Builder::new().spawn(wait).map_err(failed)?;
    Ok(asked)
}
