//! The published times of a route. The vehicle leaves at the earliest time that gives the least duration, and from
//! then on does everything as early as it can.

use myrmex_plugin_api::*;

use crate::labelling::{self, Label};
use crate::model::{Driver, Model};
use crate::timing::Window;

/// The most rests that are listed for one leg. A missing road counts as a huge leg, and would have billions.
const MAX_RESTS_LISTED: usize = 1000;

/// Gives the arrival, start and departure at each entry of the path. A route that has no timetable
/// leaves at once, takes no breaks, and is late where it must be.
pub fn replay(model: &Model, route: &Route, mut write: impl FnMut(usize, [f64; 3]), events: Option<&mut Vec<Event>>) {
    let driver = &model.drivers[route.vehicle()];
    let labels = labelling::best_labels(model, route);
    let clock = labels.as_ref().map_or(driver.shifts[0].open, |labels| labels[labels.len() - 1].timing.best_start());
    let mut timeline = Timeline { driver, clock, rests: 0, events };
    for (index, &stop) in route.path().iter().enumerate() {
        if let Some(before) = index.checked_sub(1) {
            let travel = route.leg(before).duration * driver.pace;
            match &labels {
                Some(labels) => timeline.drive(before, travel, &labels[before], &labels[index]),
                None => timeline.clock += travel,
            }
        }
        let window = labels
            .as_ref()
            .map_or_else(|| next_window(&model.visits[stop].windows, timeline.clock), |labels| labels[index].window);
        let start = start_in(window, larger(timeline.clock, model.release(route, index)));
        let arrival = if index == 0 { start } else { smaller(timeline.clock, start) };
        timeline.clock = start + model.work(route, index);
        write(index, [arrival, start, timeline.clock]);
    }
}

/// The first window that has not closed, or else the last.
fn next_window(windows: &[Window], time: f64) -> Window {
    *windows.iter().find(|window| !exceeds(time, window.close)).unwrap_or(&windows[windows.len() - 1])
}

/// The earliest start in the window for a vehicle that is ready at `ready`. If it is late only by rounding error, the
/// start is the window's close.
fn start_in(window: Window, ready: f64) -> f64 {
    if exceeds(ready, window.close) { ready } else { smaller(larger(ready, window.open), window.close) }
}

struct Timeline<'a> {
    driver: &'a Driver,
    clock: f64,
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
            let (count, _) = labelling::rests_due(rest, from.driven, travel);
            let due = |number| larger(rest.after - from.driven, 0.0) + number as f64 * (rest.after + rest.length);
            length += count * rest.length;
            rests.extend(
                (0..MAX_RESTS_LISTED.min(count as usize)).map(|number| [due(number), due(number) + rest.length]),
            );
            if to.rests_early {
                rests.push([length, length + rest.length]);
                length += rest.length;
            }
        }
        let mut done = 0.0;
        for index in from.breaks_taken..to.breaks_taken {
            let pause = &self.driver.breaks[index];
            let start = start_in(next_window(&pause.windows, self.clock), self.clock);
            let reached = smaller(done + (start - self.clock), length);
            self.list_rests(after, &rests, done, reached);
            self.list(Event::new("break", index, after, start..start + pause.length));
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
                self.list(Event::new("break", self.driver.breaks.len() + self.rests, after, start..end));
                self.rests += 1;
            }
        }
    }

    fn list(&mut self, event: Event) {
        if let Some(events) = &mut self.events {
            events.push(event);
        }
    }
}
