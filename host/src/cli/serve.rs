//! `myrmex serve`.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use std::{env, fs};

use clap::{Args, value_parser};

use super::args::StackArgs;
use super::{Status, console, interrupt};
use crate::colony::cores;
use crate::error::{Error, Result};
use crate::formats::limits;
use crate::service::{self, Guard, Settings};
use crate::{Document, Limits, Solver};

/// A flag would show the token to everyone who can list the processes.
const TOKEN_VARIABLE: &str = "MYRMEX_TOKEN";

const BYTES_A_MEGABYTE: f64 = 1e6;

#[derive(Args)]
pub(super) struct ServeArgs {
    /// The address to listen on; any but loopback needs a token, or --no-token
    #[arg(long, default_value = "127.0.0.1", value_name = "ADDRESS")]
    host: String,
    /// The port to listen on; 0 takes any free one
    #[arg(long, default_value_t = 3000)]
    port: u16,
    /// A file with the token that requests must send as `Authorization` [default: the variable MYRMEX_TOKEN]
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    token_file: Option<PathBuf>,
    /// Serve other machines without a token
    #[arg(long, conflicts_with = "token_file", help_heading = "Access")]
    no_token: bool,
    /// Let the pages of an origin such as `https://planner.example` call the service, or `*` for all; may be repeated
    #[arg(long, value_name = "ORIGIN", value_parser = origin, help_heading = "Access")]
    allow_origin: Vec<String>,
    /// On loopback, accept this name as `Host`, as a proxy may send it; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Access")]
    allow_host: Vec<String>,
    /// Threads that all solves share [default: the machine's cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Limits")]
    threads: Option<u16>,
    /// Solves that may wait for threads; more get 503
    #[arg(long, value_name = "N", default_value_t = 256, help_heading = "Limits")]
    queue: usize,
    /// The largest body of a request, in megabytes
    #[arg(long, value_name = "MB", default_value = "256", value_parser = megabytes, help_heading = "Limits")]
    max_body: usize,
    /// The most stops in a problem, without its depots
    #[arg(long, value_name = "N", default_value_t = 50_000, help_heading = "Limits")]
    max_stops: usize,
    /// The most vehicles that a problem lists
    #[arg(long, value_name = "N", default_value_t = 10_000, help_heading = "Limits")]
    max_vehicles: usize,
    /// The longest search
    #[arg(long, value_name = "SECONDS", default_value = "3600", value_parser = seconds, help_heading = "Limits")]
    max_time: Duration,
    /// How long a finished solve is kept
    #[arg(long, value_name = "SECONDS", default_value = "3600", value_parser = seconds, help_heading = "Limits")]
    keep: Duration,
    /// After SIGTERM, how long clients have to fetch the plans of the solves that it ended
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds, help_heading = "Limits")]
    grace: Duration,
    #[command(flatten)]
    stack: StackArgs,
}

pub(super) fn run(args: &ServeArgs) -> Result<Status> {
    let guard = args.guard()?;
    let mut config = args.stack.config(&[])?;
    config.reading.limits =
        Limits { stops: Some(args.max_stops), vehicles: Some(args.max_vehicles), time: Some(args.max_time) };
    config.check_time()?;
    let catalog = args.stack.catalog(&config);
    console::warn(catalog.warnings());
    catalog.check_choices(&config.plugins)?;
    let has_router = config.reading.routers.is_set();
    // The warnings name the server's folders, which are no business of its clients.
    let mut template = Solver::with(Document::bytes("", ""), config, Some(Arc::new(catalog.without_warnings())));
    template.remember_roads(service::ROAD_MEMORY_BYTES).confine([]);
    let settings = Settings {
        template,
        has_router,
        guard,
        threads: args.threads.map_or_else(cores, usize::from),
        queue: args.queue,
        body_bytes: args.max_body,
        keep: args.keep,
        grace: args.grace,
    };
    service::serve(settings, &*interrupt::on_signal()?).map(|()| Status::Success)
}

impl ServeArgs {
    fn guard(&self) -> Result<Guard> {
        let (origins, hosts) = (self.allow_origin.clone(), self.allow_host.clone());
        let guard = Guard { address: self.address()?, token: self.token()?, origins, hosts };
        if guard.token.is_none() && !guard.is_on_loopback() && !self.no_token {
            return Err(Error::Input(format!(
                "--host {}: other machines can reach this address, so put a token in {TOKEN_VARIABLE} or in \
                 --token-file, or go without by --no-token",
                self.host
            )));
        }
        Ok(guard)
    }

    fn address(&self) -> Result<SocketAddr> {
        let found = (self.host.trim_matches(['[', ']']), self.port).to_socket_addrs().ok();
        // `localhost` may have an address of each family, and most clients try the older.
        let address = found.and_then(|addresses| addresses.min_by_key(SocketAddr::is_ipv6));
        address.ok_or_else(|| Error::Input(format!("--host {}: expected an address of this machine", self.host)))
    }

    fn token(&self) -> Result<Option<String>> {
        let (origin, token) = match (&self.token_file, env::var_os(TOKEN_VARIABLE)) {
            (Some(file), _) => {
                let unreadable = |cause| Error::Input(format!("cannot read {}: {cause}", file.display()));
                (file.display().to_string(), fs::read_to_string(file).map_err(unreadable)?)
            }
            (None, Some(token)) if !self.no_token => (TOKEN_VARIABLE.into(), token.to_string_lossy().into()),
            _ => return Ok(None),
        };
        match token.trim_start_matches('\u{feff}').trim() {
            token if !token.is_empty() && token.chars().all(|it| it.is_ascii_graphic()) => Ok(Some(token.into())),
            _ => Err(Error::Input(format!("{origin}: expected a token of letters, digits and punctuation"))),
        }
    }
}

fn origin(text: &str) -> std::result::Result<String, &'static str> {
    let origin = text.trim_end_matches('/');
    let is_sound = origin == "*" || origin.split_once("://").is_some_and(|(_, host)| !host.contains('/'));
    is_sound.then(|| origin.into()).ok_or("expected a scheme and a host, as in https://planner.example, or *")
}

fn megabytes(text: &str) -> std::result::Result<usize, String> {
    let most = limits::FILE_BYTES as f64 / BYTES_A_MEGABYTE;
    let megabytes = text.parse::<f64>().ok().filter(|&megabytes| megabytes > 0.0 && megabytes <= most);
    megabytes.map(|it| (it * BYTES_A_MEGABYTE) as usize).ok_or_else(|| format!("expected over 0 and at most {most}"))
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds")
}
