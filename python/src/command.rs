//! The program `myrmex`, inside the interpreter's process.

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;

use pyo3::prelude::*;

/// The exit code of a Rust program that panics.
const PANICKED: u8 = 101;

/// Runs the command line `words`, and returns the exit code. `program` with `arguments` starts the command again.
#[pyfunction]
pub fn command(py: Python<'_>, words: Vec<OsString>, program: OsString, arguments: Vec<OsString>) -> u8 {
    let mut again = Command::new(program);
    again.args(arguments);
    py.detach(|| catch_unwind(AssertUnwindSafe(|| myrmex::run_program(&words, Some(again)))).unwrap_or(PANICKED))
}
