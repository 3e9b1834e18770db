//! Plans in the JSON of other programs, as we write them: VROOM's reply, and GeoJSON.

use std::collections::HashMap;

use serde::Deserialize;

use super::{Name, Written};
use crate::error::Result;
use crate::formats::json;
use crate::formats::text::Text;
use crate::problem::{Problem, Scope};

#[derive(Deserialize)]
struct Kind {
    code: Option<serde::de::IgnoredAny>,
    features: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
struct Reply {
    routes: Vec<Route>,
}

#[derive(Deserialize)]
struct Route {
    vehicle: u64,
    steps: Vec<Step>,
}

#[derive(Deserialize, PartialEq, Eq, Hash)]
struct Step {
    #[serde(rename = "type")]
    kind: String,
    id: Option<u64>,
}

#[derive(Deserialize)]
struct Collection {
    features: Vec<Feature>,
}

#[derive(Deserialize)]
struct Feature {
    properties: Option<Properties>,
}

#[derive(Deserialize)]
struct Properties {
    vehicle: Option<String>,
    stops: Option<Vec<String>>,
}

/// The routes, or `None` if the text is in neither format.
pub(super) fn read(text: &Text, problem: &Problem) -> Result<Option<Vec<Written>>> {
    let routes = match serde_json::from_str(&text.content) {
        Ok(Kind { code: Some(_), .. }) => of_reply(json::parse(text)?, problem),
        Ok(Kind { features: Some(_), .. }) => {
            let Collection { features } = json::parse(text)?;
            let routes: Vec<_> =
                features.into_iter().filter_map(|it| it.properties).filter_map(|it| it.vehicle.zip(it.stops)).collect();
            if routes.is_empty() && !problem.jobs.is_empty() {
                return Err(text.error(1, "expected features with the properties `vehicle` and `stops`"));
            }
            routes
        }
        _ => return Ok(None),
    };
    let written = |(vehicle, stops): (String, Vec<String>)| Written {
        line: 0,
        vehicle: Name::Id(vehicle),
        stops: stops.into_iter().map(|id| (0, Name::Id(id))).collect(),
    };
    Ok(Some(routes.into_iter().map(written).collect()))
}

/// A step names its task by type and id together, which the request's reader has kept for each stop.
fn of_reply(reply: Reply, problem: &Problem) -> Vec<(String, Vec<String>)> {
    let kept = problem.attribute(Scope::Stop, "vroom");
    let tasks = problem.stops.iter().enumerate();
    let ids: HashMap<Step, &String> =
        tasks.filter_map(|(row, stop)| Some((serde_json::from_str(kept?.text(row)).ok()?, &stop.id))).collect();
    let name = |step: Step| {
        let id = step.id.filter(|_| step.kind != "break")?;
        Some(ids.get(&step).map_or_else(|| format!("{} {id}", step.kind), |&id| id.clone()))
    };
    reply
        .routes
        .into_iter()
        .map(|it| (it.vehicle.to_string(), it.steps.into_iter().filter_map(name).collect()))
        .collect()
}
