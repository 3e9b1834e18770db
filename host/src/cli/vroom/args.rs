//! The flags of `vroom`. Their values are checked after parsing, so that a failure can go to the file of `-o`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;

use crate::colony::cores;
use crate::error::{Error, Result};
use crate::formats::quoted;

const EXAMPLES: &str = "\
Examples:
  myrmex vroom -i request.json -o reply.json
  myrmex vroom -g -r valhalla -a auto:localhost -p auto:8002 < request.json
  myrmex vroom -c -i routes.json

A link named `vroom` to this program runs this command.

Exit codes:
  0  a reply, even if tasks are unassigned
  1  an internal error
  2  bad flags or a bad request
  3  a road server failed, or found no road";

/// Answer a request as the program `vroom` does, with its flags and exit codes
#[derive(Parser)]
#[command(name = "vroom", after_help = EXAMPLES, args_override_self = true, disable_version_flag = true)]
pub(in crate::cli) struct VroomArgs {
    /// The request itself, as JSON [default: standard input]
    pub request: Option<String>,
    /// Read the request from this file
    #[arg(short, long, value_name = "FILE", alias = "input-file")]
    pub input: Option<PathBuf>,
    /// Write the reply to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// A profile's road server, with a path if it has one
    #[arg(short = 'a', long, value_name = "PROFILE:HOST", value_delimiter = ',', default_value = "car:localhost")]
    pub host: Vec<String>,
    /// The port of a profile's road server
    #[arg(short, long, value_name = "PROFILE:PORT", value_delimiter = ',', default_value = "car:5000")]
    pub port: Vec<String>,
    /// The kind of the road servers: osrm, ors or valhalla
    #[arg(short, long, default_value = "osrm")]
    pub router: String,
    /// Add each route's geometry, and distances
    #[arg(short, long)]
    pub geometry: bool,
    /// Plan mode: time the vehicles' steps, and report the rules that they break
    #[arg(short, long)]
    pub choose_eta: bool,
    /// How long to search, from 0 to 5
    #[arg(short = 'x', long, value_name = "LEVEL", default_value = "5", allow_negative_numbers = true)]
    explore: String,
    /// End the search after this time at the latest
    #[arg(short, long, value_name = "SECONDS", allow_negative_numbers = true)]
    limit: Option<String>,
    /// The most threads to search with
    #[arg(short, long, value_name = "N", default_value = "4", allow_negative_numbers = true)]
    threads: String,
    /// Print the version
    #[arg(short, long)]
    pub version: bool,
    /// It turns on one of VROOM's own moves, so it has no effect here.
    #[arg(short = 'f', long, hide = true)]
    apply_tsp_fix: bool,
}

impl VroomArgs {
    pub fn exploration(&self) -> Result<u8> {
        self.explore.parse().map_err(|_| expected("-x", "an exploration level from 0 to 5", &self.explore))
    }

    pub fn limit(&self) -> Result<Option<Duration>> {
        let Some(text) = self.limit.as_deref().filter(|text| !text.is_empty()) else { return Ok(None) };
        let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
        let seconds = seconds.ok_or_else(|| expected("-l", "a number of seconds from 0", text))?;
        Ok(Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
    }

    /// More threads than the machine has cores would only slow the search.
    pub fn threads(&self) -> Result<usize> {
        let asked: usize = self.threads.parse().map_err(|_| expected("-t", "a number of threads", &self.threads))?;
        Ok(asked.clamp(1, cores()))
    }
}

pub(super) fn expected(flag: &str, what: &str, found: &str) -> Error {
    Error::Input(format!("{flag}: expected {what}, found {}", quoted(found)))
}

/// One argument as the parser expects it. vroom-express joins a flag and its value with a space, as in `-t 4`, and
/// counts on a shell to part them. VROOM also lets a switch have a value, as in `--geometry=true`.
pub(super) fn plain_words(word: OsString) -> Vec<OsString> {
    let text = word.to_str().unwrap_or_default();
    if let Some((flag, value)) = text.split_once(' ').filter(|(flag, _)| flag.len() == 2 && flag.starts_with('-')) {
        return vec![flag.into(), value.trim_start().into()];
    }
    match text.split_once('=') {
        Some((switch @ ("--geometry" | "--choose-eta"), "true" | "1")) => vec![switch.into()],
        Some(("--geometry" | "--choose-eta", "false" | "0")) => Vec::new(),
        _ => vec![word],
    }
}
