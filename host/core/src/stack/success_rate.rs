//! Learns whether something is worth trying from how often it has worked.

/// Rations the attempts at something in proportion to its recent success. It draws no random numbers.
#[derive(Clone, Copy, Debug)]
pub struct SuccessRate {
    /// An exponential moving average of the outcomes, with 1 for a success.
    rate: f32,
    /// Each opportunity earns a fraction of an attempt, and an attempt is made when a whole one has been earned.
    credit: f32,
}

impl Default for SuccessRate {
    fn default() -> Self {
        Self { rate: 1.0, credit: 0.0 }
    }
}

impl SuccessRate {
    /// Something that succeeds at least once in this many attempts is tried at every opportunity.
    const WORTHWHILE: f32 = 10.0;
    /// At least this share of the opportunities is taken, so that the rate can recover.
    const LEAST: f32 = 0.03;
    /// The moving average covers roughly this many attempts.
    const MEMORY: f32 = 256.0;

    /// Counts an opportunity, and says whether to take it.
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
