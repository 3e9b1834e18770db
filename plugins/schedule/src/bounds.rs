//! Lower bounds on a route's cost in constant time, from a relaxation of its head and of its tail.
//!
//! The relaxation gives each stop one window that spans all of its own, and lets breaks and rests add to the route's
//! duration without delaying any stop. It has no release times.

use myrmex_plugin_api::*;

use crate::labelling::{Entry, Label, Labelling};
use crate::model::{Driver, Limits, RelaxedVisit};
use crate::timing::Timing;

/// A duration may be over its limit by this share of the time of day, which is more than the verdict forgives.
const DURATION_NOISE: f64 = 1e-11;

/// A route from its start up to the departure from some entry. No label that is kept for it is better in any respect.
#[derive(Clone, Copy)]
pub struct Head {
    /// Its `busy` has only driving and work.
    pub timing: Timing,
    pub late_cost: f64,
    pub driving: f64,
    /// The least surplus of any label that has been dropped on the way here.
    pub least_dropped: f64,
}

/// A route from the arrival at some entry to its end.
#[derive(Clone, Copy)]
pub struct Tail {
    /// Soft windows never close in it.
    pub timing: Timing,
    /// Its stops cost this much for lateness, however early it is reached.
    late_cost: f64,
    /// Reaching it after this time adds to that, at no less than the lowest of all stops' rates.
    on_time_until: f64,
    pub driving: f64,
    /// The time spent at its first entry, which depends on the entry before.
    pub first_work: f64,
    /// Whether each stop has one window, and none is late if the tail is reached by `on_time_until`.
    is_simple: bool,
}

impl Head {
    /// The head of an entry with these labels, after so much time of driving and so much of driving and work.
    #[inline(always)]
    pub fn of(labelling: &Labelling, driving: f64, busy: f64) -> Self {
        let least_dropped = labelling.least_dropped();
        if let ([label], f64::INFINITY) = (labelling.current(), least_dropped) {
            return Self {
                timing: Timing { busy, ..label.timing },
                late_cost: label.late_cost,
                driving,
                least_dropped,
            };
        }
        let timing = Timing { busy, finish: f64::INFINITY, latest: f64::NEG_INFINITY };
        let mut head = Self { timing, late_cost: f64::INFINITY, driving, least_dropped };
        for label in labelling.current() {
            head.timing.finish = smaller(head.timing.finish, label.timing.finish);
            head.timing.latest = larger(head.timing.latest, label.timing.latest);
            head.late_cost = smaller(head.late_cost, label.late_cost);
        }
        head
    }

    /// The head with one more entry. Its lateness is infinite if a hard window is missed.
    #[inline(always)]
    pub fn then(self, visit: RelaxedVisit, travel: f64, work: f64) -> Self {
        let arrived = self.timing.after(travel);
        let lateness = arrived.finish - visit.late_after;
        Self {
            timing: arrived.then(Timing::of(visit.window, work)),
            late_cost: self.late_cost + if lateness > 0.0 { lateness * visit.late_cost } else { 0.0 },
            driving: self.driving + travel,
            ..self
        }
    }

    /// The time spent at its stops.
    #[inline]
    pub fn work(&self) -> f64 {
        self.timing.busy - self.driving
    }
}

impl Tail {
    /// What follows a route's end.
    pub const NOTHING: Self = Self {
        timing: Timing { busy: 0.0, finish: 0.0, latest: f64::INFINITY },
        late_cost: 0.0,
        on_time_until: f64::INFINITY,
        driving: 0.0,
        first_work: 0.0,
        is_simple: true,
    };

    /// The tail with one more entry before it, from which it is reached after so much travel.
    #[inline(always)]
    pub fn preceded_by(&self, entry: &Entry, travel: f64, least_rate: f64) -> Self {
        let visit = entry.visit;
        let until_reached = entry.work + travel;
        let unavoidable_delay = larger(visit.relaxed.open + until_reached - self.on_time_until, 0.0);
        Self {
            timing: Timing::of(visit.relaxed, entry.work).join(travel, self.timing),
            late_cost: self.late_cost + least_rate * unavoidable_delay,
            on_time_until: smaller(visit.lenient_close, larger(self.on_time_until - until_reached, visit.relaxed.open)),
            driving: self.driving + travel,
            first_work: entry.work,
            is_simple: self.is_simple & visit.has_one_window() & (unavoidable_delay == 0.0),
        }
    }

    /// The time spent at its stops.
    #[inline]
    pub fn work(&self) -> f64 {
        self.timing.busy - self.driving
    }

    /// Whether nothing but lateness could give a label that enters it a choice.
    #[inline(always)]
    pub fn is_clear_for(&self, driver: &Driver, label: &Label) -> bool {
        self.is_simple
            && usize::from(label.breaks_taken) == driver.breaks.len()
            && driver.rest.is_none_or(|rest| label.driven + self.driving <= rest.after)
    }

    /// The label of the route's end, if there is only one way to get there: on time, and with no break or rest. `label`
    /// is that of the entry before, from which the tail is reached after so much travel.
    #[inline(always)]
    pub fn only_end(&self, driver: &Driver, label: &Label, travel: f64) -> Option<Label> {
        let arrived = label.timing.after(travel);
        let is_only = arrived.finish <= self.on_time_until
            && self.is_clear_for(driver, &Label { driven: label.driven + travel, ..*label });
        is_only.then(|| Label { timing: arrived.then(Timing { latest: self.on_time_until, ..self.timing }), ..*label })
    }

    /// A lower bound on lateness and wages, for a route that reaches this tail with this timing and so much lateness.
    /// `pauses` is the time of the breaks and rests that are not in the timing. It is infinite if the route is refused.
    #[inline(always)]
    pub fn least_cost(&self, limits: &Limits, arrived: Timing, late_cost: f64, pauses: f64, least_rate: f64) -> f64 {
        let whole = arrived.then(self.timing);
        let mut cost = late_cost + self.late_cost + least_rate * larger(arrived.finish - self.on_time_until, 0.0);
        let mut is_refused = (arrived.finish > self.timing.latest) | (whole.finish > limits.lenient_last_end);
        if limits.is_timed {
            let duration = larger(whole.busy + pauses, whole.finish - whole.latest);
            is_refused |= duration - limits.max_duration > DURATION_NOISE * whole.finish;
            cost += limits.wages.of(duration);
        }
        if is_refused { f64::INFINITY } else { cost }
    }
}
