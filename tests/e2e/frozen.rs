//! What was made for a release keeps working. Nothing in `tests/frozen/1` may ever change.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use myrmex_tests::samples::routes;
use myrmex_tests::{Ran, Scratch, cargo, files_in, library, outside_build, root};
use serde_json::Value;

const ROLES: [&str; 7] = ["filter", "validator", "plan_validator", "factor", "publisher", "hints", "colony"];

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

fn frozen(name: &str) -> PathBuf {
    root().join("tests/frozen/1").join(name)
}

/// A crate on a copy of the ABI. No manifest is kept: cargo would find a second `myrmex-abi` in a git dependency.
fn crate_on(abi: &Path, version: &str, manifest: &str) -> Scratch {
    let scratch = Scratch::new();
    files_in(abi).iter().for_each(|file| drop(scratch.copy(file, "abi/src")));
    let template = fs::read_to_string(root().join("host/templates/abi.toml")).unwrap();
    scratch.write("abi/Cargo.toml", template.replace("1.0.0", version));
    let package = "[workspace]\n[package]\nname = 'frozen'\nedition = '2021'\n[dependencies]\nmyrmex-abi.path = 'abi'";
    scratch.write("Cargo.toml", format!("{package}\n{manifest}"));
    scratch
}

fn plugin(role: &str) -> PathBuf {
    static BUILT: LazyLock<()> = LazyLock::new(|| {
        let example = |role| format!("[[example]]\nname = '{role}'\npath = '{role}.rs'\ncrate-type = ['cdylib']\n");
        let scratch = crate_on(&frozen("abi"), "1.0.0", &ROLES.map(example).concat());
        files_in(&frozen("plugins")).iter().for_each(|file| drop(scratch.copy(file, "")));
        cargo(&scratch.path(""), "build --examples").exits(0);
    });
    LazyLock::force(&BUILT);
    outside_build().join("examples").join(library(role))
}

/// The plan for an example, with one of the plugins or with none.
fn solve(role: Option<&str>, flags: &str) -> Value {
    let scratch = Scratch::new();
    let chosen = role.map(|role| scratch.copy(&plugin(role), "old")).map_or("", |_| "--plugin-dir old --plugin frozen");
    let ran = scratch.run(&format!("solve data/deliveries.vrp --threads 1 -o plan.json {chosen} {flags}")).exits(0);
    assert_eq!(ran.stderr, "");
    scratch.json("plan.json")
}

#[test]
fn old_rules_still_hold() {
    let flags = "--iterations 500";
    let plan = solve(Some("filter"), flags);
    let loads = plan["routes"].as_array().unwrap().iter().map(|route| route["start"]["load"].as_f64().unwrap());
    assert_eq!(loads.fold(0.0, f64::max), 30.0);
    assert_eq!(routes(&solve(Some("validator"), flags)).iter().map(Vec::len).max(), Some(3));
    let plan = solve(Some("plan_validator"), flags);
    assert_eq!(plan["costs"]["frozen"], 1000.0 * routes(&plan).len() as f64);
}

#[test]
fn old_factors_and_hints_still_steer_the_ants() {
    for (role, flags) in [("factor", "--colony acs --iterations 1"), ("hints", "--iterations 100")] {
        assert_ne!(solve(Some(role), flags)["cost"], solve(None, flags)["cost"], "{role}");
    }
}

#[test]
fn an_old_publisher_and_an_old_colony_still_run() {
    let route = &solve(Some("publisher"), "--iterations 10")["routes"][0];
    assert_eq!((&route["stops"][1]["rank"], &route["events"][0]["name"]), (&2.0.into(), &"pause".into()));
    assert_eq!(routes(&solve(Some("colony"), "--colony frozen")).len(), 60);
}

#[test]
fn a_host_whose_abi_has_gained_a_table_loads_every_old_plugin() {
    let scratch = crate_on(&root().join("plugin-api/abi/src"), "1.99.0", "libloading = '0.9'");
    scratch.write("abi/src/lib.rs", scratch.read("abi/src/lib.rs") + LATER_TABLE);
    scratch.write("src/main.rs", fs::read(root().join("tests/frozen/later_host.rs")).unwrap());
    cargo(&scratch.path(""), "build").exits(0);
    let ran = Ran::of(std::process::Command::new(outside_build().join("frozen")).args(ROLES.map(plugin))).exits(0);
    assert_eq!(ran.stdout, ROLES.map(|role| format!("plugin/1 {}/1\n", role.replace('_', "-"))).concat());
}

/// Each folder has a problem, its `config.toml`, and one plan in every format that holds it.
#[test]
fn old_configs_and_plans_open_whole() {
    for folder in files_in(&frozen("runs")) {
        let (scratch, files) = (Scratch::new(), files_in(&folder));
        files.iter().for_each(|file| drop(scratch.copy(file, "")));
        let named =
            |stem| files.iter().filter(move |file| file.file_name().unwrap().to_str().unwrap().starts_with(stem));
        let problem = named("problem").next().unwrap().file_name().unwrap().display();
        scratch.run(&format!("solve {problem} --config config.toml")).exits(0);
        for plan in named("plan") {
            Ran::of(scratch.command(&format!("check {problem} --config config.toml -o again.json")).arg(plan)).exits(0);
            assert_holds(&scratch.json("again.json"), &scratch.json("plan.json"), &plan.display().to_string());
        }
    }
}

/// A later version may add keys to an object, and nothing else.
fn assert_holds(new: &Value, old: &Value, path: &str) {
    match (new, old) {
        (_, Value::Object(old)) => {
            old.iter().for_each(|(key, old)| assert_holds(&new[key], old, &format!("{path}.{key}")))
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old, path))
        }
        (Value::Number(_), Value::Number(_)) if (new.as_f64().unwrap() - old.as_f64().unwrap()).abs() < 1e-6 => {}
        _ => assert_eq!(new, old, "{path}"),
    }
}
