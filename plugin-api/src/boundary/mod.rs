//! The plugin's side of the ABI. All the `unsafe` that a plugin runs is here, and no panic gets past it.
//!
//! The `extern "C"` functions trust the host to keep the contracts that `myrmex-abi` documents.

pub(crate) mod arena;
pub(crate) mod bench;
mod cost_bound;
pub mod export;
mod filter;
mod hosted;
pub(crate) mod link;
mod plan_publisher;
pub mod precision;
pub(crate) mod problem;
mod relaxed;
pub(crate) mod roles;
mod tables;
mod time;
pub(crate) mod time_rules;

pub use myrmex_abi as abi;

/// An index as the ABI carries it. One that is too large stays too large, so that the host refuses it.
fn narrow(index: usize) -> u32 {
    u32::try_from(index).unwrap_or(u32::MAX)
}
