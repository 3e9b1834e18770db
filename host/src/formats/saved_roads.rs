//! Fetches a problem's roads, and writes them so that a later run needs no server.

use std::collections::HashMap;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::table::SCALES;
use super::{Content, Document, Input, Options, json, limits};
use crate::error::{Error, Result};
use crate::problem::{Metric, NO_ROAD, PlaceId};
use crate::roads::DEFAULT_PROFILE;

/// A problem whose roads have been fetched.
pub struct SavedRoads {
    pub input: Input,
    /// The problem as it was written, if it is a VROOM request.
    request: Option<Value>,
}

impl SavedRoads {
    pub fn fetch(document: &Document, options: &Options) -> Result<Self> {
        let content = Content::of(document)?;
        let file = content.name();
        let input = super::read_content(&content, options)?;
        let request = match &content {
            Content::Text(text) if text.is_json() => Some(json::parse(text)?),
            _ => None,
        };
        match &input.routing {
            routing if routing.profiles.is_empty() => Err(super::not_on_earth(file)),
            routing if routing.fetched.is_empty() => {
                Err(Error::Input(format!("{file}: there is nothing to fetch, since its matrices are already given")))
            }
            routing if routing.indices.iter().flatten().any(|&index| index >= limits::MATRIX_SIZE) => {
                Err(Error::Input(format!("{file}: expected indices below {}, a matrix's limit", limits::MATRIX_SIZE)))
            }
            _ => Ok(Self { input, request }),
        }
    }

    pub fn is_request(&self) -> bool {
        self.request.is_some()
    }

    /// Writes a CSV of legs for a table, and for a request the same request with its `matrices`.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match &self.request {
            Some(request) => {
                serde_json::to_writer(&mut *out, &self.completed(request.clone()))?;
                writeln!(out)
            }
            None => self.write_legs(out),
        }
    }

    fn write_legs(&self, out: &mut dyn Write) -> io::Result<()> {
        let Input { problem, routing, .. } = &self.input;
        write!(out, "from,to")?;
        for profile in routing.fetched.keys() {
            let prefix = if routing.names_profiles { format!("{profile}: ") } else { String::new() };
            write!(out, ",{}", cell(&format!("{prefix}distance (m)")))?;
            write!(out, ",{}", cell(&format!("{prefix}duration (s)")))?;
        }
        let mut stops: Vec<_> = problem.stops.iter().filter_map(|stop| Some((stop.place?, cell(&stop.id)))).collect();
        stops.sort_by_key(|(place, _)| place.0);
        // There may be millions of legs, so they are put together without the machinery of `write!`.
        let mut lines = Vec::new();
        for (from, from_id) in &stops {
            lines.clear();
            for (to, to_id) in &stops {
                for text in ["\n", from_id, ",", to_id] {
                    lines.extend_from_slice(text.as_bytes());
                }
                for roads in routing.fetched.values() {
                    push_leg(&mut lines, roads.distance.between(*from, *to), SCALES[0]);
                    push_leg(&mut lines, roads.duration.between(*from, *to), SCALES[1]);
                }
            }
            out.write_all(&lines)?;
        }
        writeln!(out)
    }

    /// The request with the matrices that it lacked, and with an index beside each location if it had none.
    fn completed(&self, mut request: Value) -> Value {
        let Input { problem, routing, .. } = &self.input;
        let points = problem.map.as_ref().map_or(&[][..], |map| &map.points);
        if routing.indices.is_none() {
            add_indices(&mut request, points);
        }
        let indices = routing.indices.clone().unwrap_or_else(|| (0..points.len()).collect());
        // The old key has no effect beside `matrices`.
        let old = request.as_object_mut().and_then(|request| request.shift_remove("matrix"));
        let has_matrices = request["matrices"].as_object().is_some_and(|all| all.values().any(Value::is_object));
        if !has_matrices {
            request["matrices"] =
                old.filter(Value::is_array).map_or(json!({}), |it| json!({DEFAULT_PROFILE: {"durations": it}}));
        }
        for (profile, roads) in &routing.fetched {
            for (key, metric) in [("durations", &roads.duration), ("distances", &roads.distance)] {
                let matrix = &mut request["matrices"][profile][key];
                if matrix.is_null() {
                    *matrix = rows(metric, &indices);
                }
            }
        }
        request
    }
}

/// Adds a cell with the leg in the server's unit, to at most two decimals.
fn push_leg(line: &mut Vec<u8>, leg: f64, scale: f64) {
    if leg == NO_ROAD {
        return line.extend_from_slice(b",null");
    }
    let hundredths = (leg / scale * 100.0).round() as u64;
    let digit = |number: u64| b'0' + (number % 10) as u8;
    line.push(b',');
    let start = line.len();
    let mut whole = hundredths / 100;
    while whole > 0 || line.len() == start {
        line.push(digit(whole));
        whole /= 10;
    }
    line[start..].reverse();
    match [digit(hundredths / 10), digit(hundredths)] {
        [b'0', b'0'] => {}
        [tenth, b'0'] => line.extend([b'.', tenth]),
        [tenth, hundredth] => line.extend([b'.', tenth, hundredth]),
    }
}

/// The text as a cell of a CSV.
fn cell(text: &str) -> String {
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}

fn add_indices(request: &mut Value, points: &[[f64; 2]]) {
    let places: HashMap<_, _> =
        points.iter().enumerate().map(|(place, point)| (point.map(f64::to_bits), place)).collect();
    let add = |object: &mut Value, key: &str| {
        let point = object[key][0].as_f64().zip(object[key][1].as_f64());
        if let Some(&place) = point.and_then(|(lon, lat)| places.get(&[lon.to_bits(), lat.to_bits()])) {
            object[format!("{key}_index")] = place.into();
        }
    };
    for (list, keys) in
        [("vehicles", &["start", "end"][..]), ("jobs", &["location"]), ("shipments", &["pickup", "delivery"])]
    {
        for object in request.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten() {
            for key in keys {
                match list {
                    "shipments" => object.get_mut(key).into_iter().for_each(|task| add(task, "location")),
                    _ => add(object, key),
                }
            }
        }
    }
}

/// A request's matrix, in which each place has the given index. A leg without a road is `null`, as is one between
/// indices that nothing uses.
fn rows(metric: &Metric, indices: &[usize]) -> Value {
    let mut places = vec![None; indices.iter().max().map_or(0, |last| last + 1)];
    (0..).zip(indices).for_each(|(place, &index)| places[index] = Some(PlaceId(place)));
    let leg = |from: Option<PlaceId>, to: Option<PlaceId>| {
        Some(metric.between(from?, to?)).filter(|&leg| leg < NO_ROAD).map(|leg| leg as u64)
    };
    places.iter().map(|&from| places.iter().map(|&to| leg(from, to)).collect::<Value>()).collect()
}
