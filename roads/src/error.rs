//! What can go wrong.

use std::fmt;

/// Why a client gave no answer. No text holds a key or a password. Points are named by their index in the call.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// An address, a profile or a key cannot be used.
    Usage(String),
    /// The server could not be reached, or gave no usable answer. The text names it.
    Server(String),
    /// The server has no road near a point.
    NoRoadNear {
        /// Which point it is.
        point: usize,
        /// The metres to the nearest road, if the server found one at all.
        metres: Option<f64>,
    },
    /// Two points are farther apart than the server allows.
    TooFar {
        /// The one that lies farther from the rest.
        point: usize,
        /// The other one.
        other: usize,
        /// What the server said.
        words: String,
    },
    /// [`Settings::interrupt`](crate::Settings::interrupt) was set.
    Interrupted,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(text) | Self::Server(text) => f.write_str(text),
            Self::NoRoadNear { point, .. } => write!(f, "there is no road near point {point}"),
            Self::TooFar { point, other, words } => write!(f, "points {point} and {other} are too far apart: {words}"),
            Self::Interrupted => f.write_str("interrupted while waiting for the road server"),
        }
    }
}

impl std::error::Error for Error {}

/// Why one request failed.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub cause: Cause,
    /// The rest of a sentence that starts with the server's name. It may still hold secrets that the server echoed.
    pub words: String,
}

/// The causes that a smaller request can get around, or can trace to a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    TooBig,
    TooFar,
    NoRoadNear,
    /// No road joins some of the points.
    NoRoute,
    Other,
}

impl Refusal {
    pub fn other(words: impl Into<String>) -> Self {
        Self { cause: Cause::Other, words: words.into() }
    }

    pub fn unusable(flaw: impl fmt::Display) -> Self {
        Self::other(format!("gave a reply that cannot be used: {flaw}"))
    }
}
