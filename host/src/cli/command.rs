//! The commands, and their help.

use clap::{Parser, Subcommand};

use super::args::{CheckArgs, MatrixArgs, SolveArgs};

const EXAMPLES: &str = "\
Examples:
  myrmex solve deliveries.vrp --time 10 --output plan.sol
  myrmex solve stops.csv --vehicles vehicles.csv --output plan.html
  myrmex check deliveries.vrp plan.sol
  myrmex plugin list

Exit codes:
  0  a complete, allowed plan
  1  a plugin, a road server or the system failed
  2  bad usage, config or input
  3  required stops are left out, or `check` found a broken rule";

const SOLVE_EXAMPLES: &str = "\
Examples:
  myrmex solve deliveries.vrp --time 10 --output plan.json --output plan.html
  myrmex solve deliveries.vrp --set plugins.stop-count.max=6
  myrmex solve deliveries.vrp --colony acs --iterations 200 --runs 20 --trace trace.csv
  myrmex solve deliveries.vrp --initial plan.json --set fixed.1=all
  myrmex solve - --format vroom < request.json

Ctrl-C stops the search and writes the best plan so far.";

const CHECK_EXAMPLES: &str = "\
Examples:
  myrmex check deliveries.vrp plan.sol
  myrmex check deliveries.vrp plan.json --plugin no-consecutive --output plan.html";

const MATRIX_EXAMPLES: &str = "\
Examples:
  myrmex matrix stops.csv --router osrm=http://localhost:5000 --output roads.csv
  myrmex solve stops.csv --matrix roads.csv";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  myrmex completions bash > ~/.local/share/bash-completion/completions/myrmex
  myrmex completions fish > ~/.config/fish/completions/myrmex.fish";

/// Plans vehicle routes with an ant colony. Every rule is a plugin.
#[derive(Parser)]
#[command(name = "myrmex", version, after_help = EXAMPLES)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Search for the best plan
    #[command(after_help = SOLVE_EXAMPLES)]
    Solve(Box<SolveArgs>),
    /// Give a plan's cost, and every rule that it breaks
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Box<CheckArgs>),
    /// Solve over HTTP, for VROOM's clients and for our own
    #[cfg(feature = "service")]
    #[command(
        after_help = "The routes are described at /v1/openapi.json. SIGTERM ends running solves with their best plans."
    )]
    Serve(Box<super::serve::ServeArgs>),
    /// Save a road server's distances and times, so that later runs need no server
    #[command(after_help = MATRIX_EXAMPLES)]
    Matrix(Box<MatrixArgs>),
    /// Answer a request as the program `vroom` does, with its flags and exit codes
    Vroom(Box<super::vroom::VroomArgs>),
    /// List, describe, make, install and test plugins
    #[command(subcommand)]
    Plugin(super::plugin::Command),
    /// Print a shell's completion script
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions { shell: clap_complete::Shell },
}
