//! The end-to-end tests: one binary, one module a topic.
