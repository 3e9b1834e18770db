//! How each engine is asked, and how its replies are read and checked.

mod ors;
mod osrm;
mod valhalla;

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::error::{Cause, Refusal};
use crate::{Engine, Line, Point};

/// A request, which is a POST if it has a body.
pub(crate) struct Call {
    pub path: String,
    pub query: String,
    pub body: Option<Value>,
}

impl Call {
    fn post(path: impl Into<String>, body: Value) -> Self {
        Self { path: path.into(), query: String::new(), body: Some(body) }
    }
}

/// The points that a tile's legs start from, and those that they lead to.
pub(crate) type Ends<'a> = [&'a [Point]; 2];

pub(crate) trait Dialect: Sync {
    /// The side of the largest square table that the engine allows by default.
    fn tile_side(&self) -> usize;
    /// The most points in one request for a route.
    fn route_points(&self) -> usize;
    fn ask_table(&self, profile: &str, ends: Ends) -> Call;
    fn read_table(&self, body: &[u8], ends: Ends) -> Result<Block, Refusal>;
    fn ask_route(&self, profile: &str, points: &[Point]) -> Call;
    /// The line of each leg.
    fn read_route(&self, body: &[u8]) -> Result<Vec<Line>, Refusal>;
    /// What the body of an error says went wrong.
    fn cause(&self, error: &Value) -> Cause;
}

pub(crate) fn of(engine: Engine) -> &'static dyn Dialect {
    match engine {
        Engine::Osrm => &osrm::Osrm,
        Engine::Valhalla => &valhalla::Valhalla,
        Engine::Ors => &ors::Ors,
    }
}

/// The words in the body of an error, wherever the engine puts them.
pub(crate) fn message(error: &Value) -> Option<&str> {
    [&error["error"], &error["error"]["message"], &error["message"], &error["code"]].into_iter().find_map(Value::as_str)
}

/// Both measures are infinite if there is no road.
pub(crate) struct Leg {
    pub seconds: f64,
    pub metres: f64,
}

/// The checked reply for one tile.
pub(crate) struct Block {
    /// Row after row.
    pub legs: Vec<Leg>,
    /// For both [`Ends`], the metres from each point to its road: infinite if it has none, and empty if unknown.
    pub snapped: [Vec<f64>; 2],
}

impl Leg {
    fn checked(seconds: Option<f64>, metres: Option<f64>) -> Result<Self, Refusal> {
        /// Places that almost coincide can get a leg slightly below zero. No real leg comes near the upper ends.
        const SECONDS: std::ops::Range<f64> = -60.0..1e9;
        const METRES: std::ops::Range<f64> = -100.0..1e9;
        let Some((seconds, metres)) = seconds.zip(metres) else {
            return Ok(Self { seconds: f64::INFINITY, metres: f64::INFINITY });
        };
        if !SECONDS.contains(&seconds) || !METRES.contains(&metres) {
            return Err(Refusal::unusable(format!("a leg takes {seconds:e} s for {metres:e} m")));
        }
        // Adding zero turns a negative zero into a plain one.
        Ok(Self { seconds: seconds.max(0.0) + 0.0, metres: metres.max(0.0) + 0.0 })
    }
}

fn parse<T: DeserializeOwned>(dialect: &dyn Dialect, body: &[u8]) -> Result<T, Refusal> {
    serde_json::from_slice(body).map_err(|flaw| match serde_json::from_slice::<Value>(body) {
        // Some gateways pass an error on with the status of a success.
        Ok(error) => match message(&error).filter(|&message| message != "Ok") {
            Some(message) => Refusal { cause: dialect.cause(&error), words: format!("answered: {message}") },
            None => Refusal::unusable(flaw),
        },
        Err(_) => Refusal::unusable("it is not JSON; check the URL"),
    })
}

/// The cells of a matrix that has the size that was asked for.
fn cells<T>(name: &str, rows: Vec<Vec<T>>, [from, to]: Ends) -> Result<impl Iterator<Item = T> + use<T>, Refusal> {
    if rows.len() != from.len() || rows.iter().any(|row| row.len() != to.len()) {
        return Err(Refusal::unusable(format!("expected `{name}` to have {} rows of {}", from.len(), to.len())));
    }
    Ok(rows.into_iter().flatten())
}
