//! Travel between stops, laid out for the search.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

use super::{Leg, Metric, PlaceId, Problem, Profile, StopId, VehicleId, plane::Plane};

/// Up to this many stops, reading a straight-line distance from a table is quicker than computing it. A larger table
/// no longer fits in the cache.
const MAX_PLANE_TABLE_STOPS: usize = 600;
/// The memory that all tables may take together. A metric that does not fit is computed on demand.
const TABLE_BYTES: usize = 192 << 20;

/// What the legs are read for, which decides whether tables of them are worth filling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workload {
    Search,
    /// Judging one plan reads only a few legs for each stop. Filling the tables would take most of its time.
    Judging,
}

/// Every profile's metrics, indexed by stop instead of by place.
pub struct Graph {
    profiles: Vec<Travel>,
    /// For each vehicle, its index into `profiles`.
    profile_of: Vec<u32>,
}

/// One profile's metrics.
pub struct Travel {
    /// The distinct metrics. The first is the cost, and in most problems it is also the distance and the duration.
    pub metrics: Vec<Arc<StopMetric>>,
    /// The index of the distance in `metrics`.
    pub distance: usize,
    /// The index of the duration in `metrics`.
    pub duration: usize,
    /// Whether all the metrics are the same in both directions.
    pub symmetric: bool,
}

/// A [`Metric`] between stops, in the form that is quickest to read for the size of the problem.
pub enum StopMetric {
    /// A full matrix, row by row. `into` is its transpose, so that the legs into a stop are also adjacent in memory.
    /// It is empty if the metric is symmetric.
    Table { stops: usize, out_of: Vec<f64>, into: Vec<f64> },
    /// An asymmetric matrix whose values all fit in half the memory, as whole seconds or metres do. Each cell has the
    /// leg from its row's stop and the leg back, so an insertion reads one row where it would read two.
    Compact { stops: usize, cells: Vec<[f32; 2]> },
    /// Every leg is 0, as the distances of a problem are that has only durations.
    Zero,
    /// Euclidean distances, computed on demand.
    Plane(Plane),
    /// Any other metric, asked on demand about the stops' places.
    Lookup { metric: Arc<Metric>, places: Vec<Option<PlaceId>> },
}

/// Converts each [`Metric`] once, however many profiles share it.
struct Converter<'p> {
    problem: &'p Problem,
    converted: Vec<Converted<'p>>,
    bytes_left: usize,
}

struct Converted<'p> {
    source: &'p Arc<Metric>,
    metric: Arc<StopMetric>,
    symmetric: bool,
}

impl<'p> Converter<'p> {
    fn travel(&mut self, profile: &'p Profile) -> Travel {
        let mut travel = Travel { metrics: Vec::new(), distance: 0, duration: 0, symmetric: true };
        // The cost is added first, because `Travel::cost` expects it at index 0.
        travel.add(self.convert(&profile.cost));
        travel.distance = travel.add(self.convert(&profile.distance));
        travel.duration = travel.add(self.convert(&profile.duration));
        travel
    }

    fn convert(&mut self, source: &'p Arc<Metric>) -> &Converted<'p> {
        if let Some(index) = self.converted.iter().position(|known| Arc::ptr_eq(known.source, source)) {
            return &self.converted[index];
        }
        let symmetric = source.is_symmetric();
        let metric = Arc::new(StopMetric::new(self.problem, source, symmetric, &mut self.bytes_left));
        self.converted.push(Converted { source, metric, symmetric });
        &self.converted[self.converted.len() - 1]
    }
}

impl Graph {
    pub fn new(problem: &Problem, workload: Workload) -> Self {
        let bytes_left = if workload == Workload::Search { TABLE_BYTES } else { 0 };
        let mut converter = Converter { problem, converted: Vec::new(), bytes_left };
        let profiles = problem.profiles.iter().map(|profile| converter.travel(profile)).collect();
        Self { profiles, profile_of: problem.vehicles.iter().map(|vehicle| vehicle.profile as u32).collect() }
    }

    #[inline]
    pub fn travel(&self, vehicle: VehicleId) -> &Travel {
        &self.profiles[self.profile_of[vehicle.index()] as usize]
    }
}

impl Travel {
    /// Adds the metric unless it is there already, and returns its index in `metrics`.
    fn add(&mut self, converted: &Converted) -> usize {
        self.symmetric &= converted.symmetric;
        if let Some(index) = self.metrics.iter().position(|known| Arc::ptr_eq(known, &converted.metric)) {
            return index;
        }
        self.metrics.push(converted.metric.clone());
        self.metrics.len() - 1
    }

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
        if metric.is_zero() {
            return Self::Zero;
        }
        let direct = match Plane::new(problem, metric) {
            Some(plane) if stops > MAX_PLANE_TABLE_STOPS => {
                return Self::Plane(plane);
            }
            Some(plane) => Self::Plane(plane),
            None => {
                Self::Lookup { metric: metric.clone(), places: problem.stops.iter().map(|stop| stop.place).collect() }
            }
        };
        let bytes = stops.saturating_mul(stops).saturating_mul(size_of::<f64>() * if symmetric { 1 } else { 2 });
        let Some(left) = bytes_left.checked_sub(bytes) else { return direct };
        *bytes_left = left;
        let all: Vec<StopId> = (0..stops as u32).map(StopId).collect();
        let table = |fill: fn(&Self, StopId, &[StopId], &mut [f64])| {
            let mut table = vec![0.0; stops * stops];
            all.iter().for_each(|&stop| fill(&direct, stop, &all, &mut table[stop.index() * stops..][..stops]));
            table
        };
        let out_of = table(Self::out_of);
        if symmetric {
            return Self::Table { stops, out_of, into: Vec::new() };
        }
        let into = table(Self::toward);
        if out_of.iter().all(|&leg| f64::from(leg as f32) == leg) {
            let cells = out_of.iter().zip(&into).map(|(&out, &back)| [out as f32, back as f32]).collect();
            return Self::Compact { stops, cells };
        }
        Self::Table { stops, out_of, into }
    }

    #[inline(always)]
    pub fn between(&self, from: StopId, to: StopId) -> f64 {
        match self {
            Self::Table { stops, out_of, .. } => out_of[from.index() * stops + to.index()],
            Self::Compact { stops, cells } => cells[from.index() * stops + to.index()][0].into(),
            Self::Zero => 0.0,
            Self::Plane(plane) => plane.between(from, to),
            Self::Lookup { metric, places } => look_up(metric, places[from.index()], places[to.index()]),
        }
    }

    /// Finds the cheapest insertion of `stop` into `path`, whose own legs are `legs`. Returns the index of the leg to
    /// replace, the first if several tie, and the detour. `buffer` is scratch space. The metric must be symmetric.
    #[inline]
    pub fn least_detour(&self, stop: StopId, path: &[StopId], legs: &[f64], buffer: &mut Vec<f64>) -> (usize, f64) {
        if let Self::Table { stops, out_of, .. } = self {
            let row = &out_of[stop.index() * stops..][..*stops];
            return least_detour(row[path[0].index()], path[1..].iter().map(|other| row[other.index()]), legs);
        }
        if buffer.len() < path.len() {
            buffer.resize(2 * path.len(), 0.0);
        }
        self.out_of(stop, path, buffer);
        least_detour(buffer[0], buffer[1..].iter().copied(), legs)
    }

    /// Writes the legs between `stop` and each entry of `path`, and for each of the path's own `legs` what it costs to
    /// insert the stop there: `rate` times the detour, plus `base`. Returns the least run of those places that holds
    /// all which cost less than `bound`. `away` is left alone if travel `is_symmetric`.
    ///
    /// Paths are short, so one loop for all of that is far quicker than several.
    #[inline(always)]
    pub fn price_detours(&self, stop: StopId, path: &[StopId], is_symmetric: bool, asked: Detours) -> Range<usize> {
        match self {
            Self::Compact { stops, cells } => {
                let row = &cells[stop.index() * stops..][..*stops];
                asked.price(path, |entry, toward, away| {
                    [*away, *toward] = row[entry.index()].map(f64::from);
                    (*toward, *away)
                })
            }
            Self::Table { stops, out_of, .. } if is_symmetric => {
                let row = &out_of[stop.index() * stops..][..*stops];
                asked.price(path, |entry, toward, _| {
                    *toward = row[entry.index()];
                    (*toward, *toward)
                })
            }
            _ => {
                self.toward(stop, path, asked.toward);
                if is_symmetric {
                    return asked.price(path, |_, toward, _| (*toward, *toward));
                }
                self.out_of(stop, path, asked.away);
                asked.price(path, |_, toward, away| (*toward, *away))
            }
        }
    }

    /// The legs from `stop` to each of the others.
    #[inline]
    pub fn out_of(&self, stop: StopId, others: &[StopId], legs: &mut [f64]) {
        match self {
            Self::Table { stops, out_of, .. } => gather(&out_of[stop.index() * stops..][..*stops], others, legs),
            Self::Compact { stops, cells } => gather_half(&cells[stop.index() * stops..][..*stops], 0, others, legs),
            Self::Zero => legs[..others.len()].fill(0.0),
            Self::Plane(plane) => plane.around(stop, others, legs),
            Self::Lookup { .. } => others.iter().zip(legs).for_each(|(&other, leg)| *leg = self.between(stop, other)),
        }
    }

    /// The legs to `stop` from each of the others.
    #[inline]
    pub fn toward(&self, stop: StopId, others: &[StopId], legs: &mut [f64]) {
        match self {
            Self::Table { stops, into, .. } if !into.is_empty() => {
                gather(&into[stop.index() * stops..][..*stops], others, legs)
            }
            Self::Compact { stops, cells } => gather_half(&cells[stop.index() * stops..][..*stops], 1, others, legs),
            Self::Lookup { .. } => others.iter().zip(legs).for_each(|(&other, leg)| *leg = self.between(other, stop)),
            _ => self.out_of(stop, others, legs),
        }
    }
}

/// The arguments and the buffers of [`StopMetric::price_detours`].
pub struct Detours<'a> {
    pub legs: &'a [f64],
    pub rate: f64,
    pub base: f64,
    pub bound: f64,
    pub toward: &'a mut [f64],
    pub away: &'a mut [f64],
    pub costs: &'a mut [f64],
}

impl Detours<'_> {
    /// `legs_of` gives the leg from an entry to the stop and the leg back, and may write them to the buffers.
    #[inline(always)]
    fn price(self, path: &[StopId], legs_of: impl Fn(StopId, &mut f64, &mut f64) -> (f64, f64)) -> Range<usize> {
        let places = self.legs.len();
        let (toward, away) = (&mut self.toward[..=places], &mut self.away[..=places]);
        let (path, costs) = (&path[..=places], &mut self.costs[..places]);
        let (mut leg_in, _) = legs_of(path[0], &mut toward[0], &mut away[0]);
        let (mut first, mut end) = (0, 0);
        for place in 0..places {
            let (next_in, leg_out) = legs_of(path[place + 1], &mut toward[place + 1], &mut away[place + 1]);
            costs[place] = self.rate * (leg_in + leg_out - self.legs[place]) + self.base;
            end = select_unpredictable(costs[place] < self.bound, place + 1, end);
            first += usize::from(end == 0);
            leg_in = next_in;
        }
        first..end
    }
}

#[inline]
fn gather(row: &[f64], others: &[StopId], legs: &mut [f64]) {
    others.iter().zip(legs).for_each(|(other, leg)| *leg = row[other.index()]);
}

#[inline]
fn gather_half(row: &[[f32; 2]], half: usize, others: &[StopId], legs: &mut [f64]) {
    others.iter().zip(legs).for_each(|(other, leg)| *leg = row[other.index()][half].into());
}

/// A stop without a place is an open start or end, and travel to or from it is free.
#[inline(never)]
fn look_up(metric: &Metric, from: Option<PlaceId>, to: Option<PlaceId>) -> f64 {
    from.zip(to).map_or(0.0, |(from, to)| metric.between(from, to))
}

/// `first` is the leg between the stop and the path's first entry, and `others` are its legs to the later entries.
#[inline(always)]
fn least_detour(first: f64, others: impl Iterator<Item = f64>, legs: &[f64]) -> (usize, f64) {
    let mut before = first;
    let mut place = 0;
    let mut least = f64::INFINITY;
    for (index, (after, leg)) in others.zip(legs).enumerate() {
        let detour = before + after - leg;
        // A branch here would often be mispredicted.
        place = select_unpredictable(detour < least, index, place);
        least = if detour < least { detour } else { least };
        before = after;
    }
    (place, least)
}
