//! Standard output and standard error, without a panic when either is closed.

use std::fmt::Display;
use std::io::{self, Write};

use crate::error::{Error, Result};

/// Writes a result. A reader that has seen enough, such as `head`, is no failure.
pub(super) fn print(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(cannot_print(&cause)),
        _ => Ok(()),
    }
}

pub(super) fn cannot_print(cause: &io::Error) -> Error {
    Error::Failure(format!("cannot write to standard output: {cause}"))
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn tell(text: impl Display) {
    let _ = io::stderr().write_all(text.to_string().as_bytes());
}

pub(super) fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(format_args!("warning: {warning}\n")));
}
