//! Myrmex plans vehicle routes with an ant colony. Every rule is a plugin.

pub mod cli;
pub mod colony;
mod config;
pub mod error;
pub mod formats;
pub mod plan;
pub mod problem;
pub mod stack;
pub mod writers;
