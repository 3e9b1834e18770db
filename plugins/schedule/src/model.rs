//! The stops' and the vehicles' rules about time.

use std::collections::HashSet;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::labelling::Entry;
use crate::replan::UnderWay;
use crate::timing::Window;

#[derive(Clone)]
pub struct Model {
    pub visits: PerStop<Visit>,
    pub drivers: PerVehicle<Driver>,
    /// Stops with the same number are at the same place.
    pub places: PerStop<Option<u32>>,
    /// The time by which every window of a stop has been made to close earlier.
    pub margin: f64,
    /// The published load in each dimension, if a break has a limit on it.
    pub loads: Vec<Published>,
    pub has_releases: bool,
    pub has_ride_limits: bool,
    /// The lowest cost of lateness at any soft window, or 0 if there is none.
    pub least_late_cost: f64,
    /// Whether the time at a stop is its `service`, whatever the vehicle and the stop before.
    pub has_uniform_work: bool,
    /// Whether a route has no choice of timetable but its start, and nothing that a summary could not follow except the
    /// time that other plugins add.
    pub has_one_timetable: bool,
    /// A surplus that few good timetables exceed. It is infinite if no window is soft, since labels are then few.
    pub usual_surplus: f64,
    /// What the other plugins ask of the timetable.
    pub time_rules: Arc<TimeRules>,
    /// Whether some stop is cut into parts.
    pub has_parts: bool,
    /// What serving a part takes straight after another part of the same stop, which is nothing.
    pub continuation: Visit,
    /// Whether any vehicle's duration has a limit or a cost.
    pub has_timed_drivers: bool,
    /// The vehicles without those limits and costs. There are none unless vehicles wait for each other.
    pub unhurried: PerVehicle<Driver>,
    /// Where legs are timed, no route starts later than this.
    pub horizon: f64,
    /// Whether some vehicle has left, or has breaks behind it.
    pub is_resumed: bool,
    /// The stops of the vehicles' past.
    pub begun: HashSet<StopId>,
}

/// What serving a stop takes. At a depot, `service` is the time of a reload.
///
/// The fields up to `service` are all that most steps read, and fill one line of the cache.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Visit {
    /// A copy of the first of `windows`.
    pub first_window: Window,
    /// One window that spans them all, with room for rounding errors. If they are soft, it never closes.
    pub relaxed: Window,
    /// When the last window opens.
    pub last_open: f64,
    /// When it closes, with room for rounding errors.
    pub lenient_close: f64,
    /// The cost of each unit of time by which service starts late. It is infinite where the windows are hard.
    pub late_cost: f64,
    pub service: f64,
    /// Like every list of windows here, it has at least one, is sorted, and has no overlaps. With a margin, a window
    /// may close before it opens: the vehicle must be there by the close, and waits for the open.
    pub windows: Vec<Window>,
    pub setup: f64,
    /// No vehicle serves it in less time.
    pub least_work: f64,
    pub is_depot: bool,
    /// Whether another stop or a depot is at the same place, so that a setup may be saved.
    pub shares_place: bool,
    pub release: f64,
    /// For a part of a stop that is split, the first part.
    pub part_of: Option<StopId>,
    /// The longest ride that ends here, and the stop where that ride starts. Without a stop it starts at the depot.
    pub ride: Option<(f64, Option<StopId>)>,
    /// Vehicle types for which the service time differs, each with that time.
    pub service_by_type: Vec<(u32, f64)>,
    pub setup_by_type: Vec<(u32, f64)>,
}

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

/// A stop as the lower bounds see it.
#[derive(Clone, Copy)]
pub struct RelaxedVisit {
    pub window: Window,
    pub late_after: f64,
    pub late_cost: f64,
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

impl Model {
    /// Whether a timetable can be refused or cost anything.
    pub fn restricts(&self) -> bool {
        let is_limited = |it: &Driver| {
            it.limits.is_timed
                || it.limits.lenient_last_end < f64::MAX
                || !it.breaks.is_empty()
                || it.limits.service_cost > 0.0
        };
        let has_deadline = self.visits.iter().any(|visit| visit.lenient_close.is_finite());
        has_deadline || self.drivers.iter().any(is_limited) || self.time_rules.times_legs() || self.is_resumed
    }

    /// Whether the time at a stop may depend on more of the route than the place before it.
    #[inline]
    pub fn has_added_work(&self) -> bool {
        self.has_parts || self.time_rules.adds_stop_times()
    }

    /// The same day with soft windows that never close. It allows the same routes, and charges for no lateness.
    pub fn without_lateness(&self) -> Self {
        let hard = |visit: &Visit| {
            let window = Window { open: visit.first_window.open, close: f64::INFINITY };
            let open = || Visit {
                first_window: window,
                last_open: window.open,
                lenient_close: window.close,
                late_cost: f64::INFINITY,
                windows: vec![window],
                ..visit.clone()
            };
            if visit.is_soft() { open() } else { visit.clone() }
        };
        Self {
            visits: self.visits.iter().map(hard).collect(),
            least_late_cost: 0.0,
            usual_surplus: f64::INFINITY,
            ..self.clone()
        }
        .classified()
    }

    /// Sets [`Model::has_one_timetable`].
    pub fn classified(self) -> Self {
        let has_one_timetable = self.fits_summary() && !self.has_releases && !self.has_parts && !self.is_resumed;
        Self { has_one_timetable, ..self }
    }

    /// Whether a summary of constant size gives the same verdict as the labelling.
    pub fn fits_summary(&self) -> bool {
        let is_simple_visit = |it: &Visit| it.windows.len() == 1 && !it.is_soft();
        let is_simple_driver = |it: &Driver| {
            let has_no_pause = it.breaks.is_empty() && it.rest.is_none();
            it.shifts.len() == 1 && has_no_pause && it.limits.service_cost == 0.0
        };
        self.has_uniform_work && self.visits.iter().all(is_simple_visit) && self.drivers.iter().all(is_simple_driver)
    }

    /// Whether nothing costs anything, and all that matters is to be in time.
    pub fn has_only_deadlines(&self) -> bool {
        let is_simple = |it: &Driver| {
            let is_free = !it.limits.is_timed && it.limits.service_cost == 0.0;
            is_free && it.shifts.len() == 1 && it.rest.is_none() && !it.has_optional_breaks
        };
        !self.has_releases && !self.visits.iter().any(Visit::is_soft) && self.drivers.iter().all(is_simple)
    }

    pub fn start_entry(&self, start: StopId, release: f64) -> Entry<'_> {
        Entry { release, ..self.entry_at(&self.visits[start], 0.0) }
    }

    /// An entry that takes no travel to reach, and is not the end.
    #[inline(always)]
    pub fn entry_at<'a>(&self, visit: &'a Visit, work: f64) -> Entry<'a> {
        Entry { visit, travel: 0.0, work, release: 0.0, deadline: f64::INFINITY, is_end: false, overloaded_breaks: 0 }
    }

    /// The entry of a stop that follows another, by a leg of this duration at the usual speed. It has no release time.
    #[inline(always)]
    pub fn entry(&self, driver: &Driver, before: StopId, duration: f64, stop: StopId, is_end: bool) -> Entry<'_> {
        let visit = &self.visits[stop];
        let work = if self.has_uniform_work {
            visit.service
        } else if visit.is_depot {
            if is_end { 0.0 } else { visit.service }
        } else {
            let (service, setup) = visit.times_for(driver);
            // There is no setup after a stop at the same place.
            if setup > 0.0 && !self.is_same_place(before, stop) { setup + service } else { service }
        };
        Entry { travel: duration * driver.pace, is_end, ..self.entry_at(visit, work) }
    }

    /// An entry of a route, other than its start. It has no release time.
    #[inline(always)]
    pub fn entry_of(&self, driver: &Driver, route: &Route, index: usize) -> Entry<'_> {
        let path = route.path();
        self.entry(driver, path[index - 1], route.leg(index - 1).duration, path[index], index + 1 == path.len())
    }

    #[inline(always)]
    pub fn is_same_place(&self, a: StopId, b: StopId) -> bool {
        self.places[a] == self.places[b]
    }

    /// When the goods are ready for the trip that starts at the first of these entries, or 0 if none starts there.
    #[inline]
    pub fn release(&self, path: &[StopId]) -> f64 {
        if !self.has_releases || !self.visits[path[0]].is_depot {
            return 0.0;
        }
        let trip = path[1..].iter().map(|&stop| &self.visits[stop]).take_while(|visit| !visit.is_depot);
        trip.map(|visit| visit.release).fold(0.0, larger)
    }

    /// See [`Entry::overloaded_breaks`]. The leg is the one after that entry of the route.
    pub fn overloaded_breaks(&self, driver: &Driver, route: &Route, entry: usize) -> u128 {
        let is_overloaded = |pause: &Break| {
            pause.max_load.iter().zip(&self.loads).any(|(&most, &load)| exceeds(route.values(load)[entry], most))
        };
        (0..).zip(&driver.breaks).filter(|(_, pause)| is_overloaded(pause)).map(|(index, _)| 1_u128 << index).sum()
    }
}

impl Visit {
    /// A stop that is always open and takes no time.
    pub fn instant() -> Self {
        Self {
            first_window: Window::ALWAYS,
            relaxed: Window::ALWAYS,
            last_open: 0.0,
            lenient_close: f64::INFINITY,
            late_cost: f64::INFINITY,
            service: 0.0,
            windows: vec![Window::ALWAYS],
            setup: 0.0,
            least_work: 0.0,
            is_depot: false,
            shares_place: false,
            release: 0.0,
            part_of: None,
            ride: None,
            service_by_type: Vec::new(),
            setup_by_type: Vec::new(),
        }
    }

    /// The same, but open only then.
    pub fn within(window: Window) -> Self {
        let lenient_close = lenient(window.close);
        let relaxed = Window { close: lenient_close, ..window };
        Self {
            first_window: window,
            relaxed,
            last_open: window.open,
            lenient_close,
            windows: vec![window],
            ..Self::instant()
        }
    }

    #[inline]
    pub fn is_soft(&self) -> bool {
        self.late_cost < f64::INFINITY
    }

    /// By how long a service that starts then is after the close of the last window to have opened.
    pub fn lateness_at(&self, start: f64) -> f64 {
        let opened = self.windows.iter().rfind(|window| !exceeds(window.open, start));
        opened.filter(|window| exceeds(start, window.close)).map_or(0.0, |window| start - window.close)
    }

    #[inline(always)]
    pub fn has_one_window(&self) -> bool {
        self.first_window.open == self.last_open
    }

    /// Its `windows`. If there is only one, that saves following a pointer.
    #[inline(always)]
    pub fn hot_windows(&self) -> &[Window] {
        if self.has_one_window() { std::slice::from_ref(&self.first_window) } else { &self.windows }
    }

    #[inline(always)]
    pub fn relaxed_visit(&self) -> RelaxedVisit {
        RelaxedVisit { window: self.relaxed, late_after: self.lenient_close, late_cost: self.late_cost }
    }

    /// The vehicle's service time and setup time here.
    #[inline(always)]
    pub fn times_for(&self, driver: &Driver) -> (f64, f64) {
        let Some(number) = driver.type_number else { return (self.service * driver.service_factor, self.setup) };
        let own = |by_type: &[(u32, f64)], usual| by_type.iter().find(|it| it.0 == number).map_or(usual, |it| it.1);
        (own(&self.service_by_type, self.service) * driver.service_factor, own(&self.setup_by_type, self.setup))
    }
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
