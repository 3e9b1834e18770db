//! What tables and VROOM requests share: travel as the crow flies, and vehicles that price it by distance and by time.

use std::collections::HashMap;
use std::sync::Arc;

use super::text::quoted;
use crate::problem::{Geometry, Map, Metric, Points, Profile, Rounding};
use crate::roads::Mode;
pub(super) use crate::roads::Roads;

/// Roads are commonly about this much longer than the great circle.
const ROAD_DETOUR: f64 = 1.3;

/// How travel is estimated where no matrix gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// In kilometres an hour.
    pub speed: f64,
    /// The user chose the speed, so it holds for every profile.
    pub is_speed_set: bool,
    /// Multiplies straight distances; `None` for 1.3 on the Earth and 1 in the plane.
    pub detour: Option<f64>,
}

impl Default for Estimate {
    fn default() -> Self {
        Self { speed: 40.0, is_speed_set: false, detour: None }
    }
}

impl Estimate {
    pub fn set_speed(&mut self, speed: f64) {
        self.speed = speed;
        self.is_speed_set = true;
    }

    /// The speed of a routing profile such as `foot` or `cycling-road`, and a note that gives it.
    pub(super) fn speed_of_profile(&self, profile: &str) -> (f64, String) {
        let usual = match Mode::of(profile) {
            Some(Mode::Wheelchair) => Some(4.0),
            Some(Mode::Bicycle) => Some(15.0),
            Some(Mode::Foot) => Some(5.0),
            Some(Mode::Car | Mode::Truck) | None => None,
        };
        match usual.filter(|_| !self.is_speed_set) {
            Some(speed) => {
                (speed, format!("times of the profile {} assume {speed} km/h (travel.speed)", quoted(profile)))
            }
            None => (self.speed, self.speed_note()),
        }
    }

    /// Kilometres between the map's places, and a note that says how they were found.
    pub(super) fn kilometres(&self, map: &Map, rounding: Rounding) -> (Arc<Metric>, String) {
        let (geometry, line, usual_detour) = match map.geographic {
            true => (Geometry::GreatCircle, "great-circle", ROAD_DETOUR),
            false => (Geometry::Euclidean, "straight-line", 1.0),
        };
        let coordinates = map.points.iter();
        let coordinates =
            coordinates.map(|&[x, y]| if map.geographic { [y.to_radians(), x.to_radians(), 0.0] } else { [x, y, 0.0] });
        let points = |rounding| Metric::Points(Points { coordinates: coordinates.collect(), geometry, rounding });
        let detour = self.detour.unwrap_or(usual_detour);
        let metric = match detour {
            1.0 => points(rounding),
            _ => Metric::Blend(vec![(detour, Arc::new(points(Rounding::Exact)))], rounding),
        };
        (Arc::new(metric), format!("distances are {line} times {detour} (travel.detour), not by road"))
    }

    pub(super) fn speed_note(&self) -> String {
        format!("driving times assume {} km/h (travel.speed)", self.speed)
    }
}

pub(super) fn scaled(metric: &Arc<Metric>, factor: f64, rounding: Rounding) -> Arc<Metric> {
    match (factor, rounding) {
        (1.0, Rounding::Exact) => metric.clone(),
        _ => Arc::new(Metric::Blend(vec![(factor, metric.clone())], rounding)),
    }
}

/// What a vehicle pays for a leg.
pub(super) enum Price {
    /// For each unit of the roads' distance, and of their duration.
    Rates {
        distance: f64,
        duration: f64,
    },
    Matrix(Arc<Metric>),
}

/// Gives vehicles that travel alike one profile, since the search keeps tables for each.
#[derive(Default)]
pub(super) struct Profiles {
    pub list: Vec<Profile>,
    known: HashMap<([*const Metric; 3], [u64; 2]), usize>,
}

impl Profiles {
    /// The profile and the rate of a vehicle that takes `slowness` times the roads' durations.
    pub fn of(&mut self, roads: &Roads, slowness: f64, price: &Price) -> (usize, f64) {
        let (base, rate, duration_share) = match *price {
            Price::Matrix(ref costs) => (costs, 1.0, 0.0),
            Price::Rates { distance, duration: 0.0 } => (&roads.distance, distance, 0.0),
            Price::Rates { distance: 0.0, duration } => (&roads.duration, duration, 0.0),
            Price::Rates { distance, duration } => (&roads.distance, distance, duration / distance),
        };
        let key =
            ([&roads.distance, &roads.duration, base].map(Arc::as_ptr), [slowness, duration_share].map(f64::to_bits));
        let index = self.known.entry(key).or_insert_with(|| {
            let parts = vec![(1.0, base.clone()), (duration_share, roads.duration.clone())];
            let cost =
                if duration_share == 0.0 { base.clone() } else { Arc::new(Metric::Blend(parts, Rounding::Exact)) };
            let duration = scaled(&roads.duration, slowness, Rounding::Exact);
            self.list.push(Profile { distance: roads.distance.clone(), duration, cost });
            self.list.len() - 1
        });
        (*index, rate)
    }
}
