//! Runs `plugin test` in a process of its own, to tidy what the plugin writes to standard error.
//!
//! The search for a smallest route makes a plugin panic many times. A library carries its own copy of the standard
//! library, which prints each of those panics, and no hook of this program can stop it.

use std::env;
use std::process::{Command, Stdio};

use crate::cli::{Status, console};
use crate::error::{Error, Result};

/// It is set for the process that does the testing.
const SUPERVISED: &str = "MYRMEX_SUPERVISED";

/// Runs this program's command again in another process, and passes on what that says. Returns `None` if the caller
/// must do the work itself, because it is that process or because none can be started.
pub(super) fn delegate(mut again: Command) -> Option<Result<Status>> {
    if env::var_os(SUPERVISED).is_some() {
        return None;
    }
    let output = again.env(SUPERVISED, "1").stdin(Stdio::inherit()).output().ok()?;
    let (report, remarks) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let has_code = |status: &Status| output.status.code() == Some(*status as i32);
    let Some(status) = [Status::Success, Status::Failure, Status::BadInput].into_iter().find(has_code) else {
        console::tell(remarks);
        return Some(Err(Error::Failure(format!("the plugin brought the test down ({})", output.status))));
    };
    // Only a report of a fault repeats a panic's message.
    console::tell(if status == Status::Failure { without_panics(&remarks) } else { remarks.into_owned() });
    Some(console::print(report).map(|()| status))
}

/// What came before the first panic, and where that happened, with its backtrace if there is one.
fn without_panics(remarks: &str) -> String {
    let place_of = |line: &str| Some(line.strip_prefix("thread '")?.split_once(" panicked at ")?.1.to_owned());
    let mut lines = remarks.lines();
    let mut kept = String::new();
    for line in lines.by_ref() {
        if let Some(place) = place_of(line) {
            kept = format!("{}\nnote: the first panic is at {}\n", kept.trim_end(), place.trim_end_matches(':'));
            break;
        }
        kept.extend([line, "\n"]);
    }
    let first_panic = lines.take_while(|line| place_of(line).is_none());
    for line in first_panic.skip_while(|line| *line != "stack backtrace:") {
        kept.extend([line, "\n"]);
    }
    kept.trim_start().to_owned()
}
