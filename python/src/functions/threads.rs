//! Lets the search's threads call Python cheaply.
//!
//! Python makes a thread state for each call from a thread that it does not know, and frees it afterwards, which takes
//! several times as long as a short rule. So each thread keeps its state until it ends.

use std::cell::OnceCell;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use pyo3::{Python, ffi};

use super::locked;

/// The threads end as soon as they get the GIL. This only bounds the wait where other code holds on to it.
const PATIENCE: Duration = Duration::from_secs(5);

/// Counts the threads of one run that have a state.
#[derive(Clone, Default)]
pub(super) struct Threads(Arc<(Mutex<usize>, Condvar)>);

struct KeptState(*mut ffi::PyThreadState, Threads);

thread_local! {
    /// It holds `None` on a thread that Python knew before.
    static KEPT: OnceCell<Option<KeptState>> = const { OnceCell::new() };
}

impl Threads {
    pub fn attach<T>(&self, code: impl FnOnce(Python) -> T) -> T {
        KEPT.with(|kept| {
            kept.get_or_init(|| self.keep_state());
        });
        Python::attach(code)
    }

    /// A thread needs the GIL to give its state back, and must not ask for it while the interpreter shuts down.
    pub fn wait_until_gone(&self) {
        let (count, changed) = &*self.0;
        drop(changed.wait_timeout_while(locked(count), PATIENCE, |count| *count > 0));
    }

    fn keep_state(&self) -> Option<KeptState> {
        // SAFETY: the interpreter has loaded this module, and this call needs no GIL.
        if !unsafe { ffi::PyGILState_GetThisThreadState() }.is_null() {
            return None;
        }
        *locked(&self.0.0) += 1;
        // SAFETY: the first call takes the GIL, and the second releases it. Since `PyGILState_Release` is not called,
        // the state stays, and later calls find it.
        let state = unsafe {
            ffi::PyGILState_Ensure();
            ffi::PyEval_SaveThread()
        };
        Some(KeptState(state, self.clone()))
    }
}

impl Drop for KeptState {
    fn drop(&mut self) {
        // SAFETY: the state is this thread's own, and the thread is ending, so nothing uses it later. It is cleared
        // with the GIL and deleted without, as Python requires. An interpreter that has shut down has freed it.
        unsafe {
            if ffi::Py_IsInitialized() != 0 {
                ffi::PyEval_RestoreThread(self.0);
                ffi::PyThreadState_Clear(self.0);
                ffi::PyEval_SaveThread();
                ffi::PyThreadState_Delete(self.0);
            }
        }
        let (count, changed) = &*self.1.0;
        *locked(count) -= 1;
        changed.notify_all();
    }
}
