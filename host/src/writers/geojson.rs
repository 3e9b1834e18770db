//! A plan for map software: a line for each route, and a point for each depot, station and stop.
//! Colours are simplestyle's.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::view::{View, colour, tidy};
use super::{Solved, antimeridian};
use crate::problem::StopId;

pub(super) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    let (view, Solved { problem, report, .. }) = (View::of(solved), solved);
    let note = solved.shapes.note().map_or(String::new(), |note| format!(r#""note":{},"#, json!(note)));
    write!(out, r#"{{"type":"FeatureCollection",{note}"features":["#)?;
    let is_on_earth = problem.map.as_ref().is_some_and(|map| map.geographic);
    let mut separator = "";
    let mut add = |geometry: Value, properties: Value| {
        let feature = json!({"type": "Feature", "geometry": geometry, "properties": properties});
        write!(out, "{}\n{feature}", std::mem::replace(&mut separator, ","))
    };
    let point = |stop: StopId| json!({"type": "Point", "coordinates": view.point(stop)});
    let about = |kind: &str, stop: StopId| json!({"kind": kind, "id": problem.stop(stop).id, "name": view.name(stop)});
    let station = |stop: StopId| {
        let mut properties = about("station", stop);
        properties["marker-symbol"] = "fuel".into();
        properties
    };

    for (index, route) in report.routes.iter().enumerate() {
        let (vehicle, copy) = (&problem.vehicle(route.vehicle).id, route.copy + 1);
        let straight = || route.visits.iter().filter_map(|visit| view.point(visit.stop)).collect();
        let mut line = solved.road(index).unwrap_or_else(straight);
        // A line has two positions at least, and a route with both ends open may have one.
        line.extend(line.first().copied().filter(|_| line.len() == 1));
        let stops: Vec<_> = route.stops().iter().map(|visit| &problem.stop(visit.stop).id).collect();
        let mut properties = json!({
            "kind": "route", "vehicle": vehicle, "copy": copy, "stops": stops,
            "cost": tidy(route.cost), "distance": tidy(route.distance()), "stroke": colour(index),
        });
        if route.visits.iter().any(|visit| visit.amount.is_some()) {
            properties["amounts"] = route.stops().iter().map(|visit| visit.amount).collect();
        }
        if let Some(note) = solved.shapes.note() {
            properties["note"] = note.into();
        }
        add(geometry_of(line, is_on_earth), properties)?;
        for (position, visit) in (1..).zip(route.stops().iter().filter(|visit| !problem.is_depot(visit.stop))) {
            let mut properties =
                if problem.is_station(visit.stop) { station(visit.stop) } else { about("stop", visit.stop) };
            for (at, (name, &value)) in report.value_names.iter().zip(&visit.values).enumerate() {
                properties[name] =
                    if view.time_at(at).is_some() { problem.clock.show(value).into() } else { tidy(value).into() };
            }
            if let Some(amount) = visit.amount {
                properties["amount"] = amount.into();
            }
            let own = [json!(vehicle), json!(copy), json!(position), json!(colour(index))];
            ["vehicle", "copy", "position", "marker-color"]
                .into_iter()
                .zip(own)
                .for_each(|(key, it)| properties[key] = it);
            add(point(visit.stop), properties)?;
        }
    }
    for depot in view.stops().filter(|&stop| problem.is_depot(stop) && view.point(stop).is_some()) {
        add(point(depot), about("depot", depot))?;
    }
    for idle in solved.idle_stations() {
        add(point(idle), station(idle))?;
    }
    for left_out in &report.left_out {
        let mut properties = about("left out", left_out.stop);
        properties["reason"] = left_out.reason.as_str().into();
        if let Some(amount) = left_out.amount {
            properties["amount"] = amount.into();
        }
        add(point(left_out.stop), properties)?;
    }
    writeln!(out, "\n]}}")
}

fn geometry_of(line: Vec<[f64; 2]>, is_on_earth: bool) -> Value {
    let parts = if is_on_earth { antimeridian::cut(&line) } else { vec![line] };
    match &parts[..] {
        [whole] => json!({"type": "LineString", "coordinates": whole}),
        _ => json!({"type": "MultiLineString", "coordinates": parts}),
    }
}
