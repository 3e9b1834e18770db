//! Plans in the JSON of other programs, as we write them: VROOM's reply, and GeoJSON.

use serde::Deserialize;
use serde_json::Value;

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
    /// A list with an entry for each of the stops, if any is splittable.
    #[serde(default)]
    amounts: Value,
}

/// The routes, or `None` if the text is in neither format.
pub(super) fn read(text: &Text, problem: &Problem) -> Result<Option<Vec<Written>>> {
    let routes = match serde_json::from_str(&text.content) {
        Ok(Kind { code: Some(_), error: Some(error), .. }) if !error.is_empty() => {
            return Err(text.error(1, format!("expected a plan, found the reply to a failure: {}", quoted(&error))));
        }
        Ok(Kind { code: Some(_), .. }) => {
            let routes = reply::routes(&json::parse(text)?, problem).into_iter();
            routes
                .map(|(vehicle, stops, timetable)| Written { timetable, ..written(vehicle, stops, &Value::Null) })
                .collect()
        }
        Ok(Kind { features: Some(_), .. }) => {
            let Collection { features } = json::parse(text)?;
            let route = |it: Properties| Some(written(it.vehicle?, it.stops?, &it.amounts));
            let routes: Vec<_> = features.into_iter().filter_map(|it| it.properties).filter_map(route).collect();
            if routes.is_empty() && !problem.jobs.is_empty() {
                return Err(text.error(1, "expected features with the properties `vehicle` and `stops`"));
            }
            routes
        }
        _ => return Ok(None),
    };
    Ok(Some(routes))
}

fn written(vehicle: String, stops: Vec<String>, amounts: &Value) -> Written {
    let visits = stops.into_iter().enumerate().map(|(position, id)| (Name::Id(id), amounts[position].clone()));
    Written::of_json(Name::Id(vehicle), visits)
}
