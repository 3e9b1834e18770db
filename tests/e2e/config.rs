//! The config file, `--set` and the flags.

use myrmex_tests::samples::{CROSS, with_cross};

#[test]
fn a_flag_beats_set_which_beats_the_file() {
    let scratch = with_cross();
    scratch.write("run.toml", "iterations = 100\nthreads = 3\n");
    let solve = |more: &str| scratch.run(&format!("solve in.vrp --config run.toml {more}")).exits(0);
    solve("").says("3 threads");
    solve("--set threads=2").says("2 threads");
    solve("--threads 1 --set threads=2").says("1 thread,");
}

#[test]
fn set_changes_one_setting_of_a_table_and_keeps_the_others() {
    let scratch = with_cross();
    scratch.write("plan.sol", "Route #1: 1 2\nRoute #2: 3 4\n");
    scratch.write("run.toml", "[plugins.route-length]\nmax = 20\ncount_return = false\n");
    scratch.run("check in.vrp plan.sol --config run.toml").exits(3);
    scratch.run("check in.vrp plan.sol --config run.toml --set plugins.route-length.max=30").exits(0);
    scratch.run("check in.vrp plan.sol --config run.toml --set plugins.route-length.enabled=false").exits(0);
}

#[test]
fn a_wrong_key_or_value_is_named_with_the_nearest_right_one() {
    let scratch = with_cross();
    scratch.write("typo.toml", "seed = 1\n\ntiem = 10\n");
    scratch.write("broken.toml", "seed = 1\ntime = \n");
    for (words, expected) in [
        ("--config typo.toml", "typo.toml:3: tiem: unknown key; did you mean `time`?"),
        ("--config broken.toml", "broken.toml:2: "),
        ("--config absent.toml", "cannot read absent.toml"),
        ("--set objective=vehicle", "did you mean `vehicles`?"),
        ("--set route-length.max=1", "a plugin's settings go in `plugins.route-length`"),
        ("--set plugins.route-length.mxa=1", "did you mean `max`?"),
        ("--set focused.nothing=1", "unknown setting `focused.nothing`"),
        ("--plugin capasity", "did you mean `capacity`?"),
        ("--colony focussed", "did you mean `focused`?"),
        ("--set time", "expected KEY=VALUE"),
        ("--time -1", "--time: expected a number of seconds"),
        ("--time nan", "--time: expected a number of seconds"),
        ("--threads 0", "--threads: expected a whole number from 1 to 1024"),
        ("--set plugins.route-length.max=nan", "expected a number"),
    ] {
        scratch.run(&format!("solve in.vrp --iterations 10 {words}")).exits(2).says(expected);
    }
}

#[test]
fn a_path_in_a_config_starts_from_the_config_s_folder() {
    let scratch = with_cross();
    scratch.write("settings/first.sol", "Route #1: 1 3\nRoute #2: 2\nRoute #3: 4\n");
    scratch.write("settings/run.toml", "iterations = 200\ninitial = \"first.sol\"\nfixed = { 1 = \"all\" }\n");
    assert_eq!(scratch.run("solve in.vrp --config settings/run.toml").exits(0).cost(), 134.0);
}

#[test]
fn a_dash_reads_standard_input() {
    let scratch = with_cross();
    let input = std::fs::File::open(scratch.write("piped", CROSS)).unwrap();
    assert_eq!(myrmex_tests::Ran::of(scratch.command("solve - --iterations 200").stdin(input)).exits(0).cost(), 100.0);
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let scratch = with_cross();
    scratch.run("--help").exits(0).says("myrmex solve deliveries.vrp").says("Exit codes");
    scratch.run("solve --help").exits(0).says("Examples:");
    for shell in ["bash", "zsh", "fish"] {
        scratch.run(&format!("completions {shell}")).exits(0).says("plugin-dir");
    }
}

#[test]
fn the_manual_s_configs_and_commands_run() {
    let manual = std::fs::read_to_string(myrmex_tests::root().join("docs/config.md")).unwrap();
    let scratch = with_cross();
    scratch.write("stops.csv", "id,x,y\ndepot,0,0\na,1,0\nb,0,1\nc,2,2\n");
    scratch.write("vehicles.csv", "id,count\nvan,2\ntruck,1\n");
    let route = |vehicle, id| serde_json::json!({ "vehicle": vehicle, "stops": [{ "id": id }] });
    let morning = serde_json::json!({ "routes": [route("van", "a"), route("van", "b"), route("truck", "c")] });
    scratch.write("morning.json", morning.to_string());
    for block in manual.split("```toml\n").skip(1) {
        scratch.write("run.toml", block.split("```").next().unwrap());
        scratch.run("solve stops.csv --vehicles vehicles.csv --config run.toml --iterations 5").exits(0);
    }
    let commands: Vec<_> = manual.lines().filter_map(|line| line.strip_prefix("myrmex solve data/")).collect();
    assert!(!commands.is_empty());
    commands.iter().for_each(|rest| drop(scratch.run(&format!("solve data/{rest}")).exits(0)));
}
