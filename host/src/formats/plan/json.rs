//! Our own JSON plans. Only the vehicles and the stops' ids and amounts are read; the rest follows from them.

use std::fmt;

use serde::de::Visitor;
use serde::{Deserialize, Deserializer};

use super::{Name, Written};
use crate::error::{Error, Result};
use crate::formats::{json, text::Text};
use crate::plan::FORMAT_VERSION;

#[derive(Deserialize)]
struct Versioned {
    version: Option<u32>,
}

#[derive(Deserialize)]
#[serde(expecting = "a plan with `routes`")]
struct Plan {
    routes: Vec<Route>,
}

#[derive(Deserialize)]
#[serde(expecting = "a route with `vehicle` and `stops`")]
struct Route {
    #[serde(deserialize_with = "id")]
    vehicle: Name,
    stops: Vec<Stop>,
}

#[derive(Deserialize)]
#[serde(expecting = "a stop with an `id`")]
struct Stop {
    #[serde(deserialize_with = "id")]
    id: Name,
    #[serde(default)]
    amount: serde_json::Value,
}

/// Text, or a whole number in its place. An untagged enum would first buffer whatever it is given.
fn id<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Name, D::Error> {
    struct Id;
    impl Visitor<'_> for Id {
        type Value = Name;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("an id as text")
        }

        fn visit_str<E>(self, text: &str) -> std::result::Result<Name, E> {
            Ok(Name::Id(text.into()))
        }

        fn visit_u64<E>(self, number: u64) -> std::result::Result<Name, E> {
            Ok(Name::Id(number.to_string()))
        }
    }
    deserializer.deserialize_any(Id)
}

pub(super) fn read(text: &Text) -> Result<Vec<Written>> {
    let Versioned { version } = json::parse(text)?;
    if let Some(version) = version.filter(|&version| version > FORMAT_VERSION) {
        let cause = format!("the plan has format version {version}, and this program reads up to {FORMAT_VERSION}");
        return Err(Error::Input(format!("{}: {cause}", text.name)));
    }
    let plan: Plan = json::parse(text)?;
    let written =
        |route: Route| Written::of_json(route.vehicle, route.stops.into_iter().map(|stop| (stop.id, stop.amount)));
    Ok(plan.routes.into_iter().map(written).collect())
}
