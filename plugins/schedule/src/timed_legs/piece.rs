//! The partial timetables of a range of starts, between which everything changes linearly.

use myrmex_plugin_api::*;

use crate::timing::Timing;

/// Where a vehicle stands after one start.
#[derive(Clone, Copy)]
pub struct State {
    /// When the route starts.
    pub start: f64,
    /// The time that it has reached.
    pub clock: f64,
    /// The cost of all late service so far.
    pub late_cost: f64,
    /// The driving time since the last rest. It stays 0 for a vehicle that needs no rests.
    pub driven: f64,
    /// All driving time. It stays 0 for a vehicle that has no limit on it.
    pub driving: f64,
}

/// The states for all starts from that of `first` to that of `last`. They may be one and the same.
#[derive(Clone, Copy)]
pub struct Piece {
    pub first: State,
    /// Its clock is no earlier than that of `first`.
    pub last: State,
    /// The end of the shift in which the route started.
    pub shift_end: f64,
    /// By how much it has missed hard windows and breaks, which it may only in a late timetable.
    pub missed_by: f32,
    /// The last step of its trace, if the walk keeps one.
    pub step: u32,
    /// How many of the listed breaks have been taken, or are excused because the route started after they opened.
    pub breaks_taken: u8,
}

impl State {
    /// A route that starts at this time.
    #[inline]
    pub fn starting(start: f64) -> Self {
        Self { start, clock: start, late_cost: 0.0, driven: 0.0, driving: 0.0 }
    }

    #[inline]
    pub fn duration(&self) -> f64 {
        self.clock - self.start
    }

    /// All in which less is better.
    #[inline]
    pub fn burdens(&self) -> [f64; 4] {
        [self.clock, self.late_cost, self.driven, self.driving]
    }

    /// Whether it is no worse than the other in any burden.
    #[inline]
    pub fn is_as_good_as(&self, other: &Self) -> bool {
        let noise = self.noise();
        self.burdens()
            .into_iter()
            .zip(other.burdens())
            .fold(true, |so_far, (own, other)| so_far & (own <= other + noise))
    }

    /// The rounding error of its times.
    #[inline]
    pub fn noise(&self) -> f64 {
        lenient(self.clock) - self.clock
    }
}

impl Piece {
    /// The state this share of the way from the first to the last.
    #[inline]
    pub fn at_share(&self, share: f64) -> State {
        let (a, b) = (&self.first, &self.last);
        let between = |a: f64, b: f64| a + share * (b - a);
        State {
            start: between(a.start, b.start),
            clock: between(a.clock, b.clock),
            late_cost: between(a.late_cost, b.late_cost),
            driven: between(a.driven, b.driven),
            driving: between(a.driving, b.driving),
        }
    }

    /// The state for this start, or for the nearest that the piece has.
    #[inline]
    pub fn at(&self, start: f64) -> State {
        if start >= self.last.start {
            self.last
        } else if start <= self.first.start {
            self.first
        } else {
            self.at_share((start - self.first.start) / (self.last.start - self.first.start))
        }
    }

    /// The part for these starts.
    #[inline]
    pub fn between(&self, first: f64, last: f64) -> Self {
        Self { first: self.at(first), last: self.at(last), ..*self }
    }

    /// Its least duration, its earliest clock and its latest start.
    #[inline]
    pub fn best_case(&self) -> Timing {
        let busy = smaller(self.first.duration(), self.last.duration());
        Timing { busy, finish: self.first.clock, latest: self.last.start }
    }

    #[inline]
    pub fn is_point(&self) -> bool {
        self.last.start <= self.first.start
    }

    #[inline(always)]
    pub fn map(mut self, change: impl Fn(&mut State)) -> Self {
        change(&mut self.first);
        change(&mut self.last);
        self
    }

    /// The part in which the measure does not exceed the limit, and the part in which it does.
    #[inline(always)]
    pub fn split(self, measure: impl Fn(&State) -> f64, limit: f64) -> (Option<Self>, Option<Self>) {
        let (at_first, at_last) = (measure(&self.first), measure(&self.last));
        let most = limit + self.last.noise();
        match (at_first <= most, at_last <= most) {
            (true, true) => (Some(self), None),
            (false, false) => (None, Some(self)),
            (starts_within, _) => {
                let middle = self.at_share(((limit - at_first) / (at_last - at_first)).clamp(0.0, 1.0));
                let (earlier, later) = (Some(Self { last: middle, ..self }), Some(Self { first: middle, ..self }));
                if starts_within { (earlier, later) } else { (later, earlier) }
            }
        }
    }

    /// The part whose clock is not past this time, and the rest.
    #[inline(always)]
    pub fn split_at(self, time: f64) -> (Option<Self>, Option<Self>) {
        self.split(|state| state.clock, time)
    }

    /// Hands on the piece after a wait until this time, which cuts it in two if only some of its starts wait.
    #[inline(always)]
    pub fn wait_until(self, time: f64, mut then: impl FnMut(Self)) {
        if self.first.clock >= time {
            return then(self);
        }
        let (early, in_time) = self.split_at(time);
        if let Some(early) = early {
            then(early.map(|state| state.clock = time));
        }
        if let Some(in_time) = in_time {
            then(in_time.map(|state| state.clock = larger(state.clock, time)));
        }
    }

    /// Whether the two can be compared state by state, and this one is no worse in all else.
    #[inline]
    pub fn may_beat(&self, other: &Self) -> bool {
        self.breaks_taken == other.breaks_taken
            && self.shift_end >= other.shift_end
            && self.missed_by <= other.missed_by
    }
}
