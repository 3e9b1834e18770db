//! The fuzzer's requests: the sound ones that it starts from, and those that once found a fault.

use myrmex_tests::{files_in, root};

use super::client::Server;
use crate::fuzzed::targets::requests;

#[test]
fn each_request_is_answered_or_refused_as_its_name_says() {
    let server = Server::start(requests::FLAGS);
    for file in files_in(&root().join("tests/fuzz/inputs/requests")) {
        let is_bad = file.file_name().unwrap().display().to_string().starts_with("bad-");
        assert_eq!(requests::run(&server.address, &std::fs::read(&file).unwrap()), !is_bad, "{}", file.display());
    }
}
