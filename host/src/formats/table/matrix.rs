//! Roads between a table's stops: a CSV with ids, square or a leg a row, or a reply of OSRM's `table` service.

use std::sync::Arc;

use serde::Deserialize;

use super::number::{MILE, Marks};
use super::stops::Stops;
use super::vocabulary::snake_case;
use crate::error::{Error, Result};
use crate::formats::delimited::{bare, each_row, separator};
use crate::formats::text::{Text, quoted};
use crate::formats::{json, limits};
use crate::problem::{Geometry, Map, Matrix, Metric, NO_ROAD, PlaceId, Points, Rounding};

/// Kilometres, then minutes; a file gives at least one of them.
pub(super) type Measured = [Option<Arc<Metric>>; 2];

const KILOMETRES: usize = 0;
const MINUTES: usize = 1;

pub(super) fn read(text: &Text, stops: &Stops, map: Option<&Map>) -> Result<Measured> {
    let size = stops.ids.len();
    if size > limits::MATRIX_SIZE {
        return Err(Error::Input(format!("{}: a matrix is limited to {} stops", text.name, limits::MATRIX_SIZE)));
    }
    let values = if text.is_json() { osrm(text, stops, map)? } else { delimited(text, stops)? };
    Ok(values.map(|values| Some(Arc::new(Metric::Matrix(Matrix { size, values: values? })))))
}

/// Which measure a heading names, and the factor to our unit.
fn measure(heading: &str) -> Option<(usize, f64)> {
    let name = snake_case(heading);
    let unit = ["distance_", "duration_", "time_"].into_iter().find_map(|word| name.strip_prefix(word));
    Some(match unit.unwrap_or(&name) {
        "distance" | "km" | "kilometres" | "kilometers" => (KILOMETRES, 1.0),
        "m" | "metres" | "meters" if unit.is_none() || name.starts_with("distance") => (KILOMETRES, 0.001),
        "mi" | "miles" => (KILOMETRES, MILE),
        "duration" | "time" | "min" | "minutes" => (MINUTES, 1.0),
        "s" | "sec" | "seconds" => (MINUTES, 1.0 / 60.0),
        "h" | "hours" => (MINUTES, 60.0),
        _ => return None,
    })
}

/// What a header row says of the rows below it.
enum Layout {
    /// The stop of each column after the first, if it is one of ours.
    Square { to: Vec<Option<usize>>, measure: (usize, f64) },
    /// The measure in each column after `from` and `to`.
    Legs(Vec<Option<(usize, f64)>>),
}

impl Layout {
    /// The layout, and how many of the row's cells speak for it.
    fn of(cells: &[&str], stops: &Stops) -> (Self, usize) {
        let starts = |index: usize, words: [&str; 3]| {
            cells.get(index).is_some_and(|cell| words.contains(&snake_case(cell).trim_end_matches("_id")))
        };
        if starts(0, ["from", "origin", "source"]) && starts(1, ["to", "destination", "target"]) {
            return (Self::Legs(cells[2..].iter().map(|cell| measure(cell)).collect()), usize::MAX);
        }
        let to: Vec<_> = cells.iter().skip(1).map(|id| stops.find(id).map(|stop| stop.index())).collect();
        let known = to.iter().flatten().count();
        (
            Self::Square { to, measure: cells.first().and_then(|corner| measure(corner)).unwrap_or((KILOMETRES, 1.0)) },
            known,
        )
    }
}

fn delimited(text: &Text, stops: &Stops) -> Result<[Option<Vec<f64>>; 2]> {
    let size = stops.ids.len();
    let (separator, best) = separator(text, |row| Layout::of(&row.iter().map(bare).collect::<Vec<_>>(), stops).1);
    if best == 0 {
        let expected = "a header row with the stops' ids, or with `from`, `to` and `distance` or `duration`";
        return Err(Error::Input(format!("{}: expected {expected}", text.name)));
    }
    let mut marks = Marks::default();
    each_row(text, separator, |_, cells| {
        cells.iter().filter(|cell| stops.find(cell).is_none()).for_each(|cell| marks.learn(cell));
        Ok(())
    })?;

    let mut values: [Option<Vec<f64>>; 2] = [None, None];
    let mut header: Option<(Layout, Vec<String>)> = None;
    each_row(text, separator, |line, cells| {
        let Some((layout, headings)) = &header else {
            let (layout, score) = Layout::of(cells, stops);
            header = (score == best).then(|| (layout, cells.iter().map(|&cell| cell.into()).collect()));
            return Ok(());
        };
        if cells.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
            return Err(text.error(line, "the row has more cells than the header"));
        }
        let mut set = |column: usize, (which, scale): (usize, f64), from: usize, to: usize| {
            let fault = |cause| {
                Error::Input(format!("{}, row {line}, column {}: {cause}", text.name, quoted(&headings[column])))
            };
            let entry = &mut values[which].get_or_insert_with(|| vec![f64::NAN; size * size])[from * size + to];
            let value =
                if from == to { 0.0 } else { leg(cells.get(column).unwrap_or(&""), marks, scale).map_err(fault)? };
            if !entry.is_nan() && *entry != value {
                return Err(fault("this leg was already given another value".into()));
            }
            *entry = value;
            Ok(())
        };
        // A matrix may cover more stops than today's.
        let [from, to] = [0, 1].map(|column| Some(stops.find(cells.get(column)?)?.index()));
        match (layout, from, to) {
            (Layout::Square { to, measure }, Some(from), _) => {
                (1..).zip(to).try_for_each(|(column, to)| to.map_or(Ok(()), |to| set(column, *measure, from, to)))
            }
            (Layout::Legs(measures), Some(from), Some(to)) => (2..)
                .zip(measures)
                .try_for_each(|(column, it)| it.map_or(Ok(()), |measure| set(column, measure, from, to))),
            _ => Ok(()),
        }
    })?;

    if values == [None, None] {
        return Err(Error::Input(format!(
            "{}: no row gives a `distance` or a `duration` between the stops",
            text.name
        )));
    }
    for values in values.iter_mut().flatten() {
        (0..size).for_each(|stop| values[stop * size + stop] = 0.0);
        if let Some(gap) = values.iter().position(|value| value.is_nan()) {
            let [from, to] = [gap / size, gap % size].map(|stop| quoted(stops.ids[stop]));
            return Err(Error::Input(format!(
                "{}: the leg from {from} to {to} is missing; ids must be as in the stops, in the same case",
                text.name
            )));
        }
    }
    Ok(values)
}

fn leg(cell: &str, marks: Marks, scale: f64) -> std::result::Result<f64, String> {
    if ["null", "inf"].iter().any(|word| cell.eq_ignore_ascii_case(word)) {
        return Ok(NO_ROAD);
    }
    match marks.read(cell) {
        Ok(value) if value >= 0.0 => Ok((value * scale).min(NO_ROAD)),
        Err(cause) if !cell.is_empty() => Err(cause),
        _ => Err(format!("expected 0 or more, or `null` for no road, found {}", quoted(cell))),
    }
}

/// Seconds and metres, in the order of the request's coordinates.
#[derive(Deserialize)]
struct Reply {
    code: Option<String>,
    message: Option<String>,
    distances: Option<Vec<Vec<Option<f64>>>>,
    durations: Option<Vec<Vec<Option<f64>>>>,
    #[serde(default)]
    sources: Vec<Waypoint>,
    #[serde(default)]
    destinations: Vec<Waypoint>,
}

/// A coordinate, moved by `distance` metres to the nearest road.
#[derive(Deserialize)]
struct Waypoint {
    location: Option<[f64; 2]>,
    #[serde(default)]
    distance: f64,
}

fn osrm(text: &Text, stops: &Stops, map: Option<&Map>) -> Result<[Option<Vec<f64>>; 2]> {
    const ORDER: &str = "ask OSRM for every row of the stops, in their order";
    let fault = |cause: String| Error::Input(format!("{}: {cause}", text.name));
    json::check_size(text, json::Holding::Problem)?;
    let reply: Reply = json::parse(text)?;
    if let Some(code) = reply.code.filter(|code| code != "Ok") {
        return Err(fault(format!("OSRM answered {}: {}", quoted(&code), quoted(&reply.message.unwrap_or_default()))));
    }
    if reply.distances.is_none() && reply.durations.is_none() {
        return Err(fault("expected a reply of OSRM's `table` service, with `durations` or `distances`".into()));
    }
    let size = stops.ids.len();
    let flat = |key: &str, rows: Vec<Vec<Option<f64>>>, unit: f64| {
        if let Some(found) = rows.iter().map(Vec::len).chain([rows.len()]).find(|&length| length != size) {
            return Err(fault(format!("`{key}` is for {found} stops, but there are {size}: {ORDER}")));
        }
        // OSRM is known to give slightly negative values for places that almost coincide.
        let leg = |value: Option<f64>| match value {
            Some(value @ ..-1.0) => Err(fault(format!("`{key}` holds the negative number {value}"))),
            _ => Ok(value.map_or(NO_ROAD, |value| (value / unit).clamp(0.0, NO_ROAD))),
        };
        rows.into_iter().flatten().map(leg).collect::<Result<Vec<f64>>>()
    };
    let distances = reply.distances.map(|rows| flat("distances", rows, 1000.0)).transpose()?;
    let durations = reply.durations.map(|rows| flat("durations", rows, 60.0)).transpose()?;
    let points = map.filter(|map| map.geographic).map_or(&[][..], |map| &map.points);
    for waypoints in [&reply.sources, &reply.destinations] {
        if let Some(stop) = waypoints.iter().zip(points).position(|(waypoint, &point)| waypoint.is_far_from(point)) {
            return Err(fault(format!("place {} is not where stop {} is: {ORDER}", stop + 1, quoted(stops.ids[stop]))));
        }
    }
    Ok([distances, durations])
}

impl Waypoint {
    fn is_far_from(&self, point: [f64; 2]) -> bool {
        /// Kilometres allowed for a reply that does not say how far it moved a place.
        const SLACK: f64 = 1.0;
        let coordinates =
            [point, self.location.unwrap_or(point)].map(|[lon, lat]| [lat.to_radians(), lon.to_radians(), 0.0]);
        let pair =
            Points { coordinates: coordinates.into(), geometry: Geometry::GreatCircle, rounding: Rounding::Exact };
        Metric::Points(pair).between(PlaceId(0), PlaceId(1)) > SLACK + self.distance / 1000.0
    }
}
