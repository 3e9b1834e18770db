//! The stops' and the vehicles' rules about time.

mod driver;
mod visit;

use std::collections::HashSet;
use std::sync::Arc;

use myrmex_plugin_api::*;

pub use self::driver::{Break, Driver, Limits, Rest, Wages};
pub use self::visit::{RelaxedVisit, Visit};
use crate::labelling::Entry;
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
