//! The distances between cities, and the candidate lists: the few edges of each city that moves may add.

use super::parameters::PARAMETERS;
use crate::colony::neighbours::Neighbours;
use crate::problem::{StopId, Travel, VehicleId};
use crate::stack::Stack;

/// A stop's index. On a closed tour the depot is a city like any other.
pub(super) type City = u32;

pub(super) const DEPOT: City = 0;

pub(super) struct CandidateGraph<'s> {
    travel: &'s Travel,
    /// Each city's candidate edges, as the other city and the length, shortest first.
    edges: Vec<Vec<(City, f64)>>,
    /// A gain below this may be only the rounding error of adding up floats.
    pub tolerance: f64,
}

impl<'s> CandidateGraph<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        let cities = stack.problem().stops.len() as City;
        let tuning = &PARAMETERS.candidates;
        let scanned = (tuning.total_scanned / cities as usize).clamp(tuning.min_scanned, tuning.max_scanned);
        let neighbours = Neighbours::new(stack, scanned);
        let mut graph = Self { travel: stack.graph().travel(VehicleId(0)), edges: vec![Vec::new()], tolerance: 0.0 };
        for city in 1..cities {
            let mut edges: Vec<(City, f64)> = Vec::new();
            for &StopId(other) in neighbours.of(StopId(city)) {
                let length = graph.length(city, other);
                // A farther neighbour is a candidate only if no earlier candidate is as close to it. This gives a city
                // on a dense line, or at the rim of a cluster, edges in every direction.
                let is_new_direction = || edges.iter().all(|&(nearer, _)| graph.length(nearer, other) > length);
                if edges.len() < tuning.nearest || is_new_direction() {
                    edges.push((other, length));
                }
            }
            edges.truncate(tuning.max_per_city);
            graph.edges.push(edges);
        }
        // `Neighbours` has no list for a depot, so its edges are found here.
        let mut by_distance: Vec<_> = (1..cities).map(|city| (graph.length(DEPOT, city), city)).collect();
        by_distance.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        by_distance.iter().take(tuning.nearest).for_each(|&(_, city)| graph.add(DEPOT, city));
        graph.tolerance = tuning.relative_tolerance * by_distance[by_distance.len() - 1].0;
        graph
    }

    /// Makes an edge a candidate of both its cities, even if neither is among the neighbours of the other.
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

    /// The city's candidate edges, as the other city and the length, shortest first.
    #[inline]
    pub fn near(&self, city: City) -> &[(City, f64)] {
        &self.edges[city as usize]
    }
}

/// A closed tour as a plain list of cities, with its length.
#[derive(Clone)]
pub(super) struct Tour {
    pub order: Vec<City>,
    pub length: f64,
}

impl Tour {
    pub fn new(graph: &CandidateGraph, order: Vec<City>) -> Self {
        Self { length: edges(&order).map(|(a, b)| graph.length(a, b)).sum(), order }
    }
}

/// The edges of a closed tour, including the one from the last city back to the first.
pub(super) fn edges(order: &[City]) -> impl Iterator<Item = (City, City)> {
    order.iter().copied().zip(order.iter().copied().cycle().skip(1))
}
