//! Learns whether something is worth trying from how often it has worked.

#[derive(Clone, Copy, Debug)]
pub struct SuccessRate {
    rate: f32,
    credit: f32,
}

impl Default for SuccessRate {
    fn default() -> Self {
        Self { rate: 1.0, credit: 0.0 }
    }
}

impl SuccessRate {
    /// What works once in this many tries is always tried.
    const WORTHWHILE: f32 = 10.0;
    /// The share of chances that are taken even so, to keep learning.
    const LEAST: f32 = 0.03;
    const MEMORY: f32 = 256.0;

    pub fn worth_trying(&mut self) -> bool {
        self.credit += (self.rate * Self::WORTHWHILE).clamp(Self::LEAST, 1.0);
        let worth = self.credit >= 1.0;
        self.credit -= f32::from(worth);
        worth
    }

    pub fn record(&mut self, worked: bool) {
        // The floor keeps the rate from decaying into subnormal numbers, which are slow.
        self.rate = (self.rate + (f32::from(worked) - self.rate) / Self::MEMORY).max(1e-6);
    }
}
