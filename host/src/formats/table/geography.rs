//! Checks coordinates against each other, and a matrix against the coordinates.

use super::columns::Table;
use super::doubts::warn_of;
use super::matrix::Measured;
use crate::problem::{Geometry, Map, Metric, NO_ROAD, PlaceId, Points, Rounding};

/// Kilometres between two points, each a longitude and a latitude.
pub(super) fn great_circle(from: [f64; 2], to: [f64; 2]) -> f64 {
    let coordinates = [from, to].map(|[lon, lat]| [lat.to_radians(), lon.to_radians(), 0.0]);
    let pair = Points { coordinates: coordinates.into(), geometry: Geometry::GreatCircle, rounding: Rounding::Exact };
    Metric::Points(pair).between(PlaceId(0), PlaceId(1))
}

/// The lower median.
fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Warns of stops at 0,0, which is what a failed search for an address gives, and of swapped coordinates.
pub(super) fn doubt_places(stops: &Table, map: &Map, warnings: &mut Vec<String>) {
    const ZERO: [f64; 2] = [0.0; 2];
    /// No land lies within this many kilometres of 0,0, so stops that gather there are a made-up example.
    const OPEN_SEA: f64 = 500.0;
    /// A swapped stop lies at least this many kilometres from the middle of the stops.
    const LEAST_LEAP: f64 = 100.0;
    /// It also lies this many times as far out as the usual stop, and as it would if it were swapped back.
    const OUTLYING: f64 = 8.0;
    if !map.geographic {
        return;
    }
    let located: Vec<_> = map.points.iter().copied().filter(|&point| point != ZERO).collect();
    let middle = middle_of(&located);
    let rows = || map.points.iter().copied().enumerate();
    let fault = |row, cause| match stops.line(row) {
        0 => crate::Error::Input(format!("depot `{}`: {cause}", stops.made_ids[&row])),
        line => stops.sheet.fault(line, cause),
    };
    if middle.is_none_or(|middle| great_circle(middle, ZERO) > OPEN_SEA) {
        let cause = "latitude 0 and longitude 0 lie in the Atlantic; was the address not found?";
        warn_of(rows().filter(|&(_, point)| point == ZERO).map(|(row, _)| fault(row, cause)), warnings);
    }
    let Some(middle) = middle else { return };
    let usual = median(located.iter().map(|&point| great_circle(middle, point)).collect()).unwrap_or(0.0);
    let is_swapped = |[lon, lat]: [f64; 2]| {
        let away = great_circle(middle, [lon, lat]);
        lon.abs() <= 90.0 && away > LEAST_LEAP && away > OUTLYING * usual.max(great_circle(middle, [lat, lon]))
    };
    let cause = "the stop lies far from the others, and would lie among them with its latitude and longitude swapped";
    warn_of(rows().filter(|&(_, point)| is_swapped(point)).map(|(row, _)| fault(row, cause)), warnings);
}

/// The point with the median latitude, which a few wrong ones cannot move far. Of two points, it is the first.
fn middle_of(points: &[[f64; 2]]) -> Option<[f64; 2]> {
    if points.len() <= 2 {
        return points.first().copied();
    }
    let latitude = median(points.iter().map(|point| point[1]).collect())?;
    points.iter().copied().find(|point| point[1] == latitude)
}

/// What is amiss if a matrix's usual leg is so long or so short that its unit must be wrong.
pub(super) fn doubt_units(measured: &Measured, map: Option<&Map>, size: usize) -> Option<String> {
    /// No road is this many times as long as the straight line, or as short.
    const MOST_DETOUR: f64 = 100.0;
    /// In kilometres an hour: slower than walking, and faster than flying.
    const SLOWEST: f64 = 1.5;
    const FASTEST: f64 = 1000.0;
    let [distance, duration] = measured.each_ref().map(Option::as_deref);
    let leg = |metric: &Metric, from: usize, to: usize| metric.between(PlaceId(from as u32), PlaceId(to as u32));
    let length = |from: usize, to: usize| match map {
        Some(map) if map.geographic => great_circle(map.points[from], map.points[to]),
        Some(map) => (map.points[from][0] - map.points[to][0]).hypot(map.points[from][1] - map.points[to][1]),
        None => distance.map_or(0.0, |distance| leg(distance, from, to)),
    };
    // Beside a matrix, `x` and `y` are only drawn, and are often in metres. That makes every leg seem short.
    let may_seem_short = map.is_some_and(|map| !map.geographic);
    let per_kilometre = |metric: Option<&Metric>| {
        let metric = metric?;
        usual_ratio(size, |from, to| (leg(metric, from, to), length(from, to)))
    };
    match (per_kilometre(distance), per_kilometre(duration).map(|minutes| 60.0 / minutes)) {
        (Some(detour), _) if detour > MOST_DETOUR => Some(format!(
            "its distances are about {detour:.0} times the straight ones; \
             if they are metres, write `m` in the corner or `distance (m)`"
        )),
        (Some(detour), _) if detour < 1.0 / MOST_DETOUR && !may_seem_short => Some(format!(
            "the straight distances are about {:.0} times its own; are kilometres being read as metres?",
            1.0 / detour
        )),
        (_, Some(speed)) if speed < SLOWEST => Some(format!(
            "its durations mean about {speed:.2} km/h; \
             if they are seconds, write `seconds` in the corner or `duration (s)`"
        )),
        (_, Some(speed)) if speed > FASTEST && !may_seem_short => {
            Some(format!("its times mean about {speed:.0} km/h; check the units of its durations and distances"))
        }
        _ => None,
    }
}

/// The median of a measure for each kilometre, over two legs from each stop. `leg` gives the measure and the length.
fn usual_ratio(size: usize, leg: impl Fn(usize, usize) -> (f64, f64)) -> Option<f64> {
    /// Over fewer kilometres than this, a one-way street or a wait outweighs the distance.
    const SHORTEST: f64 = 0.2;
    let pairs = (0..size).flat_map(|from| [1, size / 2].map(|step| (from, (from + step) % size)));
    let legs = pairs.map(|(from, to)| leg(from, to));
    let telling =
        legs.filter(|&(value, length)| value > 0.0 && value < NO_ROAD && (SHORTEST..NO_ROAD).contains(&length));
    median(telling.map(|(value, length)| value / length).collect())
}
