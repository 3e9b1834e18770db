//! The commands and configs that the manual shows. A block's fence may say more after its language: `needs-tools`
//! for one that needs more than Rust, and `no-run` for one that another test covers or that takes hours.

#![cfg(unix)]

use std::fs;
use std::process::Command;

use myrmex_tests::{Ran, Scratch, binary, data, files_in, outside_cargo, root};

/// Stand-ins that make each block quick: a search is cut short, and a plugin is built in the dev profile.
const PRELUDE: &str = r#"
mkdir bin
cat > bin/myrmex <<'END'
#!/bin/sh
[ "$1" = solve ] || exec "$MYRMEX" "$@"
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
        "run --release -- "*) shift 3; myrmex "$@" ;;
        "test --workspace" | "install "*) ;;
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

/// The text of each block with this fence.
fn blocks(fence: &str) -> Vec<String> {
    let pages = files_in(&root().join("docs")).into_iter();
    let pages = pages.chain([root().join("README.md")]).filter(|page| page.extension().is_some_and(|it| it == "md"));
    let pages = Vec::from_iter(pages.map(|page| fs::read_to_string(page).unwrap()));
    let all = pages.iter().flat_map(|page| page.split("```").skip(1).step_by(2));
    let found = Vec::from_iter(all.filter_map(|block| Some(block.strip_prefix(fence)?.strip_prefix('\n')?.into())));
    assert!(!found.is_empty());
    found
}

fn run_commands(block: &str) -> Ran {
    let (scratch, mut shell) = (Scratch::new(), Command::new("sh"));
    std::os::unix::fs::symlink(data(""), scratch.path("data")).unwrap();
    outside_cargo(scratch.confine(&mut shell)).args(["-ec", &format!("{PRELUDE}set -v\n{block}")]);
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
        let ran = run_commands(&block);
        if block.contains("--plugin-dir") {
            let routes = ran.stdout.lines().filter_map(|line| line.strip_prefix("routes ")?.trim().parse::<u32>().ok());
            assert!(matches!(Vec::from_iter(routes)[..], [before, after] if before < after), "{ran}");
            drops += 1;
        }
    }
    assert_eq!(drops, 1);
}

#[test]
fn every_config_works() {
    blocks("toml").iter().for_each(|config| solve_with(config));
}

#[test]
#[ignore = "needs Python and GNU parallel"]
fn the_blocks_that_need_other_tools_work() {
    blocks("sh needs-tools").iter().for_each(|block| drop(run_commands(block)));
    blocks("toml needs-tools").iter().for_each(|config| solve_with(config));
}
