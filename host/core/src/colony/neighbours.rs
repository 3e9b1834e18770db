//! Neighbour lists: each stop's nearest other stops, ranked by travel cost and by the plugins' hints.

use kd_tree::KdMap;
use rayon::prelude::*;

use crate::problem::{Geometry, Leg, StopId, VehicleId};
use crate::stack::Stack;

/// Up to this many stops, looking at all pairs is as quick as a spatial index.
const MAX_ALL_PAIRS_STOPS: usize = 1500;
/// Hints can rank a farther stop first, so with hints the index finds this many times the neighbours wanted.
const HINTED_SURPLUS: usize = 3;

/// The lists are sorted, nearest first. A depot or a station has no list, and appears in none.
pub(super) struct Neighbours {
    /// All lists, one after another.
    stops: Vec<StopId>,
    /// The length of every list.
    pub count: usize,
    waypoints: usize,
}

impl Neighbours {
    pub fn new(stack: &Stack, wanted: usize) -> Self {
        let problem = stack.problem();
        let waypoints = problem.waypoints();
        let all: Vec<StopId> = (waypoints as u32..problem.stops.len() as u32).map(StopId).collect();
        let count = wanted.min(all.len().saturating_sub(1));
        let mut stops = vec![StopId::NONE; all.len() * count];
        let index = (all.len() > MAX_ALL_PAIRS_STOPS).then(|| SpatialIndex::new(stack, &all)).flatten();
        // The index also finds the stop itself, hence one more.
        let shortlist = 1 + count * if stack.has_remoteness() { HINTED_SURPLUS } else { 1 };
        stops.par_chunks_mut(count.max(1)).zip(&all).for_each_init(Ranking::default, |ranking, (row, &stop)| {
            match &index {
                Some(index) => ranking.fill(stack, stop, &index.nearest(stop.index() - waypoints, shortlist), row),
                None => ranking.fill(stack, stop, &all, row),
            }
        });
        Self { stops, count, waypoints }
    }

    #[inline]
    pub fn of(&self, stop: StopId) -> &[StopId] {
        &self.stops[(stop.index() - self.waypoints) * self.count..][..self.count]
    }
}

struct SpatialIndex {
    points: Vec<[f64; 3]>,
    tree: Tree,
}

/// A k-d tree. Points in a plane get two dimensions, because a third would waste a third of the splits.
enum Tree {
    Plane(KdMap<[f64; 2], StopId>),
    Space(KdMap<[f64; 3], StopId>),
}

impl SpatialIndex {
    /// Returns `None` unless every stop has coordinates.
    fn new(stack: &Stack, stops: &[StopId]) -> Option<Self> {
        let problem = stack.problem();
        let source = problem.profiles[problem.vehicles[0].profile].cost.points()?;
        let in_space = |&stop: &StopId| {
            let point @ [latitude, longitude, _] = source.coordinates[problem.stop(stop).place?.0 as usize];
            Some(match source.geometry {
                // On the unit sphere, straight-line distances sort in the same order as great-circle ones.
                Geometry::Geo | Geometry::GreatCircle => {
                    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
                }
                _ => point,
            })
        };
        let points: Vec<_> = stops.iter().map(in_space).collect::<Option<_>>()?;
        let items = points.iter().copied().zip(stops.iter().copied());
        let tree = if points.iter().all(|point| point[2] == 0.0) {
            Tree::Plane(KdMap::build_by_ordered_float(items.map(|([x, y, _], stop)| ([x, y], stop)).collect()))
        } else {
            Tree::Space(KdMap::build_by_ordered_float(items.collect()))
        };
        Some(Self { points, tree })
    }

    fn nearest(&self, index: usize, count: usize) -> Vec<StopId> {
        let point @ [x, y, _] = self.points[index];
        match &self.tree {
            Tree::Plane(tree) => tree.nearests(&[x, y], count).iter().map(|found| found.item.1).collect(),
            Tree::Space(tree) => tree.nearests(&point, count).iter().map(|found| found.item.1).collect(),
        }
    }
}

/// The buffers with which one thread ranks the neighbours of one stop after another.
#[derive(Default)]
struct Ranking {
    /// The legs to the other stops under each of the profile's metrics. The first metric is the cost.
    lengths: [Vec<f64>; 3],
    legs: Vec<Leg>,
    remoteness: Vec<f64>,
    /// Sort keys, with the cost in the high half and a tie-break, which identifies the stop, in the low half.
    ranked: Vec<u64>,
}

impl Ranking {
    /// Fills `row` with the stops among `others` that are nearest to `stop`.
    fn fill(&mut self, stack: &Stack, stop: StopId, others: &[StopId], row: &mut [StopId]) {
        let travel = stack.graph().travel(VehicleId(0));
        let metrics = if stack.has_remoteness() { &travel.metrics[..] } else { &travel.metrics[..1] };
        for (metric, lengths) in metrics.iter().zip(&mut self.lengths) {
            lengths.resize(others.len(), 0.0);
            metric.out_of(stop, others, lengths);
        }
        if stack.has_remoteness() {
            let pairs = self.lengths[travel.distance].iter().zip(&self.lengths[travel.duration]);
            self.legs.clear();
            self.legs.extend(pairs.map(|(&distance, &duration)| Leg { distance, duration }));
        }
        let costs = &mut self.lengths[0];
        if !travel.symmetric {
            costs.iter_mut().zip(others).for_each(|(cost, &other)| *cost = cost.min(travel.cost(other, stop)));
        }
        if stack.has_remoteness() {
            self.remoteness.clear();
            self.remoteness.resize(others.len(), 0.0);
            stack.add_remoteness(stop, others, &self.legs, &mut self.remoteness);
            for ((cost, leg), remoteness) in costs.iter_mut().zip(&self.legs).zip(&self.remoteness) {
                // Remoteness is a time, so it is converted at this leg's own cost for each unit of time.
                let cost_of_time = if leg.duration > 0.0 { *cost / leg.duration } else { 1.0 };
                *cost += cost_of_time * remoteness.max(0.0);
            }
        }
        // Floats that are not negative sort in the same order as their bits. Ties are broken by an index that is
        // rotated by the stop's own, so that many stops at one place do not all choose the same few neighbours.
        let key = |(index, (&cost, other)): (usize, (&f64, &StopId))| {
            (*other != stop)
                .then(|| u64::from((cost as f32).to_bits()) << 32 | u64::from((index as u32).wrapping_sub(stop.0)))
        };
        self.ranked.clear();
        self.ranked.extend(costs.iter().zip(others).enumerate().filter_map(key));
        if row.len() < self.ranked.len() {
            self.ranked.select_nth_unstable(row.len());
        }
        self.ranked[..row.len()].sort_unstable();
        row.iter_mut()
            .zip(&self.ranked)
            .for_each(|(entry, &key)| *entry = others[(key as u32).wrapping_add(stop.0) as usize]);
    }
}
