//! Finding and loading plugins, and what happens when they are bad.

use std::fs;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use myrmex_tests::samples::CROSS;
use myrmex_tests::{Ran, Scratch, fixture, plugin, root};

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
fn each_library_that_is_no_plugin_gets_one_line_and_the_run_goes_on() {
    let (scratch, whole) = (Scratch::new(), fs::read(plugin("capacity")).unwrap());
    scratch.write("bad/notes.txt", "hello");
    scratch.write("bad/text.so", "hello");
    scratch.write("bad/cut.so", &whole[..whole.len() / 3]);
    scratch.copy(&fixture("foreign"), "bad");
    scratch.copy(&fixture("other_abi"), "bad");
    let warnings = scratch.run(&format!("{SOLVE} --plugin-dir bad")).exits(0).stderr;
    let causes = [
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

/// Solves with each fault of the plugin `faulty`. The run must end with exit code 1, the plugin's name and the cause,
/// and leave earlier output alone. Returns what each run wrote to standard error.
fn assert_blamed(flags: &str, faults: &[(&str, &str)]) -> Vec<String> {
    let scratch = Scratch::new();
    scratch.copy(&fixture("faulty"), "plugins");
    scratch.write("out.sol", "earlier");
    let solve = |(fault, cause): &(&str, &str)| {
        let command =
            format!("{SOLVE} --plugin-dir plugins --output out.sol --set plugins.faulty.fault={fault}{flags}");
        println!("{command}");
        let ran = scratch.run(&command).exits(1).says("plugin `faulty`").says(cause);
        assert_eq!(scratch.read("out.sol"), "earlier");
        ran.stderr
    };
    faults.iter().map(solve).collect()
}

fn assert_blamed_without_panic(flags: &str, faults: &[(&str, &str)]) {
    for stderr in assert_blamed(flags, faults) {
        assert!(!stderr.contains("panicked"), "{stderr}");
    }
}

#[test]
fn a_panic_or_a_nan_ends_the_run_with_the_plugin_s_name_and_leaves_earlier_output() {
    let faults = [
        ("panic", "no luck"),
        ("panic-at-start", "no luck"),
        ("panic-in-drop", "failed: panicked: no luck"),
        ("panic-payload", "no message"),
        ("nan-cost", "NaN"),
        ("nan-in-summary", "NaN"),
        ("nan-bound", "NaN"),
        ("nan-in-factor", "NaN"),
        ("event-nan", "NaN"),
    ];
    assert_blamed("", &faults);
}

#[test]
fn a_bad_index_from_a_role_ends_the_run_with_the_plugin_s_name() {
    let faults = [
        ("single-out", "singled out vehicle 9999"),
        ("tie", "tied stop 9999"),
        ("order", "a key for each"),
        ("event-position", "the event `nap`"),
        ("event-overflow", "the event `nap`"),
        ("raw-leg", "asked for a leg"),
        ("raw-span-count", "not asked about"),
        ("raw-span-slot", "not asked about"),
        ("raw-span-end", "not asked about"),
        ("raw-peek-stop", "does not exist"),
        ("raw-peek-value", "does not exist"),
    ];
    assert_blamed_without_panic("", &faults);
}

#[test]
fn a_bad_index_from_a_colony_ends_the_run_with_the_plugin_s_name() {
    let faults = [
        ("colony-slot", "slot 9999"),
        ("colony-position", "place 2"),
        ("colony-position-overflow", "place 4294967295"),
        ("colony-insert", "stop 9999"),
        ("colony-release", "slot 9999"),
        ("colony-release-twice", "slot 0"),
        ("colony-released", "slot 0"),
        ("colony-vehicle", "vehicle 9999"),
        ("colony-piece", "entries 1..3"),
        ("colony-trial", "stop 9999"),
        ("colony-filter", "stop 9999"),
        ("colony-weigh", "too little room"),
        ("colony-cheapest", "slot 9999"),
        ("colony-published", "slot 9999"),
        ("colony-cost", "stop 9999"),
        ("colony-neighbours", "stop 9999"),
        ("colony-read-trail", "does not exist"),
        ("colony-blend-trail", "stop 9999"),
        ("colony-submit", "stop 9999"),
        ("colony-then-refuse", "slot 9999"),
    ];
    assert_blamed_without_panic(" --colony faulty", &faults);
}

/// Solves with the plugin `faulty` at hand.
fn with_faulty(flags: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.copy(&fixture("faulty"), "plugins");
    scratch.run(&format!("{SOLVE} --plugin-dir plugins {flags}"))
}

#[test]
fn a_filter_that_disagrees_with_itself_in_a_run_is_named() {
    with_faulty("--set plugins.faulty.fault=disagree").says("plugin `faulty` disagrees").says("myrmex plugin test");
}

#[test]
fn a_relaxed_form_that_disagrees_in_a_run_is_named() {
    let says = |fault: &str, words: &str| {
        with_faulty(&format!("--set plugins.faulty.fault={fault}")).says("plugin `faulty` disagrees").says(words)
    };
    says("relaxed-limit", "with no excess allowed, refuses it, but its whole-route function accepts it");
    says("relaxed-join", "if a stop is inserted last");
}

#[test]
fn a_plugin_that_asks_for_nearly_an_attribute_is_warned_of() {
    let asking = |name| with_faulty(&format!("--set plugins.faulty.fault=asks-for-{name}")).exits(0);
    asking("demadn").says("plugin `faulty` asks for `demadn`").says("did it mean `demand`?");
    asking("Demand").says("did it mean `demand`?");
    assert_eq!(asking("colour").stderr, "");
}

#[test]
fn a_named_plugin_that_finds_nothing_and_has_no_setting_is_warned_of() {
    let scratch = Scratch::new();
    scratch.write("in.vrp", CROSS.replace("DEPOT_SECTION", "PICKUPS_SECTION\n1 0\n2 1\n3 1\n4 1\n5 1\nDEPOT_SECTION"));
    scratch.write("run.toml", "[[plugins.rules.rule]]\nrequire = \"sum(pickups) < 5\"");
    let solve = |flags| scratch.run(&format!("solve in.vrp --config run.toml --iterations 50 {flags}")).exits(0);
    solve("--plugin route-length").says("plugin `route-length` may have no effect").says("`max_length`");
    for flags in ["--threads 1", "--plugin capacity", "--set plugins.route-length.max=99"] {
        assert_eq!(solve(flags).stderr, "", "{flags}");
    }
}

#[test]
fn a_setting_that_is_text_takes_the_words_that_toml_has_for_floats() {
    for word in ["nan", "inf"] {
        with_faulty(&format!("--set plugins.faulty.fault={word}")).exits(0);
    }
}

#[test]
fn a_value_that_is_published_twice_is_refused_with_the_plugin_s_name() {
    let scratch = Scratch::new();
    scratch.copy(&fixture("faulty"), "plugins");
    let ran = scratch.run(&format!("{SOLVE} --plugin-dir plugins --set plugins.faulty.fault=value-twice"));
    ran.exits(2).says("plugin `faulty` publishes `luck` twice");
}

#[test]
fn a_failure_reporter_ends_the_run_without_unwinding_and_may_outlive_it() {
    use myrmex::plugin::{About, FailureReporter, Plugin, Result, Route, Setup, Validator, Verdict};

    static KEPT: OnceLock<FailureReporter> = OnceLock::new();
    static RETURNED: AtomicBool = AtomicBool::new(false);

    struct Offline(FailureReporter);

    impl Plugin for Offline {
        const ABOUT: About = About::new("offline", "1.0.0", "Cannot answer");

        fn start(setup: &mut Setup) -> Result<()> {
            KEPT.get_or_init(|| setup.failure_reporter());
            setup.add_validator(Offline(setup.failure_reporter()));
            Ok(())
        }
    }

    impl Validator for Offline {
        fn judge(&self, _: &Route) -> Verdict {
            self.0.fail("lost its database");
            RETURNED.store(true, Relaxed);
            Verdict::ALLOWED
        }
    }

    let mut solver = myrmex::Solver::new(myrmex::Document::file(root().join("data/stock/town.vrp")));
    let outcome = solver.plugin::<Offline>().unwrap().set("iterations", 100).unwrap().solve();
    assert_eq!(outcome.err().unwrap().to_string(), "plugin `offline` failed: lost its database");
    assert!(RETURNED.load(Relaxed));
    drop(solver);
    KEPT.get().unwrap().fail("the host is gone, and must not be called");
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
