//! Lin-Kernighan and Or-opt moves from the cities whose edges have changed, and the ants that
//! change a few edges to set them off.

use std::collections::VecDeque;

use super::ring::Ring;
use super::roads::{City, Roads};
use crate::colony::rng::Rng;

/// How many edges are tried at the first levels of a Lin-Kernighan move; then one.
const BREADTH: [usize; 2] = [3, 2];
/// The longest stretch that an Or-opt move shifts.
const SHIFTED: usize = 3;
/// The steps of the walk from one of an ant's cuts to the next.
const WALK: usize = 16;

/// The four cities at which an ant cuts the tour.
pub(super) type Cuts = [City; 4];

pub(super) struct Descent<'a> {
    roads: &'a Roads<'a>,
    pub ring: Ring,
    /// The most exchanges in one Lin-Kernighan move.
    pub depth: usize,
    waiting: VecDeque<City>,
    is_waiting: Vec<bool>,
    /// The exchanges that can still be taken back.
    journal: Vec<[City; 4]>,
    /// Where the current move starts in the journal.
    move_start: usize,
    /// The current move's best gain, and the journal's length there.
    best: (f64, usize),
}

impl<'a> Descent<'a> {
    pub fn new(roads: &'a Roads<'a>, order: Vec<City>, depth: usize) -> Self {
        let mut ring = Ring::default();
        ring.load(order);
        let (waiting, is_waiting) = (VecDeque::new(), vec![false; roads.cities()]);
        Self { roads, ring, depth, waiting, is_waiting, journal: Vec::new(), move_start: 0, best: (0.0, 0) }
    }

    /// Improves the whole tour until no move helps, or `is_over` says so.
    pub fn settle(&mut self, is_over: impl Fn() -> bool) {
        (0..self.roads.cities() as City).for_each(|city| self.wake(city));
        let mut tried = 0_u32;
        while let Some(city) = self.next_waiting() {
            tried = tried.wrapping_add(1);
            if tried.is_multiple_of(256) && is_over() {
                while self.next_waiting().is_some() {}
            }
            self.improve(city);
            self.journal.clear();
        }
    }

    /// Four cities near one another, found by walks along the edges from `start`.
    pub fn draw_cuts(&self, start: City, rng: &mut Rng) -> Cuts {
        let mut city = start;
        std::array::from_fn(|_| {
            let walked = (0..WALK).fold(city, |city, _| rng.pick(self.roads.near(city)).0);
            std::mem::replace(&mut city, walked)
        })
    }

    /// One ant: a double bridge at the cuts, and the moves that follow. It is kept unless it makes
    /// the tour longer. Returns the gain.
    pub fn kick(&mut self, mut cuts: Cuts) -> f64 {
        cuts.sort_unstable_by_key(|&city| self.ring.position(city));
        let ([a, b, c, d], after @ [a2, b2, c2, d2]) = (cuts, cuts.map(|city| self.ring.step(city, true)));
        if (0..4).any(|index| [cuts[index], after[index]].contains(&cuts[(index + 1) % 4])) {
            return 0.0;
        }
        // From a a2..b b2..c c2..d d2 to a c2..d b2..c a2..b d2.
        let exchanges = [[a, a2, d, d2], [a, d, c2, c], [d, c, b2, b], [c, b, a2, d2]];
        let mut gain: f64 = exchanges.into_iter().map(|exchange| self.exchange(exchange)).sum();
        cuts.into_iter().chain(after).for_each(|city| self.wake(city));
        while let Some(city) = self.next_waiting() {
            gain += self.improve(city);
        }
        if gain < 0.0 {
            self.rewind(0);
        }
        self.journal.clear();
        gain.max(0.0)
    }

    fn wake(&mut self, city: City) {
        if !std::mem::replace(&mut self.is_waiting[city as usize], true) {
            self.waiting.push_back(city);
        }
    }

    fn next_waiting(&mut self) -> Option<City> {
        self.waiting.pop_front().inspect(|&city| self.is_waiting[city as usize] = false)
    }

    fn exchange(&mut self, cities @ [a, b, c, d]: [City; 4]) -> f64 {
        self.ring.exchange(cities);
        self.journal.push(cities);
        self.roads.length(a, b) + self.roads.length(c, d) - self.roads.length(a, c) - self.roads.length(b, d)
    }

    fn rewind(&mut self, len: usize) {
        for [a, b, c, d] in self.journal.drain(len..).rev() {
            self.ring.exchange([a, c, b, d]);
        }
    }

    /// Makes one move that starts at the city, if there is one, and returns its gain.
    fn improve(&mut self, city: City) -> f64 {
        self.move_start = self.journal.len();
        self.best = (self.roads.noise, self.move_start);
        for forward in [true, false] {
            let next = self.ring.step(city, forward);
            let gain = self.deepen(next, city, self.roads.length(city, next)).or_else(|| self.shift(city, forward));
            if let Some(gain) = gain {
                (self.move_start..self.journal.len())
                    .for_each(|index| self.journal[index].into_iter().for_each(|city| self.wake(city)));
                return gain;
            }
        }
        0.0
    }

    /// The edge from `anchor` to `loose` is taken out, with `gain` in hand. Links `loose` to
    /// another city, which sets that one's neighbour loose, and so on while gain is left.
    fn deepen(&mut self, anchor: City, loose: City, gain: f64) -> Option<f64> {
        let level = self.journal.len() - self.move_start;
        let (breadth, backward) = (BREADTH.get(level).copied().unwrap_or(1), self.ring.step(loose, true) == anchor);
        let mut options = [(f64::NEG_INFINITY, 0, 0); BREADTH[0]];
        for &(other, length) in self.roads.near(loose).iter().take_while(|edge| edge.1 < gain) {
            let freed = self.ring.step(other, backward);
            let is_added = |&[_, b, _, d]: &[City; 4]| (b, d) == (other, freed) || (d, b) == (other, freed);
            if other == anchor || freed == loose || self.journal[self.move_start..].iter().any(is_added) {
                continue;
            }
            let mut option = (gain - length + self.roads.length(other, freed), other, freed);
            for kept in &mut options[..breadth] {
                if option.0 > kept.0 {
                    std::mem::swap(kept, &mut option);
                }
            }
        }
        for &(gain, other, freed) in options.iter().take_while(|option| option.0 > f64::NEG_INFINITY) {
            let closed = gain - self.roads.length(anchor, freed);
            let goes_on = level + 1 < self.depth && self.roads.near(freed)[0].1 < gain;
            if closed <= self.best.0 && !goes_on {
                continue;
            }
            self.ring.exchange([anchor, loose, freed, other]);
            self.journal.push([anchor, loose, freed, other]);
            if closed > self.best.0 {
                self.best = (closed, self.journal.len());
            }
            if goes_on && let Some(gain) = self.deepen(anchor, freed, gain) {
                return Some(gain);
            }
            if self.best.1 > self.move_start {
                self.rewind(self.best.1);
                return Some(self.best.0);
            }
            self.rewind(self.move_start + level);
        }
        None
    }

    /// Or-opt: moves a short stretch that starts at `first` to between two other cities.
    fn shift(&mut self, first: City, forward: bool) -> Option<f64> {
        let (roads, before) = (self.roads, self.ring.step(first, !forward));
        let (mut stretch, mut last) = ([first; SHIFTED], first);
        for len in 1..=SHIFTED {
            stretch[len - 1] = last;
            let after = self.ring.step(last, forward);
            let saved = roads.length(before, first) + roads.length(last, after) - roads.length(before, after);
            for &(other, length) in roads.near(first).iter().take_while(|edge| edge.1 < saved) {
                for side in [true, false] {
                    let beside = self.ring.step(other, side);
                    let gain = saved - length + roads.length(other, beside) - roads.length(last, beside);
                    let is_apart = |city| !stretch.contains(&city) && city != before && city != after;
                    if gain > roads.noise && is_apart(other) && is_apart(beside) {
                        let (c, d) = if side == forward { (other, beside) } else { (beside, other) };
                        self.exchange([before, first, c, d]);
                        self.exchange([before, c, after, last]);
                        if c == other && first != last {
                            self.exchange([c, last, first, d]);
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
