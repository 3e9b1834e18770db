//! The greedy edge, or multiple fragment, construction (Bentley, 1992).
//!
//! It takes the shortest candidate edges that give no city a third edge and close no cycle. The fragments that
//! result are then joined end to end, each to the nearest free end.

use std::collections::BTreeSet;

use super::candidates::{CandidateGraph, City};
use super::parameters::PARAMETERS;
use crate::colony::rng::Rng;

/// Builds a tour. Each edge counts as a random 1 to `1 + noise` times its length, so that tours differ.
pub(super) fn order(graph: &CandidateGraph, noise: f64, rng: &mut Rng) -> Vec<City> {
    let mut edges = Vec::new();
    for a in 0..graph.cities() as City {
        for &(b, length) in graph.near(a) {
            let perturbed = (length * (1.0 + noise * rng.unit())) as f32;
            // Floats that are not negative sort in the same order as their bits.
            edges.push((perturbed.to_bits(), a, b));
        }
    }
    edges.sort_unstable();

    let mut fragments = Fragments::new(graph.cities());
    for (_, a, b) in edges {
        fragments.link_if_possible(a, b);
    }
    fragments.join(graph)
}

/// Disjoint paths that cover all cities. A city without edges is a path of its own.
struct Fragments {
    /// The cities adjacent to each city. The first entry is filled first.
    links: Vec<[Option<City>; 2]>,
    /// For each city at an end of a fragment, the city at the other end.
    far_end: Vec<City>,
}

impl Fragments {
    fn new(cities: usize) -> Self {
        Self { links: vec![[None; 2]; cities], far_end: (0..cities as City).collect() }
    }

    fn is_end(&self, city: City) -> bool {
        self.links[city as usize][1].is_none()
    }

    fn link_if_possible(&mut self, a: City, b: City) {
        if self.is_end(a) && self.is_end(b) && self.far_end[a as usize] != b {
            let (end_a, end_b) = (self.far_end[a as usize], self.far_end[b as usize]);
            self.far_end[end_a as usize] = end_b;
            self.far_end[end_b as usize] = end_a;
            self.links[a as usize] = [Some(b), self.links[a as usize][0]];
            self.links[b as usize] = [Some(a), self.links[b as usize][0]];
        }
    }

    fn join(&self, graph: &CandidateGraph) -> Vec<City> {
        let mut ends: BTreeSet<City> = (0..graph.cities() as City).filter(|&city| self.is_end(city)).collect();
        let mut order = Vec::with_capacity(graph.cities());
        let mut start = ends.first().copied();
        while let Some(first) = start {
            let mut previous = None;
            let mut current = Some(first);
            while let Some(city) = current {
                order.push(city);
                let [a, b] = self.links[city as usize];
                current = if a == previous { b } else { a };
                previous = Some(city);
            }
            let last = self.far_end[first as usize];
            ends.remove(&first);
            ends.remove(&last);
            let scanned = PARAMETERS.construction.ends_scanned;
            let near = ends.range(last..).take(scanned).chain(ends.range(..last).rev().take(scanned));
            let nearest = near.map(|&end| (graph.length(last, end), end)).min_by(|a, b| a.0.total_cmp(&b.0));
            start = nearest.map(|(_, end)| end);
        }
        order
    }
}
