//! As much of the host's side of the ABI as it takes to ask a plugin. The rest of `testing` is safe code.

mod calls;
mod session;
mod time;
mod view;

pub(super) use calls::{PRICES, Path, Role, Tally};
pub use session::Entry;
pub(super) use session::Session;
pub use view::View;
