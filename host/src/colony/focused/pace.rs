//! Counts a stint's ants, and looks at the clock as seldom as will do.

use std::time::{Duration, Instant};

/// How long ants run between two looks at the clock, and the most that run then.
const GLANCE: Duration = Duration::from_micros(200);
const MOST_ANTS_A_GLANCE: u64 = 128;

pub(super) struct Pace<'a> {
    pub ants: u64,
    quota: u64,
    is_over: &'a dyn Fn(u64) -> bool,
    glance: u64,
    next_glance: u64,
    glanced: Instant,
}

impl<'a> Pace<'a> {
    /// `is_over` is asked with the number of ants that have run.
    pub fn new(quota: u64, is_over: &'a dyn Fn(u64) -> bool) -> Self {
        Self { ants: 0, quota, is_over, glance: 1, next_glance: 1, glanced: Instant::now() }
    }

    /// Whether one more ant may run. It is counted.
    #[inline]
    pub fn admits(&mut self) -> bool {
        if self.ants == self.next_glance {
            if (self.is_over)(self.ants) {
                self.quota = self.ants;
            }
            let is_quick = std::mem::replace(&mut self.glanced, Instant::now()).elapsed() < GLANCE;
            self.glance = if is_quick { (2 * self.glance).min(MOST_ANTS_A_GLANCE) } else { self.glance.div_ceil(2) };
            self.next_glance += self.glance;
        }
        let admits = self.ants < self.quota;
        self.ants += u64::from(admits);
        admits
    }
}
