//! OSRM's services `table` and `route`.

use std::ops::Range;

use serde::Deserialize;
use serde_json::Value;

use super::{Block, Call, Dialect, Ends, Leg, cells, parse};
use crate::error::{Cause, Refusal};
use crate::geometry::decode;
use crate::{Line, Point};

pub(super) struct Osrm;

/// Openrouteservice's reply has the same keys.
#[derive(Deserialize)]
pub(super) struct TableReply {
    durations: Vec<Vec<Option<f64>>>,
    distances: Vec<Vec<Option<f64>>>,
    #[serde(default)]
    sources: Vec<Option<Waypoint>>,
    #[serde(default)]
    destinations: Vec<Option<Waypoint>>,
}

#[derive(Deserialize)]
struct Waypoint {
    #[serde(alias = "snapped_distance")]
    distance: Option<f64>,
}

#[derive(Deserialize)]
struct RouteReply {
    routes: Vec<Route>,
}

#[derive(Deserialize)]
struct Route {
    legs: Vec<RouteLeg>,
}

#[derive(Deserialize)]
struct RouteLeg {
    steps: Vec<Step>,
}

#[derive(Deserialize)]
struct Step {
    geometry: String,
}

impl TableReply {
    pub fn checked(self, ends: Ends) -> Result<Block, Refusal> {
        let legs = cells("durations", self.durations, ends)?.zip(cells("distances", self.distances, ends)?);
        let legs = legs.map(|(seconds, metres)| Leg::checked(seconds, metres)).collect::<Result<_, _>>()?;
        let metres = |point: Option<Waypoint>| point.map_or(f64::INFINITY, |point| point.distance.unwrap_or(0.0));
        let snapped = [self.sources, self.destinations].map(|points| points.into_iter().map(metres).collect());
        Ok(Block { legs, snapped })
    }
}

/// One list of points, and where in it the sources and the destinations are. A list has at least two points.
pub(super) fn listed([from, to]: Ends) -> (Vec<Point>, [Range<usize>; 2]) {
    if from == to && from.len() > 1 {
        return (from.into(), [0..from.len(), 0..from.len()]);
    }
    ([from, to].concat(), [0..from.len(), from.len()..from.len() + to.len()])
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(";")
}

fn path(service: &str, profile: &str, points: &[Point]) -> String {
    format!("/{service}/v1/{profile}/{}", joined(points.iter().map(|[lon, lat]| format!("{lon:.6},{lat:.6}"))))
}

impl Dialect for Osrm {
    fn tile_side(&self) -> usize {
        100
    }

    /// OSRM takes 500, but their URL would be longer than the 8 kB that common proxies allow.
    fn route_points(&self) -> usize {
        250
    }

    fn ask_table(&self, profile: &str, ends: Ends) -> Call {
        let (points, sides) = listed(ends);
        let [from, to] = sides.map(|side| joined(side.map(|index| index.to_string())));
        let query = format!("sources={from}&destinations={to}&annotations=duration,distance&generate_hints=false");
        Call { path: path("table", profile, &points), query, body: None }
    }

    fn read_table(&self, body: &[u8], ends: Ends) -> Result<Block, Refusal> {
        parse::<TableReply>(self, body)?.checked(ends)
    }

    /// Only the steps say where one leg ends. A table lets a vehicle turn round at a stop, so the route must too.
    fn ask_route(&self, profile: &str, points: &[Point]) -> Call {
        let query = "steps=true&overview=false&geometries=polyline6&continue_straight=false&generate_hints=false";
        Call { path: path("route", profile, points), query: query.into(), body: None }
    }

    fn read_route(&self, body: &[u8]) -> Result<Vec<Line>, Refusal> {
        let line = |leg: RouteLeg| {
            let steps = leg.steps.iter().map(|step| decode(&step.geometry, 6)).collect::<Result<Vec<_>, _>>()?;
            let mut line = steps.concat();
            line.dedup();
            Ok(line)
        };
        parse::<RouteReply>(self, body)?.routes.into_iter().take(1).flat_map(|route| route.legs).map(line).collect()
    }

    fn cause(&self, error: &Value) -> Cause {
        match error["code"].as_str() {
            Some("TooBig") => Cause::TooBig,
            Some("NoSegment") => Cause::NoRoadNear,
            Some("NoTable" | "NoRoute") => Cause::NoRoute,
            _ => Cause::Other,
        }
    }
}
