//! Euclidean distances in the plane, computed four at a time where the processor has AVX2.
//!
//! The scalar and the vector code give the same bits, so a plan does not depend on the processor.

use super::{Geometry, Metric, PlaceId, Problem, Rounding, StopId};

/// From 2^52 to 2^53 every float is a whole number. So adding 1.5 times this to a much smaller number, and
/// subtracting it again, rounds to the nearest whole number. Unlike `floor`, that never needs a library call.
const WHOLE: f64 = (1_u64 << 52) as f64;

pub struct Plane {
    points: Vec<[f64; 2]>,
    /// The scale and the offset with which a length is rounded to `floor(length * scale + offset) / scale`. A
    /// negative scale rounds up.
    rounding: Option<(f64, f64)>,
    #[cfg(target_arch = "x86_64")]
    has_avx2: bool,
}

impl Plane {
    /// Returns `None` unless the metric is Euclidean and every stop has a point in the plane. The coordinates must
    /// also be small enough for rounding with [`WHOLE`].
    pub fn new(problem: &Problem, metric: &Metric) -> Option<Self> {
        let Metric::Points(points) = metric else { return None };
        let flat = |place: PlaceId| match points.coordinates[place.0 as usize] {
            [x, y, 0.0] if points.geometry == Geometry::Euclidean && x.abs().max(y.abs()) < WHOLE / 64.0 => {
                Some([x, y])
            }
            _ => None,
        };
        Some(Self {
            points: problem.stops.iter().map(|stop| flat(stop.place?)).collect::<Option<_>>()?,
            rounding: match points.rounding {
                Rounding::Exact => None,
                Rounding::Nearest => Some((1.0, 0.5)),
                Rounding::Dimacs => Some((10.0, 0.0)),
                Rounding::Up => Some((-1.0, 0.0)),
                Rounding::Down => Some((1.0, 0.0)),
            },
            #[cfg(target_arch = "x86_64")]
            has_avx2: is_x86_feature_detected!("avx2"),
        })
    }

    #[inline]
    pub fn between(&self, from: StopId, to: StopId) -> f64 {
        let ([ax, ay], [bx, by]) = (self.points[from.index()], self.points[to.index()]);
        let length = ((ax - bx) * (ax - bx) + (ay - by) * (ay - by)).sqrt();
        let Some((scale, offset)) = self.rounding else { return length };
        let scaled = length * scale + offset;
        let near = scaled + 1.5 * WHOLE - 1.5 * WHOLE;
        let whole = near - f64::from(near > scaled);
        if scale == 1.0 { whole } else { (whole / scale).abs() }
    }

    /// The legs between the stop and each of the others.
    #[inline]
    pub fn around(&self, stop: StopId, others: &[StopId], legs: &mut [f64]) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 && others.len() >= 4 {
            // SAFETY: the callee needs only AVX2, and `has_avx2` is true only if `new` detected it on this processor.
            return unsafe { self.around_by_fours(stop, others, legs) };
        }
        others.iter().zip(legs).for_each(|(&other, leg)| *leg = self.between(stop, other));
    }

    /// The vector form of [`Self::around`]. There must be at least four others.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn around_by_fours(&self, stop: StopId, others: &[StopId], legs: &mut [f64]) {
        use std::arch::x86_64::*;
        let point = |stop: StopId| {
            let [x, y] = self.points[stop.index()];
            _mm_set_pd(y, x)
        };
        let here = _mm256_set_m128d(point(stop), point(stop));
        let legs = &mut legs[..others.len()];
        let squares = |low: StopId, high: StopId| {
            let sides = _mm256_sub_pd(here, _mm256_set_m128d(point(high), point(low)));
            _mm256_mul_pd(sides, sides)
        };
        for block in 0..others.len().div_ceil(4) {
            // The last block overlaps the one before, so that no stop is left for a scalar loop.
            let from = (4 * block).min(others.len() - 4);
            let four = &others[from..from + 4];
            let mut lengths = _mm256_sqrt_pd(_mm256_hadd_pd(squares(four[0], four[2]), squares(four[1], four[3])));
            if let Some((scale, offset)) = self.rounding {
                lengths = _mm256_floor_pd(_mm256_add_pd(
                    _mm256_mul_pd(lengths, _mm256_set1_pd(scale)),
                    _mm256_set1_pd(offset),
                ));
                if scale != 1.0 {
                    lengths = _mm256_andnot_pd(_mm256_set1_pd(-0.0), _mm256_div_pd(lengths, _mm256_set1_pd(scale)));
                }
            }
            // SAFETY: the store writes four `f64` and needs no alignment. The pointer comes from a bounds-checked,
            // mutable slice of exactly four.
            unsafe { _mm256_storeu_pd(legs[from..from + 4].as_mut_ptr(), lengths) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Points, Stop};

    #[test]
    fn scalar_and_vector_code_give_the_bits_of_the_metric() {
        let coordinates: Vec<_> = (0..39).map(|i| [f64::from(i * i % 17) * 0.5, f64::from(i % 5) * 3.0, 0.0]).collect();
        let stops = (0..39).map(|number| Stop { id: String::new(), number, place: Some(PlaceId(number)) }).collect();
        let problem = Problem { stops, ..Problem::default() };
        let all: Vec<_> = (0..39).map(StopId).collect();
        for rounding in [Rounding::Exact, Rounding::Nearest, Rounding::Dimacs, Rounding::Up, Rounding::Down] {
            let metric =
                Metric::Points(Points { coordinates: coordinates.clone(), geometry: Geometry::Euclidean, rounding });
            let plane = Plane::new(&problem, &metric).unwrap();
            let mut legs = [0.0; 39];
            for &a in &all {
                plane.around(a, &all, &mut legs);
                for &b in &all {
                    let expected = metric.between(PlaceId(a.0), PlaceId(b.0)).to_bits();
                    assert_eq!([legs[b.index()].to_bits(), plane.between(a, b).to_bits()], [expected; 2]);
                }
            }
        }
    }
}
