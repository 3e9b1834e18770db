//! `myrmex vroom`, which is also what the program is under the name `vroom`.

mod args;
mod servers;

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use clap::Parser;

use super::console;
use super::outputs::is_same_file;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::formats::Document;
use crate::solver::Solver;
use crate::stack::Catalog;
use crate::vroom::{self, Options};
use crate::writers::Staged;
pub(super) use args::VroomArgs;

/// The release of VROOM whose requests and flags are understood.
const VROOM_VERSION: &str = "1.15.0";

/// Runs the command if the process was started as `vroom` or as `myrmex vroom`. This comes before the other commands'
/// parser, since VROOM reports even a bad flag in a reply.
pub(super) fn run_if_named(words: impl IntoIterator<Item = OsString>) -> Option<u8> {
    let mut words = words.into_iter();
    let name = if Path::new(&words.next()?).file_stem()? == "vroom" {
        "vroom"
    } else {
        words.next().filter(|word| word == "vroom").map(|_| "myrmex vroom")?
    };
    Some(match VroomArgs::try_parse_from([name.into()].into_iter().chain(words.flat_map(args::plain_words))) {
        Ok(args) => run(&args),
        Err(help) if !help.use_stderr() => finish(console::print(help.render()), None),
        Err(mistake) => {
            let text = mistake.to_string();
            let cause = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
            finish(Err(Error::Input(format!("{cause}; see `{name} --help`"))), None)
        }
    })
}

fn run(args: &VroomArgs) -> u8 {
    if args.version {
        return finish(console::print(format!("vroom {VROOM_VERSION} (myrmex {})\n", env!("CARGO_PKG_VERSION"))), None);
    }
    let output = args.output.as_deref();
    match answer(args) {
        // A file that could not take the reply keeps what it had.
        Ok(reply) => finish(deliver(&reply, output), None),
        Err(error) => {
            let is_request =
                |output: &Path| args.input.as_ref().is_some_and(|input| is_same_file(input.as_ref(), output));
            finish(Err(error), output.filter(|output| !is_request(output)))
        }
    }
}

fn answer(args: &VroomArgs) -> Result<String> {
    let options = Options {
        geometry: args.geometry,
        plan_mode: args.choose_eta,
        exploration: Some(args.exploration()?),
        limit: args.limit()?,
    };
    let mut config = Config { threads: Some(args.threads()?), ..Config::default() };
    config.reading.routers = servers::routers(args)?;
    let request = match (&args.input, &args.request) {
        (Some(file), _) => Document::named(file),
        (None, Some(text)) => Document::bytes("the request", text),
        (None, None) => Document::named("-"),
    };
    let catalog = Catalog::discover(&[], Some(crate::linked::plugins()));
    Ok(vroom::reply(&mut Solver::with(request, config, Some(Arc::new(catalog))), &options)?.json)
}

fn deliver(reply: &str, output: Option<&Path>) -> Result<()> {
    let Some(path) = output else { return console::print(format_args!("{reply}\n")) };
    Staged::write(path, |out| out.write_all(reply.as_bytes()))?.commit()
}

/// A failure goes to standard error in words, and to the output as a reply.
fn finish(outcome: Result<()>, output: Option<&Path>) -> u8 {
    let Err(error) = outcome else { return 0 };
    console::tell(format_args!("[Error] {error}\n"));
    let reply = vroom::failure(&error);
    // If neither can be written, the exit code and standard error still tell of the failure.
    let _ = deliver(&reply, output).or_else(|_| deliver(&reply, None));
    vroom::code(&error)
}
