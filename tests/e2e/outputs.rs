//! Where plans go, and what is left when writing fails or the run is stopped.

use myrmex_tests::Scratch;

use myrmex_tests::samples::{CROSS, with_cross};

#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_search() {
    let scratch = with_cross();
    scratch.write("folder.sol/inside", "");
    for (words, expected) in [
        ("--output absent/plan.sol", "cannot write absent/plan.sol"),
        ("--output folder.sol", "cannot write folder.sol"),
        ("--trace absent/trace.csv", "cannot write absent/trace.csv"),
        ("--output plan.jsno", "did you mean `json`?"),
        ("--output ./in.vrp --format sol", "it is an input"),
    ] {
        scratch.run(&format!("solve in.vrp --time 600 {words}")).exits(2).says(expected);
    }
    assert_eq!(scratch.read("in.vrp"), CROSS);
}

#[test]
fn a_plan_on_standard_output_is_alone_there() {
    let ran = with_cross().run("solve in.vrp --iterations 200 --format json").exits(0);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&ran.stdout).unwrap()["cost"], 100.0);
    assert!(ran.stderr.contains("ants a second"));
}

#[test]
fn a_failed_run_leaves_the_earlier_output() {
    let scratch = Scratch::new();
    scratch.write("in.vrp", CROSS.replace("20 0", "x 0"));
    scratch.write("plan.sol", "earlier");
    scratch.run("solve in.vrp --output plan.sol").exits(2);
    assert_eq!(scratch.read("plan.sol"), "earlier");
}

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::io::{BufRead, BufReader, pipe};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::{Command, Stdio};
    use std::thread::sleep;
    use std::time::Duration;

    use myrmex_tests::{Ran, Scratch, binary, data};

    use myrmex_tests::samples::{cross_with, with_cross};

    /// Solves with room for the small `.sol` but not for the `.json`. Past the room, the system
    /// kills the process, or fails the write as a full disk does if `prelude` ignores that signal.
    fn solve_with_little_room(prelude: &str) -> Ran {
        let scratch = Scratch::new();
        let outputs = ["plan.sol", "plan.json"].map(|name| scratch.write(name, "earlier"));
        let script = r#"ulimit -c 0; ulimit -f 2; exec "$0" solve "$1" --iterations 50 -o "$2" -o "$3""#;
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("{prelude} {script}")).arg(binary()).arg(data("deliveries.vrp")).args(outputs);
        let ran = Ran::of(&mut shell);
        assert_eq!([scratch.read("plan.sol"), scratch.read("plan.json")], ["earlier"; 2], "{ran}");
        ran
    }

    #[test]
    fn a_full_disk_or_a_kill_while_writing_leaves_every_earlier_output() {
        solve_with_little_room("trap '' XFSZ;").exits(1).says("cannot write");
        assert_eq!(solve_with_little_room("").code, None);
    }

    #[test]
    fn a_closed_pipe_costs_no_file_and_no_panic() {
        let scratch = with_cross();
        for (more, code) in [("", 0), ("--format json", 1)] {
            let (_, closed) = pipe().unwrap();
            let mut solve = scratch.command(&format!("solve in.vrp --iterations 200 --output {code}.sol {more}"));
            Ran::of(solve.stdout(closed.try_clone().unwrap()).stderr(closed)).exits(code);
            assert!(scratch.read(&format!("{code}.sol")).ends_with("Cost 100\n"));
        }
    }

    #[test]
    fn replacing_a_file_keeps_its_permissions_and_its_links() {
        let scratch = with_cross();
        let file = scratch.write("kept.sol", "earlier");
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, scratch.path("link.sol")).unwrap();
        scratch.run("solve in.vrp --iterations 200 --output link.sol").exits(0);
        assert!(scratch.read("kept.sol").ends_with("Cost 100\n"));
        assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn a_signal_ends_the_search_and_the_best_plan_is_written() {
        for signal in ["INT", "TERM"] {
            let scratch = Scratch::new();
            // The warning about this key shows that the run has got as far as its plugins.
            scratch.write("in.vrp", cross_with("WEATHER : 1"));
            let mut solve = scratch.command("solve in.vrp --time 600 --threads 1 --output plan.sol");
            let mut child = solve.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
            let mut said = BufReader::new(child.stderr.take().unwrap()).lines();
            assert!(said.next().unwrap().unwrap().contains("weather"));
            sleep(Duration::from_millis(200));
            Ran::of(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())])).exits(0);
            assert!(said.next().unwrap().unwrap().contains("interrupted"));
            assert!(child.wait().unwrap().success());
            scratch.run("check in.vrp plan.sol").exits(0);
        }
    }
}
