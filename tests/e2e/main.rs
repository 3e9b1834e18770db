//! The end-to-end tests: one binary, one module a topic.

mod boundary;
mod classic;
mod config;
mod first_plan;
mod focused;
mod frozen;
mod fuzzed;
mod kit;
mod library;
mod limits;
mod manual;
mod maps;
mod outputs;
mod plans;
mod published;
mod quality;
mod reasons;
mod short_cuts;
mod stock;
mod table_mistakes;
mod tables;
mod vroom;
mod vroom_requests;
mod workbooks;
mod working_day;
mod written_rules;
