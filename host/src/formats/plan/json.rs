//! Our own JSON plans. Only the vehicles and the stops' ids are read; the rest follows from them.

use serde::Deserialize;

use super::{Name, Tally, Written};
use crate::error::{Error, Result};
use crate::formats::text::Text;

/// Goes up when a key is removed or changes its meaning, not when one is added.
pub(crate) const VERSION: u32 = 1;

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
    vehicle: Id,
    stops: Vec<Stop>,
}

#[derive(Deserialize)]
#[serde(expecting = "a stop with an `id`")]
struct Stop {
    id: Id,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected an id as text")]
enum Id {
    Text(String),
    Number(u64),
}

impl From<Id> for Name {
    fn from(id: Id) -> Self {
        match id {
            Id::Text(text) => Self::Id(text),
            Id::Number(number) => Self::Id(number.to_string()),
        }
    }
}

pub(super) fn recognises(text: &Text) -> bool {
    text.content.trim_start().starts_with('{')
}

pub(super) fn read(text: &Text) -> Result<Vec<Written>> {
    let located = |cause: serde_json::Error| {
        let place = format!(" at line {} column {}", cause.line(), cause.column());
        text.error(cause.line(), cause.to_string().trim_end_matches(&place))
    };
    let Versioned { version } = serde_json::from_str(&text.content).map_err(located)?;
    if let Some(version) = version.filter(|&version| version > VERSION) {
        let cause = format!("the plan has format version {version}, and this program reads up to {VERSION}");
        return Err(Error::Input(format!("{}: {cause}", text.name)));
    }
    // Every route and every visit is an object.
    let mut tally = Tally::default();
    text.content.matches('{').try_for_each(|_| tally.count(text, 1))?;
    let plan: Plan = serde_json::from_str(&text.content).map_err(located)?;
    let written = |route: Route| Written {
        line: 0,
        vehicle: route.vehicle.into(),
        stops: route.stops.into_iter().map(|stop| (0, stop.id.into())).collect(),
    };
    Ok(plan.routes.into_iter().map(written).collect())
}
