//! The fuzzer's program. `tests/fuzz/run` builds and starts it.

#![no_main]

mod targets;

use std::sync::LazyLock;

static TARGET: LazyLock<String> = LazyLock::new(|| {
    let named = std::env::var("MYRMEX_FUZZ").ok().filter(|name| targets::TARGETS.contains(&name.as_str()));
    named.expect("MYRMEX_FUZZ names a target")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let is_chosen = input.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(byte)).is_multiple_of(16);
    targets::run(&TARGET, input, is_chosen);
});
