//! Local search with Lin-Kernighan moves (Lin and Kernighan, 1973) and Or-opt moves (Or, 1976), and the
//! double-bridge kick that takes it out of a local optimum.
//!
//! Moves start only from active cities, whose edges have changed since they were last tried. This is the queue form
//! of don't-look bits (Bentley, 1992), and it keeps the search after a kick near the cuts.

use std::collections::VecDeque;

use super::candidates::{CandidateGraph, City};
use super::parameters::PARAMETERS;
use super::two_level::TwoLevelTour;
use crate::colony::rng::Rng;

const BREADTH: [usize; 2] = PARAMETERS.local_search.breadth;
const MAX_SEGMENT: usize = PARAMETERS.local_search.max_or_opt_segment;

/// The four cities after which a double bridge cuts the tour.
pub(super) type Cuts = [City; 4];

pub(super) struct LocalSearch<'a> {
    graph: &'a CandidateGraph<'a>,
    tour: TwoLevelTour,
    /// The most 2-opt moves that one Lin-Kernighan move is made of.
    depth: usize,
    active: VecDeque<City>,
    is_active: Vec<bool>,
    /// The 2-opt moves that can still be undone, oldest first.
    journal: Vec<[City; 4]>,
    /// Where the current Lin-Kernighan move starts in the journal.
    move_start: usize,
    /// The best gain that the current move has reached.
    best_gain: f64,
    /// The length of the journal when it reached that gain.
    best_end: usize,
}

/// One way to continue a Lin-Kernighan move: add an edge from the loose end to `other`, and remove the edge from
/// `other` to `freed`.
#[derive(Clone, Copy)]
struct Continuation {
    /// The gain of the move after this step, before the tour is closed.
    gain: f64,
    other: City,
    freed: City,
}

impl<'a> LocalSearch<'a> {
    pub fn new(graph: &'a CandidateGraph<'a>, order: Vec<City>, depth: usize) -> Self {
        let mut tour = TwoLevelTour::default();
        tour.load(order);
        Self {
            graph,
            tour,
            depth,
            active: VecDeque::new(),
            is_active: vec![false; graph.cities()],
            journal: Vec::new(),
            move_start: 0,
            best_gain: 0.0,
            best_end: 0,
        }
    }

    pub fn load(&mut self, order: Vec<City>) {
        self.tour.load(order);
    }

    pub fn order(&self) -> Vec<City> {
        self.tour.order()
    }

    /// Improves the whole tour until no move helps, or `is_over` says so.
    pub fn optimise(&mut self, is_over: impl Fn() -> bool) {
        (0..self.graph.cities() as City).for_each(|city| self.activate(city));
        let mut tried = 0_u32;
        while let Some(city) = self.next_active() {
            tried = tried.wrapping_add(1);
            if tried.is_multiple_of(PARAMETERS.local_search.cities_per_clock_check) && is_over() {
                self.active.clear();
                self.is_active.fill(false);
            }
            self.improve(city);
            self.journal.clear();
        }
    }

    /// Draws four cities near one another, by a random walk along candidate edges from `start`.
    pub fn draw_cuts(&self, start: City, rng: &mut Rng) -> Cuts {
        let mut city = start;
        std::array::from_fn(|_| {
            let walked = (0..PARAMETERS.kicks.walk_steps).fold(city, |city, _| rng.pick(self.graph.near(city)).0);
            std::mem::replace(&mut city, walked)
        })
    }

    /// Makes a double bridge at the cuts and optimises around it. The result is kept unless the tour got longer.
    /// Returns the gain, which is 0 if the kick was undone.
    pub fn kick(&mut self, mut cuts: Cuts) -> f64 {
        cuts.sort_unstable_by_key(|&city| self.tour.position(city));
        let after = cuts.map(|city| self.tour.step(city, true));
        // The walk may have drawn a city twice, or two adjacent cities, which leaves no proper double bridge.
        if (0..4).any(|index| [cuts[index], after[index]].contains(&cuts[(index + 1) % 4])) {
            return 0.0;
        }
        let [a, b, c, d] = cuts;
        let [a2, b2, c2, d2] = after;
        // Four 2-opt moves turn a a2..b b2..c c2..d d2 into a c2..d b2..c a2..b d2.
        let mut gain = 0.0;
        for cities in [[a, a2, d, d2], [a, d, c2, c], [d, c, b2, b], [c, b, a2, d2]] {
            gain += self.two_opt(cities);
        }
        cuts.into_iter().chain(after).for_each(|city| self.activate(city));
        while let Some(city) = self.next_active() {
            gain += self.improve(city);
        }
        if gain < 0.0 {
            self.undo_to(0);
        }
        self.journal.clear();
        gain.max(0.0)
    }

    fn activate(&mut self, city: City) {
        if !self.is_active[city as usize] {
            self.is_active[city as usize] = true;
            self.active.push_back(city);
        }
    }

    fn next_active(&mut self) -> Option<City> {
        let city = self.active.pop_front()?;
        self.is_active[city as usize] = false;
        Some(city)
    }

    /// Replaces the edges a-b and c-d by a-c and b-d, records that in the journal, and returns the gain.
    fn two_opt(&mut self, cities @ [a, b, c, d]: [City; 4]) -> f64 {
        self.tour.two_opt(cities);
        self.journal.push(cities);
        self.graph.length(a, b) + self.graph.length(c, d) - self.graph.length(a, c) - self.graph.length(b, d)
    }

    /// Undoes the latest 2-opt moves, until the journal has this length.
    fn undo_to(&mut self, len: usize) {
        for [a, b, c, d] in self.journal.drain(len..).rev() {
            self.tour.two_opt([a, c, b, d]);
        }
    }

    /// Makes one move that starts at the city, if there is one, and returns its gain.
    fn improve(&mut self, city: City) -> f64 {
        self.move_start = self.journal.len();
        self.best_gain = self.graph.tolerance;
        self.best_end = self.move_start;
        for forward in [true, false] {
            let next = self.tour.step(city, forward);
            let gain =
                self.lin_kernighan(next, city, self.graph.length(city, next)).or_else(|| self.or_opt(city, forward));
            if let Some(gain) = gain {
                for index in self.move_start..self.journal.len() {
                    for changed in self.journal[index] {
                        self.activate(changed);
                    }
                }
                return gain;
            }
        }
        0.0
    }

    /// One level of a Lin-Kernighan move. The edge from `anchor` to `loose` counts as removed, and `gain` is the
    /// length removed so far less the length added. The level links `loose` to another city, whose neighbour becomes
    /// the next loose end. Returns the gain of the whole move, or `None` with the tour as it was.
    fn lin_kernighan(&mut self, anchor: City, loose: City, gain: f64) -> Option<f64> {
        let level = self.journal.len() - self.move_start;
        let breadth = BREADTH.get(level).copied().unwrap_or(1);
        let backward = self.tour.step(loose, true) == anchor;
        // The best continuations, in falling order of gain. Unused entries lose against any real one.
        let mut options = [Continuation { gain: f64::NEG_INFINITY, other: 0, freed: 0 }; BREADTH[0]];
        // The gain criterion: an edge is added only if the gain stays positive.
        for &(other, length) in self.graph.near(loose).iter().take_while(|edge| edge.1 < gain) {
            let freed = self.tour.step(other, backward);
            // An edge that this move has added may not be removed again.
            let is_added = |&[_, b, _, d]: &[City; 4]| (b, d) == (other, freed) || (d, b) == (other, freed);
            if other == anchor || freed == loose || self.journal[self.move_start..].iter().any(is_added) {
                continue;
            }
            let mut option = Continuation { gain: gain - length + self.graph.length(other, freed), other, freed };
            for kept in &mut options[..breadth] {
                if option.gain > kept.gain {
                    std::mem::swap(kept, &mut option);
                }
            }
        }
        for &Continuation { gain, other, freed } in options.iter().take_while(|option| option.gain > f64::NEG_INFINITY)
        {
            let closed_gain = gain - self.graph.length(anchor, freed);
            let can_deepen = level + 1 < self.depth && self.graph.near(freed)[0].1 < gain;
            if closed_gain <= self.best_gain && !can_deepen {
                continue;
            }
            self.tour.two_opt([anchor, loose, freed, other]);
            self.journal.push([anchor, loose, freed, other]);
            if closed_gain > self.best_gain {
                self.best_gain = closed_gain;
                self.best_end = self.journal.len();
            }
            if can_deepen && let Some(gain) = self.lin_kernighan(anchor, freed, gain) {
                return Some(gain);
            }
            if self.best_end > self.move_start {
                self.undo_to(self.best_end);
                return Some(self.best_gain);
            }
            self.undo_to(self.move_start + level);
        }
        None
    }

    /// Makes the first improving Or-opt move that puts a short segment, which starts at `first`, between two other
    /// cities. The move is carried out as two or three 2-opt moves. Returns its gain.
    fn or_opt(&mut self, first: City, forward: bool) -> Option<f64> {
        let graph = self.graph;
        let before = self.tour.step(first, !forward);
        let mut segment = [first; MAX_SEGMENT];
        let mut last = first;
        for len in 1..=MAX_SEGMENT {
            segment[len - 1] = last;
            let after = self.tour.step(last, forward);
            let saved = graph.length(before, first) + graph.length(last, after) - graph.length(before, after);
            for &(other, length) in graph.near(first).iter().take_while(|edge| edge.1 < saved) {
                for side in [true, false] {
                    let beside = self.tour.step(other, side);
                    let gain = saved - length + graph.length(other, beside) - graph.length(last, beside);
                    let is_apart = |city| !segment.contains(&city) && city != before && city != after;
                    if gain > graph.tolerance && is_apart(other) && is_apart(beside) {
                        let (c, d) = if side == forward { (other, beside) } else { (beside, other) };
                        self.two_opt([before, first, c, d]);
                        self.two_opt([before, c, after, last]);
                        if c == other && first != last {
                            self.two_opt([c, last, first, d]);
                        }
                        return Some(gain);
                    }
                }
            }
            last = after;
        }
        None
    }
}
