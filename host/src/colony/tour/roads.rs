//! The distances of a tour's stops, and the few edges of each that are worth trying.

use crate::colony::neighbours::Neighbours;
use crate::problem::{StopId, Travel, VehicleId};
use crate::stack::Stack;

/// A stop's index. The depot is one like any other.
pub(super) type City = u32;

/// The nearest stops that each has an edge to.
const NEAREST: usize = 6;
/// Among this many, it also has an edge to each that none of those before hides. So a stop on a
/// dense line or at a cluster's rim has edges in every direction.
const SEEN: (usize, usize) = (16, 64);
const MOST_SEEN: usize = 6_000_000;

pub(super) struct Roads<'s> {
    travel: &'s Travel,
    /// By city, shortest first.
    edges: Vec<Vec<(City, f64)>>,
    /// A gain below this is the noise of adding up floats.
    pub noise: f64,
}

impl<'s> Roads<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        let cities = stack.problem().stops.len() as City;
        let neighbours = Neighbours::new(stack, (MOST_SEEN / cities as usize).clamp(SEEN.0, SEEN.1));
        let mut roads = Self { travel: stack.graph().travel(VehicleId(0)), edges: vec![Vec::new()], noise: 0.0 };
        for city in 1..cities {
            let mut edges: Vec<(City, f64)> = Vec::new();
            for &StopId(other) in neighbours.of(StopId(city)) {
                let length = roads.length(city, other);
                if edges.len() < NEAREST || edges.iter().all(|&(nearer, _)| roads.length(nearer, other) > length) {
                    edges.push((other, length));
                }
            }
            edges.truncate(2 * NEAREST);
            roads.edges.push(edges);
        }
        let mut by_distance: Vec<_> = (1..cities).map(|city| (roads.length(0, city), city)).collect();
        by_distance.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        by_distance.iter().take(NEAREST).for_each(|&(_, city)| roads.add(0, city));
        roads.noise = 1e-12 * by_distance[by_distance.len() - 1].0;
        roads
    }

    /// Adds an edge, such as one between two clusters, which no stop has among its nearest.
    pub fn add(&mut self, a: City, b: City) {
        let length = self.length(a, b);
        for (from, to) in [(a, b), (b, a)] {
            let edges = &mut self.edges[from as usize];
            if edges.iter().all(|edge| edge.0 != to) {
                edges.insert(edges.partition_point(|edge| edge.1 <= length), (to, length));
            }
        }
    }

    pub fn cities(&self) -> usize {
        self.edges.len()
    }

    #[inline(always)]
    pub fn length(&self, a: City, b: City) -> f64 {
        self.travel.cost(StopId(a), StopId(b))
    }

    #[inline]
    pub fn near(&self, city: City) -> &[(City, f64)] {
        &self.edges[city as usize]
    }
}

/// A closed tour at rest.
#[derive(Clone)]
pub(super) struct Tour {
    pub order: Vec<City>,
    pub length: f64,
}

impl Tour {
    pub fn new(roads: &Roads, order: Vec<City>) -> Self {
        Self { length: edges(&order).map(|(a, b)| roads.length(a, b)).sum(), order }
    }
}

pub(super) fn edges(order: &[City]) -> impl Iterator<Item = (City, City)> {
    order.iter().copied().zip(order.iter().copied().cycle().skip(1))
}
