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

use std::process::ExitCode;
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

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let started = Instant::now();
    if let Some(code) = vroom::run_if_named(std::env::args_os()) {
        return code;
    }
    let status = run(Cli::parse().command, started).unwrap_or_else(|error| {
        console::tell(format_args!("error: {error}\n"));
        match error {
            Error::Input(_) | Error::NoRoad(_) | Error::TooLarge(_) => Status::BadInput,
            _ => Status::Failure,
        }
    });
    ExitCode::from(status as u8)
}

fn run(command: Command, started: Instant) -> Result<Status> {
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
        Command::Vroom(_) => unreachable!("`main` runs it before the command line is parsed"),
        Command::Plugin(command) => plugin::run(command),
        Command::Completions { shell } => {
            // The generator panics if a write fails, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "myrmex", &mut script);
            console::print(String::from_utf8_lossy(&script)).map(|()| Status::Success)
        }
    }
}
