//! The timetable of a replan, in which nothing starts before a given time but what is history.
//!
//! The past is not timed again, since it need not keep any rule. A vehicle that has left starts when it really did, and
//! its start takes as long as its whole past. The past's other entries take no time, and its recorded times are put
//! back when the timetable is shown. So the duration, the wages and the shift count all that has been worked.

use std::collections::HashMap;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::labelling::Entry;
use crate::model::{Break, Driver, Model, Visit};
use crate::timetable::Times;
use crate::timing::Window;

/// What a vehicle that has left brings to the rest of its day.
pub struct UnderWay {
    pub past: Past,
    now: f64,
    /// The past's `due`, unless legs are timed: their usual duration does not tell when the vehicle left.
    due: Option<f64>,
    /// Its only window is the moment at which the route started.
    start: Visit,
    /// By entry: the time driven on the leg that leads there.
    driving: Vec<f64>,
    /// For each of the past's breaks, its index as an event.
    break_indices: Vec<usize>,
    /// The lateness and the work so far.
    pub cost: f64,
}

/// Where a route of such a vehicle leaves its past.
#[derive(Clone, Copy)]
pub struct Resumption<'a> {
    under_way: &'a UnderWay,
    /// The last entry of the path that is history.
    pub last: usize,
    /// When the leg after that entry is timed from.
    ready: f64,
    /// The driving since the last rest by then.
    driven: f64,
}

/// When each stop of the past started.
pub fn starts(pasts: &PerVehicle<Option<Past>>) -> HashMap<StopId, f64> {
    let visits = pasts.iter().flatten().flat_map(|past| past.path.iter().zip(&past.times));
    visits.map(|(&stop, times)| (stop, times.start)).collect()
}

/// A time lag to a stop of the past is a hard window at the other stop.
pub fn windows_from_lags(lags: &[Lag], starts: &HashMap<StopId, f64>) -> HashMap<StopId, Window> {
    let mut windows = HashMap::new();
    for &Lag { first, second, least, most, .. } in lags {
        for (begun, other, [open, close]) in [(first, second, [least, most]), (second, first, [-most, -least])] {
            if let Some(start) = starts.get(&begun) {
                let window = windows.entry(other).or_insert(Window::ALWAYS);
                *window = window.overlap(Window { open: start + open, close: start + close });
            }
        }
    }
    windows
}

impl Driver {
    /// Leaves the vehicle only what remains of its day at `now`.
    pub fn resume(&mut self, now: f64, past: Option<Past>, vehicle: VehicleId, day: &Surroundings) {
        let Some(past) = past else {
            self.shifts = from_then_on(&self.shifts, now);
            return self.pass_breaks(0, now);
        };
        let started = past.times[0].start;
        let shift = self.shifts.iter().find(|shift| !exceeds(started, shift.close));
        self.shifts = vec![Window { open: started, close: shift.unwrap_or(&self.shifts[self.shifts.len() - 1]).close }];

        // A route that starts after an optional break has opened need not take it.
        let is_excused = |pause: &&Break| self.has_optional_breaks && pause.hull.open <= started;
        let (mut listed, mut rests) = (self.breaks.iter().take_while(is_excused).count(), 0);
        let index_of = |taken: &PastBreak| {
            // A plan's times may have been rounded to the minute.
            let minute = day.problem.minute();
            let is_it = |pause: &Break| {
                (taken.end - taken.start - pause.length).abs() <= minute && taken.start + minute >= pause.hull.open
            };
            if self.breaks.get(listed).is_some_and(|pause| self.rest.is_none() || is_it(pause)) {
                listed += 1;
                return listed - 1;
            }
            rests += 1;
            self.breaks.len() + rests - 1
        };
        let break_indices = past.breaks.iter().map(index_of).collect();
        let free = past.times[past.times.len() - 1].departure;
        self.pass_breaks(listed, larger(now, free));

        let driving = (0..past.path.len()).map(|entry| day.driving(self, vehicle, &past, entry)).collect();
        let cost_at = |(&stop, &PastTimes { start, departure, .. })| {
            let visit = &day.visits[stop];
            let lateness = if visit.is_soft() { visit.late_cost * visit.lateness_at(start) } else { 0.0 };
            lateness + self.limits.service_cost * (departure - start)
        };
        let cost = past.path.iter().zip(&past.times).skip(1).map(cost_at).sum();
        let start = Visit::within(Window { open: started, close: started });
        let due = past.due.filter(|_| !day.times_legs);
        self.under_way = Some(Arc::new(UnderWay { past, now, due, start, driving, break_indices, cost }));
    }

    /// So many breaks have been taken, and the others start at `from` or later. One that no longer can is waived.
    fn pass_breaks(&mut self, taken: usize, from: f64) {
        let lapsed = self.breaks.iter().rposition(|pause| exceeds(from, pause.hull.close)).map_or(0, |index| index + 1);
        self.breaks_done = taken.max(lapsed);
        let to_come = self.breaks.get(self.breaks_done).map_or(0.0, |pause| pause.length_from_here);
        for (index, pause) in self.breaks.iter_mut().enumerate() {
            if index < self.breaks_done {
                pause.length_from_here = to_come;
            } else {
                pause.windows = from_then_on(&pause.windows, from);
                pause.hull = Window::hull(&pause.windows);
            }
        }
    }
}

/// What is left of the windows. If nothing is, it is the last one, which then closes before it opens.
fn from_then_on(windows: &[Window], time: f64) -> Vec<Window> {
    let closed = windows.iter().take_while(|window| exceeds(time, window.close)).count().min(windows.len() - 1);
    windows[closed..].iter().map(|window| Window { open: larger(window.open, time), ..*window }).collect()
}

/// What it takes to reckon up a past.
pub struct Surroundings<'a> {
    pub problem: &'a Problem,
    pub visits: &'a PerStop<Visit>,
    pub times_legs: bool,
}

impl Surroundings<'_> {
    /// The time driven on the leg to that entry of the past.
    fn driving(&self, driver: &Driver, vehicle: VehicleId, past: &Past, entry: usize) -> f64 {
        let Some(before) = entry.checked_sub(1) else { return 0.0 };
        if !self.times_legs {
            return self.problem.leg(vehicle, past.path[before], past.path[entry]).duration * driver.pace;
        }
        let pauses: f64 = breaks_after(past, before).map(|(start, end)| end - start).sum();
        larger(past.times[entry].arrival - past.times[before].departure - pauses, 0.0)
    }
}

fn breaks_after(past: &Past, entry: usize) -> impl Iterator<Item = (f64, f64)> {
    past.breaks.iter().filter(move |taken| taken.after == entry).map(|taken| (taken.start, taken.end))
}

impl UnderWay {
    /// The index of the route's last entry that is history. The route's end never is.
    #[inline]
    pub fn last_entry(&self, path: &[StopId]) -> usize {
        self.past.shared_with(&path[..path.len() - 1]).saturating_sub(1)
    }

    /// The time that has been driven on the legs of the past.
    pub fn driving(&self) -> f64 {
        self.driving.iter().sum()
    }

    pub fn resumption(&self, driver: &Driver, route: &Route) -> Resumption<'_> {
        let (past, last) = (&self.past, self.last_entry(route.path()));
        let planned_next = past.path.get(last + 1).copied().or(past.heading);
        let is_on_the_leg = planned_next == Some(route.path()[last + 1]);
        // Of a leg that it gives up, nothing that it has driven is of use.
        let leg = if is_on_the_leg { route.leg(last).duration * driver.pace } else { 0.0 };
        let mut ready = past.times[last].departure;
        for (start, end) in breaks_after(past, last) {
            ready = larger(ready + (end - start), end - leg);
        }
        // An earlier replan may have sent it on later than it was free. A plan's times may have been rounded.
        let left = self.due.filter(|_| is_on_the_leg && last + 1 == past.path.len()).map_or(0.0, |due| due - leg);
        if left > ready + route.problem().minute() {
            ready = smaller(left, self.now);
        }
        let mut driven = 0.0;
        if let Some(rest) = driver.rest {
            for entry in 0..=last {
                driven += self.driving[entry];
                let left = past.times[entry].departure;
                let whole_leg = if entry < last { self.driving[entry + 1] } else { leg };
                // The count starts again in mid-leg, and the whole leg is added to it later.
                if let Some((start, _)) =
                    breaks_after(past, entry).filter(|(a, b)| !exceeds(a + rest.length, *b)).last()
                {
                    let paused: f64 = breaks_after(past, entry).filter(|it| it.0 < start).map(|(a, b)| b - a).sum();
                    driven = -(lenient(start) - left - paused).clamp(0.0, whole_leg);
                }
            }
        }
        Resumption { under_way: self, last, ready: if is_on_the_leg { ready } else { larger(ready, self.now) }, driven }
    }
}

impl<'a> Resumption<'a> {
    /// The entry at this index of the path, if it is history.
    #[inline]
    pub fn entry(&self, model: &'a Model, index: usize) -> Option<Entry<'a>> {
        let start = &self.under_way.start;
        match index {
            0 => Some(Entry { travel: self.driven, ..model.entry_at(start, self.ready - start.first_window.open) }),
            _ => (index <= self.last).then(|| model.entry_at(&model.continuation, 0.0)),
        }
    }

    /// An entry that is still to come starts now at the earliest. The trip that would wait for its release has left.
    #[inline]
    pub fn release_of(&self, entry: &Entry) -> f64 {
        if entry.is_end {
            entry.release
        } else {
            larger(entry.release, larger(entry.visit.release, self.under_way.now))
        }
    }

    pub fn restore_times(&self, times: &mut [Times]) {
        let UnderWay { past, driving, .. } = self.under_way;
        for (entry, times) in times.iter_mut().enumerate().take(self.last + 1) {
            let PastTimes { arrival, start, departure, .. } = past.times[entry];
            *times = Times { arrival, start, departure, driving: driving[entry] };
        }
    }

    /// Puts the breaks of the past before those to come. Rests are numbered after the `listed` breaks.
    pub fn restore_events(&self, listed: usize, events: &mut Vec<Event>) {
        let UnderWay { past, break_indices, .. } = self.under_way;
        let rests = break_indices.iter().filter(|&&index| index >= listed).count();
        for event in events.iter_mut() {
            event.after = event.after.max(self.last);
            event.index += if event.index >= listed { rests } else { 0 };
        }
        let taken = past.breaks.iter().zip(break_indices).filter(|(taken, _)| taken.after <= self.last);
        events.splice(..0, taken.map(|(it, &index)| Event::new("break", index, it.after, it.start..it.end)));
    }
}
