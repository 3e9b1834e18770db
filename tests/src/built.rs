//! The program and the libraries under test. Cargo builds neither for another package's
//! tests, so they are built here, once, with the profile and into the folder of the running test.

use std::env::{self, consts};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use crate::{Ran, root};

/// The program `myrmex`, with the stock plugins linked.
pub fn binary() -> PathBuf {
    static BUILT: OnceLock<()> = OnceLock::new();
    BUILT.get_or_init(|| build(&["--bins"]));
    profile_folder().join(format!("myrmex{}", consts::EXE_SUFFIX))
}

/// The library of a stock plugin, such as `route-length`.
pub fn plugin(name: &str) -> PathBuf {
    static BUILT: OnceLock<()> = OnceLock::new();
    BUILT.get_or_init(|| build(&["--lib"]));
    profile_folder().join(library(&format!("myrmex-{name}")))
}

/// The library of an `[[example]]` of this crate.
pub fn fixture(name: &str) -> PathBuf {
    static BUILT: OnceLock<()> = OnceLock::new();
    BUILT.get_or_init(|| build(&["--examples"]));
    profile_folder().join("examples").join(library(name))
}

/// Runs cargo in a crate outside the workspace. All such crates share their build of the dependencies.
pub fn cargo(folder: &Path, words: &str) -> Ran {
    Ran::of(outside_cargo(Command::new(env!("CARGO")).current_dir(folder).args(words.split(' '))))
}

/// Gives the settings of [`cargo`] to a command.
pub fn outside_cargo(command: &mut Command) -> &mut Command {
    let settings = [("CARGO_NET_OFFLINE", "true"), ("CARGO_PROFILE_DEV_DEBUG", "false")];
    command.envs(settings).env("CARGO_TARGET_DIR", outside_build().with_file_name(""))
}

/// Where [`cargo`] puts what it builds.
pub fn outside_build() -> PathBuf {
    profile_folder().with_file_name("outside").join("debug")
}

/// What the platform calls a crate's library.
pub fn library(name: &str) -> String {
    format!("{}{}{}", consts::DLL_PREFIX, name.replace('-', "_"), consts::DLL_SUFFIX)
}

/// Such as `target/debug`; a test binary lies in its `deps`.
fn profile_folder() -> PathBuf {
    let test = env::current_exe().expect("the test has a path");
    test.parent().and_then(Path::parent).expect("the test lies in a target folder").into()
}

fn build(targets: &[&str]) {
    let folder = profile_folder();
    let profile = folder.file_name().filter(|name| *name != "debug").unwrap_or("dev".as_ref());
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root()).args(["build", "--offline", "--workspace"]).args(targets).arg("--profile").arg(profile);
    cargo.arg("--target-dir").arg(folder.parent().expect("a profile's folder lies in the target folder"));
    // Build scripts that watch the variables which cargo sets for a test would run again.
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
            cargo.env_remove(name);
        }
    }
    Ran::of(&mut cargo).exits(0);
}
