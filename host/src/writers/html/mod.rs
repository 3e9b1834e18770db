//! One page that needs nothing else: the plan as JSON, with the script and the styles that draw it.

use std::io::{self, Write};

use jiff::civil::date;
use serde_json::{Value, json};

use super::frame::Frame;
use super::labels::{Label, with_headings};
use super::simplify::simplified;
use super::view::{View, colour, route_name, tidy};
use super::{Sample, Solved};
use crate::plan::{LeftOut, RouteReport, Visit};
use crate::problem::{Clock, Scope, StopId};

/// Modules, each after those that it imports. In the page they are one, so their top-level names must differ.
const SCRIPTS: [&str; 10] = [
    include_str!("plan.js"),
    include_str!("dom.js"),
    include_str!("tip.js"),
    include_str!("sheet.js"),
    include_str!("timeline.js"),
    include_str!("camera.js"),
    include_str!("ground.js"),
    include_str!("map.js"),
    include_str!("summary.js"),
    include_str!("page.js"),
];

/// More points than this add nothing to the curve of the search.
const MOST_SAMPLES: usize = 500;

/// The steps of a road across Web Mercator's unit square, each 0.6 m at the equator. `plan.js` has the same number.
const ROAD_GRID: f64 = (1 << 26) as f64;

/// How many of those steps a drawn road may stray from the real one.
const ROAD_TOLERANCE: f64 = 4.0;

/// Where the page gets street tiles, once its reader asks for them.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Tiles {
    /// With `{z}`, `{x}` and `{y}`.
    pub url: String,
    /// Shown with the tiles.
    pub credit: String,
}

impl Default for Tiles {
    fn default() -> Self {
        Self {
            url: "https://tile.openstreetmap.org/{z}/{x}/{y}.png".into(),
            credit: "© OpenStreetMap contributors".into(),
        }
    }
}

pub(super) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    for (index, piece) in include_str!("page.html").split("{{").flat_map(|piece| piece.split("}}")).enumerate() {
        match (index % 2, piece) {
            (1, "style") => out.write_all(concat!(include_str!("page.css"), include_str!("sheet.css")).as_bytes())?,
            // With no `<`, no name can end the element or open a comment in it.
            (1, "plan") => out.write_all(plan(solved).to_string().replace('<', "\\u003c").as_bytes())?,
            (1, _) => {
                let mut lines = SCRIPTS.iter().flat_map(|script| script.lines());
                lines
                    .try_for_each(|line| if line.starts_with("import ") { Ok(()) } else { writeln!(out, "{line}") })?;
            }
            _ => out.write_all(piece.as_bytes())?,
        }
    }
    Ok(())
}

/// The `Plan` of `plan.js`.
fn plan(solved: Solved) -> Value {
    let (view, Solved { problem, report, history, tiles, shapes }) = (View::of(solved), solved);
    let left_out = report.left_out.iter().map(|LeftOut { stop, required, impossible, plugin, reason, amount }| {
        json!({
            "stop": stop.0, "amount": amount, "required": required, "impossible": impossible, "plugin": plugin,
            "reason": reason,
        })
    });
    let (further, names): (Vec<_>, Vec<_>) = solved.shown_values().filter(|&(at, _)| view.is_further_value(at)).unzip();
    let routes = report.routes.iter().enumerate().map(|(index, it)| route(&view, index, it, &further));
    let samples = history.iter().step_by(history.len().div_ceil(MOST_SAMPLES).max(1)).chain(history.last());
    let samples = samples.filter(|sample| sample.cost.is_finite());
    json!({
        "name": problem.name,
        "cost": report.cost,
        "costs": report.costs,
        "distanceUnit": problem.distance_unit,
        "loadUnits": (0..view.dimensions()).map(|it| view.labels.load_unit(it)).collect::<Vec<_>>(),
        "clock": clock(&view, report.routes.first()),
        "tiles": problem.map.as_ref().filter(|map| map.geographic).map(|_| tiles),
        "frame": Frame::of(solved).map_or(Vec::new(), |frame| vec![frame.low, frame.high]),
        "stops": view.stops().map(|id| stop(&view, id)).collect::<Vec<_>>(),
        "routes": routes.collect::<Vec<_>>(),
        "valueNames": names,
        "leftOut": left_out.collect::<Vec<_>>(),
        "faults": report.faults,
        "notes": problem.notes.iter().map(String::as_str).chain(shapes.note()).collect::<Vec<_>>(),
        "progress": samples.map(|&Sample { seconds, cost, .. }| [seconds, cost].map(tidy)).collect::<Vec<_>>(),
    })
}

fn clock(view: &View, route: Option<&RouteReport>) -> Value {
    match view.problem.clock {
        Clock::Plain => Value::Null,
        Clock::Minutes(day) => {
            json!({"unit": 60, "origin": day.map(|day| day.duration_since(date(1970, 1, 1)).as_secs())})
        }
        Clock::Seconds => {
            let start = route.and_then(|route| view.times(&route.visits[0]));
            let is_timestamp = start.is_some_and(|[_, start, _]| start >= Clock::FIRST_TIMESTAMP);
            json!({"unit": 1, "origin": is_timestamp.then_some(0)})
        }
    }
}

fn stop(view: &View, stop: StopId) -> Value {
    let (labels, row) = (&view.labels, stop.index());
    let partner = Some(Label::named(view.problem, Scope::Stop, "sync_with").text(row)).filter(|id| !id.is_empty());
    let details =
        partner.map(|id| format!("In step with {id}")).into_iter().chain(with_headings(&labels.of_stops, row));
    let mut shown = json!({
        "id": view.problem.stop(stop).id,
        "name": view.name(stop),
        "details": details.collect::<Vec<_>>(),
        "at": view.projected(stop),
        "depot": view.problem.is_depot(stop),
        "station": view.problem.is_station(stop),
        "windows": labels.windows(stop).collect::<Vec<_>>(),
    });
    for (key, label) in [("address", labels.address), ("phone", labels.phone), ("notes", labels.notes)] {
        if !label.text(row).is_empty() {
            shown[key] = label.text(row).into();
        }
    }
    let is_on_earth = view.problem.map.as_ref().is_some_and(|map| map.geographic);
    if let Some([longitude, latitude]) = view.point(stop).filter(|_| is_on_earth) {
        shown["latLon"] = json!([latitude, longitude]);
    }
    shown
}

/// A road as whole steps right and down from each point to the next, starting at the origin. That keeps the page small.
fn steps(road: &[[f64; 2]]) -> Vec<i64> {
    let mut last = [0; 2];
    let step = |point: [f64; 2]| {
        let next = point.map(|along| (along * ROAD_GRID).round() as i64);
        let from = std::mem::replace(&mut last, next);
        [next[0] - from[0], next[1] - from[1]]
    };
    simplified(road, ROAD_TOLERANCE / ROAD_GRID).into_iter().flat_map(step).collect()
}

/// `further` has the positions of the values that the page shows under their own names.
fn route(view: &View, index: usize, route: &RouteReport, further: &[usize]) -> Value {
    let (problem, row) = (view.problem, route.vehicle.index());
    let visit = |(position, visit): (usize, &Visit)| {
        let times = view.times(visit).map(|times| times.map(tidy));
        let times = times
            .map(|[arrival, start, departure]| json!({"arrival": arrival, "start": start, "departure": departure}));
        let mut shown = json!({
            "stop": visit.stop.0, "distance": tidy(visit.leg.distance), "times": times, "load": view.load(visit),
        });
        if let Some(amount) = visit.amount {
            shown["amount"] = amount.into();
        }
        let road = position.checked_sub(1).map_or(Vec::new(), |leg| view.projected_road(index, leg));
        if !road.is_empty() {
            shown["road"] = steps(&road).into();
        }
        if !further.is_empty() {
            shown["values"] = further.iter().map(|&position| tidy(visit.values[position])).collect();
        }
        shown
    };
    let skipped = view.visits(route).next().map_or(0, |(position, _)| position as isize);
    let events = (0..route.visits.len()).flat_map(|position| view.events(route, position));
    let events = events.map(|(event, [arrival, start, end])| {
        let after = event.after as isize - skipped;
        json!({"name": event.name, "after": after, "arrival": tidy(arrival), "start": tidy(start), "end": tidy(end)})
    });
    json!({
        "vehicle": route_name(problem, route),
        "name": problem.attribute(Scope::Vehicle, "name").map_or("", |names| names.text(row)),
        "driver": view.labels.driver.text(row),
        "details": view.labels.vehicle_details(route),
        "colour": colour(index),
        "distance": route.distance(),
        "capacity": view.capacity(route),
        "visits": view.visits(route).map(visit).collect::<Vec<_>>(),
        "events": events.collect::<Vec<_>>(),
    })
}
