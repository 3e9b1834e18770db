//! First tours: the shortest edges that make no fork or loop, and then their paths end to end.

use std::collections::BTreeSet;

use super::roads::{City, Roads};
use crate::colony::rng::Rng;

const NONE: City = City::MAX;
/// How many loose ends on either side, in the order of the stops, are tried as the next. Stops
/// that are near in that order are near in space.
const ENDS: usize = 200;

/// Each edge counts as up to `1 + blur` times its length, so that tours differ.
pub(super) fn order(roads: &Roads, blur: f64, rng: &mut Rng) -> Vec<City> {
    let cities = roads.cities() as City;
    let all = (0..cities).flat_map(|a| roads.near(a).iter().map(move |&(b, length)| (length, a, b)));
    let mut edges: Vec<_> =
        all.map(|(length, a, b)| (((length * (1.0 + blur * rng.unit())) as f32).to_bits(), a, b)).collect();
    edges.sort_unstable();

    let mut links = vec![[NONE; 2]; cities as usize];
    let mut far_end: Vec<City> = (0..cities).collect();
    for (_, a, b) in edges {
        if links[a as usize][1] == NONE && links[b as usize][1] == NONE && far_end[a as usize] != b {
            let (end_a, end_b) = (far_end[a as usize], far_end[b as usize]);
            (far_end[end_a as usize], far_end[end_b as usize]) = (end_b, end_a);
            links[a as usize] = [b, links[a as usize][0]];
            links[b as usize] = [a, links[b as usize][0]];
        }
    }

    let mut ends: BTreeSet<City> = (0..cities).filter(|&city| links[city as usize][1] == NONE).collect();
    let mut order = Vec::with_capacity(cities as usize);
    let mut start = ends.first().copied();
    while let Some(first) = start {
        let (last, mut before, mut here) = (far_end[first as usize], NONE, first);
        order.push(here);
        while here != last {
            let [a, b] = links[here as usize];
            (before, here) = (here, if a == before { b } else { a });
            order.push(here);
        }
        ends.remove(&first);
        ends.remove(&last);
        let near = ends.range(last..).take(ENDS).chain(ends.range(..last).rev().take(ENDS));
        start = near.map(|&end| (roads.length(last, end), end)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, end)| end);
    }
    order
}
