//! A saved reply of OSRM's `table` service, or of openrouteservice's `matrix`, which has the same keys.

use serde::Deserialize;
use serde_json::Value;

use super::doubts::warn_of;
use super::geography::great_circle;
use super::number::MILE;
use super::stops::Stops;
use crate::error::{Error, Result};
use crate::formats::json;
use crate::formats::text::{Text, quoted};
use crate::problem::{Map, NO_ROAD};

const ORDER: &str = "ask OSRM for every row of the stops, in their order";

type Rows = Vec<Vec<Option<f64>>>;

/// Seconds and metres, in the order of the request's coordinates.
#[derive(Deserialize)]
struct Reply {
    code: Option<String>,
    message: Option<String>,
    /// Openrouteservice's error: text, or an object with a `message`.
    error: Option<Value>,
    /// Openrouteservice repeats the request here, with the `units` of the distances.
    #[serde(default)]
    metadata: Value,
    distances: Option<Rows>,
    durations: Option<Rows>,
    #[serde(default)]
    sources: Vec<Option<Waypoint>>,
    #[serde(default)]
    destinations: Vec<Option<Waypoint>>,
    /// The legs for which OSRM found no road, and took the straight line.
    #[serde(default)]
    fallback_speed_cells: Vec<[usize; 2]>,
}

/// A coordinate, moved by `distance` metres to the nearest road.
#[derive(Deserialize)]
struct Waypoint {
    location: Option<[f64; 2]>,
    #[serde(default, alias = "snapped_distance")]
    distance: f64,
}

/// One of a reply's two matrices.
struct Measure {
    key: &'static str,
    /// How many of the reply's units make a kilometre or a minute.
    unit: f64,
    /// Places that almost coincide can get a leg slightly below zero. In our unit, this is too far below.
    too_negative: f64,
}

/// The reply's file, and the stops that it is for.
struct Reading<'a, 't> {
    file: &'a str,
    stops: &'a Stops<'t>,
    warnings: &'a mut Vec<String>,
}

/// Kilometres and minutes, row after row.
pub(super) fn read(
    text: &Text,
    stops: &Stops,
    map: Option<&Map>,
    warnings: &mut Vec<String>,
) -> Result<[Option<Vec<f64>>; 2]> {
    json::check_size(text, json::Holding::Problem)?;
    let reply: Reply = json::parse(text)?;
    let mut reading = Reading { file: &text.name, stops, warnings };
    if let Some(refusal) = reply.refusal() {
        return Err(reading.fault(refusal.replace(char::is_control, " ")));
    }
    let unit = match reply.metadata["query"]["units"].as_str().unwrap_or("m").to_lowercase().as_str() {
        "m" => 1000.0,
        "km" => 1.0,
        "mi" => 1.0 / MILE,
        other => return Err(reading.fault(format!("expected the `units` `m`, `km` or `mi`, found {}", quoted(other)))),
    };
    let distances = reading.legs(reply.distances, Measure { key: "distances", unit, too_negative: -0.1 })?;
    let durations = reading.legs(reply.durations, Measure { key: "durations", unit: 60.0, too_negative: -1.0 })?;
    reading.check_places([&reply.sources, &reply.destinations], map)?;
    if let Some(&[from, to]) = reply.fallback_speed_cells.first() {
        let cause = "OSRM found no road and guessed from the straight line (`fallback_speed_cells`)";
        reading.warn_of_legs(cause, from, to, reply.fallback_speed_cells.len());
    }
    Ok([distances, durations])
}

impl Reply {
    /// Why the reply has no matrix, in all the server's own words.
    fn refusal(&self) -> Option<String> {
        if let Some(code) = self.code.as_ref().filter(|&code| code != "Ok") {
            return Some(format!(
                "OSRM answered {}: {}",
                quoted(code),
                self.message.as_deref().unwrap_or("no message")
            ));
        }
        if self.distances.is_some() || self.durations.is_some() {
            return None;
        }
        let error = self.error.as_ref().and_then(|error| error.as_str().or(error["message"].as_str()));
        Some(match error.or(self.message.as_deref()) {
            Some(message) => format!("the server answered: {message}"),
            None => "expected a reply of OSRM's `table` service, with `durations` or `distances`".into(),
        })
    }
}

impl Reading<'_, '_> {
    fn fault(&self, cause: String) -> Error {
        Error::Input(format!("{}: {cause}", self.file))
    }

    fn stop(&self, index: usize) -> String {
        match self.stops.ids.get(index) {
            Some(_) => self.stops.label(index),
            None => format!("place {index}"),
        }
    }

    fn warn_of_legs(&mut self, cause: &str, from: usize, to: usize, count: usize) {
        let more = if count > 1 { format!(", and for {} more", count - 1) } else { String::new() };
        let warning = format!("{}: {cause} for the leg from {} to {}{more}", self.file, self.stop(from), self.stop(to));
        self.warnings.push(warning);
    }

    fn legs(&mut self, rows: Option<Rows>, Measure { key, unit, too_negative }: Measure) -> Result<Option<Vec<f64>>> {
        let Some(rows) = rows else { return Ok(None) };
        let size = self.stops.ids.len();
        if let Some(found) = rows.iter().map(Vec::len).chain([rows.len()]).find(|&length| length != size) {
            return Err(self.fault(format!("`{key}` is for {found} stops, but there are {size}: {ORDER}")));
        }
        let mut legs: Vec<f64> = rows.into_iter().flatten().map(|leg| leg.map_or(NO_ROAD, |leg| leg / unit)).collect();
        if let Some(at) = legs.iter().position(|&leg| leg <= too_negative) {
            let leg = format!("the leg from {} to {}", self.stop(at / size), self.stop(at % size));
            return Err(self.fault(format!("`{key}` holds the negative number {:.1} for {leg}", legs[at] * unit)));
        }
        let mut negative = (0..legs.len()).filter(|&at| legs[at] < 0.0);
        if let Some(at) = negative.next() {
            let cause = format!("`{key}` has a small negative number, which is read as 0,");
            self.warn_of_legs(&cause, at / size, at % size, 1 + negative.count());
        }
        legs.iter_mut().for_each(|leg| *leg = leg.clamp(0.0, NO_ROAD));
        Ok(Some(legs))
    }

    /// Refuses a reply that is for other places, and warns of stops that lie far from any road.
    fn check_places(&mut self, lists: [&[Option<Waypoint>]; 2], map: Option<&Map>) -> Result<()> {
        /// Kilometres allowed for a reply that does not say how far it moved a place.
        const SLACK: f64 = 1.0;
        /// A drive or a yard is rarely longer than this many kilometres.
        const FAR_FROM_ROAD: f64 = 0.5;
        let points = map.filter(|map| map.geographic).map_or(&[][..], |map| &map.points);
        let mut doubts = Vec::new();
        for (stop, id) in self.stops.ids.iter().enumerate() {
            let waypoints = lists.iter().filter_map(|list| list.get(stop)?.as_ref());
            let moved = waypoints.clone().map(|waypoint| waypoint.distance / 1000.0).fold(0.0, f64::max);
            let mut pairs = waypoints.filter_map(|waypoint| waypoint.location.zip(points.get(stop)));
            if pairs.any(|(location, &point)| great_circle(location, point) > SLACK + moved) {
                return Err(self.fault(format!("place {} is not where stop {} is: {ORDER}", stop + 1, quoted(id))));
            }
            if moved > FAR_FROM_ROAD {
                let found = format!("stop {} was moved {moved:.1} km to reach a road", self.stop(stop));
                doubts.push(self.fault(format!("{found}; check its coordinates, and that the server's map covers it")));
            }
        }
        warn_of(doubts.into_iter(), self.warnings);
        Ok(())
    }
}
