//! Edge assembly crossover (EAX), with the single strategy of Nagata and Kobayashi (2013).
//!
//! An AB-cycle is a closed walk whose edges come alternately from parent A and from parent B. An offspring is parent
//! A with the A-edges of one AB-cycle replaced by its B-edges. That may leave several subtours, which are then merged
//! by the cheapest exchange of two edges, the smallest subtour first.

use std::ops::Range;

use super::candidates::{CandidateGraph, City, Tour, edges};
use super::parameters::PARAMETERS;
use super::trails::Trails;
use crate::colony::rng::Rng;

/// An empty entry in a pair of adjacent cities. It sorts after every city, which [`link`] relies on. An `Option`
/// would double the size of the arrays that are copied and compared for every pair of parents.
const NO_CITY: City = City::MAX;

type Edge = (City, City);

/// A tour of the population.
pub(super) struct Individual {
    pub tour: Tour,
    /// The two cities adjacent to each city. The lower comes first, so that equal edges give equal pairs.
    links: Vec<[City; 2]>,
    /// Each city's index in the tour's order.
    positions: Vec<u32>,
}

/// An offspring, stored as its difference from parent A.
#[derive(Clone, Default)]
pub(super) struct Offspring {
    pub removed: Vec<Edge>,
    pub added: Vec<Edge>,
    /// How much shorter it is than parent A.
    gain: f64,
}

impl Offspring {
    /// How much the population's edge entropy would fall if this offspring replaced its parent.
    fn entropy_loss(&self, trails: &Trails) -> f64 {
        let removed = self.removed.iter().map(|&edge| trails.entropy_change(edge, -1));
        let added = self.added.iter().map(|&edge| trails.entropy_change(edge, 1));
        -removed.chain(added).sum::<f64>()
    }
}

/// Merges two subtours by replacing the edges a-b and c-d with a-c and b-d.
struct Merge {
    /// The length that it adds, which is infinite until a merge has been found.
    cost: f64,
    cities: [City; 4],
}

impl Individual {
    pub fn new(tour: Tour) -> Self {
        let mut links = vec![[NO_CITY; 2]; tour.order.len()];
        edges(&tour.order).for_each(|edge| link(&mut links, edge));
        let mut positions = vec![0; links.len()];
        (0..).zip(&tour.order).for_each(|(position, &city)| positions[city as usize] = position);
        Self { tour, links, positions }
    }

    pub fn replace_by(&mut self, child: &Offspring) {
        child.removed.iter().for_each(|&edge| unlink(&mut self.links, edge));
        child.added.iter().for_each(|&edge| link(&mut self.links, edge));
        let (mut before, mut here) = (self.links[0][0], 0);
        for (position, entry) in (0..).zip(&mut self.tour.order) {
            *entry = here;
            self.positions[here as usize] = position;
            let [a, b] = self.links[here as usize];
            // One of the two is `before`, so the exclusive or gives the other without a branch.
            (before, here) = (here, a ^ b ^ before);
        }
        self.tour.length -= child.gain;
    }
}

/// Adds an edge. Each of its cities must have an empty entry.
#[inline]
fn link(links: &mut [[City; 2]], (a, b): Edge) {
    for (from, to) in [(a, b), (b, a)] {
        let other = links[from as usize][0];
        links[from as usize] = [other.min(to), other.max(to)];
    }
}

#[inline]
fn unlink(links: &mut [[City; 2]], (a, b): Edge) {
    for (from, to) in [(a, b), (b, a)] {
        let [first, second] = links[from as usize];
        links[from as usize] = [if first == to { second } else { first }, NO_CITY];
    }
}

/// Records an edge as added or as removed. If it is on the opposite list, the two changes cancel out.
fn record(list: &mut Vec<Edge>, opposite: &mut Vec<Edge>, (a, b): Edge) {
    match opposite.iter().position(|&edge| edge == (a, b) || edge == (b, a)) {
        Some(index) => _ = opposite.swap_remove(index),
        None => list.push((a, b)),
    }
}

/// The crossover operator, with the buffers that one thread reuses.
pub(super) struct Eax<'a> {
    graph: &'a CandidateGraph<'a>,
    /// For each city, its A-edges and its B-edges that the other parent lacks and that no walk has used yet.
    unwalked: Vec<[[City; 2]; 2]>,
    /// Each city's index on the current walk. A city can be on it twice: at an even index and at an odd one.
    on_walk: Vec<[Option<u32>; 2]>,
    /// The adjacent cities in the offspring that is being built. Between offspring they are those of parent A.
    links: Vec<[City; 2]>,
    /// The sorted positions after which parent A is cut. Segment `i` ends at cut `i`, and the first wraps around.
    cuts: Vec<u32>,
    /// A union-find forest over the segments, with one tree for each subtour.
    subtours: Vec<usize>,
    /// Whether each position of parent A is in the subtour that is being merged.
    is_inside: Vec<bool>,
}

impl<'a> Eax<'a> {
    pub fn new(graph: &'a CandidateGraph<'a>) -> Self {
        Self {
            graph,
            unwalked: vec![[[NO_CITY; 2]; 2]; graph.cities()],
            on_walk: vec![[None; 2]; graph.cities()],
            links: Vec::new(),
            cuts: Vec::new(),
            subtours: Vec::new(),
            is_inside: vec![false; graph.cities()],
        }
    }

    /// The best of several offspring that are shorter than parent A. With trails, this is the paper's
    /// entropy-preserving selection, which maximises gain / loss of edge entropy. Without, the largest gain wins.
    pub fn best_offspring(
        &mut self,
        parent_a: &Individual,
        parent_b: &Individual,
        trails: Option<&Trails>,
        rng: &mut Rng,
    ) -> Option<Offspring> {
        let mut cycles = self.ab_cycles(parent_a, parent_b, rng);
        // Merging subtours seldom shortens a tour, so only cycles that gain by themselves are tried.
        cycles.retain(|cycle| self.cycle_gain(cycle) > 0.0);
        rng.shuffle(&mut cycles);
        self.links.clone_from(&parent_a.links);
        let mut best: Option<(f64, Offspring)> = None;
        let mut child = Offspring::default();
        for cycle in cycles.iter().take(PARAMETERS.eax.offspring) {
            self.apply_ab_cycle(parent_a, cycle, &mut child);
            // An offspring as long as parent B is most likely a copy of it, which adds nothing to the population.
            let differs_from_b =
                (parent_a.tour.length - child.gain - parent_b.tour.length).abs() > self.graph.tolerance;
            if child.gain > self.graph.tolerance && differs_from_b {
                let entropy_loss = trails.map_or(1.0, |trails| child.entropy_loss(trails));
                let merit = child.gain / entropy_loss.max(PARAMETERS.eax.min_entropy_loss);
                if best.as_ref().is_none_or(|(best_merit, _)| merit > *best_merit) {
                    best = Some((merit, child.clone()));
                }
            }
        }
        best.map(|(_, child)| child)
    }

    /// The length of an AB-cycle's A-edges less that of its B-edges.
    fn cycle_gain(&self, cycle: &[City]) -> f64 {
        let signed = |(index, (a, b)): (usize, Edge)| self.graph.length(a, b) * if index % 2 == 0 { 1.0 } else { -1.0 };
        edges(cycle).enumerate().map(signed).sum()
    }

    /// Finds AB-cycles by random alternating walks. Each is a list of cities whose first edge is an A-edge.
    fn ab_cycles(&mut self, parent_a: &Individual, parent_b: &Individual, rng: &mut Rng) -> Vec<Vec<City>> {
        let mut starts = Vec::new();
        for (city, (&ours, &theirs)) in parent_a.links.iter().zip(&parent_b.links).enumerate() {
            if ours != theirs {
                let only = |links: [City; 2], others: [City; 2]| {
                    links.map(|city| if others.contains(&city) { NO_CITY } else { city })
                };
                self.unwalked[city] = [only(ours, theirs), only(theirs, ours)];
                starts.push(city as City);
            }
        }
        let mut cycles = Vec::new();
        let mut walk = Vec::<City>::new();
        while !walk.is_empty() || (!starts.is_empty() && cycles.len() < PARAMETERS.eax.max_ab_cycles) {
            let Some(&here) = walk.last() else {
                let start = starts.swap_remove(rng.below(starts.len()));
                self.on_walk[start as usize][0] = Some(0);
                walk.push(start);
                continue;
            };
            // Side 0 takes an A-edge, and side 1 a B-edge.
            let side = (walk.len() - 1) % 2;
            let options = &mut self.unwalked[here as usize][side];
            let choice = if options.contains(&NO_CITY) { usize::from(options[0] == NO_CITY) } else { rng.below(2) };
            let next = std::mem::replace(&mut options[choice], NO_CITY);
            if next == NO_CITY {
                // Only the walk's start can run out of edges.
                self.on_walk[here as usize][0] = None;
                walk.clear();
                continue;
            }
            let back = &mut self.unwalked[next as usize][side];
            back[usize::from(back[0] != here)] = NO_CITY;
            match self.on_walk[next as usize][1 - side] {
                None => {
                    self.on_walk[next as usize][1 - side] = Some(walk.len() as u32);
                    walk.push(next);
                }
                Some(from) => {
                    // The walk has closed an alternating cycle. It goes on from where that cycle began.
                    let from = from as usize;
                    let mut cycle = walk[from..].to_vec();
                    cycle.rotate_left(from % 2);
                    cycles.push(cycle);
                    for (index, city) in (from + 1..).zip(walk.drain(from + 1..)) {
                        self.on_walk[city as usize][index % 2] = None;
                    }
                }
            }
        }
        cycles
    }

    /// Writes into `child` the offspring that an AB-cycle gives once its subtours are merged. It restores `links`
    /// before it returns.
    fn apply_ab_cycle(&mut self, parent_a: &Individual, cycle: &[City], child: &mut Offspring) {
        child.removed.clear();
        child.removed.extend(edges(cycle).step_by(2));
        child.added.clear();
        child.added.extend(edges(cycle).skip(1).step_by(2));
        child.removed.iter().for_each(|&edge| unlink(&mut self.links, edge));
        child.added.iter().for_each(|&edge| link(&mut self.links, edge));

        let position = |city: City| parent_a.positions[city as usize];
        // The positions of an edge differ by one, except on the edge that closes the tour.
        let cut = |&(a, b): &Edge| {
            if position(a).abs_diff(position(b)) == 1 {
                position(a).min(position(b))
            } else {
                position(a).max(position(b))
            }
        };
        self.cuts.clear();
        self.cuts.extend(child.removed.iter().map(cut));
        self.cuts.sort_unstable();
        self.subtours.clear();
        self.subtours.extend(0..self.cuts.len());
        child.added.iter().for_each(|&(a, b)| self.unite(position(a), position(b)));
        while let Some(smallest) = self.smallest_subtour(parent_a.positions.len()) {
            let [a, b, c, d] = self.cheapest_merge(parent_a, smallest);
            for edge in [(a, b), (c, d)] {
                unlink(&mut self.links, edge);
                record(&mut child.removed, &mut child.added, edge);
            }
            for edge in [(a, c), (b, d)] {
                link(&mut self.links, edge);
                record(&mut child.added, &mut child.removed, edge);
            }
            self.unite(position(a), position(c));
        }

        child.added.iter().for_each(|&edge| unlink(&mut self.links, edge));
        child.removed.iter().for_each(|&edge| link(&mut self.links, edge));
        let length = |edges: &[Edge]| edges.iter().map(|&(a, b)| self.graph.length(a, b)).sum::<f64>();
        child.gain = length(&child.removed) - length(&child.added);
    }

    fn root(&mut self, mut segment: usize) -> usize {
        while self.subtours[segment] != segment {
            self.subtours[segment] = self.subtours[self.subtours[segment]];
            segment = self.subtours[segment];
        }
        segment
    }

    /// Records that the cities at two positions of parent A are in the same subtour.
    fn unite(&mut self, a: u32, b: u32) {
        let [a, b] =
            [a, b].map(|position| self.root(self.cuts.partition_point(|&cut| cut < position) % self.cuts.len()));
        self.subtours[a] = b;
    }

    /// The ranges of parent A's positions that make up the smallest subtour, or `None` if only one tour is left.
    fn smallest_subtour(&mut self, cities: usize) -> Option<Vec<Range<usize>>> {
        let count = self.cuts.len();
        let mut runs = Vec::with_capacity(count + 1);
        let mut sizes = vec![0; count];
        for index in 0..=count {
            let from = index.checked_sub(1).map_or(0, |before| self.cuts[before] as usize + 1);
            let to = self.cuts.get(index).map_or(cities, |&cut| cut as usize + 1);
            let run = from..to;
            let root = self.root(index % count);
            sizes[root] += run.len();
            runs.push((root, run));
        }
        let smallest = (0..count).filter(|&root| (1..cities).contains(&sizes[root])).min_by_key(|&root| sizes[root])?;
        Some(runs.into_iter().filter(|(root, _)| *root == smallest).map(|(_, run)| run).collect())
    }

    /// Finds an edge a-b of the subtour and an edge c-d outside it that are cheap to replace by a-c and b-d.
    fn cheapest_merge(&mut self, parent_a: &Individual, runs: Vec<Range<usize>>) -> [City; 4] {
        let tuning = &PARAMETERS.eax;
        runs.iter().for_each(|run| self.is_inside[run.clone()].fill(true));
        let mut best = self.scan_merges(parent_a, &runs, tuning.merge_neighbours, tuning.merge_near_cuts);
        if best.cost == f64::INFINITY {
            // The candidate graph holds a whole tour, so a full scan always finds an edge that leaves the subtour.
            best = self.scan_merges(parent_a, &runs, self.graph.cities(), self.graph.cities());
        }
        runs.into_iter().for_each(|run| self.is_inside[run].fill(false));
        best.cities
    }

    /// Tries the first `neighbours` candidate edges of the cities that are within `near_cuts` of an end of a run.
    #[inline]
    fn scan_merges(&self, parent_a: &Individual, runs: &[Range<usize>], neighbours: usize, near_cuts: usize) -> Merge {
        let mut best = Merge { cost: f64::INFINITY, cities: [NO_CITY; 4] };
        for run in runs {
            let (head, rest) = parent_a.tour.order[run.clone()].split_at(near_cuts.min(run.len()));
            for &a in head.iter().chain(&rest[rest.len().saturating_sub(near_cuts)..]) {
                for &(c, length) in self.graph.near(a).iter().take(neighbours) {
                    if !self.is_inside[parent_a.positions[c as usize] as usize] {
                        self.try_merges((a, c), length, &mut best);
                    }
                }
            }
        }
        best
    }

    /// Updates `best` with the merges that add the edge a-c, which has the given length.
    #[inline]
    fn try_merges(&self, (a, c): Edge, length: f64, best: &mut Merge) {
        for b in self.links[a as usize] {
            // A merge's cost has two halves: a-c less a-b, and b-d less c-d. In a cheaper merge, one of them is below
            // half of the best cost. Only merges in which that holds for the first are tried.
            let first_half = length - self.graph.length(a, b);
            if 2.0 * first_half < best.cost {
                for d in self.links[c as usize] {
                    let cost = first_half + self.graph.length(b, d) - self.graph.length(c, d);
                    if cost < best.cost {
                        *best = Merge { cost, cities: [a, b, c, d] };
                    }
                }
            }
        }
    }
}
