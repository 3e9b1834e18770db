//! Ants that carry edges from one tour to another: Nagata and Kobayashi's edge assembly.
//!
//! An ant walks an edge of its own tour, one of the guide's, and so on until it closes a cycle.
//! Trading the cycle's edges may leave several loops, which it then joins.

use super::roads::{City, Roads, Tour, edges};
use super::trails::Trails;
use crate::colony::rng::Rng;

/// The ants that one tour sends along one guide. The best one's result is kept.
pub(super) const ANTS: usize = 8;
const NONE: City = City::MAX;

type Edge = (City, City);

/// A tour with what ants need to know about it.
pub(super) struct Member {
    pub tour: Tour,
    /// By city: the two beside it, the lower first.
    links: Vec<[City; 2]>,
    positions: Vec<u32>,
}

#[derive(Clone, Default)]
pub(super) struct Trade {
    pub removed: Vec<Edge>,
    pub added: Vec<Edge>,
    gain: f64,
}

impl Member {
    pub fn new(tour: Tour) -> Self {
        let mut links = vec![[NONE; 2]; tour.order.len()];
        edges(&tour.order).for_each(|edge| link(&mut links, edge));
        let mut positions = vec![0; links.len()];
        (0..).zip(&tour.order).for_each(|(position, &city)| positions[city as usize] = position);
        Self { tour, links, positions }
    }

    pub fn apply(&mut self, trade: &Trade) {
        trade.removed.iter().for_each(|&edge| unlink(&mut self.links, edge));
        trade.added.iter().for_each(|&edge| link(&mut self.links, edge));
        let (mut before, mut here) = (self.links[0][0], 0);
        for (position, entry) in (0..).zip(&mut self.tour.order) {
            (*entry, self.positions[here as usize]) = (here, position);
            let [a, b] = self.links[here as usize];
            (before, here) = (here, a ^ b ^ before);
        }
        self.tour.length -= trade.gain;
    }
}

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
        links[from as usize] = [if first == to { second } else { first }, NONE];
    }
}

/// Adds the edge to a list, unless that undoes its being on the opposite one.
fn note(list: &mut Vec<Edge>, opposite: &mut Vec<Edge>, (a, b): Edge) {
    match opposite.iter().position(|&edge| edge == (a, b) || edge == (b, a)) {
        Some(index) => _ = opposite.swap_remove(index),
        None => list.push((a, b)),
    }
}

/// One thread's room to work in.
pub(super) struct Assembly<'a> {
    roads: &'a Roads<'a>,
    /// By city: the edges of the tour, and of the guide, that the other lacks and no ant has walked.
    unwalked: Vec<[[City; 2]; 2]>,
    /// By city: its index on the walk, at an even and at an odd step.
    on_walk: Vec<[u32; 2]>,
    links: Vec<[City; 2]>,
    /// The positions after which the tour is cut. Stretch `i` ends at cut `i`, and the first wraps around.
    cuts: Vec<u32>,
    /// By stretch: the loop that it is part of.
    loops: Vec<usize>,
    /// By position.
    is_inside: Vec<bool>,
}

impl<'a> Assembly<'a> {
    pub fn new(roads: &'a Roads<'a>) -> Self {
        let (unwalked, on_walk) = (vec![[[NONE; 2]; 2]; roads.cities()], vec![[NONE; 2]; roads.cities()]);
        Self {
            roads,
            unwalked,
            on_walk,
            links: Vec::new(),
            cuts: Vec::new(),
            loops: Vec::new(),
            is_inside: vec![false; roads.cities()],
        }
    }

    /// The trade that shortens the tour most for what it takes from the variety of the trails.
    pub fn best_trade(
        &mut self,
        own: &Member,
        guide: &Member,
        trails: Option<&Trails>,
        rng: &mut Rng,
    ) -> Option<Trade> {
        let mut cycles = self.cycles(own, guide, rng);
        // Joining loops seldom gains, so a cycle must gain by itself.
        let signed = |(index, (a, b)): (usize, Edge)| self.roads.length(a, b) * if index % 2 == 0 { 1.0 } else { -1.0 };
        cycles.retain(|cycle| edges(cycle).enumerate().map(signed).sum::<f64>() > 0.0);
        rng.shuffle(&mut cycles);
        self.links.clone_from(&own.links);
        let (mut best, mut trade) = (None::<(f64, Trade)>, Trade::default());
        for cycle in cycles.iter().take(ANTS) {
            self.try_cycle(own, cycle, &mut trade);
            let narrowing = |trails: &Trails| {
                let removed = trade.removed.iter().map(|&edge| trails.widening(edge, -1));
                -removed.chain(trade.added.iter().map(|&edge| trails.widening(edge, 1))).sum::<f64>()
            };
            // A tour that becomes its guide adds nothing to the colony.
            if trade.gain > self.roads.noise
                && (own.tour.length - trade.gain - guide.tour.length).abs() > self.roads.noise
            {
                let merit = trade.gain / trails.map_or(1.0, narrowing).max(1e-9);
                if best.as_ref().is_none_or(|(most, _)| merit > *most) {
                    best = Some((merit, trade.clone()));
                }
            }
        }
        best.map(|(_, trade)| trade)
    }

    /// Closed walks, each a list of cities whose first edge is the own tour's.
    fn cycles(&mut self, own: &Member, guide: &Member, rng: &mut Rng) -> Vec<Vec<City>> {
        let mut starts = Vec::new();
        for (city, (&ours, &theirs)) in own.links.iter().zip(&guide.links).enumerate() {
            if ours != theirs {
                let only = |links: [City; 2], others: [City; 2]| {
                    links.map(|city| if others.contains(&city) { NONE } else { city })
                };
                self.unwalked[city] = [only(ours, theirs), only(theirs, ours)];
                starts.push(city as City);
            }
        }
        let (mut cycles, mut walk) = (Vec::new(), Vec::<City>::new());
        while !walk.is_empty() || !starts.is_empty() && cycles.len() < 3 * ANTS {
            let Some(&here) = walk.last() else {
                let start = starts.swap_remove(rng.below(starts.len()));
                self.on_walk[start as usize][0] = 0;
                walk.push(start);
                continue;
            };
            let side = (walk.len() - 1) % 2;
            let options = &mut self.unwalked[here as usize][side];
            let choice = if options.contains(&NONE) { usize::from(options[0] == NONE) } else { rng.below(2) };
            let next = std::mem::replace(&mut options[choice], NONE);
            if next == NONE {
                // Only the walk's start can run out of edges.
                self.on_walk[here as usize][0] = NONE;
                walk.clear();
                continue;
            }
            let back = &mut self.unwalked[next as usize][side];
            back[usize::from(back[0] != here)] = NONE;
            match self.on_walk[next as usize][1 - side] {
                NONE => {
                    self.on_walk[next as usize][1 - side] = walk.len() as u32;
                    walk.push(next);
                }
                from => {
                    let from = from as usize;
                    let mut cycle = walk[from..].to_vec();
                    cycle.rotate_left(from % 2);
                    cycles.push(cycle);
                    (from + 1..)
                        .zip(walk.drain(from + 1..))
                        .for_each(|(index, city)| self.on_walk[city as usize][index % 2] = NONE);
                }
            }
        }
        cycles
    }

    /// Works out the whole trade for a cycle, and leaves `links` as they were.
    fn try_cycle(&mut self, own: &Member, cycle: &[City], trade: &mut Trade) {
        trade.removed.clear();
        trade.removed.extend(edges(cycle).step_by(2));
        trade.added.clear();
        trade.added.extend(edges(cycle).skip(1).step_by(2));
        trade.removed.iter().for_each(|&edge| unlink(&mut self.links, edge));
        trade.added.iter().for_each(|&edge| link(&mut self.links, edge));

        let position = |city: City| own.positions[city as usize];
        let cut = |&(a, b): &Edge| {
            if position(a).abs_diff(position(b)) == 1 {
                position(a).min(position(b))
            } else {
                position(a).max(position(b))
            }
        };
        self.cuts.clear();
        self.cuts.extend(trade.removed.iter().map(cut));
        self.cuts.sort_unstable();
        self.loops.clear();
        self.loops.extend(0..self.cuts.len());
        trade.added.iter().for_each(|&(a, b)| self.unite(position(a), position(b)));
        while let Some(smallest) = self.smallest_loop(own.positions.len()) {
            let [a, b, c, d] = self.cheapest_joint(own, smallest);
            for edge in [(a, b), (c, d)] {
                unlink(&mut self.links, edge);
                note(&mut trade.removed, &mut trade.added, edge);
            }
            for edge in [(a, c), (b, d)] {
                link(&mut self.links, edge);
                note(&mut trade.added, &mut trade.removed, edge);
            }
            self.unite(position(a), position(c));
        }

        trade.added.iter().for_each(|&edge| unlink(&mut self.links, edge));
        trade.removed.iter().for_each(|&edge| link(&mut self.links, edge));
        let length = |edges: &[Edge]| edges.iter().map(|&(a, b)| self.roads.length(a, b)).sum::<f64>();
        trade.gain = length(&trade.removed) - length(&trade.added);
    }

    fn root(&mut self, mut stretch: usize) -> usize {
        while self.loops[stretch] != stretch {
            self.loops[stretch] = self.loops[self.loops[stretch]];
            stretch = self.loops[stretch];
        }
        stretch
    }

    /// Makes one loop of those that hold two positions.
    fn unite(&mut self, a: u32, b: u32) {
        let [a, b] =
            [a, b].map(|position| self.root(self.cuts.partition_point(|&cut| cut < position) % self.cuts.len()));
        self.loops[a] = b;
    }

    /// The runs of positions of the smallest loop, if there are several.
    fn smallest_loop(&mut self, cities: usize) -> Option<Vec<std::ops::Range<usize>>> {
        let count = self.cuts.len();
        let mut runs = Vec::with_capacity(count + 1);
        let mut sizes = vec![0; count];
        for index in 0..=count {
            let from = index.checked_sub(1).map_or(0, |before| self.cuts[before] as usize + 1);
            let (root, run) =
                (self.root(index % count), from..self.cuts.get(index).map_or(cities, |&cut| cut as usize + 1));
            sizes[root] += run.len();
            runs.push((root, run));
        }
        let smallest = (0..count).filter(|&root| (1..cities).contains(&sizes[root])).min_by_key(|&root| sizes[root])?;
        Some(runs.into_iter().filter(|(root, _)| *root == smallest).map(|(_, run)| run).collect())
    }

    /// An edge a-b of the loop and an edge c-d outside it, to be replaced by a-c and b-d.
    fn cheapest_joint(&mut self, own: &Member, runs: Vec<std::ops::Range<usize>>) -> [City; 4] {
        /// Only the nearest few can be cheap, and most lie inside a large loop.
        const NEAREST: usize = 7;
        /// A long run is searched only so far from its ends, where the loops have just come apart.
        const NEAR_CUTS: usize = 50;
        runs.iter().for_each(|run| self.is_inside[run.clone()].fill(true));
        let (roads, is_outside) = (self.roads, |city: City| !self.is_inside[own.positions[city as usize] as usize]);
        let mut best = (f64::INFINITY, [NONE; 4]);
        let consider = |best: &mut (f64, [City; 4]), a: City, c: City, length: f64| {
            for b in self.links[a as usize] {
                // In a cheaper joint, a-c or else b-d adds less than half of the best's cost. This finds the first.
                let half = length - roads.length(a, b);
                for d in self.links[c as usize].into_iter().take(if 2.0 * half < best.0 { 2 } else { 0 }) {
                    let cost = half + roads.length(b, d) - roads.length(c, d);
                    if cost < best.0 {
                        *best = (cost, [a, b, c, d]);
                    }
                }
            }
        };
        // The roads hold a whole tour, so one of them always leaves the loop.
        for (reach, near_cuts) in [(NEAREST, NEAR_CUTS), (usize::MAX, usize::MAX)] {
            if best.0 == f64::INFINITY {
                for run in &runs {
                    let (head, rest) = own.tour.order[run.clone()].split_at(near_cuts.min(run.len()));
                    for &a in head.iter().chain(&rest[rest.len().saturating_sub(near_cuts)..]) {
                        let near = roads.near(a).iter().take(reach).filter(|edge| is_outside(edge.0));
                        near.for_each(|&(c, length)| consider(&mut best, a, c, length));
                    }
                }
            }
        }
        runs.into_iter().for_each(|run| self.is_inside[run].fill(false));
        best.1
    }
}
