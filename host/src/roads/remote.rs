//! The only module that calls the HTTP clients. `no_remote.rs` takes its place in a build without them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use myrmex_roads::{Client, Engine, Key, Settings};
pub use myrmex_roads::{Server, Table, encode};

pub use super::memory::Memory;
use super::memory::Source;
use super::{Mode, Routers, Sites};
use crate::error::{Error, Result};
use crate::formats::quoted;

/// The names that Valhalla has for its profiles.
const COSTINGS: [&str; 9] =
    ["auto", "bicycle", "bikeshare", "bus", "motor_scooter", "motorcycle", "pedestrian", "taxi", "truck"];

/// How openrouteservice's own names start.
const ORS_FAMILIES: [&str; 3] = ["driving-", "cycling-", "foot-"];

/// One profile's way to its server.
pub struct Remote {
    client: Client,
    server: Server,
    server_profile: String,
    /// The server ignores the profile that it is asked for.
    has_one_profile: bool,
    max_snap: f64,
    memory: Option<Arc<Memory>>,
}

impl Remote {
    pub fn new(routers: &Routers, profile: &str, interrupt: &Arc<AtomicBool>) -> Result<Self> {
        let (server, choices) = routers.of(profile)?;
        let usual = Settings::default();
        let key = key(server.engine(), choices.key_env.as_deref())?;
        let max_snap = choices.max_snap.unwrap_or(usual.max_snap);
        let settings = Settings {
            timeout: choices.timeout.unwrap_or(usual.timeout),
            retries: choices.retries.unwrap_or(usual.retries),
            parallel: choices.parallel.unwrap_or(usual.parallel),
            max_snap,
            key: key.map(|value| Key { value, parameter: choices.key_parameter }),
            interrupt: interrupt.clone(),
            ..usual
        };
        let has_one_profile = server.engine() == Engine::Osrm && choices.server_profile.is_none();
        let server_profile = choices.server_profile.unwrap_or_else(|| server_profile(server.engine(), profile).into());
        let client = Client::new(server.clone(), &server_profile, settings)
            .map_err(|cause| Error::Input(format!("the profile {}: {cause}", quoted(profile))))?;
        Ok(Self { client, server, server_profile, has_one_profile, max_snap, memory: routers.memory.clone() })
    }

    /// The server with its address, for an error or a warning.
    pub fn name(&self) -> String {
        self.server.to_string()
    }

    /// The engine and its profile, for a note. Plans are passed on, so their notes have no address.
    pub fn source(&self) -> String {
        format!("{} with the profile `{}`", self.server.engine(), self.server_profile)
    }

    /// Whether both are the same OSRM server, which cannot tell profiles apart.
    pub fn shares_one_profile_with(&self, other: &Self) -> bool {
        self.server == other.server && self.server.engine() == Engine::Osrm
    }

    /// Whether both would fetch the same table.
    pub fn answers_as(&self, other: &Self) -> bool {
        let is_same_profile =
            self.server_profile == other.server_profile || (self.has_one_profile && other.has_one_profile);
        self.server == other.server && is_same_profile && self.max_snap == other.max_snap
    }

    pub fn table(&self, sites: &Sites, progress: &dyn Fn(usize, usize)) -> Result<Table> {
        let Some((memory, source)) = self.memory() else { return self.fetch_table(sites, progress) };
        if let Some(table) = memory.table(&source, sites.points) {
            return Ok(table);
        }
        self.fetch_table(sites, progress).inspect(|table| memory.keep_table(&source, sites.points, table))
    }

    fn memory(&self) -> Option<(&Memory, Source)> {
        let source =
            Source { server: self.server.clone(), profile: self.server_profile.clone(), max_snap: self.max_snap };
        Some((self.memory.as_deref()?, source))
    }

    fn fetch_table(&self, sites: &Sites, progress: &dyn Fn(usize, usize)) -> Result<Table> {
        const ADVICE: &str =
            "check that its latitude and longitude are not swapped, and that the server's map covers it";
        let (server, profile) = (&self.server, &self.server_profile);
        self.client.table(sites.points, progress).map_err(|cause| match cause {
            myrmex_roads::Error::NoRoadNear { point, metres } => {
                let nearest = metres.map_or(String::new(), |metres| {
                    format!(
                        ": the nearest is {:.1} km away, and roads.max_snap is {} m",
                        metres / 1000.0,
                        self.max_snap
                    )
                });
                let stop = (sites.name)(point);
                Error::NoRoad(format!(
                    "{}: {server} has no road for `{profile}` near {stop}{nearest}; {ADVICE}",
                    sites.file
                ))
            }
            myrmex_roads::Error::TooFar { point, other, words } => {
                let [stop, other] = [point, other].map(sites.name);
                Error::NoRoad(format!(
                    "{}: {stop} is too far from {other} for {server}, which {words}; {ADVICE}",
                    sites.file
                ))
            }
            cause => Error::Router(cause.to_string()),
        })
    }

    /// For each route, the line of each leg.
    pub fn lines(&self, routes: &[Vec<[f64; 2]>]) -> Result<Vec<Vec<Vec<[f64; 2]>>>> {
        let fetch = |routes| self.client.lines(routes).map_err(|cause| Error::Router(cause.to_string()));
        let Some((memory, source)) = self.memory() else { return fetch(routes) };
        let mut lines: Vec<_> = routes.iter().map(|route| memory.lines(&source, route)).collect();
        let unknown: Vec<_> = (0..routes.len()).filter(|&index| lines[index].is_none()).collect();
        let asked: Vec<_> = unknown.iter().map(|&index| routes[index].clone()).collect();
        for (index, fetched) in unknown.into_iter().zip(fetch(&asked)?) {
            memory.keep_lines(&source, &routes[index], &fetched);
            lines[index] = Some(fetched);
        }
        Ok(lines.into_iter().flatten().collect())
    }
}

/// The key in the variable that the config names, or else in one of the usual ones.
fn key(engine: Engine, variable: Option<&str>) -> Result<Option<String>> {
    let read = |name: &str| std::env::var(name).ok().map(|key| key.trim().to_owned()).filter(|key| !key.is_empty());
    match variable {
        // The variable's name is not shown, since it may be the key itself, put there by mistake.
        Some(name) => read(name)
            .map(Some)
            .ok_or_else(|| Error::Input("the environment variable that `key_env` names is not set".into())),
        None => Ok(read("ORS_API_KEY").filter(|_| engine == Engine::Ors).or_else(|| read("MYRMEX_ROUTER_KEY"))),
    }
}

/// What an engine calls a profile. A name that says nothing known is left for the server to judge, and one with
/// characters that no engine uses is left for the client to refuse.
fn server_profile(engine: Engine, profile: &str) -> &str {
    let is_plain = profile.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter));
    match (engine, Mode::of(profile).filter(|_| is_plain)) {
        (Engine::Osrm, _) | (_, None) => profile,
        (Engine::Valhalla, _) if COSTINGS.contains(&profile) => profile,
        (Engine::Valhalla, Some(Mode::Car)) => "auto",
        (Engine::Valhalla, Some(Mode::Truck)) => "truck",
        (Engine::Valhalla, Some(Mode::Bicycle)) => "bicycle",
        (Engine::Valhalla, Some(Mode::Foot | Mode::Wheelchair)) => "pedestrian",
        (Engine::Ors, _) if ORS_FAMILIES.iter().any(|family| profile.starts_with(family)) => profile,
        (Engine::Ors, Some(Mode::Car)) => "driving-car",
        (Engine::Ors, Some(Mode::Truck)) => "driving-hgv",
        (Engine::Ors, Some(Mode::Bicycle)) => "cycling-regular",
        (Engine::Ors, Some(Mode::Foot)) => "foot-walking",
        (Engine::Ors, Some(Mode::Wheelchair)) => "wheelchair",
    }
}
