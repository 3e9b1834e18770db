//! Plans in the JSON of other programs, as we write them: VROOM's reply, and GeoJSON.

use serde::Deserialize;

use super::{Name, Written, reply};
use crate::error::Result;
use crate::formats::json;
use crate::formats::text::{Text, quoted};
use crate::problem::Problem;

#[derive(Deserialize)]
struct Kind {
    code: Option<serde::de::IgnoredAny>,
    error: Option<String>,
    features: Option<serde::de::IgnoredAny>,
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
        Ok(Kind { code: Some(_), error: Some(error), .. }) if !error.is_empty() => {
            return Err(text.error(1, format!("expected a plan, found the reply to a failure: {}", quoted(&error))));
        }
        Ok(Kind { code: Some(_), .. }) => reply::routes(&json::parse(text)?, problem),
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
