//! Input past a limit is refused by name, within 1 GiB.

#![cfg(target_os = "linux")]

use std::process::Command;

use myrmex_tests::samples::CROSS;
use myrmex_tests::{Ran, Scratch, binary};

#[track_caller]
fn assert_refused(words: &str, content: String, cause: &str) {
    let (scratch, mut shell) = (Scratch::new(), Command::new("sh"));
    scratch.write("big", content);
    scratch.write("small.vrp", CROSS);
    scratch.write("small.csv", "id,x,y\ndepot,0,0\na,1,1\n");
    scratch.confine(&mut shell).args(["-c", &format!("ulimit -v 1048576 && exec \"$0\" {words}")]).arg(binary());
    Ran::of(&mut shell).exits(2).says("big").says(cause);
}

#[test]
fn too_many_stops() {
    let rows = |row: fn(u32) -> String| (0..2_000_001).map(row).collect::<String>();
    assert_refused("solve big", CROSS.replace(": 5", ": 2000001"), "over the limit");
    assert_refused("solve big", format!("2 10 1\n{}", rows(|row| format!("{row} 0 0 0 0 9 0 0 0\n"))), "2000000");
    assert_refused("solve big", format!("id,x,y\n{}", rows(|row| format!("{row},0,0\n"))), "2000000 rows");
    assert_refused("solve big", format!("{{\"jobs\": [{}", "{\"id\":1},".repeat(5_000_000)), "2000000 objects");
    assert_refused("check small.vrp big", format!("Route #1: {}", "1 ".repeat(4_000_001)), "4000000 routes and visits");
}

#[test]
fn too_large_a_matrix() {
    let header =
        "DIMENSION: 10001\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0\n";
    assert_refused("solve big", header.into(), "over a matrix's limit");
    let row = format!("[{}0],", "0,".repeat(10_000));
    assert_refused("solve big", format!("{{\"matrix\": [{row}"), "10000 columns");
    assert_refused(
        "solve small.csv --matrix big",
        format!("{{\"durations\": [{}", "[0],".repeat(10_001)),
        "10000 rows",
    );
}

#[test]
fn too_long_a_line_or_too_deep_a_nesting() {
    for (words, start) in
        [("solve big", "NAME : a\nCOMMENT : "), ("solve big", "id,x,y\n"), ("check small.vrp big", "Route #1: 1\n")]
    {
        assert_refused(words, format!("{start}{}", "7".repeat(20_000_001)), ":2: the line is over");
    }
    for words in ["solve big", "check small.vrp big", "solve small.csv --matrix big"] {
        assert_refused(
            words,
            format!("{{\"a\": \"]\\\"\",\n\"b\": {}", "[".repeat(100)),
            ":2: the JSON is over the limit of 80 levels",
        );
    }
}
