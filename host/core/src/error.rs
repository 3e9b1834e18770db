//! What can go wrong, sorted by whose fault it is.

pub use crate::location::Location;

/// A result whose error is Myrmex's.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a command or a call failed. The text is one complete message for the user.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad usage, config or input.
    #[error("{0}")]
    Input(String),
    /// A plugin or the system failed.
    #[error("{0}")]
    Failure(String),
    /// A road server could not be reached, or gave no usable answer.
    #[error("{0}")]
    Router(String),
    /// A road server has no road near a stop, or none that leads to it.
    #[error("{0}")]
    NoRoad(String),
    /// The problem or its settings are past a limit that the program has set for this run.
    #[error("{0}")]
    TooLarge(String),
}

/// The end of a message about an unknown name: the nearest known one, or nothing if none is near.
pub fn did_you_mean<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let unknown = unknown.to_lowercase();
    let most_edits = (unknown.chars().count() / 3).max(2);
    known
        .into_iter()
        .map(|name| (strsim::damerau_levenshtein(&unknown, &name.to_lowercase()), name))
        .filter(|&(edits, _)| edits <= most_edits)
        .min()
        .map_or_else(String::new, |(_, name)| format!("; did you mean `{name}`?"))
}
