//! The stock rules.

mod examples;
