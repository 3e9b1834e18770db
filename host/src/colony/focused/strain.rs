//! The price of being over a filter's limit. Passing through plans that are slightly over lets
//! the search move where routes are so full that no stop could be traded otherwise.

#[derive(Default)]
pub(super) struct Strain {
    /// The share of routes that should be over; 0 tolerates none.
    pub target: f64,
    /// In mean legs for a unit over, whatever that unit is.
    pub price: f64,
}

impl Strain {
    /// The price for the next ant: a little higher if too many routes are over, and else a little lower.
    #[inline]
    pub fn adapt(&mut self, strained: i64, routes: usize, mean_leg: f64) -> f64 {
        if self.target == 0.0 {
            return f64::INFINITY;
        }
        let excess = (strained as f64 / (self.target * routes as f64) - 1.0).min(2.0);
        let price = if self.price == 0.0 { 10.0 } else { self.price };
        self.price = (price * (1.0 + tune!(ADAPT, 2e-4) * excess)).clamp(1e-9, 1e9);
        self.price * mean_leg
    }
}
