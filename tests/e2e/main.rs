//! The end-to-end tests: one binary, one module a topic.

mod bad_files;
mod boundary;
mod classic;
mod config;
mod focused;
mod kit;
mod maps;
mod mutations;
mod outputs;
mod plans;
mod published;
mod random_stacks;
mod reading;
mod samples;
mod stock;
mod tables;
mod vroom;
mod written_rules;
