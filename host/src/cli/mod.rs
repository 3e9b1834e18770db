//! The command line.

mod args;
mod check;
mod command;
mod console;

mod interrupt;
mod matrix;
mod outputs;
mod plugin;
#[cfg(feature = "service")]
mod serve;
mod setup;
mod solve;
mod vroom;
mod watch;

use std::ffi::OsString;
use std::process;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use crate::error::{Error, Result};
use crate::plan::Report;
use command::{Cli, Command};

/// How a command ended; the number is its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    /// A plugin or the system failed.
    Failure = 1,
    BadInput = 2,
    /// Required stops are left out, or a rule is broken.
    Unmet = 3,
}

impl Status {
    fn of(report: &Report) -> Self {
        if report.is_complete_and_allowed() { Self::Success } else { Self::Unmet }
    }
}

/// Acts as the program `myrmex`, and returns its exit code. The first of `words` is the program's name. `again` starts
/// the same program in another process, once arguments are added. Signal handlers stay, so the process should end next.
pub fn run_program(words: &[OsString], again: Option<process::Command>) -> u8 {
    let started = Instant::now();
    if let Some(code) = vroom::run_if_named(words.iter().cloned()) {
        return code;
    }
    let command = match Cli::try_parse_from(words) {
        Ok(cli) => cli.command,
        Err(help_or_mistake) => {
            let _ = help_or_mistake.print();
            return if help_or_mistake.use_stderr() { Status::BadInput } else { Status::Success } as u8;
        }
    };
    let again = again.map(|mut program| {
        program.args(words.iter().skip(1));
        program
    });
    let status = run(command, started, again).unwrap_or_else(|error| {
        console::tell(format_args!("error: {error}\n"));
        match error {
            Error::Input(_) | Error::NoRoad(_) | Error::TooLarge(_) => Status::BadInput,
            _ => Status::Failure,
        }
    });
    status as u8
}

fn run(command: Command, started: Instant, again: Option<process::Command>) -> Result<Status> {
    match command {
        Command::Solve(args) => solve::run(&args, started).inspect_err(|error| {
            outputs::fail(&args.outputs, || args.stack.files_to_read(&args.problem, args.initial.as_ref()), error);
        }),
        Command::Check(args) => check::run(&args).inspect_err(|error| {
            outputs::fail(&args.outputs, || args.stack.files_to_read(&args.problem, Some(&args.plan)), error);
        }),
        #[cfg(feature = "service")]
        Command::Serve(args) => serve::run(&args),
        Command::Matrix(args) => matrix::run(&args),
        Command::Vroom(_) => unreachable!("`run_program` runs it before the command line is parsed"),
        Command::Plugin(command) => plugin::run(command, again),
        Command::Completions { shell } => {
            // The generator panics if a write fails, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "myrmex", &mut script);
            console::print(String::from_utf8_lossy(&script)).map(|()| Status::Success)
        }
    }
}
