//! Points on the Earth, and lines in the encoded polyline format.

use geo_types::Coord;

use crate::error::Refusal;

/// A longitude and a latitude, in degrees.
pub type Point = [f64; 2];

/// The points that a leg passes, in order.
pub type Line = Vec<Point>;

/// The line as a polyline of five digits, or `None` if a point is not on the Earth.
pub fn encode(line: &[Point]) -> Option<String> {
    polyline::encode_coordinates(line.iter().map(|&[x, y]| Coord { x, y }), 5).ok()
}

pub(crate) fn decode(text: &str, digits: u32) -> Result<Line, Refusal> {
    /// No coordinate takes more characters. The decoder's sums could overflow on a number that does.
    const LONGEST_NUMBER: usize = 7;
    /// A character below this one ends a number.
    const FIRST_CONTINUING: u8 = 63 + 32;
    let is_sound = text.as_bytes().split(|&byte| byte < FIRST_CONTINUING).all(|run| run.len() < LONGEST_NUMBER);
    let line = is_sound.then(|| polyline::decode_polyline(text, digits).ok()).flatten();
    let line = line.ok_or_else(|| Refusal::unusable("a line is no polyline"))?;
    Ok(line.0.into_iter().map(|Coord { x, y }| [x, y]).collect())
}

/// The point in millionths of a degree, which is as fine as the servers tell places apart.
pub(crate) fn on_grid(point: Point) -> [i64; 2] {
    point.map(|degrees| (degrees * 1e6).round() as i64)
}

/// The great circle's length, by the haversine formula.
pub(crate) fn metres_between(from: Point, to: Point) -> f64 {
    const MEAN_RADIUS: f64 = 6_371_008.8;
    let [east, north] = [0, 1].map(|axis| ((to[axis] - from[axis]).to_radians() / 2.0).sin().powi(2));
    let haversine = north + from[1].to_radians().cos() * to[1].to_radians().cos() * east;
    2.0 * MEAN_RADIUS * haversine.clamp(0.0, 1.0).sqrt().asin()
}
