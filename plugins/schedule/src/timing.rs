//! The timing of a segment of a route, and the concatenation of two segments in constant time.
//!
//! It follows Vidal, Crainic, Gendreau and Prins (2013), but without time warp: a segment that misses a window is
//! simply marked as infeasible.

use myrmex_plugin_api::{larger, smaller};

/// When something may start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub open: f64,
    pub close: f64,
}

impl Window {
    pub const ALWAYS: Self = Self { open: 0.0, close: f64::INFINITY };

    /// The time that lies in both. If there is none, it closes before it opens.
    pub fn overlap(self, other: Self) -> Self {
        Self { open: larger(self.open, other.open), close: smaller(self.close, other.close) }
    }

    /// The one window that spans all of these, which are in order.
    pub fn hull(windows: &[Self]) -> Self {
        Self { open: windows[0].open, close: windows[windows.len() - 1].close }
    }
}

/// A stretch that is reached at a time t, no later than `latest`, ends at max(t + `busy`, `finish`).
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The time spent on travel, work and breaks, which is all but waiting.
    pub busy: f64,
    /// The earliest end.
    pub finish: f64,
    /// The latest time at which the stretch may be reached. It is minus infinity if a window is missed in any case.
    pub latest: f64,
}

impl Timing {
    /// Work of that length, which starts within the window.
    #[inline]
    pub fn of(window: Window, length: f64) -> Self {
        Self { busy: length, finish: window.open + length, latest: window.close }
    }

    /// Concatenates this stretch, some travel and the next stretch, and checks that the next is reached in time.
    #[inline]
    pub fn join(self, travel: f64, next: Self) -> Self {
        let reached = self.after(travel);
        let joined = reached.then(next);
        Self { latest: if reached.finish > next.latest { f64::NEG_INFINITY } else { joined.latest }, ..joined }
    }

    /// This stretch, and some time after it.
    #[inline]
    pub fn after(self, time: f64) -> Self {
        Self { busy: self.busy + time, finish: self.finish + time, ..self }
    }

    /// This stretch and the next, which the caller knows to be reached in time.
    #[inline]
    pub fn then(self, next: Self) -> Self {
        Self {
            busy: self.busy + next.busy,
            finish: larger(self.finish + next.busy, next.finish),
            latest: smaller(self.latest, next.latest - self.busy),
        }
    }

    /// The least time from start to end.
    #[inline]
    pub fn duration(self) -> f64 {
        larger(self.busy, self.finish - self.latest)
    }

    /// The earliest start that gives the least duration.
    pub fn best_start(self) -> f64 {
        smaller(self.latest, self.finish - self.busy)
    }
}
