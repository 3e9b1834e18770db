//! The flags of `solve`, `check` and `matrix`. A flag that has a config key is checked as that key is.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueHint};

use crate::writers::Format;

#[derive(Args)]
pub(super) struct SolveArgs {
    /// The problem, in any format that is read; `-` for standard input
    pub problem: PathBuf,
    #[command(flatten)]
    pub outputs: OutputArgs,
    /// Write the search's progress as a CSV of time, ants and best cost
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Print each plugin's calls, refusals and share of the time; the timing slows the search
    #[arg(long)]
    pub profile: bool,
    /// Wall time from start to exit [default: to suit the problem's size]
    #[arg(long, short, value_name = "SECONDS", allow_negative_numbers = true, help_heading = "Search")]
    pub time: Option<String>,
    /// Ants in `focused`, rounds of ants in other colonies; alone, it sets no time limit
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Search")]
    pub iterations: Option<String>,
    /// The same seed, iterations and threads give the same plan [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Search")]
    pub seed: Option<String>,
    /// Search N times over successive seeds, each with the whole budget, and keep the best plan
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Search")]
    pub runs: Option<String>,
    /// Threads to search with [default: the machine's cores]
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Search")]
    pub threads: Option<String>,
    /// `focused`, `acs` or a colony plugin [default: focused]
    #[arg(long, value_name = "NAME", help_heading = "Search")]
    pub colony: Option<String>,
    /// What ranks plans: `vehicles` puts fewer vehicles before cost [default: cost]
    #[arg(long, value_parser = ["cost", "vehicles"], ignore_case = true, help_heading = "Search")]
    pub objective: Option<String>,
    /// Start from a plan: .json, .csv, .sol or .tour
    #[arg(long, value_name = "PLAN", help_heading = "Search")]
    pub initial: Option<PathBuf>,
    /// Replan at this time: what the --initial plan has begun by then stays, and nothing else starts earlier
    #[arg(long, value_name = "TIME", help_heading = "Search")]
    pub now: Option<String>,
    #[command(flatten)]
    pub stack: StackArgs,
}

#[derive(Args)]
pub(super) struct CheckArgs {
    /// The problem, in any format that is read; `-` for standard input
    pub problem: PathBuf,
    /// The plan: .json, .csv, .sol or .tour
    pub plan: PathBuf,
    /// Judge it as a replan at this time
    #[arg(long, value_name = "TIME")]
    pub now: Option<String>,
    /// The plan that it replaces [default: the plan itself]
    #[arg(long, value_name = "PLAN")]
    pub initial: Option<PathBuf>,
    #[command(flatten)]
    pub outputs: OutputArgs,
    #[command(flatten)]
    pub stack: StackArgs,
}

#[derive(Args)]
pub(super) struct MatrixArgs {
    /// A table of stops or a VROOM request; `-` for standard input
    pub problem: PathBuf,
    /// Where to write: a CSV for --matrix, or the request with its matrices [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub stack: StackArgs,
}

#[derive(Args)]
pub(super) struct OutputArgs {
    /// Write the plan in the format of the extension; may be repeated
    #[arg(long, short, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Write the plan in this format: to an --output whose extension leaves it open, or else to standard output
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(Format::names()))]
    pub format: Option<String>,
}

/// What says which problem it is and which rules hold.
#[derive(Args)]
#[command(next_help_heading = "Problem and rules")]
pub(super) struct StackArgs {
    /// A TOML file of settings; a flag beats --set, which beats the file
    #[arg(long, short, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Put a plugin on the stack; may be repeated
    #[arg(long, value_name = "NAME")]
    pub plugin: Vec<String>,
    /// Set a config key, as in plugins.route-length.max=100; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Look for plugins here first; may be repeated
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub plugin_dir: Vec<PathBuf>,
    /// Leave out the plugins that are linked into the program
    #[arg(long)]
    pub no_builtin: bool,
    /// How distances from coordinates are rounded [default: nearest in TSPLIB files, else exact]
    #[arg(long, value_parser = ["nearest", "dimacs", "exact"], ignore_case = true)]
    pub rounding: Option<String>,
    /// A table of vehicles, for a table of stops
    #[arg(long, value_name = "FILE")]
    pub vehicles: Option<PathBuf>,
    /// The depot for a table of stops: LAT,LON, or X,Y, or the id of a row
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    pub depot: Option<String>,
    /// Road distances for a table of stops: a CSV with ids, or a saved reply of OSRM's table service
    #[arg(long, value_name = "FILE")]
    pub matrix: Option<PathBuf>,
    /// Ask a road server for distances, times and the routes' shapes: osrm=URL, valhalla=URL or ors=URL
    #[arg(long, value_name = "ENGINE=URL")]
    pub router: Option<String>,
}
