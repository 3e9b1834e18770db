//! A vehicle's rules about time.

use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::replan::UnderWay;
use crate::timing::Window;

#[derive(Clone)]
pub struct Driver {
    /// A whole route must lie within one of these.
    pub shifts: Vec<Window>,
    pub limits: Limits,
    /// Multiplies travel times: one over the speed.
    pub pace: f64,
    pub max_driving: f64,
    pub service_factor: f64,
    pub type_number: Option<u32>,
    /// The breaks that the vehicle's routes take, in this order.
    pub breaks: Vec<Break>,
    /// Whether a route takes only the breaks whose windows it spans.
    pub has_optional_breaks: bool,
    /// Whether it is as good to take a break later, if it then starts no later. That fails if the break may replace a
    /// rest, or depends on the load.
    pub may_put_off_breaks: bool,
    pub rest: Option<Rest>,
    /// In a replan, how many of the `breaks` have been taken, or are too late to take.
    pub breaks_done: usize,
    pub under_way: Option<Arc<UnderWay>>,
}

/// A vehicle's limits and costs for a route as a whole.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The end of its last shift, with room for rounding errors. It is always finite, so that a head without any
    /// label, which never ends, is over it.
    pub lenient_last_end: f64,
    pub max_duration: f64,
    pub wages: Wages,
    /// Whether the duration of a route has a limit or a cost.
    pub is_timed: bool,
    /// The cost of each unit of time that is spent at stops.
    pub service_cost: f64,
}

/// The cost of a route's duration.
#[derive(Clone, Copy)]
pub struct Wages {
    pub rate: f64,
    pub overtime_after: f64,
    /// It is paid on top of `rate`.
    pub overtime_rate: f64,
}

#[derive(Clone)]
pub struct Break {
    pub length: f64,
    pub windows: Vec<Window>,
    /// One window that spans them all.
    pub hull: Window,
    /// The time that this break and the later ones are sure to add to a route.
    pub length_from_here: f64,
    /// By dimension, the most that may be on board during it. It is empty if there is no limit.
    pub max_load: Vec<f64>,
}

/// A break of `length` that falls due after each `after` of driving time.
#[derive(Clone, Copy)]
pub struct Rest {
    pub after: f64,
    pub length: f64,
}

impl Driver {
    /// Whether the vehicle has no effect on the timing, so that a summary need not look it up.
    pub fn is_plain(&self) -> bool {
        !self.limits.is_timed && self.pace == 1.0 && Window::hull(&self.shifts) == Window::ALWAYS
    }

    /// The ways to start a shift: how many breaks need not be taken, and the earliest start that excuses them. A route
    /// that starts after an optional break has opened need not take it.
    #[inline]
    pub fn starts(&self, shift: Window) -> impl Iterator<Item = (u8, f64)> {
        let most_excused = if self.has_optional_breaks { self.breaks.len() } else { self.breaks_done };
        (self.breaks_done..=most_excused).map(move |excused| {
            let opens = self.breaks[self.breaks_done..excused].iter().map(|pause| pause.hull.open);
            (excused as u8, opens.fold(shift.open, larger))
        })
    }

    /// What its past has cost.
    #[inline]
    pub fn cost_so_far(&self) -> f64 {
        self.under_way.as_ref().map_or(0.0, |under_way| under_way.cost)
    }

    /// Whether, with timed legs, a later start may make a route cheaper or allowed.
    #[inline]
    pub fn minds_start(&self) -> bool {
        self.limits.is_timed || self.counts_driving()
    }

    /// Whether it has a rule about its driving time. With timed legs, an earlier start is then not always as good.
    #[inline]
    pub fn counts_driving(&self) -> bool {
        self.max_driving.is_finite() || self.rest.is_some()
    }

    /// The same vehicle without a limit or a cost on its duration.
    pub fn unhurried(&self) -> Self {
        let wages = Wages { rate: 0.0, overtime_after: 0.0, overtime_rate: 0.0 };
        let limits = Limits { max_duration: f64::INFINITY, wages, is_timed: false, ..self.limits };
        Self { limits, max_driving: f64::INFINITY, ..self.clone() }
    }

    /// The least time of the breaks from the next on, and of the rests in so much driving.
    #[inline(always)]
    pub fn least_pauses(&self, breaks_taken: u8, driving: f64) -> f64 {
        match (self.breaks.get(usize::from(breaks_taken)), self.rest) {
            // A break may stand in for a rest, so the two do not add up.
            (Some(pause), _) => pause.length_from_here,
            (None, Some(rest)) if self.limits.is_timed => rest.due(driving).0 * rest.length,
            (None, _) => 0.0,
        }
    }
}

impl Wages {
    #[inline(always)]
    pub fn of(&self, duration: f64) -> f64 {
        duration * self.rate + larger(duration - self.overtime_after, 0.0) * self.overtime_rate
    }
}

impl Break {
    #[inline]
    pub fn last_open(&self) -> f64 {
        self.windows[self.windows.len() - 1].open
    }
}

impl Rest {
    /// How many rests fall due in so much driving, and the driving that is left after the last of them.
    #[inline(always)]
    pub fn due(self, driving: f64) -> (f64, f64) {
        let most = lenient(self.after);
        if driving <= most {
            return (0.0, driving);
        }
        // Rounding up is a library call on most processors, and two rests are seldom exceeded.
        let count = if driving <= 2.0 * most { 1.0 } else { (driving / most).ceil() - 1.0 };
        (count, driving - count * self.after)
    }
}
