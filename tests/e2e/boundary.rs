//! Finding and loading plugins, and what happens when they are bad.

use std::fs;

use myrmex_tests::{Ran, Scratch, fixture, plugin};

const SOLVE: &str = "solve data/appointments.txt --iterations 2000 --threads 2";

#[test]
fn list_and_info_describe_a_plugin() {
    let scratch = Scratch::new();
    let list = scratch.run("plugin list").exits(0).stdout;
    assert!(
        list.lines().any(|line| line.starts_with("capacity ") && line.contains("filter") && line.contains("built in"))
    );
    scratch.run("plugin info route-length").exits(0).says("count_return").says("default true").says("max_length");
    scratch.run("plugin info capacty").exits(2).says("did you mean `capacity`");
}

#[test]
fn a_misspelt_plugin_setting_or_colony_gets_the_nearest_name() {
    let run = |flags| Scratch::new().run(&format!("{SOLVE} {flags}")).exits(2);
    run("--plugin stop-cont").says("did you mean `stop-count`");
    run("--set plugins.stop-count.mxa=3").says("did you mean `max`");
    run("--colony macz").says("did you mean `macs`");
}

#[test]
fn each_file_that_is_no_plugin_gets_one_line_and_the_run_goes_on() {
    let (scratch, whole) = (Scratch::new(), fs::read(plugin("capacity")).unwrap());
    scratch.write("bad/notes.txt", "hello");
    scratch.write("bad/text.so", "hello");
    scratch.write("bad/cut.so", &whole[..whole.len() / 3]);
    scratch.copy(&fixture("foreign"), "bad");
    scratch.copy(&fixture("other_abi"), "bad");
    let warnings = scratch.run(&format!("{SOLVE} --plugin-dir bad")).exits(0).stderr;
    let causes = [
        ("notes.txt", "not a library"),
        ("text.so", "not a library"),
        ("cut.so", "truncated"),
        ("foreign", "not a Myrmex plugin"),
        ("other_abi", "another plugin ABI"),
    ];
    assert_eq!(warnings.lines().count(), causes.len(), "{warnings}");
    for (file, cause) in causes {
        assert!(warnings.lines().any(|line| line.contains(file) && line.contains(cause)), "{file}: {warnings}");
    }
    scratch.run(&format!("{SOLVE} --plugin-dir bad --no-builtin")).exits(2).says("no plugin reads").says("`demand`");
}

#[test]
fn a_panic_or_a_nan_ends_the_run_with_the_plugin_s_name_and_leaves_earlier_output() {
    let scratch = Scratch::new();
    scratch.copy(&fixture("faulty"), "plugins");
    scratch.write("out.sol", "earlier");
    let faults = [
        ("panic", "no luck"),
        ("panic-at-start", "no luck"),
        ("nan-cost", "NaN"),
        ("nan-in-summary", "NaN"),
        ("nan-in-factor", "NaN"),
        ("wrong-index --colony faulty", "does not exist"),
    ];
    for (fault, cause) in faults {
        let ran =
            scratch.run(&format!("{SOLVE} --plugin-dir plugins --output out.sol --set plugins.faulty.fault={fault}"));
        ran.exits(1).says("plugin `faulty`").says(cause);
        assert_eq!(scratch.read("out.sol"), "earlier");
    }
}

#[test]
fn libraries_give_the_bytes_of_the_linked_plugins() {
    let scratch = Scratch::new();
    for name in ["capacity", "schedule"] {
        scratch.copy(&plugin(name), "plugins");
    }
    scratch.run(&format!("{SOLVE} --output linked.json")).exits(0);
    scratch.run(&format!("{SOLVE} --output loaded.json --no-builtin --plugin-dir plugins")).exits(0);
    assert_eq!(scratch.read("linked.json"), scratch.read("loaded.json"));
}

#[test]
fn the_first_folder_of_the_search_order_wins() {
    let scratch = Scratch::new();
    for folder in ["flag", "config", "path", "home/.local/share/myrmex/plugins"] {
        scratch.copy(&plugin("capacity"), folder);
    }
    scratch.write("run.toml", "plugin_dirs = [\"config\"]");
    let info = |flags: &str| {
        Ran::of(scratch.command(&format!("plugin info capacity {flags}")).env("MYRMEX_PLUGIN_PATH", "path")).exits(0)
    };
    info("--config run.toml --plugin-dir flag").says("flag/lib");
    info("--config run.toml").says("config/lib");
    info("").says("path/lib");
    scratch.run("plugin info capacity").says("myrmex/plugins/lib");
}

#[test]
fn a_profile_counts_calls_and_refusals() {
    let out = Scratch::new().run(&format!("{SOLVE} --profile")).exits(0).stdout;
    let row: Vec<_> = out.lines().find(|line| line.starts_with("schedule ")).unwrap().split_whitespace().collect();
    assert!(
        row[1].parse::<u64>().unwrap() > 2000 && row[2].parse::<u64>().unwrap() > 0 && row[3].ends_with('%'),
        "{out}"
    );
}
