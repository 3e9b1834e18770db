//! The part of Myrmex that searches: the problem, the stack of plugins, the colonies, and the audit of a plan.
//!
//! It reads no file format and names no rule. It is internal, and may change in any version: programs use the crate
//! `myrmex`, and plugins use `myrmex-plugin-api`.

pub mod colony;
pub mod error;
mod location;
pub mod plan;
pub mod problem;
pub mod stack;
