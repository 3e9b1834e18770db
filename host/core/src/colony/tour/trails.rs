//! The pheromone of a population of tours: how many of them use each edge.
//!
//! These are the edge frequencies F(e) of Nagata and Kobayashi (2013). They measure the diversity of N tours by the
//! edge entropy H = -Σ F(e)/N × ln(F(e)/N).

use smallvec::SmallVec;

use super::candidates::City;

pub(super) struct Trails {
    /// Each edge is listed under its lower city, as the other city and the number of tours that use the edge.
    counts: Vec<SmallVec<[(City, u32); 4]>>,
    /// An edge's term of the entropy, indexed by the number of tours that use it.
    entropy: Vec<f64>,
}

impl Trails {
    pub fn new(cities: usize, tours: usize) -> Self {
        let entropy = |count: usize| -(count as f64 / tours as f64) * (count.max(1) as f64 / tours as f64).ln();
        Self { counts: vec![SmallVec::new(); cities], entropy: (0..=tours + 1).map(entropy).collect() }
    }

    /// Records that one more tour uses the edge (`change` is 1), or one fewer (`change` is -1).
    pub fn update(&mut self, (a, b): (City, City), change: i32) {
        let counts = &mut self.counts[a.min(b) as usize];
        match counts.iter_mut().find(|(other, _)| *other == a.max(b)) {
            Some((_, count)) => *count = count.wrapping_add_signed(change),
            None => counts.push((a.max(b), 1)),
        }
    }

    /// How much the entropy would grow if [`Self::update`] were called with these arguments.
    pub fn entropy_change(&self, (a, b): (City, City), change: isize) -> f64 {
        let found = self.counts[a.min(b) as usize].iter().find(|(other, _)| *other == a.max(b));
        let count = found.map_or(0, |&(_, count)| count as usize);
        self.entropy[count.saturating_add_signed(change)] - self.entropy[count]
    }
}
