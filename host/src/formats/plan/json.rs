//! Our own JSON plans. A plan is its vehicles and its stops' ids and amounts. A replan also goes by its times, and
//! nothing else is read.

use std::fmt;

use serde::de::Visitor;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::{Break, Name, Times, Timetable, Written};
use crate::error::{Error, Result};
use crate::formats::replan::Carrier;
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
    #[serde(default)]
    left_out: Value,
}

#[derive(Deserialize)]
#[serde(expecting = "a route with `vehicle` and `stops`")]
struct Route {
    #[serde(deserialize_with = "id")]
    vehicle: Name,
    stops: Vec<Stop>,
    /// These are taken in any form, since a plan is whole without them.
    #[serde(default)]
    copy: Value,
    #[serde(default)]
    start: Value,
    #[serde(default)]
    events: Value,
}

#[derive(Deserialize)]
#[serde(expecting = "a stop with an `id`")]
struct Stop {
    #[serde(deserialize_with = "id")]
    id: Name,
    #[serde(default)]
    amount: Value,
    #[serde(default)]
    arrival: Value,
    #[serde(default)]
    start: Value,
    #[serde(default)]
    departure: Value,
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

/// The routes. The stops that are left out with their goods on board are added to `on_board`.
pub(super) fn read(text: &Text, on_board: &mut Vec<(Name, Carrier)>) -> Result<Vec<Written>> {
    let Versioned { version } = json::parse(text)?;
    if let Some(version) = version.filter(|&version| version > FORMAT_VERSION) {
        let cause = format!("the plan has format version {version}, and this program reads up to {FORMAT_VERSION}");
        return Err(Error::Input(format!("{}: {cause}", text.name)));
    }
    let plan: Plan = json::parse(text)?;
    let carried =
        |stop: &Value| Some((Name::Id(stop["id"].as_str()?.into()), Carrier::deserialize(&stop["on_board"]).ok()?));
    on_board.extend(plan.left_out.as_array().into_iter().flatten().filter_map(carried));
    let written = |route: Route| {
        let timetable = timetable(&route);
        Written { timetable, ..Written::of_json(route.vehicle, route.stops.into_iter().map(|it| (it.id, it.amount))) }
    };
    Ok(plan.routes.into_iter().map(written).collect())
}

fn timetable(Route { stops, copy, start, events, .. }: &Route) -> Timetable {
    let times = |[arrival, start, departure]: [&Value; 3]| -> Option<Times> {
        Some([arrival.as_f64()?, start.as_f64()?, departure.as_f64()?])
    };
    let pause = |event: &Value| {
        let after = event["after"].as_u64().filter(|_| event["name"] == "break")? as usize;
        Some(Break { after, start: event["start"].as_f64()?, end: event["end"].as_f64()? })
    };
    Timetable {
        copy: copy.as_u64().and_then(|copy| copy.try_into().ok()),
        depot: start["id"].as_str().map(|id| Name::Id(id.into())),
        leaves: times(["arrival", "start", "departure"].map(|key| &start[key])),
        fault: None,
        visits: stops.iter().map(|stop| times([&stop.arrival, &stop.start, &stop.departure])).collect(),
        breaks: events.as_array().into_iter().flatten().filter_map(pause).collect(),
    }
}
