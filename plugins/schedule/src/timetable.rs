//! The published times of a route. The vehicle leaves at the earliest time that gives the least duration, and from
//! then on does everything as early as it can, unless waiting before a pickup makes a ride short enough.

use std::cell::RefCell;

use myrmex_plugin_api::*;

use crate::labelling::Label;
use crate::model::{Driver, Model};
use crate::timing::Window;
use crate::whole::{self, Day, End};
use crate::{driving, timed_legs};

#[derive(Clone, Copy)]
pub struct Times {
    pub arrival: f64,
    pub start: f64,
    pub departure: f64,
    /// The time driven on the leg that leads here.
    pub driving: f64,
}

/// A route's choice of windows and breaks, and the times that follow from it. All lists are by entry of the path.
#[derive(Default)]
pub struct Timetable {
    labels: Vec<Label>,
    /// Service starts no earlier than this, for the sake of a ride.
    holds: Vec<f64>,
    pub times: Vec<Times>,
    /// It is `None` if the route has no timetable at all, not even a late one.
    pub end: Option<End>,
}

impl Day<'_> {
    /// The times of its timetable, which is worked out in buffers of its own.
    pub fn times(&self) -> Vec<Times> {
        let mut timetable = Timetable::default();
        timetable.work_out(self);
        timetable.times
    }
}

impl Timetable {
    /// The most rests that are listed for one leg. A missing road counts as a huge leg, and would have billions.
    pub const MAX_RESTS_LISTED: usize = 1000;

    /// Lends the timetable of a day. Its buffers are kept for the thread's next one.
    pub fn of<T>(day: &Day, read: impl FnOnce(&mut Self) -> T) -> T {
        thread_local! {
            static TIMETABLE: RefCell<Timetable> = RefCell::default();
        }
        TIMETABLE.with_borrow_mut(|timetable| {
            timetable.work_out(day);
            read(timetable)
        })
    }

    fn work_out(&mut self, day: &Day) {
        if day.model.time_rules.times_legs() {
            timed_legs::timetable(day, self, None);
            return self.restore_past(day);
        }
        let work = day.choose_timetable(&mut self.labels);
        self.end = self.labels.last().map(|end| End::of(end, work));
        self.holds.clear();
        self.holds.resize(day.route.path().len(), 0.0);
        let is_on_time = self.replay(day, None);
        if day.model.has_ride_limits && is_on_time {
            self.shorten_rides(day);
        }
    }

    fn restore_past(&mut self, day: &Day) {
        day.resumption.inspect(|resumption| resumption.restore_times(&mut self.times));
    }

    /// The names of the published values.
    pub fn names(model: &Model) -> Vec<String> {
        let names =
            ["arrival", "start", "departure"].into_iter().chain(model.time_rules.times_legs().then_some("driving"));
        names.map(String::from).collect()
    }

    /// Writes one run as long as the path for each of those names.
    pub fn publish(&self, day: &Day, values: &mut [f64]) {
        let len = day.route.path().len();
        for (index, times) in self.times.iter().enumerate() {
            values[index] = times.arrival;
            values[len + index] = times.start;
            values[2 * len + index] = times.departure;
            if let Some(driving) = values.get_mut(3 * len + index) {
                *driving = times.driving;
            }
        }
    }

    pub fn events(&mut self, day: &Day) -> Vec<Event> {
        let mut events = Vec::new();
        if day.model.time_rules.times_legs() {
            timed_legs::timetable(day, self, Some(&mut events));
        } else {
            self.replay(day, Some(&mut events));
        }
        self.restore_past(day);
        day.resumption.inspect(|resumption| resumption.restore_events(day.driver.breaks.len(), &mut events));
        events
    }

    /// The longest time by which it starts a stop after a soft window has closed.
    pub fn worst_lateness(&self, day: &Day) -> f64 {
        let visits = (0..self.times.len()).map(|index| (day.entry(index).visit, self.times[index].start));
        visits.filter(|(visit, _)| visit.is_soft()).map(|(visit, start)| visit.lateness_at(start)).fold(0.0, larger)
    }

    /// The verdict on this timetable. Its reason is that of [`Timetable::describe_fault`].
    pub fn verdict(&self, day: &Day) -> Verdict {
        let Some(end) = &self.end else { return Verdict::refused(String::new) };
        Verdict::require(end.missed_by == 0.0, String::new).and(timed_legs::verdict(
            day.route.problem(),
            day.driver,
            end,
        ))
    }

    /// The first rule that it breaks.
    pub fn describe_fault(&self, day: &Day) -> String {
        let missed_window = |(index, times): (usize, &Times)| {
            let visit = day.entry(index).visit;
            let opened =
                visit.windows.iter().rfind(|window| !exceeds(window.open, times.start)).filter(|_| !visit.is_soft())?;
            day.describe_missed_window(index, *opened, times.start)
        };
        self.times.iter().enumerate().find_map(missed_window).unwrap_or_else(|| match &self.end {
            Some(end) if exceeds(end.time, end.shift_end) => whole::describe_late_end(day.route.problem(), end),
            Some(end) if exceeds(end.duration, day.driver.limits.max_duration) => {
                whole::describe_duration(day.driver, end)
            }
            Some(end) if exceeds(end.driving, day.driver.max_driving) => driving::describe(day.driver, end.driving),
            _ => "has no timetable with its breaks and its legs".to_owned(),
        })
    }

    /// Holds each pickup back just as long as its ride is too long, which moves waiting out of the ride.
    ///
    /// That may delay another ride's end, so it repeats until nothing changes. Holds only grow, so it finds the
    /// earliest times that suit all rides. If a hold makes a stop later than it may be, no such times exist, and none
    /// is kept. The route's end never moves, so neither does its cost.
    fn shorten_rides(&mut self, day: &Day) {
        let end = self.times[day.route.path().len() - 1].start;
        for _ in 0..day.route.path().len() {
            if !self.hold_pickups(day) {
                return;
            }
            if !self.replay(day, None) || exceeds(self.times[day.route.path().len() - 1].start, end) {
                break;
            }
        }
        self.holds.fill(0.0);
        self.replay(day, None);
    }

    /// Returns whether any ride is too long.
    fn hold_pickups(&mut self, day: &Day) -> bool {
        let mut is_too_long = false;
        for (index, &stop) in day.route.path().iter().enumerate() {
            let Some((limit, from)) = day.model.visits[stop].ride else { continue };
            let is_start = |&other: &StopId| from.map_or(day.model.visits[other].is_depot, |from| other == from);
            let Some(boarding) = day.route.path()[..index].iter().rposition(is_start) else { continue };
            let Times { start, departure, .. } = self.times[boarding];
            if !day.is_history(boarding) && exceeds(self.times[index].start, departure + limit) {
                let excess = self.times[index].start - departure - limit;
                self.holds[boarding] = larger(self.holds[boarding], start + excess);
                is_too_long = true;
            }
        }
        is_too_long
    }

    /// Works out the times. Returns false if a stop or a break then starts later than the labels have it.
    fn replay(&mut self, day: &Day, events: Option<&mut Vec<Event>>) -> bool {
        let leaves_at = match &self.labels[..] {
            [start, ..] if day.starts_early => start.timing.finish - start.timing.busy,
            labels => labels.last().map_or(0.0, |end| end.timing.best_start()),
        };
        let mut timeline = Timeline { driver: day.driver, clock: leaves_at, is_on_time: true, rests: 0, events };
        self.times.clear();
        for (index, label) in self.labels.iter().enumerate() {
            let entry = day.entry(index);
            if let Some(before) = index.checked_sub(1) {
                timeline.drive(before, entry.travel, &self.labels[before], label);
            }
            let window = entry.visit.windows[label.window as usize];
            let start = start_in(window, larger(timeline.clock, larger(entry.release, self.holds[index])));
            // A stop that is late in any case may not become later still.
            timeline.is_on_time &= !exceeds(start, larger(window.close, label.timing.finish - entry.work));
            timeline.is_on_time &= !exceeds(start, entry.deadline);
            let arrival = if index == 0 { start } else { smaller(timeline.clock, start) };
            timeline.clock = start + entry.work;
            self.times.push(Times { arrival, start, departure: timeline.clock, driving: entry.travel });
        }
        self.restore_past(day);
        timeline.is_on_time && !self.labels.is_empty()
    }
}

/// The first window that has not closed, or else the last.
fn next_window(windows: &[Window], time: f64) -> Window {
    *windows.iter().find(|window| !exceeds(time, window.close)).unwrap_or(&windows[windows.len() - 1])
}

/// The earliest start in the window for a vehicle that is ready at `ready`. If it is late only by rounding error, the
/// start is the window's close.
fn start_in(window: Window, ready: f64) -> f64 {
    larger(if exceeds(ready, window.close) { ready } else { smaller(ready, window.close) }, window.open)
}

struct Timeline<'a> {
    driver: &'a Driver,
    clock: f64,
    is_on_time: bool,
    /// How many rests have been listed so far.
    rests: usize,
    events: Option<&'a mut Vec<Event>>,
}

impl Timeline<'_> {
    /// Drives the leg after an entry of the path, with its rests and listed breaks.
    fn drive(&mut self, after: usize, travel: f64, from: &Label, to: &Label) {
        // `length` is the time that the leg takes with its rests. Each rest is a start and an end within that time.
        let mut length = travel;
        let mut rests = Vec::new();
        if let Some(rest) = self.driver.rest {
            let (count, _) = rest.due(from.driven + travel);
            length += count * rest.length;
            if self.events.is_some() {
                let due = |number| larger(rest.after - from.driven, 0.0) + number as f64 * (rest.after + rest.length);
                let starts = (0..Timetable::MAX_RESTS_LISTED.min(count as usize))
                    .map(due)
                    .chain(to.rests_early.then_some(length));
                rests.extend(starts.map(|start| [start, start + rest.length]));
            }
            if to.rests_early {
                length += rest.length;
            }
        }
        let mut done = 0.0;
        for index in usize::from(from.breaks_taken)..usize::from(to.breaks_taken) {
            let pause = &self.driver.breaks[index];
            let start = start_in(next_window(&pause.windows, self.clock), self.clock);
            self.is_on_time &= !exceeds(start, pause.hull.close);
            let reached = smaller(done + (start - self.clock), length);
            self.list_rests(after, &rests, done, reached);
            self.list(index, after, start..start + pause.length);
            done = reached;
            self.clock = start + pause.length;
        }
        self.list_rests(after, &rests, done, length);
        self.clock += length - done;
    }

    /// Lists the parts of the rests that fall between the offsets `from` and `to` of a leg. The clock stands at
    /// `from`. Rests are numbered after the listed breaks.
    fn list_rests(&mut self, after: usize, rests: &[[f64; 2]], from: f64, to: f64) {
        for &[start, end] in rests {
            let [start, end] = [larger(start, from), smaller(end, to)].map(|offset| self.clock + (offset - from));
            if start < end {
                self.list(self.driver.breaks.len() + self.rests, after, start..end);
                self.rests += 1;
            }
        }
    }

    fn list(&mut self, index: usize, after: usize, time: std::ops::Range<f64>) {
        if let Some(events) = &mut self.events {
            events.push(Event::new("break", index, after, time));
        }
    }
}
