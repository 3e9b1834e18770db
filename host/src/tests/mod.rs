//! Tests of several modules at once that need more than the public surface.

mod bad_files;
mod memory;
mod random_stacks;
mod reading;
mod samples;
