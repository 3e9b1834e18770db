//! A tour in which any stretch is reversed in about the square root of its length.
//!
//! The cities lie in one array that is cut into blocks. A short reversal moves cities within a
//! block; a long one cuts blocks at its ends, and turns the blocks between around.

use super::roads::City;

/// Up to here one block is quickest.
const ONE_BLOCK: usize = 1500;
/// Within one of several blocks, moving more cities than this is slower than cutting.
const MOVED: u32 = 64;

#[derive(Clone, Copy)]
struct Block {
    /// Its first and last index in `cities`.
    low: u32,
    high: u32,
    /// Its index in `blocks_in_order`.
    rank: u32,
    reversed: bool,
}

#[derive(Clone, Copy, Default)]
struct Seat {
    index: u32,
    block: u32,
}

#[derive(Default)]
pub(super) struct Ring {
    cities: Vec<City>,
    /// By city.
    seats: Vec<Seat>,
    blocks: Vec<Block>,
    blocks_in_order: Vec<u32>,
    most_blocks: usize,
}

impl Ring {
    pub fn load(&mut self, order: Vec<City>) {
        let size = if order.len() <= ONE_BLOCK { order.len() } else { 2 * order.len().isqrt() };
        self.seats.resize(order.len(), Seat::default());
        self.blocks.clear();
        for (block, cities) in (0..).zip(order.chunks(size)) {
            let low = block * size as u32;
            (low..).zip(cities).for_each(|(index, &city)| self.seats[city as usize] = Seat { index, block });
            self.blocks.push(Block { low, high: low + cities.len() as u32 - 1, rank: block, reversed: false });
        }
        self.blocks_in_order = (0..self.blocks.len() as u32).collect();
        (self.most_blocks, self.cities) = (6 * self.blocks.len(), order);
    }

    pub fn order(&self) -> Vec<City> {
        let mut order = Vec::with_capacity(self.cities.len());
        for block in self.blocks_in_order.iter().map(|&block| self.blocks[block as usize]) {
            let cities = &self.cities[block.low as usize..=block.high as usize];
            if block.reversed { order.extend(cities.iter().rev()) } else { order.extend(cities) }
        }
        order
    }

    /// The next city, or the one before.
    #[inline]
    pub fn step(&self, city: City, forward: bool) -> City {
        let seat = self.seats[city as usize];
        let block = &self.blocks[seat.block as usize];
        let up = forward != block.reversed;
        if seat.index != if up { block.high } else { block.low } {
            return self.cities[if up { seat.index + 1 } else { seat.index - 1 } as usize];
        }
        let count = self.blocks.len();
        let rank = (block.rank as usize + if forward { 1 } else { count - 1 }) % count;
        let next = &self.blocks[self.blocks_in_order[rank] as usize];
        self.cities[if forward != next.reversed { next.low } else { next.high } as usize]
    }

    /// Cities sort by this in the order of the tour.
    pub fn position(&self, city: City) -> (u32, u32) {
        let seat = self.seats[city as usize];
        let block = &self.blocks[seat.block as usize];
        (block.rank, if block.reversed { !seat.index } else { seat.index })
    }

    /// Replaces the edges a-b and c-d by a-c and b-d. `b` follows `a` in the direction in which `d`
    /// follows `c`. The tour's own direction may turn.
    #[inline]
    pub fn exchange(&mut self, [a, b, c, d]: [City; 4]) {
        let ([first, last], [other_first, other_last]) =
            if self.step(a, true) == b { ([b, c], [d, a]) } else { ([c, b], [a, d]) };
        if self.blocks.len() == 1 {
            let (from, to, len) =
                (self.seats[first as usize].index, self.seats[last as usize].index, self.cities.len() as u32);
            let inside = (to + len - from) % len + 1;
            let (from, count) =
                if 2 * inside <= len { (from, inside) } else { (self.seats[other_first as usize].index, len - inside) };
            return self.move_cities(from as usize, count as usize);
        }
        if !self.reverse_in_block(first, last) && !self.reverse_in_block(other_first, other_last) {
            self.cut_before(first);
            self.cut_before(other_first);
            self.reverse_blocks(self.position(first).0 as usize, self.position(other_first).0 as usize);
            if self.blocks.len() > self.most_blocks {
                self.load(self.order());
            }
        }
    }

    #[inline]
    fn reverse_in_block(&mut self, first: City, last: City) -> bool {
        let (a, b) = (self.seats[first as usize], self.seats[last as usize]);
        let (low, high) = if self.blocks[a.block as usize].reversed { (b.index, a.index) } else { (a.index, b.index) };
        let is_short = a.block == b.block && high.wrapping_sub(low) < MOVED;
        if is_short {
            self.move_cities(low as usize, (high - low + 1) as usize);
        }
        is_short
    }

    /// Reverses a run of the array, which may wrap around its end.
    #[inline]
    fn move_cities(&mut self, from: usize, count: usize) {
        let len = self.cities.len();
        let (mut left, mut right) = (from, (from + count + len - 1) % len);
        for _ in 0..count / 2 {
            let (a, b) = (self.cities[left], self.cities[right]);
            (self.cities[left], self.cities[right]) = (b, a);
            (self.seats[b as usize].index, self.seats[a as usize].index) = (left as u32, right as u32);
            left = if left + 1 == len { 0 } else { left + 1 };
            right = if right == 0 { len - 1 } else { right - 1 };
        }
    }

    /// Makes the city the first of a block. The smaller part becomes the new block.
    fn cut_before(&mut self, city: City) {
        let seat = self.seats[city as usize];
        let old = self.blocks[seat.block as usize];
        let upper_starts = seat.index + u32::from(old.reversed);
        if upper_starts == old.low || upper_starts > old.high {
            return;
        }
        let (lower, upper) = (Block { high: upper_starts - 1, ..old }, Block { low: upper_starts, ..old });
        let lower_is_new = lower.high - lower.low < upper.high - upper.low;
        let (new, kept, id) =
            if lower_is_new { (lower, upper, self.blocks.len()) } else { (upper, lower, self.blocks.len()) };
        self.blocks[seat.block as usize] = kept;
        self.blocks.push(new);
        self.cities[new.low as usize..=new.high as usize]
            .iter()
            .for_each(|&city| self.seats[city as usize].block = id as u32);
        self.blocks_in_order.insert(old.rank as usize + usize::from(lower_is_new == old.reversed), id as u32);
        for (rank, &block) in (0..).zip(&self.blocks_in_order).skip(old.rank as usize) {
            self.blocks[block as usize].rank = rank;
        }
    }

    /// Turns around the blocks from one rank up to another, or the rest if those are fewer.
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
                (self.blocks[block as usize].rank, self.blocks[block as usize].reversed) = (rank as u32, reversed);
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
    fn exchanges_agree_with_reversing_a_plain_list() {
        let mut rng = Rng::new(1);
        for len in [9, 2 * ONE_BLOCK] {
            let (mut ring, mut list) = (Ring::default(), (0..len as City).collect::<Vec<_>>());
            ring.load(list.clone());
            for _ in 0..600 {
                let from = 1 + rng.below(len - 3);
                let reach = if rng.chance(0.5) { 20 } else { len };
                let to = (from + 1 + rng.below(reach)).min(len - 2);
                ring.exchange([list[from - 1], list[from], list[to], list[to + 1]]);
                list[from..=to].reverse();
                let forward = ring.step(list[0], true) == list[1];
                assert!(
                    list.windows(2)
                        .all(|pair| ring.step(pair[0], forward) == pair[1] && ring.step(pair[1], !forward) == pair[0])
                );
            }
        }
    }
}
