//! The prices at which routes may exceed the relaxed limits.
//!
//! Each route has its own, since an overload is worth far more on a route that goes far out than on one near the depot.
//! A price rises while its route is in excess and falls while it is not, so no route stays in excess for long. Between
//! batches the prices are kept with the stops, and so pass on to whichever routes serve those next.

use std::array::from_fn;

use super::WorkingPlan;
use crate::colony::focused::parameters::PARAMETERS;
use crate::stack::{ByRule, MAX_RELAXED, Relaxing, Slot};

/// How the ants of a batch treat the rules that can be relaxed.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Limits {
    #[default]
    Strict,
    /// The prices are steered so that this share of the routes exceeds each limit.
    Relaxed { share: f64 },
    /// The prices rise quickly, and the batch ends once no route is in excess.
    Repairing,
    /// The prices start low and rise only as crossover says.
    ForOffspring,
}

#[derive(Default)]
pub struct Prices {
    limits: Limits,
    /// The prices of a route about which nothing has been learnt.
    first: ByRule,
    /// By stop: the logarithms of its last route's prices, as multiples of the first.
    by_stop: Vec<[f32; MAX_RELAXED]>,
    /// How often the prices have changed.
    changes: u64,
}

impl WorkingPlan<'_> {
    #[inline]
    pub fn limits(&self) -> Limits {
        self.prices.limits
    }

    /// A number that changes whenever the same route may have got another cost.
    #[inline]
    pub fn epoch(&self) -> u64 {
        if self.store.is_relaxed() { self.prices.changes } else { 0 }
    }

    /// Steers the prices after so many ants, if they are enough to make a difference. Returns whether they were.
    pub fn steer_prices(&mut self, ants: u64) -> bool {
        let tuned = &PARAMETERS.penalties;
        let (rate, share, pull) = match self.limits() {
            Limits::Relaxed { share } => (tuned.rate, share, tuned.pull),
            Limits::Repairing => (tuned.repair_rate, 0.0, 0.0),
            Limits::Strict | Limits::ForOffspring => return true,
        };
        let step = (rate * ants as f64 / self.stops.len() as f64).min(tuned.max_step);
        if step >= tuned.min_step {
            self.change_prices(step * (1.0 - share), -step * share, 1.0 - (-step * pull).exp());
        }
        step >= tuned.min_step
    }

    /// Multiplies the price of each limit that a route exceeds.
    pub fn raise_prices(&mut self, factor: f64) {
        if self.store.is_relaxed() {
            self.change_prices(factor.ln(), 0.0, 0.0);
        }
    }

    /// The highest of the limits' mean prices, as a multiple of the first price.
    pub fn highest_mean_price(&self) -> f64 {
        if self.store.is_relaxed() { self.mean_levels().into_iter().fold(0.0, f64::max).exp() } else { 1.0 }
    }

    /// Keeps the routes' prices with their stops, if they have been steered.
    pub fn remember_prices(&mut self) {
        if !matches!(self.limits(), Limits::Relaxed { .. }) {
            return;
        }
        for slot in self.routes.iter().map(|route| route.open_places.slot).filter(|&slot| slot != Slot::NONE) {
            let levels = self.levels(slot).map(|level| level as f32);
            for stop in self.store[slot].data.stops() {
                self.prices.by_stop[stop.index()] = levels;
            }
        }
    }

    /// The plan must be empty.
    pub(super) fn set_limits(&mut self, limits: Limits, mean_leg: f64) {
        let (stack, tuned) = (self.context.stack, &PARAMETERS.penalties);
        self.prices.limits = limits;
        if limits == Limits::Strict {
            return self.store.set_relaxing(None);
        }
        let factor = if limits == Limits::ForOffspring { tuned.for_offspring } else { 1.0 };
        for (price, rule) in self.prices.first.iter_mut().zip(&stack.relaxed) {
            *price = factor * tuned.first_price * mean_leg / rule.usual_excess;
        }
        self.prices.changes += 1;
        self.prices.by_stop.resize(stack.problem().stops.len(), Default::default());
        let max_penalty = tuned.max_added * mean_leg;
        self.store.set_relaxing(Some(Relaxing { new_prices: self.prices.first, max_penalty }));
    }

    /// Gives a route that is being loaded the geometric mean of its stops' prices.
    pub(super) fn recall_prices(&mut self, slot: Slot) {
        if self.store.is_relaxed() {
            let stops = self.store[slot].data.stops();
            let sum = |rule: usize| stops.iter().map(|stop| self.prices.by_stop[stop.index()][rule]).sum::<f32>();
            let levels = from_fn(|rule| f64::from(sum(rule)) / stops.len() as f64);
            self.store.set_prices(slot, self.prices_at(levels));
        }
    }

    /// A new route's prices lie above the others', or the ants would open routes only to overload them.
    pub(super) fn price_new_routes(&mut self) {
        if self.store.is_relaxed() {
            let levels = self.mean_levels().map(|level| level + PARAMETERS.penalties.new_route.ln());
            self.store.set_new_prices(self.prices_at(levels));
        }
    }

    /// Adds `rise` to the level of each limit that a route exceeds, and `fall` to the others. Each level also moves
    /// the share `pull` of the way to the mean, so that no route becomes a cheap place for all the excess.
    fn change_prices(&mut self, rise: f64, fall: f64, pull: f64) {
        let tuned = &PARAMETERS.penalties;
        let (means, lowest, highest) = (self.mean_levels(), tuned.lowest.ln(), tuned.highest.ln());
        for route in 0..self.routes.len() {
            let slot = self.slot(route);
            if slot == Slot::NONE {
                continue;
            }
            let (old, excess, old_cost) =
                (self.levels(slot), self.store[slot].excess, self.store[slot].evaluation.cost);
            let changed = |rule: usize| {
                let pulled = old[rule] + pull * (means[rule] - old[rule]);
                (pulled + if excess[rule] > 0.0 { rise } else { fall }).clamp(lowest, highest)
            };
            self.store.set_prices(slot, self.prices_at(from_fn(changed)));
            self.score.add_cost(self.store[slot].evaluation.cost - old_cost);
        }
        self.prices.changes += 1;
        self.price_new_routes();
    }

    /// A price's *level* is the logarithm of how many times the first price it is.
    fn levels(&self, slot: Slot) -> ByRule {
        self.for_each_rule(|rule| (self.store[slot].prices[rule] / self.prices.first[rule]).ln())
    }

    fn prices_at(&self, levels: ByRule) -> ByRule {
        self.for_each_rule(|rule| self.prices.first[rule] * levels[rule].exp())
    }

    fn mean_levels(&self) -> ByRule {
        let add = |sums: ByRule, levels: ByRule| from_fn(|rule| sums[rule] + levels[rule]);
        let sums = self.used().map(|route| self.levels(self.slot(route))).fold(ByRule::default(), add);
        sums.map(|sum| sum / self.route_count().max(1) as f64)
    }

    fn for_each_rule(&self, number: impl Fn(usize) -> f64) -> ByRule {
        from_fn(|rule| if rule < self.context.stack.relaxed.len() { number(rule) } else { 0.0 })
    }
}
