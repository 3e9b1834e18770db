//! The fuzzer's program. `tests/fuzz/run` builds and starts it.

#![no_main]

mod targets;

use std::ffi::OsString;
use std::net::{TcpListener, TcpStream};
use std::sync::LazyLock;
use std::time::Duration;
use std::{env, panic, process, thread};

use targets::requests;

static TARGET: LazyLock<String> = LazyLock::new(|| {
    // The hook of libFuzzer would also end the run at a panic that a reader catches and turns into a refusal.
    drop(panic::take_hook());
    let is_known = |name: &String| name == "requests" || targets::TARGETS.contains(&name.as_str());
    env::var("MYRMEX_FUZZ").ok().filter(is_known).expect("MYRMEX_FUZZ names a target")
});

/// The address of a service that runs in this process, where the fuzzer sees which code a request reaches.
static SERVICE: LazyLock<String> = LazyLock::new(|| {
    let address = TcpListener::bind("127.0.0.1:0").and_then(|listener| listener.local_addr()).unwrap();
    let command = format!("myrmex serve --no-token --port {} {}", address.port(), requests::FLAGS);
    let words: Vec<OsString> = command.split(' ').map(Into::into).collect();
    thread::spawn(move || process::exit(myrmex::run_program(&words, None).into()));
    while TcpStream::connect(address).is_err() {
        thread::sleep(Duration::from_millis(10));
    }
    address.to_string()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let is_chosen = input.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(byte)).is_multiple_of(16);
    match TARGET.as_str() {
        "requests" => requests::run(&SERVICE, input),
        target => targets::run(target, input, is_chosen),
    };
});
