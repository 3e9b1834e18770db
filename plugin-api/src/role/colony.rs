//! Running the search.

use crate::{Arena, Result};

/// A search of the plugin's own, chosen with `--colony NAME`.
pub trait Colony: Send + Sync + 'static {
    /// [Submits](Arena::submit) plans until [`Arena::progress`] says that the budget is spent. The
    /// best of them is the result. Return an error at once for a problem that it cannot handle.
    fn run(&self, arena: &Arena) -> Result<()>;
}
