//! The stock plugins that are linked into the program. They are reached through the same ABI as files.

use myrmex_abi::abi_stable::library::LibHeader;

#[cfg(feature = "builtin")]
pub(super) static LINKED: &[&LibHeader] = &[&myrmex_capacity::MYRMEX_PLUGIN, &myrmex_schedule::MYRMEX_PLUGIN];

#[cfg(not(feature = "builtin"))]
pub(super) static LINKED: &[&LibHeader] = &[];
