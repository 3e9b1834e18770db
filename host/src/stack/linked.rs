//! The stock plugins that are linked into the program. They are reached through the same ABI as files.

use myrmex_abi::abi_stable::library::LibHeader;

#[cfg(feature = "builtin")]
pub(super) static LINKED: &[&LibHeader] = &[];

#[cfg(not(feature = "builtin"))]
pub(super) static LINKED: &[&LibHeader] = &[];
