//! Counts a batch's ants against the budget. Reading the clock takes a good part of an ant's time, so it does that
//! only as often as is needed to end on time.

use std::time::{Duration, Instant};

/// The time that should pass between two looks at the budget.
const LOOK_INTERVAL: Duration = Duration::from_micros(200);
const MAX_ANTS_PER_LOOK: u64 = 128;

pub(super) struct Quota<'a> {
    used: u64,
    limit: Option<u64>,
    is_over: &'a dyn Fn(u64) -> bool,
    ants_per_look: u64,
    next_look: u64,
    last_look: Instant,
}

impl<'a> Quota<'a> {
    /// `is_over` says whether the run's budget is spent, once the batch has had so many ants.
    pub fn new(limit: Option<u64>, is_over: &'a dyn Fn(u64) -> bool) -> Self {
        Self { used: 0, limit, is_over, ants_per_look: 1, next_look: 1, last_look: Instant::now() }
    }

    pub fn used(&self) -> u64 {
        self.used
    }

    /// Counts one more ant, or returns false if none may run.
    #[inline]
    pub fn take_one(&mut self) -> bool {
        if self.used == self.next_look {
            self.look_at_budget();
        }
        let is_left = self.limit.is_none_or(|limit| self.used < limit);
        self.used += u64::from(is_left);
        is_left
    }

    fn look_at_budget(&mut self) {
        if (self.is_over)(self.used) {
            self.limit = Some(self.used);
        }
        let now = Instant::now();
        self.ants_per_look = if now - self.last_look < LOOK_INTERVAL {
            (2 * self.ants_per_look).min(MAX_ANTS_PER_LOOK)
        } else {
            self.ants_per_look.div_ceil(2)
        };
        self.last_look = now;
        self.next_look += self.ants_per_look;
    }
}
