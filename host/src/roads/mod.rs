//! Travel by real roads: which server each profile asks, the tables that readers need, and the shapes of a plan.

#[cfg(feature = "roads")]
mod memory;
#[cfg_attr(not(feature = "roads"), path = "no_remote.rs")]
mod remote;
mod settings;
mod shapes;
mod tables;
mod vocabulary;

pub use remote::{Memory, Server, encode};
pub use settings::{Choices, Routers};
pub use shapes::{Atlas, Shapes};
pub use tables::{Fetcher, Listener, Roads, Routing, Sites};
pub use vocabulary::{DEFAULT_PROFILE, Mode};
