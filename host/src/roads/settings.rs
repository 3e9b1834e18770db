//! The config's `router`, `[roads]` and `[profiles]`.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::{Memory, Server};
use crate::error::{Error, Result};
use crate::formats::quoted;

/// What is `None` was not given.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub router: Option<Server>,
    /// The server's own name for the profile.
    pub server_profile: Option<String>,
    pub timeout: Option<Duration>,
    pub retries: Option<u32>,
    pub parallel: Option<usize>,
    /// The most metres that a stop may lie from a road.
    pub max_snap: Option<f64>,
    /// The name of the environment variable that holds the key.
    pub key_env: Option<String>,
    /// The parameter of the query that carries the key, in place of the header `Authorization`.
    pub key_parameter: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Routers {
    /// For every profile, unless it has its own.
    pub shared: Choices,
    /// By the profile's name in lower case.
    pub profiles: BTreeMap<String, Choices>,
    /// Without one, every run asks the servers anew.
    pub memory: Option<Arc<Memory>>,
}

impl Routers {
    /// Whether any profile has a server.
    pub fn is_set(&self) -> bool {
        self.profiles.values().chain([&self.shared]).any(|choices| choices.router.is_some())
    }

    /// Whether this profile has a server.
    pub fn serves(&self, profile: &str) -> bool {
        self.of(profile).is_ok()
    }

    /// A profile's server, and its own choices on top of the shared ones.
    pub(super) fn of(&self, profile: &str) -> Result<(Server, Choices)> {
        let own = self.profiles.get(&profile.to_lowercase()).cloned().unwrap_or_default();
        let shared = self.shared.clone();
        let choices = Choices {
            router: own.router.or(shared.router),
            server_profile: own.server_profile,
            timeout: own.timeout.or(shared.timeout),
            retries: own.retries.or(shared.retries),
            parallel: own.parallel.or(shared.parallel),
            max_snap: own.max_snap.or(shared.max_snap),
            key_env: own.key_env.or(shared.key_env),
            key_parameter: own.key_parameter.or(shared.key_parameter),
        };
        let server = choices.router.clone().ok_or_else(|| {
            let served = self.profiles.iter().filter(|(_, choices)| choices.router.is_some());
            let served: Vec<_> = served.map(|(name, _)| quoted(name)).collect();
            Error::Input(format!(
                "the profile {} has no road server; use {}, or set `router` for it under `[profiles]`",
                quoted(profile),
                served.join(" or ")
            ))
        })?;
        Ok((server, choices))
    }
}
