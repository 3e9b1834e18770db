//! A tour of n cities in which any segment is reversed in about √n steps.
//!
//! This is an array form of the two-level list (Fredman, Johnson, McGeoch and Ostheimer, 1995). The cities lie in one
//! array that is split into blocks, each with a reversal bit. A short reversal moves cities within a block. A long
//! one splits the blocks at its ends, and then reverses the order and the bits of the blocks in between.

use super::candidates::City;

/// Up to this many cities, a plain array is quickest.
const MAX_SINGLE_BLOCK: usize = 1500;
/// Where there are several blocks, moving more cities than this is slower than splitting a block.
const MAX_MOVED_CITIES: u32 = 64;
/// Splits only ever add blocks, so the array is laid out anew once their number has grown by this factor.
const MAX_BLOCK_GROWTH: usize = 6;

#[derive(Clone, Copy)]
struct Block {
    /// Its first and last index in `cities`.
    low: u32,
    high: u32,
    /// Its index in `blocks_in_order`.
    rank: u32,
    reversed: bool,
}

/// A city's index in `cities`, and the index of its block in `blocks`.
#[derive(Clone, Copy, Default)]
struct Location {
    index: u32,
    block: u32,
}

#[derive(Default)]
pub(super) struct TwoLevelTour {
    cities: Vec<City>,
    /// Where each city is.
    locations: Vec<Location>,
    blocks: Vec<Block>,
    blocks_in_order: Vec<u32>,
    max_blocks: usize,
}

impl TwoLevelTour {
    pub fn load(&mut self, order: Vec<City>) {
        let size = if order.len() <= MAX_SINGLE_BLOCK { order.len() } else { 2 * order.len().isqrt() };
        self.locations.resize(order.len(), Location::default());
        self.blocks.clear();
        for (block, cities) in (0..).zip(order.chunks(size)) {
            let low = block * size as u32;
            (low..).zip(cities).for_each(|(index, &city)| self.locations[city as usize] = Location { index, block });
            self.blocks.push(Block { low, high: low + cities.len() as u32 - 1, rank: block, reversed: false });
        }
        self.blocks_in_order = (0..self.blocks.len() as u32).collect();
        self.max_blocks = MAX_BLOCK_GROWTH * self.blocks.len();
        self.cities = order;
    }

    pub fn order(&self) -> Vec<City> {
        let mut order = Vec::with_capacity(self.cities.len());
        for block in self.blocks_in_order.iter().map(|&block| self.blocks[block as usize]) {
            let cities = &self.cities[block.low as usize..=block.high as usize];
            if block.reversed { order.extend(cities.iter().rev()) } else { order.extend(cities) }
        }
        order
    }

    /// The city's successor if `forward` is true, and otherwise its predecessor.
    #[inline]
    pub fn step(&self, city: City, forward: bool) -> City {
        let location = self.locations[city as usize];
        let block = &self.blocks[location.block as usize];
        let up = forward != block.reversed;
        if location.index != if up { block.high } else { block.low } {
            return self.cities[if up { location.index + 1 } else { location.index - 1 } as usize];
        }
        let count = self.blocks.len();
        let rank = (block.rank as usize + if forward { 1 } else { count - 1 }) % count;
        let next = &self.blocks[self.blocks_in_order[rank] as usize];
        self.cities[if forward != next.reversed { next.low } else { next.high } as usize]
    }

    /// A key that sorts cities in the order of the tour: the rank of the block, then the place within it.
    pub fn position(&self, city: City) -> (u32, u32) {
        let location = self.locations[city as usize];
        let block = &self.blocks[location.block as usize];
        (block.rank, if block.reversed { !location.index } else { location.index })
    }

    /// A 2-opt move, which replaces the edges a-b and c-d by a-c and b-d. `b` must follow `a` in the direction in
    /// which `d` follows `c`. Either side of the tour may be the one that is reversed, so callers cannot rely on its
    /// direction afterwards.
    #[inline]
    pub fn two_opt(&mut self, [a, b, c, d]: [City; 4]) {
        let ([first, last], [other_first, other_last]) =
            if self.step(a, true) == b { ([b, c], [d, a]) } else { ([c, b], [a, d]) };
        if self.blocks.len() == 1 {
            let len = self.cities.len() as u32;
            let (from, to) = (self.locations[first as usize].index, self.locations[last as usize].index);
            let inside = (to + len - from) % len + 1;
            let (from, count) = if 2 * inside <= len {
                (from, inside)
            } else {
                (self.locations[other_first as usize].index, len - inside)
            };
            return self.reverse_cities(from as usize, count as usize);
        }
        if self.reverse_in_block(first, last) {
            return;
        }
        if self.reverse_in_block(other_first, other_last) {
            return;
        }
        self.split_before(first);
        self.split_before(other_first);
        self.reverse_blocks(self.position(first).0 as usize, self.position(other_first).0 as usize);
        if self.blocks.len() > self.max_blocks {
            self.load(self.order());
        }
    }

    /// Reverses the segment if it is short and lies within one block, and returns whether it did.
    #[inline]
    fn reverse_in_block(&mut self, first: City, last: City) -> bool {
        let (a, b) = (self.locations[first as usize], self.locations[last as usize]);
        let (low, high) = if self.blocks[a.block as usize].reversed { (b.index, a.index) } else { (a.index, b.index) };
        let is_short = a.block == b.block && high.wrapping_sub(low) < MAX_MOVED_CITIES;
        if is_short {
            self.reverse_cities(low as usize, (high - low + 1) as usize);
        }
        is_short
    }

    /// Reverses a run of the array, which may wrap around its end.
    #[inline]
    fn reverse_cities(&mut self, from: usize, count: usize) {
        let len = self.cities.len();
        let (mut left, mut right) = (from, (from + count + len - 1) % len);
        for _ in 0..count / 2 {
            let (a, b) = (self.cities[left], self.cities[right]);
            (self.cities[left], self.cities[right]) = (b, a);
            (self.locations[b as usize].index, self.locations[a as usize].index) = (left as u32, right as u32);
            left = if left + 1 == len { 0 } else { left + 1 };
            right = if right == 0 { len - 1 } else { right - 1 };
        }
    }

    /// Makes the city the first of a block. The smaller part becomes the new block.
    fn split_before(&mut self, city: City) {
        let location = self.locations[city as usize];
        let old = self.blocks[location.block as usize];
        let upper_starts = location.index + u32::from(old.reversed);
        if upper_starts == old.low || upper_starts > old.high {
            return;
        }
        let (lower, upper) = (Block { high: upper_starts - 1, ..old }, Block { low: upper_starts, ..old });
        let lower_is_new = lower.high - lower.low < upper.high - upper.low;
        let (new, kept) = if lower_is_new { (lower, upper) } else { (upper, lower) };
        let id = self.blocks.len();
        self.blocks[location.block as usize] = kept;
        self.blocks.push(new);
        self.cities[new.low as usize..=new.high as usize]
            .iter()
            .for_each(|&city| self.locations[city as usize].block = id as u32);
        self.blocks_in_order.insert(old.rank as usize + usize::from(lower_is_new == old.reversed), id as u32);
        for (rank, &block) in (0..).zip(&self.blocks_in_order).skip(old.rank as usize) {
            self.blocks[block as usize].rank = rank;
        }
    }

    /// Reverses the blocks from rank `from` up to but without rank `to`. If the other blocks are fewer, it reverses
    /// those, which gives the same closed tour.
    fn reverse_blocks(&mut self, from: usize, to: usize) {
        let len = self.blocks.len();
        let inside = (to + len - from) % len;
        let (mut left, count) = if 2 * inside <= len { (from, inside) } else { (to, len - inside) };
        let mut right = (left + count - 1) % len;
        for _ in 0..count.div_ceil(2) {
            let (a, b) = (self.blocks_in_order[left], self.blocks_in_order[right]);
            let (turned_a, turned_b) = (!self.blocks[a as usize].reversed, !self.blocks[b as usize].reversed);
            for (block, rank, reversed) in [(a, right, turned_a), (b, left, turned_b)] {
                self.blocks_in_order[rank] = block;
                self.blocks[block as usize].rank = rank as u32;
                self.blocks[block as usize].reversed = reversed;
            }
            left = if left + 1 == len { 0 } else { left + 1 };
            right = if right == 0 { len - 1 } else { right - 1 };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::colony::rng::Rng;

    #[test]
    fn two_opt_moves_agree_with_reversing_a_plain_list() {
        let mut rng = Rng::new(1);
        for len in [9, 2 * MAX_SINGLE_BLOCK] {
            let mut list: Vec<_> = (0..len as City).collect();
            let mut tour = TwoLevelTour::default();
            tour.load(list.clone());
            for _ in 0..600 {
                let from = 1 + rng.below(len - 3);
                let reach = if rng.chance(0.5) { 20 } else { len };
                let to = (from + 1 + rng.below(reach)).min(len - 2);
                tour.two_opt([list[from - 1], list[from], list[to], list[to + 1]]);
                list[from..=to].reverse();
                let forward = tour.step(list[0], true) == list[1];
                assert!(
                    list.windows(2)
                        .all(|pair| tour.step(pair[0], forward) == pair[1] && tour.step(pair[1], !forward) == pair[0])
                );
            }
        }
    }
}
