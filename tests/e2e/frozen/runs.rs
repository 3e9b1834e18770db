//! The configs, stored plans and command lines of each release.

use std::fs;
use std::path::Path;

use myrmex_tests::roads::StandIn;
use myrmex_tests::{Ran, Scratch, files_in};

use super::{assert_holds, frozen};

/// The stored plans' times follow from this pace of the road server.
const PACE: f64 = 6.0;

#[test]
fn those_of_the_first_release_open_whole() {
    files_in(&frozen(1, "runs")).iter().for_each(|folder| replay(folder));
}

#[test]
fn those_of_the_second_release_open_whole() {
    files_in(&frozen(2, "runs")).iter().for_each(|folder| replay(folder));
}

/// The folder has a problem, its `config.toml`, and one plan in every format that holds it. It may have a
/// `commands.txt`, in which each line is an exit code and a command. `ROUTER_PORT` stands for a road server's port.
fn replay(folder: &Path) {
    let (scratch, files, router) = (Scratch::new(), files_in(folder), StandIn::start(PACE).url());
    let with_port = |text: String| text.replace("ROUTER_PORT", router.rsplit(':').next().unwrap());
    files.iter().for_each(|file| drop(scratch.copy(file, "")));
    scratch.write("config.toml", with_port(scratch.read("config.toml")));

    // A config may name this variable as the one with the road server's key.
    let run = |words: &str| Ran::of(scratch.command(words).env("FROZEN_KEY", "secret"));
    let named = |stem| files.iter().filter(move |file| file.file_name().unwrap().to_str().unwrap().starts_with(stem));
    let problem = named("problem").next().unwrap().file_name().unwrap().display();
    run(&format!("solve {problem} --config config.toml")).exits(0);
    for plan in named("plan") {
        run(&format!("check {problem} {} --config config.toml -o again.json", plan.file_name().unwrap().display()))
            .exits(0);
        assert_holds(&scratch.json("again.json"), &scratch.json("plan.json"), &plan.display().to_string());
    }
    for line in with_port(fs::read_to_string(folder.join("commands.txt")).unwrap_or_default()).lines() {
        let (code, words) = line.split_once(' ').unwrap();
        let ran = run(words);
        assert_eq!(ran.code, code.parse().ok(), "{words}\n{ran}");
    }
}
