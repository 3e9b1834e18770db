//! Which engine a server runs, and where it is.

use std::fmt;
use std::net::IpAddr;
use std::str::FromStr;

use ureq::http::Uri;

use crate::Error;

/// The programs whose protocols are spoken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The Open Source Routing Machine. One server has one profile.
    Osrm,
    /// Valhalla, which calls a profile a costing.
    Valhalla,
    /// Openrouteservice.
    Ors,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Osrm => "OSRM",
            Self::Valhalla => "Valhalla",
            Self::Ors => "openrouteservice",
        })
    }
}

/// A server, parsed from `osrm=URL`, `valhalla=URL` or `ors=URL`. It prints without the URL's credentials and query.
#[derive(Clone, PartialEq, Eq)]
pub struct Server {
    engine: Engine,
    /// The scheme, the host, the port and the path, without a slash at the end.
    pub(crate) base: String,
    /// What the URL had before an `@`, with its escapes undone.
    pub(crate) credentials: Option<String>,
    /// What the URL had after a `?`. Every request repeats it.
    pub(crate) query: String,
    pub(crate) is_loopback: bool,
}

impl Server {
    /// The program that it runs.
    pub fn engine(&self) -> Engine {
        self.engine
    }
}

impl FromStr for Server {
    type Err = Error;

    /// An error never repeats the text, which may hold a password.
    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, url) = text.split_once('=').unwrap_or_default();
        let engine = match name.trim().to_lowercase().as_str() {
            "osrm" => Engine::Osrm,
            "valhalla" => Engine::Valhalla,
            "ors" | "openrouteservice" => Engine::Ors,
            _ => return Err(Error::Usage("expected osrm=URL, valhalla=URL or ors=URL".into())),
        };
        let malformed = || Error::Usage("expected an http or https URL, such as http://localhost:5000".into());
        let (scheme, rest) = url.trim().split_once("://").unwrap_or(("http", url.trim()));
        let scheme = scheme.to_lowercase();
        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (credentials, place) = rest.rsplit_once('@').map_or((None, rest), |(user, place)| (Some(user), place));
        let base = format!("{scheme}://{}", place.trim_end_matches('/'));
        let uri: Uri = format!("{base}/?{query}").parse().map_err(|_| malformed())?;
        let host = uri.host().unwrap_or_default();
        let has_sound_port = uri.port().is_some() || uri.authority().is_some_and(|it| it.as_str() == host);
        // An `@` in the query is more likely the end of a password that has a `?` in it.
        let is_ambiguous = text.contains('#') || (credentials.is_none() && query.contains('@'));
        if !["http", "https"].contains(&scheme.as_str()) || host.is_empty() || !has_sound_port || is_ambiguous {
            return Err(malformed());
        }
        Ok(Self {
            engine,
            credentials: credentials.map(unescaped),
            query: query.into(),
            is_loopback: is_loopback(host),
            base,
        })
    }
}

fn is_loopback(host: &str) -> bool {
    let host = host.trim_matches(['[', ']']).trim_end_matches('.').to_lowercase();
    let is_local = |address: IpAddr| address.to_canonical().is_loopback() || address.is_unspecified();
    host == "localhost" || host.ends_with(".localhost") || host.parse().is_ok_and(is_local)
}

pub(crate) fn unescaped(text: &str) -> String {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy().into()
}

impl fmt::Display for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.engine, self.base)
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
