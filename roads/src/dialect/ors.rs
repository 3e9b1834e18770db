//! Openrouteservice's endpoints `matrix` and `directions`.

use serde::Deserialize;
use serde_json::{Value, json};

use super::osrm::{TableReply, listed};
use super::{Block, Call, Dialect, Ends, parse};
use crate::error::{Cause, Refusal};
use crate::geometry::decode;
use crate::{Line, Point};

pub(super) struct Ors;

#[derive(Deserialize)]
struct RouteReply {
    routes: Vec<Route>,
}

#[derive(Deserialize)]
struct Route {
    geometry: String,
    /// Where in the geometry each point of the request is.
    way_points: Vec<usize>,
}

impl Dialect for Ors {
    fn tile_side(&self) -> usize {
        50
    }

    fn route_points(&self) -> usize {
        50
    }

    fn ask_table(&self, profile: &str, ends: Ends) -> Call {
        let (points, sides) = listed(ends);
        let [from, to] = sides.map(Vec::from_iter);
        let body = json!({
            "locations": points, "sources": from, "destinations": to, "metrics": ["duration", "distance"], "units": "m",
        });
        Call::post(format!("/v2/matrix/{profile}"), body)
    }

    fn read_table(&self, body: &[u8], ends: Ends) -> Result<Block, Refusal> {
        parse::<TableReply>(self, body)?.checked(ends)
    }

    /// A radius of -1 looks as far for a road as the server allows, as its tables do.
    fn ask_route(&self, profile: &str, points: &[Point]) -> Call {
        let body = json!({"coordinates": points, "radiuses": vec![-1; points.len()], "instructions": false});
        Call::post(format!("/v2/directions/{profile}"), body)
    }

    fn read_route(&self, body: &[u8]) -> Result<Vec<Line>, Refusal> {
        let reply: RouteReply = parse(self, body)?;
        let route = reply.routes.first().ok_or_else(|| Refusal::unusable("it has no route"))?;
        let whole = decode(&route.geometry, 5)?;
        let lines = route.way_points.windows(2).map(|leg| whole.get(leg[0]..=leg[1]).map(Line::from));
        lines.collect::<Option<_>>().ok_or_else(|| Refusal::unusable("its `way_points` are not on its `geometry`"))
    }

    /// The codes of routes start at 2000, and those of tables at 6000.
    fn cause(&self, error: &Value) -> Cause {
        match error["error"]["code"].as_u64() {
            Some(2004 | 6004 | 6020) => Cause::TooBig,
            Some(2010 | 6010) => Cause::NoRoadNear,
            Some(2009) => Cause::NoRoute,
            _ => Cause::Other,
        }
    }
}
