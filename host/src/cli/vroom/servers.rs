//! From `-r`, `-a` and `-p` to each profile's road server.

use std::collections::{BTreeMap, BTreeSet};

use super::args::{VroomArgs, expected};
use crate::error::{Error, Result};
use crate::formats::quoted;
use crate::roads::{Choices, DEFAULT_PROFILE, Routers};

const DEFAULT_PORT: u16 = 5000;
/// VROOM speaks HTTPS on this port, and on no other.
const HTTPS_PORT: u16 = 443;

pub(super) fn routers(args: &VroomArgs) -> Result<Routers> {
    let mut routers = Routers::default();
    for (profile, address) in addresses(args)? {
        let router = match address.parse() {
            Ok(server) => Some(server),
            // A build without road clients still answers the requests that have matrices.
            Err(_) if !cfg!(feature = "roads") => None,
            Err(cause) => return Err(Error::Input(format!("-a: the profile {}: {cause}", quoted(profile)))),
        };
        let choices = Choices { router, server_profile: Some(profile.into()), ..Choices::default() };
        routers.profiles.insert(profile.to_lowercase(), choices);
    }
    Ok(routers)
}

/// The value of `router` for each profile that has a host or a port.
fn addresses(args: &VroomArgs) -> Result<BTreeMap<&str, String>> {
    let engine = match args.router.as_str() {
        engine @ ("osrm" | "ors" | "valhalla") => engine,
        "libosrm" => {
            let advice = "serve the same data with osrm-routed, and use `-r osrm`";
            return Err(Error::Input(format!("-r: Myrmex is not linked with libosrm; {advice}")));
        }
        other => return Err(expected("-r", "osrm, ors or valhalla", other)),
    };
    let (hosts, ports) = (by_profile(&args.host), by_profile(&args.port));
    let profiles: BTreeSet<&str> = hosts.keys().chain(ports.keys()).copied().collect();
    let mut addresses = BTreeMap::new();
    for profile in profiles {
        let port = match ports.get(profile) {
            Some(port) => port.parse().map_err(|_| expected("-p", "a port from 0 to 65535", port))?,
            None => DEFAULT_PORT,
        };
        addresses.insert(profile, address(engine, hosts.get(profile).unwrap_or(&""), port));
    }
    Ok(addresses)
}

/// Reads values such as `bike:5001`. One without a profile is for `car`, and the last for a profile counts.
fn by_profile(values: &[String]) -> BTreeMap<&str, &str> {
    values.iter().map(|value| value.split_once(':').unwrap_or((DEFAULT_PROFILE, value))).collect()
}

fn address(engine: &str, host_and_path: &str, port: u16) -> String {
    let host_and_path = host_and_path.trim_end_matches('/');
    let (host, path) = host_and_path.split_at(host_and_path.find('/').unwrap_or(host_and_path.len()));
    // VROOM's configs call this machine 0.0.0.0, which not every system can connect to.
    let host = if ["", "0.0.0.0"].contains(&host) { "localhost" } else { host };
    let path = match (engine, path) {
        ("ors", "") => "/ors",
        // The client of openrouteservice adds the version itself.
        ("ors", path) => path.strip_suffix("/v2").unwrap_or(path),
        _ => path,
    };
    let scheme = if port == HTTPS_PORT { "https" } else { "http" };
    format!("{engine}={scheme}://{host}:{port}{path}")
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[test]
    fn flags_give_each_profile_an_address() {
        for (flags, expected) in [
            ("", "car osrm=http://localhost:5000"),
            ("-a roads -p 81", "car osrm=http://roads:81"),
            ("-a car:0.0.0.0 -a foot:a/b/ -p foot:443", "car osrm=http://localhost:5000, foot osrm=https://a:443/b"),
            ("-r ors -a car:ors-app/ors/v2 -p car:8080", "car ors=http://ors-app:8080/ors"),
            ("-r ors -a ors-app", "car ors=http://ors-app:5000/ors"),
            ("-r valhalla -a auto:a -p auto:1,auto:8002", "auto valhalla=http://a:8002"),
        ] {
            let args = VroomArgs::parse_from(["vroom"].into_iter().chain(flags.split_whitespace()));
            let found = addresses(&args).unwrap().into_iter().map(|(profile, address)| format!("{profile} {address}"));
            assert_eq!(found.collect::<Vec<_>>().join(", "), expected);
        }
    }
}
