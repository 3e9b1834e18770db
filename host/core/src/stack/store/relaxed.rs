//! Routes that may exceed the limits of the relaxed rules. Each route has its own price for each rule's excess.

use myrmex_abi::Slot;

use super::{Store, StoredRoute};
use crate::stack::calls::Filter;
use crate::stack::{ByRule, MAX_RELAXED};

/// The state of a store whose rules are relaxed.
#[derive(Clone, Copy)]
pub struct Relaxing {
    /// The prices of a route that has not been given its own.
    pub new_prices: ByRule,
    /// No place is tried at which a stop would add more than this to a penalty.
    pub max_penalty: f64,
}

impl StoredRoute<'_> {
    /// The part of its cost that is the price of its excess.
    #[inline]
    pub fn penalty(&self) -> f64 {
        (0..MAX_RELAXED).map(|rule| self.prices[rule] * self.excess[rule]).sum()
    }

    /// What the plugins charge for it, without the penalty.
    #[inline]
    pub fn charge(&self) -> f64 {
        self.filtered_charge + (self.evaluation.cost - self.filtered.cost)
    }

    #[inline]
    pub fn is_in_excess(&self) -> bool {
        self.excess != [0.0; MAX_RELAXED]
    }
}

impl Store<'_> {
    /// Relaxes the rules that can be, or with `None` makes them strict again. No slot may be in use.
    pub fn set_relaxing(&mut self, relaxing: Option<Relaxing>) {
        debug_assert_eq!(self.slots_in_use(), 0, "a filter would forget a route");
        if relaxing.is_some() != self.relaxing.is_some() {
            self.free.extend(self.empty.iter_mut().filter_map(Option::take));
            for (index, rule) in self.stack.relaxed.iter().enumerate() {
                self.filters[rule.filter] = match relaxing {
                    Some(_) => Filter::open_relaxed(self.stack, index),
                    None => Filter::open(self.stack, self.stack.filters[rule.filter]),
                };
            }
            self.slots.iter_mut().for_each(|stored| stored.excess = [0.0; MAX_RELAXED]);
        }
        self.relaxing = relaxing;
    }

    /// See [`Relaxing::new_prices`].
    pub fn set_new_prices(&mut self, prices: ByRule) {
        self.relaxing.iter_mut().for_each(|relaxing| relaxing.new_prices = prices);
        for index in 0..self.empty.len() {
            if let Some(slot) = self.empty[index] {
                self.set_prices(slot, prices);
            }
        }
    }

    #[inline]
    pub fn is_relaxed(&self) -> bool {
        self.relaxing.is_some()
    }

    /// Gives the route other prices, and the cost that follows from them. The store must be relaxed.
    #[inline]
    pub fn set_prices(&mut self, slot: Slot, prices: ByRule) {
        for (rule, &price) in self.stack.relaxed.iter().zip(&prices) {
            self.filters[rule.filter].set_price(slot, price);
        }
        let stored = &mut self.slots[slot.index()];
        stored.prices = prices;
        // A stack with validators is never relaxed, so the filters' cost is the whole of it.
        stored.filtered.cost = stored.filtered_charge + stored.penalty();
        stored.evaluation.cost = stored.filtered.cost;
    }
}
