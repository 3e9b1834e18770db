//! The set of stops that an ant may visit next.

use std::num::NonZeroU32;

use crate::problem::StopId;

/// A list of stops in which each is found, added and removed in constant time.
pub(super) struct OpenStops {
    stops: Vec<StopId>,
    /// Each stop's position in `stops`. Counting from 1 lets the `Option` fit in four bytes.
    positions: Vec<Option<NonZeroU32>>,
}

impl OpenStops {
    /// An empty set, for a problem with this many stops.
    pub fn new(stops: usize) -> Self {
        Self { stops: Vec::new(), positions: vec![None; stops] }
    }

    #[inline]
    pub fn as_slice(&self) -> &[StopId] {
        &self.stops
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stops.is_empty()
    }

    #[inline]
    pub fn contains(&self, stop: StopId) -> bool {
        self.positions[stop.index()].is_some()
    }

    /// Adds a stop that is not in the set.
    #[inline]
    pub fn insert(&mut self, stop: StopId) {
        self.stops.push(stop);
        self.positions[stop.index()] = NonZeroU32::new(self.stops.len() as u32);
    }

    /// Removes the stop if it is in the set. The last stop takes its position.
    #[inline]
    pub fn remove(&mut self, stop: StopId) {
        let Some(position) = self.positions[stop.index()].take() else { return };
        let index = position.get() as usize - 1;
        self.stops.swap_remove(index);
        if let Some(moved) = self.stops.get(index) {
            self.positions[moved.index()] = Some(position);
        }
    }

    /// Moves all stops to the end of a list.
    pub fn drain_into(&mut self, list: &mut Vec<StopId>) {
        self.positions.fill(None);
        list.append(&mut self.stops);
    }
}
