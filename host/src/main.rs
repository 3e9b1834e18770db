use std::env;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let words: Vec<_> = env::args_os().collect();
    myrmex::run_program(&words, env::current_exe().ok().map(Command::new)).into()
}
