//! The commands and configs that the manual shows. A block's fence may say more after its language: `needs-tools`
//! for one that needs more than Rust, and `no-run` for one that another test covers or that takes hours.
//! In the tutorial, a block with the fence `text output` shows what the commands before it print.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use myrmex_tests::{Ran, Scratch, binary, data, files_in, outside_cargo, root};

/// Stand-ins that make each block quick: a search is cut short, and a plugin is built in the dev profile.
const PRELUDE: &str = r#"
mkdir -p bin
cat > bin/myrmex <<'END'
#!/bin/sh
[ "$1" = solve ] || exec "$MYRMEX" "$@"
case "$*" in *--iterations*) exec "$MYRMEX" "$@" ;; esac
for word; do
    shift
    [ "$word" = --time ] || [ "$last" = --time ] || set -- "$@" "$word"
    last=$word
done
exec "$MYRMEX" "$@" --time 0.3
END
chmod +x bin/myrmex
PATH=$PWD/bin:$PATH
cargo() (
    export HOME="$REAL_HOME"
    case "$*" in
        "run -p myrmex --profile first-run -- "*) shift 6; myrmex "$@" ;;
        "test --workspace"* | "install "*) ;;
        "build --release")
            "$CARGO" build
            mkdir -p target/release
            cp "$CARGO_TARGET_DIR"/debug/lib"$(basename "$PWD" | tr - _)".* target/release ;;
        *) "$CARGO" "$@" ;;
    esac
)
"#;

/// It has every attribute and vehicle that a config in the manual names.
const STOPS: &str = "\
id,x,y,demand,fridges,preference,category,pallets,pallet_length,pallet_width
depot,0,0,,,,,,,
a,1,0,1,1,5,food,1,1,1
b,0,1,1,2,7,bleach,2,1,1
c,-1,0,1,0,9,,1,1,1
";
const VEHICLES: &str = "id,count,capacity,floor_length,floor_width\nvan,2,1,4,2\ntruck,1,1,6,2\n";

fn tutorial() -> PathBuf {
    root().join("docs/tutorial.md")
}

/// The fence and the text of each block on a page.
fn blocks_on(page: &Path) -> Vec<(String, String)> {
    let page = fs::read_to_string(page).unwrap();
    let blocks = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    blocks.map(|(fence, text)| (fence.into(), text.into())).collect()
}

/// The text of each block with this fence. The tutorial's blocks build on each other, and have a test of their own.
fn blocks(fence: &str) -> Vec<String> {
    let mut pages = files_in(&root().join("docs"));
    pages.retain(|page| page.extension().is_some_and(|it| it == "md") && *page != tutorial());
    pages.extend(["README.md", "CONTRIBUTING.md"].map(|name| root().join(name)));
    let all = pages.iter().flat_map(|page| blocks_on(page));
    let found = Vec::from_iter(all.filter(|(its_fence, _)| its_fence == fence).map(|(_, text)| text));
    assert!(!found.is_empty());
    found
}

/// A folder with the parts of a checkout that the commands name.
fn checkout() -> Scratch {
    let scratch = Scratch::new();
    for folder in ["data", "tools"] {
        std::os::unix::fs::symlink(root().join(folder), scratch.path(folder)).unwrap();
    }
    scratch
}

fn run_commands(scratch: &Scratch, block: &str) -> Ran {
    let mut shell = Command::new("sh");
    outside_cargo(scratch.confine(&mut shell)).args(["-ec", &format!("{PRELUDE}{block}")]);
    shell.env("MYRMEX", binary()).env("CARGO", env!("CARGO")).env("REAL_HOME", std::env::home_dir().unwrap());
    let ran = Ran::of(&mut shell);
    assert_eq!(ran.code, Some(0), "{block}{ran}");
    ran
}

fn solve_with(config: &str) {
    let scratch = Scratch::new();
    for (name, content) in [("stops.csv", STOPS), ("vehicles.csv", VEHICLES), ("config.toml", config)] {
        scratch.write(name, content);
    }
    scratch.copy(&data("pallets/floor.py"), "");
    let solve = "solve stops.csv --vehicles vehicles.csv --iterations 100";
    scratch.run(&format!("{solve} --output morning.json")).exits(0);
    let ran = scratch.run(&format!("{solve} --config config.toml"));
    assert_eq!(ran.code, Some(0), "{config}{ran}");
}

#[test]
fn every_command_works_and_the_dropped_in_plugin_changes_the_plan() {
    let mut drops = 0;
    for block in blocks("sh") {
        let ran = run_commands(&checkout(), &format!("set -v\n{block}"));
        if block.contains("--plugin-dir") {
            let routes = ran.stdout.lines().filter_map(|line| line.strip_prefix("routes ")?.trim().parse::<u32>().ok());
            assert!(matches!(Vec::from_iter(routes)[..], [before, after] if before < after), "{ran}");
            drops += 1;
        }
    }
    assert_eq!(drops, 1);
}

/// The summary's `search` line gives threads and seconds, which depend on the machine.
fn without_timing(output: &str) -> Vec<&str> {
    output.lines().map(|line| if line.starts_with("search ") { "search" } else { line }).collect()
}

/// Each of the tutorial's problems has a single best plan, so tuning the search does not change this output.
#[test]
fn the_tutorial_shows_what_its_commands_print_and_draw() {
    let scratch = checkout();
    let mut printed = String::new();
    for (fence, text) in blocks_on(&tutorial()) {
        match fence.as_str() {
            "sh" => printed = run_commands(&scratch, &format!("exec 2>&1\n{text}")).stdout,
            "text output" => assert_eq!(without_timing(&printed), without_timing(&text)),
            _ => panic!("the tutorial has a block that is not tested, with the fence `{fence}`"),
        }
    }
    assert_eq!(scratch.read("plan.svg"), fs::read_to_string(root().join("docs/tutorial.svg")).unwrap());
}

#[test]
fn every_config_works() {
    blocks("toml").iter().for_each(|config| solve_with(config));
}

#[test]
#[ignore = "needs Python and GNU parallel"]
fn the_blocks_that_need_other_tools_work() {
    blocks("sh needs-tools").iter().for_each(|block| drop(run_commands(&checkout(), block)));
    blocks("toml needs-tools").iter().for_each(|config| solve_with(config));
}
