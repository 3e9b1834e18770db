//! What several rules say about a route, added up.

use myrmex_abi::{Prices, Status, Verdict};

/// Prices under which an incomplete route pays no penalty.
pub const NO_PRICES: Prices = Prices { incomplete: 0.0 };

/// The sum of several verdicts. The default is that of a route to which no rule objects.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Evaluation {
    /// The plugins' costs.
    pub cost: f64,
    /// The amount of violation: each incomplete verdict adds 1, plus how far it is over its limit.
    pub incomplete: f64,
    /// How many filters refuse.
    pub filter_refusals: u32,
    /// How many validators refuse. Their refusal may only mean that the route is not finished.
    pub validator_refusals: u32,
}

impl Evaluation {
    #[inline]
    pub fn is_allowed(&self) -> bool {
        self.incomplete == 0.0 && self.filter_refusals + self.validator_refusals == 0
    }

    /// Whether a filter refuses.
    #[inline]
    pub fn is_refused(&self) -> bool {
        self.filter_refusals > 0
    }

    /// The penalised cost: the plugins' costs plus a penalty for each unit of violation. A validator's refusal counts
    /// as one unit, and a filter's refusal makes the price infinite.
    #[inline]
    pub fn price(&self, prices: Prices) -> f64 {
        let price = self.cost + prices.incomplete * (self.incomplete + f64::from(self.validator_refusals));
        if self.is_refused() { f64::INFINITY } else { price }
    }

    #[inline]
    pub(super) fn add_filter(&mut self, verdict: Verdict) {
        self.cost += verdict.cost;
        match verdict.status {
            Status::ALLOWED => {}
            Status::INCOMPLETE => self.incomplete += 1.0 + verdict.over,
            _ => self.filter_refusals += 1,
        }
    }

    #[inline]
    pub(super) fn add_validator(&mut self, verdict: Verdict) {
        self.validator_refusals += u32::from(verdict.status == Status::REFUSED);
        let status = if verdict.status == Status::REFUSED { Status::ALLOWED } else { verdict.status };
        self.add_filter(Verdict { status, ..verdict });
    }

    #[inline]
    pub(super) fn add(&mut self, other: Self) {
        self.cost += other.cost;
        self.incomplete += other.incomplete;
        self.filter_refusals += other.filter_refusals;
        self.validator_refusals += other.validator_refusals;
    }
}
