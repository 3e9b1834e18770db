//! Distance, duration and cost between places: from coordinates or from a matrix.

use std::sync::Arc;

use super::PlaceId;

/// The matrix entry for a leg that cannot be driven. A plan with such a leg is not allowed.
/// It is finite so that sums and differences of legs stay numbers.
pub const NO_ROAD: f64 = 1e12;

/// How one kind of vehicle travels. Where two metrics are the same, they share one `Arc`.
#[derive(Clone, Debug)]
pub struct Profile {
    pub distance: Arc<Metric>,
    pub duration: Arc<Metric>,
    pub cost: Arc<Metric>,
}

impl Profile {
    /// A profile in which distance, duration and cost are one number.
    pub fn uniform(metric: Metric) -> Self {
        let metric = Arc::new(metric);
        Self { distance: metric.clone(), duration: metric.clone(), cost: metric }
    }
}

#[derive(Clone, Debug)]
pub enum Metric {
    Points(Points),
    Matrix(Matrix),
    /// The sum of other metrics, each times its factor, then rounded. A leg is [`NO_ROAD`] if it is so in any of
    /// them.
    Blend(Vec<(f64, Arc<Metric>)>, Rounding),
}

#[derive(Clone, Debug)]
pub struct Points {
    /// The coordinates of each place. The third is 0 for a point in the plane.
    pub coordinates: Vec<[f64; 3]>,
    pub geometry: Geometry,
    pub rounding: Rounding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Geometry {
    Euclidean,
    Manhattan,
    Maximum,
    /// TSPLIB's pseudo-Euclidean `ATT`, before it is rounded up.
    Att,
    /// TSPLIB's `GEO`: `[latitude, longitude]` in radians, whole kilometres.
    Geo,
    /// `[latitude, longitude]` in radians, kilometres on a sphere.
    GreatCircle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Exact,
    /// To the nearest whole number, halves up.
    Nearest,
    /// Cut to one decimal.
    Dimacs,
    Up,
    Down,
}

/// Row by row: `size` × `size` values, none negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    pub size: usize,
    pub values: Vec<f64>,
}

impl Metric {
    pub fn between(&self, from: PlaceId, to: PlaceId) -> f64 {
        let (a, b) = (from.0 as usize, to.0 as usize);
        match self {
            _ if a == b => 0.0,
            Self::Points(points) => {
                points.rounding.apply(points.geometry.between(points.coordinates[a], points.coordinates[b]))
            }
            Self::Matrix(matrix) => matrix.values[a * matrix.size + b],
            Self::Blend(parts, rounding) => {
                let mut sum = 0.0;
                for (factor, metric) in parts {
                    match metric.between(from, to) {
                        NO_ROAD => return NO_ROAD,
                        value => sum += factor * value,
                    }
                }
                rounding.apply(sum)
            }
        }
    }

    /// Whether it is 0 for every leg by its construction.
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Blend(parts, _) if parts.iter().all(|(factor, _)| *factor == 0.0)) && !self.has_gaps()
    }

    pub fn is_symmetric(&self) -> bool {
        match self {
            Self::Points(_) => true,
            Self::Matrix(Matrix { size, values }) => {
                (0..*size).all(|a| (0..a).all(|b| values[a * size + b] == values[b * size + a]))
            }
            Self::Blend(parts, _) => parts.iter().all(|(_, metric)| metric.is_symmetric()),
        }
    }

    /// Whether any leg is [`NO_ROAD`].
    pub fn has_gaps(&self) -> bool {
        match self {
            Self::Points(_) => false,
            Self::Matrix(matrix) => matrix.values.contains(&NO_ROAD),
            Self::Blend(parts, _) => parts.iter().any(|(_, metric)| metric.has_gaps()),
        }
    }

    /// The coordinates that the metric is computed from, or `None` if any part of it is a matrix.
    pub fn points(&self) -> Option<&Points> {
        match self {
            Self::Points(points) => Some(points),
            Self::Matrix(_) => None,
            Self::Blend(parts, _) => parts.iter().try_fold(None, |_, (_, part)| part.points().map(Some))?,
        }
    }
}

impl Geometry {
    fn between(self, p: [f64; 3], q: [f64; 3]) -> f64 {
        /// The Earth's radius that TSPLIB prescribes (Reinelt, 1991), in kilometres.
        const TSPLIB_RADIUS: f64 = 6378.388;
        /// The Earth's mean radius, in kilometres.
        const MEAN_RADIUS: f64 = 6371.0088;
        let [x, y, z] = [0, 1, 2].map(|axis| (p[axis] - q[axis]).abs());
        match self {
            Self::Euclidean => (x * x + y * y + z * z).sqrt(),
            Self::Manhattan => x + y + z,
            Self::Maximum => x.max(y).max(z),
            Self::Att => ((x * x + y * y) / 10.0).sqrt(),
            Self::Geo => {
                let cosine = 0.5 * ((1.0 + y.cos()) * x.cos() - (1.0 - y.cos()) * (p[0] + q[0]).cos());
                (TSPLIB_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
            }
            Self::GreatCircle => {
                // The haversine formula.
                let haversine = (x / 2.0).sin().powi(2) + p[0].cos() * q[0].cos() * (y / 2.0).sin().powi(2);
                2.0 * MEAN_RADIUS * haversine.sqrt().min(1.0).asin()
            }
        }
    }
}

impl Rounding {
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Exact => value,
            Self::Nearest => (value + 0.5).floor(),
            Self::Dimacs => (value * 10.0).floor() / 10.0,
            Self::Up => value.ceil(),
            Self::Down => value.floor(),
        }
    }
}
