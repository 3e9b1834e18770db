//! The two ways for a plugin to give up.

use std::fmt;

/// A result whose error is the user's to mend.
pub type Result<T> = std::result::Result<T, Error>;

/// Bad settings or input. The host shows the message with the plugin's name, and exits with 2.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    /// An error with this message.
    pub fn new(message: impl fmt::Display) -> Self {
        Self(message.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Ends the run from any role, when something that the plugin depends on has failed. The host
/// shows the message with the plugin's name, and exits with 1.
///
/// It unwinds. With `panic = "abort"` it prints the message and aborts the process instead, which a
/// [`FailureReporter`](crate::FailureReporter) avoids.
pub fn fail(message: impl fmt::Display) -> ! {
    if cfg!(panic = "abort") {
        // `resume_unwind` would abort without a word.
        panic!("{message}");
    }
    std::panic::resume_unwind(Box::new(Error::new(message)))
}
