//! The pheromone of a colony of tours: how many of them use each edge.

use smallvec::SmallVec;

use super::roads::City;

pub(super) struct Trails {
    /// By an edge's lower city: the other city, and the count.
    counts: Vec<SmallVec<[(City, u32); 4]>>,
    /// By count: what such an edge adds to the entropy of the trails.
    entropy: Vec<f64>,
}

impl Trails {
    pub fn new(cities: usize, tours: usize) -> Self {
        let entropy = |count: usize| -(count as f64 / tours as f64) * (count.max(1) as f64 / tours as f64).ln();
        Self { counts: vec![SmallVec::new(); cities], entropy: (0..=tours + 1).map(entropy).collect() }
    }

    /// One more tour uses the edge, or with a change of -1 one fewer.
    pub fn lay(&mut self, (a, b): (City, City), change: i32) {
        let counts = &mut self.counts[a.min(b) as usize];
        match counts.iter_mut().find(|(other, _)| *other == a.max(b)) {
            Some((_, count)) => *count = count.wrapping_add_signed(change),
            None => counts.push((a.max(b), 1)),
        }
    }

    /// What that would add to the entropy.
    pub fn widening(&self, (a, b): (City, City), change: isize) -> f64 {
        let found = self.counts[a.min(b) as usize].iter().find(|(other, _)| *other == a.max(b));
        let count = found.map_or(0, |&(_, count)| count as usize);
        self.entropy[count.saturating_add_signed(change)] - self.entropy[count]
    }
}
