//! Valhalla's actions `sources_to_targets` and `route`.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Block, Call, Dialect, Ends, Leg, cells, parse};
use crate::error::{Cause, Refusal};
use crate::geometry::{decode, metres_between};
use crate::{Line, Point};

pub(super) struct Valhalla;

#[derive(Deserialize)]
struct TableReply {
    sources_to_targets: Vec<Vec<Cell>>,
    /// Where the points meet their roads. The layout differs between versions.
    #[serde(default)]
    sources: Value,
    #[serde(default)]
    targets: Value,
}

/// Both keys must be there, and are `null` if there is no road.
#[derive(Deserialize)]
struct Cell {
    #[serde(deserialize_with = "Option::deserialize")]
    time: Option<f64>,
    /// In kilometres.
    #[serde(deserialize_with = "Option::deserialize")]
    distance: Option<f64>,
}

#[derive(Deserialize)]
struct RouteReply {
    trip: Trip,
}

#[derive(Deserialize)]
struct Trip {
    legs: Vec<TripLeg>,
}

#[derive(Deserialize)]
struct TripLeg {
    shape: String,
}

fn locations(points: &[Point]) -> Value {
    points.iter().map(|[lon, lat]| json!({"lon": lon, "lat": lat})).collect()
}

fn snapped(asked: &[Point], found: &Value) -> Vec<f64> {
    let on_road = |index: usize| Some([found[index]["lon"].as_f64()?, found[index]["lat"].as_f64()?]);
    let metres = |(index, &point)| on_road(index).map_or(0.0, |on_road| metres_between(point, on_road));
    asked.iter().enumerate().map(metres).collect()
}

impl Dialect for Valhalla {
    fn tile_side(&self) -> usize {
        50
    }

    fn route_points(&self) -> usize {
        20
    }

    fn ask_table(&self, profile: &str, [from, to]: Ends) -> Call {
        let body = json!({
            "sources": locations(from), "targets": locations(to), "costing": profile, "units": "kilometers",
            "verbose": true,
        });
        Call::post("/sources_to_targets", body)
    }

    fn read_table(&self, body: &[u8], ends @ [from, to]: Ends) -> Result<Block, Refusal> {
        let reply: TableReply = parse(self, body)?;
        let leg = |cell: Cell| Leg::checked(cell.time, cell.distance.map(|kilometres| kilometres * 1000.0));
        let legs = cells("sources_to_targets", reply.sources_to_targets, ends)?.map(leg).collect::<Result<_, _>>()?;
        Ok(Block { legs, snapped: [snapped(from, &reply.sources), snapped(to, &reply.targets)] })
    }

    fn ask_route(&self, profile: &str, points: &[Point]) -> Call {
        Call::post("/route", json!({"locations": locations(points), "costing": profile, "directions_type": "none"}))
    }

    fn read_route(&self, body: &[u8]) -> Result<Vec<Line>, Refusal> {
        parse::<RouteReply>(self, body)?.trip.legs.iter().map(|leg| decode(&leg.shape, 6)).collect()
    }

    fn cause(&self, error: &Value) -> Cause {
        match error["error_code"].as_u64() {
            Some(150) => Cause::TooBig,
            Some(154) => Cause::TooFar,
            Some(171) => Cause::NoRoadNear,
            Some(170 | 442) => Cause::NoRoute,
            _ => Cause::Other,
        }
    }
}
