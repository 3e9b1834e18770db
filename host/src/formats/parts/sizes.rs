//! The sizes of one stop's parts, after Chen, Golden, Wang and Wasil (2017), "A novel approach to solve the split
//! delivery vehicle routing problem".

use std::ops::Range;

use crate::formats::limits;

/// Shares of a vehicle's capacity. One more small part, of about a tenth, makes these up to a big part.
const SMALL_SHARES: [f64; 4] = [0.01, 0.02, 0.02, 0.05];
const BIG_SHARE: f64 = 0.2;
/// At most so many vehicle loads of a stop are cut finely. Each load beyond them is one part.
const FINE_LOADS: f64 = 10.0;
/// A difference under this share of the stop's load is the noise of floats, or of a number that was printed.
const NOISE: f64 = 1e-10;

/// A stop's parts, measured in the dimension that binds.
pub(in crate::formats) struct Parts {
    /// The size of the whole stop.
    total: f64,
    /// The whole stop in the dimension that plans give amounts in.
    pub amount: f64,
    /// The parts that the visits of a written plan have taken, visit after visit.
    taken: Vec<f64>,
    /// The others, largest first.
    spare: Vec<f64>,
}

impl Parts {
    /// `None` if it would take more parts than the limit. `capacity` is that of the smallest vehicle.
    pub(super) fn new(total: f64, capacity: f64, amount: f64) -> Option<Self> {
        let mut parts = Self { total, amount, taken: Vec::new(), spare: Vec::new() };
        if capacity.is_infinite() {
            parts.spare.push(total);
            return Some(parts);
        }
        let is_whole = total.fract() == 0.0 && capacity >= 1.0;
        let rounded = |size: f64| if is_whole { (size * (1.0 + f64::EPSILON)).floor() } else { size };
        let load = rounded(capacity);
        let big = rounded(BIG_SHARE * capacity).max(if is_whole { 1.0 } else { 0.0 });
        let small = SMALL_SHARES.map(|share| rounded(share * capacity));
        let last_small = big - small.iter().sum::<f64>();

        let whole_loads = (total / load - FINE_LOADS).ceil().max(0.0) as usize;
        let sizes = std::iter::repeat_n(load, whole_loads).chain(small).chain([last_small]);
        let mut left = total;
        for size in sizes.chain(std::iter::repeat(big)).filter(|&size| size > 0.0) {
            if left <= parts.noise() {
                break;
            }
            if parts.spare.len() == limits::PARTS {
                return None;
            }
            parts.spare.push(size.min(left));
            left -= size;
        }
        parts.spare.sort_by(|a, b| b.total_cmp(a));
        Some(parts)
    }

    fn noise(&self) -> f64 {
        NOISE * self.total
    }

    /// In their final order.
    pub(super) fn sizes(&self) -> impl Iterator<Item = f64> {
        self.taken.iter().chain(&self.spare).copied()
    }

    pub(super) fn count(&self) -> usize {
        self.taken.len() + self.spare.len()
    }

    pub(super) fn total(&self) -> f64 {
        self.total
    }

    /// Whether the visits' amounts add up to more than the stop has.
    pub fn is_exceeded_by(&self, amount: f64) -> bool {
        amount > self.amount * (1.0 + NOISE)
    }

    /// Gives a visit the largest spare parts that fit its amount, and cuts one for the rest. `None` takes all that
    /// are left. With `as_written`, the visit gets a part even for an amount that the stop no longer has, or for 0.
    /// It returns the visit's positions among the parts.
    pub fn take(&mut self, amount: Option<f64>, as_written: bool) -> Range<usize> {
        let (first, noise) = (self.taken.len(), self.noise());
        let mut wanted = amount.map_or(self.spare.iter().sum(), |amount| amount * (self.total / self.amount));
        if (wanted - wanted.round()).abs() <= noise {
            wanted = wanted.round();
        }
        for part in std::mem::take(&mut self.spare) {
            if part <= wanted + noise {
                self.taken.push(part);
                wanted -= part;
            } else {
                self.spare.push(part);
            }
        }
        // Every part that is still spare is larger than what is wanted, so the smallest can be cut.
        match self.spare.last_mut() {
            Some(smallest) if wanted > noise => {
                *smallest -= wanted;
                self.taken.push(wanted);
            }
            _ if as_written && (wanted > noise || self.taken.len() == first) => self.taken.push(wanted),
            _ => {}
        }
        first..self.taken.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(total: f64, capacity: f64) -> Vec<f64> {
        Parts::new(total, capacity, total).unwrap().sizes().collect()
    }

    #[test]
    fn small_parts_come_first_and_whole_numbers_stay_whole() {
        assert_eq!(sizes(67.0, 100.0), [20.0, 20.0, 10.0, 7.0, 5.0, 2.0, 2.0, 1.0]);
        assert_eq!(sizes(4.0, 100.0), [2.0, 1.0, 1.0]);
        assert_eq!(sizes(13.0, 30.0), [6.0, 5.0, 1.0, 1.0]);
        assert_eq!(sizes(3.0, 2.0), [1.0; 3]);
        assert_eq!(sizes(3.0, f64::INFINITY), [3.0]);
    }

    #[test]
    fn a_huge_load_goes_in_whole_loads_up_to_the_limit() {
        let huge = sizes(10_000.0, 100.0);
        assert_eq!((huge.len(), huge[89], huge[90], huge.iter().sum()), (144, 100.0, 20.0, 10_000.0));
        assert!(Parts::new(1e15, 1.0, 1e15).is_none());
    }

    #[test]
    fn any_two_amounts_can_be_taken() {
        for first in (1..670).map(|tenths| f64::from(tenths) / 10.0) {
            let mut parts = Parts::new(67.0, 100.0, 67.0).unwrap();
            let visits = [parts.take(Some(first), true), parts.take(None, true)];
            let sizes: Vec<f64> = parts.sizes().collect();
            let [a, b] = visits.map(|visit| sizes[visit].iter().sum::<f64>());
            assert!((a - first).abs() < 1e-9 && (a + b - 67.0).abs() < 1e-9, "{first}: {sizes:?}");
        }
    }
}
