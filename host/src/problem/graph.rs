//! Travel between stops, laid out for the search.

use std::hint::select_unpredictable;
use std::sync::Arc;

use super::{Leg, Metric, PlaceId, Problem, StopId, VehicleId, plane::Plane};

/// Up to here a table of straight-line distances beats working them out; past it, it leaves the cache.
const PLANE_TABLE_STOPS: usize = 600;
/// The memory that all other tables may take together.
const TABLE_BYTES: usize = 192 << 20;

/// Every profile's metrics, by stop.
pub struct Graph {
    profiles: Vec<Travel>,
    /// By vehicle.
    profile_of: Vec<u32>,
}

/// One profile's metrics.
pub struct Travel {
    /// The different ones: the first is the cost, and mostly the only one.
    pub metrics: Vec<Arc<StopMetric>>,
    /// Indices into `metrics`.
    pub distance: usize,
    pub duration: usize,
    pub symmetric: bool,
}

/// One metric, by stop.
pub enum StopMetric {
    /// Row by row. `into` is the transpose, and empty if that is the same.
    Table {
        stops: usize,
        out_of: Vec<f64>,
        into: Vec<f64>,
    },
    Plane(Plane),
    Lookup {
        metric: Arc<Metric>,
        places: Vec<Option<PlaceId>>,
    },
}

impl Graph {
    pub fn new(problem: &Problem) -> Self {
        let mut made: Vec<(&Arc<Metric>, Arc<StopMetric>, bool)> = Vec::new();
        let mut bytes_left = TABLE_BYTES;
        let mut profiles = Vec::new();
        for profile in &problem.profiles {
            let mut travel = Travel { metrics: Vec::new(), distance: 0, duration: 0, symmetric: true };
            [_, travel.distance, travel.duration] =
                [&profile.cost, &profile.distance, &profile.duration].map(|metric| {
                    let index = made.iter().position(|(known, ..)| Arc::ptr_eq(known, metric)).unwrap_or_else(|| {
                        let symmetric = metric.is_symmetric();
                        made.push((
                            metric,
                            Arc::new(StopMetric::new(problem, metric, symmetric, &mut bytes_left)),
                            symmetric,
                        ));
                        made.len() - 1
                    });
                    let (_, by_stop, symmetric) = &made[index];
                    travel.symmetric &= symmetric;
                    travel.metrics.iter().position(|known| Arc::ptr_eq(known, by_stop)).unwrap_or_else(|| {
                        travel.metrics.push(by_stop.clone());
                        travel.metrics.len() - 1
                    })
                });
            profiles.push(travel);
        }
        Self { profiles, profile_of: problem.vehicles.iter().map(|vehicle| vehicle.profile as u32).collect() }
    }

    #[inline]
    pub fn travel(&self, vehicle: VehicleId) -> &Travel {
        &self.profiles[self.profile_of[vehicle.index()] as usize]
    }
}

impl Travel {
    /// The leg's cost before the vehicle's rate.
    #[inline(always)]
    pub fn cost(&self, from: StopId, to: StopId) -> f64 {
        self.metrics[0].between(from, to)
    }

    #[inline]
    pub fn leg(&self, from: StopId, to: StopId) -> Leg {
        let distance = self.metrics[self.distance].between(from, to);
        let same = self.duration == self.distance;
        Leg { distance, duration: if same { distance } else { self.metrics[self.duration].between(from, to) } }
    }
}

impl StopMetric {
    fn new(problem: &Problem, metric: &Arc<Metric>, symmetric: bool, bytes_left: &mut usize) -> Self {
        let stops = problem.stops.len();
        let direct = match Plane::new(problem, metric) {
            Some(plane) if stops > PLANE_TABLE_STOPS => {
                return Self::Plane(plane);
            }
            Some(plane) => Self::Plane(plane),
            None => {
                Self::Lookup { metric: metric.clone(), places: problem.stops.iter().map(|stop| stop.place).collect() }
            }
        };
        let bytes = stops.saturating_mul(stops).saturating_mul(if symmetric { 8 } else { 16 });
        let Some(left) = bytes_left.checked_sub(bytes) else { return direct };
        *bytes_left = left;
        let all: Vec<StopId> = (0..stops as u32).map(StopId).collect();
        let table = |fill: fn(&Self, StopId, &[StopId], &mut [f64])| {
            let mut table = vec![0.0; stops * stops];
            all.iter().for_each(|&stop| fill(&direct, stop, &all, &mut table[stop.index() * stops..][..stops]));
            table
        };
        Self::Table {
            stops,
            out_of: table(Self::out_of),
            into: if symmetric { Vec::new() } else { table(Self::toward) },
        }
    }

    #[inline(always)]
    pub fn between(&self, from: StopId, to: StopId) -> f64 {
        match self {
            Self::Table { stops, out_of, .. } => out_of[from.index() * stops + to.index()],
            Self::Plane(plane) => plane.between(from, to),
            Self::Lookup { metric, places } => look_up(metric, places[from.index()], places[to.index()]),
        }
    }

    /// The first of the places in a path at which the stop makes the least detour, and that detour.
    /// `legs` are those of the path. The metric must be symmetric.
    #[inline]
    pub fn least_detour(&self, stop: StopId, path: &[StopId], legs: &[f64], room: &mut Vec<f64>) -> (usize, f64) {
        if let Self::Table { stops, out_of, .. } = self {
            let row = &out_of[stop.index() * stops..][..*stops];
            return least_detour(row[path[0].index()], path[1..].iter().map(|other| row[other.index()]), legs);
        }
        if room.len() < path.len() {
            room.resize(2 * path.len(), 0.0);
        }
        self.out_of(stop, path, room);
        least_detour(room[0], room[1..].iter().copied(), legs)
    }

    /// The legs from `stop` to each of the others.
    #[inline]
    pub fn out_of(&self, stop: StopId, others: &[StopId], legs: &mut [f64]) {
        match self {
            Self::Table { stops, out_of, .. } => pick(&out_of[stop.index() * stops..][..*stops], others, legs),
            Self::Plane(plane) => plane.around(stop, others, legs),
            Self::Lookup { .. } => others.iter().zip(legs).for_each(|(&other, leg)| *leg = self.between(stop, other)),
        }
    }

    /// The legs to `stop` from each of the others.
    #[inline]
    pub fn toward(&self, stop: StopId, others: &[StopId], legs: &mut [f64]) {
        match self {
            Self::Table { stops, into, .. } if !into.is_empty() => {
                pick(&into[stop.index() * stops..][..*stops], others, legs)
            }
            Self::Lookup { .. } => others.iter().zip(legs).for_each(|(&other, leg)| *leg = self.between(other, stop)),
            _ => self.out_of(stop, others, legs),
        }
    }
}

#[inline]
fn pick(row: &[f64], others: &[StopId], legs: &mut [f64]) {
    others.iter().zip(legs).for_each(|(other, leg)| *leg = row[other.index()]);
}

#[inline(never)]
fn look_up(metric: &Metric, from: Option<PlaceId>, to: Option<PlaceId>) -> f64 {
    from.zip(to).map_or(0.0, |(from, to)| metric.between(from, to))
}

/// `first` and `others` are the legs between a stop and each entry of a path.
#[inline(always)]
fn least_detour(first: f64, others: impl Iterator<Item = f64>, legs: &[f64]) -> (usize, f64) {
    let (mut before, mut place, mut least) = (first, 0, f64::INFINITY);
    for (index, (after, leg)) in others.zip(legs).enumerate() {
        let detour = before + after - leg;
        place = select_unpredictable(detour < least, index, place);
        least = if detour < least { detour } else { least };
        before = after;
    }
    (place, least)
}
