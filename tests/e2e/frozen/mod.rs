//! What was made for a release keeps working. Each release has a folder in `tests/frozen`, which may never change.

mod first;
#[cfg(unix)]
mod runs;
mod second;
#[cfg(unix)]
mod service;

// These have tests of their own. Neither a later lint nor a later style may ask for a change to them.
#[allow(warnings)]
#[rustfmt::skip]
#[path = "../../frozen/2/source/plugin.rs"]
mod plugin_source;
#[allow(warnings)]
#[rustfmt::skip]
#[path = "../../frozen/2/source/program.rs"]
mod program_source;

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use myrmex_tests::{Ran, Scratch, cargo, files_in, library, outside_build, root};
use serde_json::Value;

/// For each release, its plugins and the tables that each has beside `plugin/1`.
const PLUGINS: [&[(&str, &str)]; 2] = [
    &[
        ("filter", "filter/1"),
        ("validator", "validator/1"),
        ("plan_validator", "plan-validator/1"),
        ("factor", "factor/1"),
        ("publisher", "publisher/1"),
        ("hints", "hints/1"),
        ("colony", "colony/1"),
    ],
    &[
        ("relaxed_filter", "filter/1 relaxed-filter/1"),
        ("cost_bound", "validator/1 cost-bound/1"),
        ("fleet_bound", "fleet-bound/1"),
        ("leg_time", "leg-time/1"),
        ("stop_time", "stop-time/1"),
        ("holds", "holds/1"),
        ("stations", "validator/1 stations/1"),
        ("plan_publisher", "publisher/1 plan-publisher/1"),
        ("details", "publisher/1"),
        ("peers", "publisher/1"),
        ("replan", ""),
    ],
];

/// What a later version might add to the ABI.
const LATER_TABLE: &str = r#"
#[repr(C)]
#[derive(abi_stable::StableAbi, Clone, Copy)]
pub struct LaterTable {
    pub judge: unsafe extern "C" fn(this: Opaque, route: &Route, more: u32) -> Verdict,
}

impl Table for LaterTable {
    const NAME: &'static str = "validator/2";
}
"#;

fn frozen(release: usize, name: &str) -> PathBuf {
    root().join(format!("tests/frozen/{release}/{name}"))
}

/// A crate on a copy of the ABI, which is made of these folders, each laid over those before it. No manifest is kept:
/// cargo would find a second `myrmex-abi` in a git dependency.
fn crate_on(abi: impl IntoIterator<Item = PathBuf>, version: &str, manifest: &str) -> Scratch {
    let scratch = Scratch::new();
    abi.into_iter().flat_map(|folder| files_in(&folder)).for_each(|file| drop(scratch.copy(&file, "abi/src")));
    let template = fs::read_to_string(root().join("host/templates/abi.toml")).unwrap();
    scratch.write("abi/Cargo.toml", template.replace("1.0.0", version));
    let package = "[workspace]\n[package]\nname = 'frozen'\nedition = '2021'\n[dependencies]\nmyrmex-abi.path = 'abi'";
    scratch.write("Cargo.toml", format!("{package}\n{manifest}"));
    scratch
}

/// The library of one of a release's [`PLUGINS`]. Its copy of the ABI has only what that release added or changed.
fn plugin(release: usize, name: &str) -> PathBuf {
    static BUILT: [OnceLock<()>; PLUGINS.len()] = [const { OnceLock::new() }; PLUGINS.len()];
    BUILT[release - 1].get_or_init(|| {
        let example = |(name, _): &(&str, &str)| {
            format!("[[example]]\nname = '{name}'\npath = '{name}.rs'\ncrate-type = ['cdylib']\n")
        };
        let examples: String = PLUGINS[release - 1].iter().map(example).collect();
        let scratch = crate_on((1..=release).map(|release| frozen(release, "abi")), "1.0.0", &examples);
        files_in(&frozen(release, "plugins")).iter().for_each(|file| drop(scratch.copy(file, "")));
        cargo(&scratch.path(""), "build --examples").exits(0);
    });
    outside_build().join("examples").join(library(name))
}

#[test]
fn a_host_whose_abi_has_gained_a_table_loads_every_old_plugin() {
    let scratch = crate_on([root().join("plugin-api/abi/src")], "1.99.0", "libloading = '0.9'");
    scratch.write("abi/src/lib.rs", scratch.read("abi/src/lib.rs") + LATER_TABLE);
    scratch.write("src/main.rs", fs::read(root().join("tests/frozen/later_host.rs")).unwrap());
    cargo(&scratch.path(""), "build").exits(0);
    for (release, plugins) in (1..).zip(PLUGINS) {
        for (name, tables) in plugins {
            let ran = Ran::of(Command::new(outside_build().join("frozen")).arg(plugin(release, name))).exits(0);
            assert_eq!(ran.stdout.trim(), format!("plugin/1 {tables}").trim(), "{name}");
        }
    }
}

/// A later version may add keys to an object and word a `reason` differently, and nothing else.
///
/// Where no value is promised, a recorded reply has `<text>`, `<number>` or `<any>`. Where a list may grow, it has an
/// object whose key `<includes>` gives the items that must stay.
fn assert_holds(new: &Value, old: &Value, path: &str) {
    match (new, old) {
        (Value::Array(new), Value::Object(old)) if old.contains_key("<includes>") => {
            let lost = old["<includes>"].as_array().unwrap().iter().find(|item| !new.contains(item));
            assert_eq!(lost, None, "{path}");
        }
        (_, Value::Object(old)) => {
            for (key, old) in old {
                let path = format!("{path}.{key}");
                assert_holds(new.get(key).unwrap_or_else(|| panic!("{path} is gone from {new}")), old, &path);
            }
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old, path))
        }
        (Value::Number(_), Value::Number(_)) if (new.as_f64().unwrap() - old.as_f64().unwrap()).abs() < 1e-6 => {}
        (Value::Number(_), _) if old == "<number>" => {}
        (Value::String(_), Value::String(_)) if old == "<text>" || path.ends_with(".reason") => {}
        _ if old == "<any>" => {}
        _ => assert_eq!(new, old, "{path}"),
    }
}
