//! The fuzzer's inputs: the sound ones that it starts from, and those that once found a fault.

#[path = "../fuzz/targets/mod.rs"]
pub mod targets;

use std::fs;
use std::path::PathBuf;

use myrmex_tests::{files_in, root};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Each input with its target and its file's name.
fn inputs() -> Vec<(&'static str, String, Vec<u8>)> {
    let of =
        |target| files_in(&root().join("tests/fuzz/inputs").join(target)).into_iter().map(move |file| (target, file));
    let read = |(target, file): (_, PathBuf)| {
        (target, file.file_name().unwrap().display().to_string(), fs::read(file).unwrap())
    };
    targets::TARGETS.into_iter().flat_map(of).map(read).collect()
}

#[test]
fn each_input_is_accepted_or_refused_as_its_name_says() {
    for (target, name, input) in inputs() {
        assert_eq!(targets::run(target, &input, true), !name.starts_with("bad-"), "{target}/{name}");
    }
}

#[test]
fn damaged_inputs_are_solved_or_refused_by_name() {
    const PIECES: [&str; 18] =
        ["", ",", ";", "\n", "\r", "\"", "-", ":", ".", "(", " ", "0", "9", "é", "1e308", "4294967295", "null", "["];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    for (target, _, input) in inputs().iter().cycle().take(3000) {
        let mut bytes = input.clone();
        for _ in 0..random.random_range(1..=3) {
            let start = random.random_range(0..=bytes.len());
            let end = bytes.len().min(start + random.random_range(0..4));
            bytes.splice(start..end, PIECES.choose(&mut random).unwrap().bytes());
        }
        let ran = std::panic::catch_unwind(|| targets::run(target, &bytes, true));
        assert!(ran.is_ok(), "{target}: {}", bytes.escape_ascii());
    }
}
