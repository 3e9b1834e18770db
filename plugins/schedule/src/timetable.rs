//! The times of a route, as they are published: it leaves as late as helps, and then never dawdles.

use myrmex_plugin_api::*;

use crate::model::{Driver, Model};
use crate::search::{self, Way};
use crate::timing::Window;

/// No real leg has more rests. A missing road, which counts as a huge leg, would have billions.
const MOST_RESTS_LISTED: usize = 1000;

/// Gives the arrival, start and departure at each entry of the path. A route that has no timetable
/// leaves at once, takes no breaks, and is late where it must be.
pub fn replay(model: &Model, route: &Route, mut write: impl FnMut(usize, [f64; 3]), events: Option<&mut Vec<Event>>) {
    let (driver, ways) = (&model.drivers[route.vehicle()], search::best_ways(model, route));
    let clock = ways.as_ref().map_or(driver.shifts[0].open, |ways| ways[ways.len() - 1].timing.best_start());
    let mut day = Day { driver, clock, rests: 0, events };
    for (index, &stop) in route.path().iter().enumerate() {
        if let Some(before) = index.checked_sub(1) {
            let travel = route.leg(before).duration * driver.pace;
            match &ways {
                Some(ways) => day.drive(before, travel, &ways[before], &ways[index]),
                None => day.clock += travel,
            }
        }
        let window =
            ways.as_ref().map_or_else(|| next(&model.visits[stop].windows, day.clock), |ways| ways[index].window);
        let start = start_in(window, larger(day.clock, model.release(route, index)));
        let arrival = if index == 0 { start } else { smaller(day.clock, start) };
        day.clock = start + model.work(route, index);
        write(index, [arrival, start, day.clock]);
    }
}

/// The first window that has not closed, or else the last.
fn next(windows: &[Window], time: f64) -> Window {
    *windows.iter().find(|window| !exceeds(time, window.close)).unwrap_or(&windows[windows.len() - 1])
}

/// The earliest start, which the error of adding up floats does not push past the close.
fn start_in(window: Window, ready: f64) -> f64 {
    if exceeds(ready, window.close) { ready } else { smaller(larger(ready, window.open), window.close) }
}

struct Day<'a> {
    driver: &'a Driver,
    clock: f64,
    rests: usize,
    events: Option<&'a mut Vec<Event>>,
}

impl Day<'_> {
    /// Drives the leg after an entry of the path, with its rests and listed breaks.
    fn drive(&mut self, after: usize, travel: f64, from: &Way, to: &Way) {
        let (mut length, mut rests) = (travel, Vec::new());
        if let Some(rest) = self.driver.rest {
            let (count, _) = search::rests_due(rest, from.driven, travel);
            let due = |number| larger(rest.after - from.driven, 0.0) + number as f64 * (rest.after + rest.length);
            length += count * rest.length;
            rests.extend(
                (0..MOST_RESTS_LISTED.min(count as usize)).map(|number| [due(number), due(number) + rest.length]),
            );
            if to.rests_early {
                rests.push([length, length + rest.length]);
                length += rest.length;
            }
        }
        let mut done = 0.0;
        for index in from.taken..to.taken {
            let pause = &self.driver.breaks[index];
            let start = start_in(next(&pause.windows, self.clock), self.clock);
            let reached = smaller(done + (start - self.clock), length);
            self.list_rests(after, &rests, done, reached);
            self.list(Event::new("break", index, after, start..start + pause.length));
            (done, self.clock) = (reached, start + pause.length);
        }
        self.list_rests(after, &rests, done, length);
        self.clock += length - done;
    }

    /// Lists what there is of the rests in the part of a leg that starts now. They are numbered
    /// after the listed breaks.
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
