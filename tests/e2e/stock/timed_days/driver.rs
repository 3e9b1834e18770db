//! Follows a published timetable as a driver would.

use myrmex_plugin_api::Event;

use super::day::Day;
use super::roads::Road;
use super::{NEAR, require};

#[derive(Debug)]
pub struct Published {
    pub arrival: Vec<f64>,
    pub start: Vec<f64>,
    pub departure: Vec<f64>,
    pub events: Vec<Event>,
}

/// The driving of a route so far.
#[derive(Clone, Copy, Default)]
struct Logbook {
    since_rest: f64,
    in_all: f64,
}

impl Published {
    /// What the timetable costs, or else why it cannot be driven.
    pub fn follow(&self, day: &Day, path: &[usize]) -> Result<f64, String> {
        self.cost(day, path).map_err(|fault| format!("{fault}, on {path:?} with {self:?}"))
    }

    fn cost(&self, day: &Day, path: &[usize]) -> Result<f64, String> {
        let (mut logbooks, mut late_cost) = (vec![Logbook::default()], 0.0);
        for entry in 0..path.len() {
            let start = self.start[entry];
            late_cost +=
                day.stop_at(path, entry).cost_at(start).ok_or(format!("entry {entry} is outside its windows"))?;
            let is_ready = start + NEAR >= self.arrival[entry].max(day.release(path, entry));
            let has_worked = (self.departure[entry] - start - day.work(path, entry)).abs() < NEAR;
            require(is_ready && has_worked, || format!("entry {entry} has wrong times"))?;
            if entry + 1 < path.len() {
                logbooks = logbooks.into_iter().flat_map(|logbook| self.drive(day, path, entry, logbook)).collect();
                require(!logbooks.is_empty(), || format!("the leg after entry {entry} cannot be driven"))?;
            }
        }
        let (start, end) = (self.start[0], self.start[path.len() - 1]);
        for (index, (length, windows)) in day.breaks.iter().enumerate() {
            let is_right = |event: &Event| {
                let is_in_window = windows.iter().any(|it| (it[0] - NEAR..it[1] + NEAR).contains(&event.start));
                is_in_window && (event.end - event.start - length).abs() < NEAR
            };
            let event = self.events.iter().find(|event| event.index == index);
            require(event.map_or(day.excuses(index, start, end), is_right), || format!("break {index} is missed"))?;
        }
        let driving = logbooks.iter().map(|logbook| logbook.in_all).fold(f64::INFINITY, f64::min);
        Ok(late_cost + day.wages(start, end, driving).ok_or("it is over the vehicle's limits")?)
    }

    /// The logbook after each way of driving the leg that fits its pauses.
    fn drive(&self, day: &Day, path: &[usize], entry: usize, logbook: Logbook) -> Vec<Logbook> {
        let pauses: Vec<_> = self.events.iter().filter(|event| event.after == entry).collect();
        let ends = || [self.departure[entry]].into_iter().chain(pauses.iter().map(|event| event.end));
        let starts = pauses.iter().map(|event| event.start).chain([self.start[entry + 1]]);
        let gaps: Vec<_> = ends().zip(starts).map(|(from, to)| to - from).collect();
        if gaps.iter().any(|&gap| gap < -NEAR) {
            return Vec::new();
        }
        if day.road == Road::Plain {
            // A plain leg may be paused anywhere, and the tests of plain days look at its rests.
            let time = day.arrival(path, entry, 0.0);
            let logbook = Logbook { in_all: logbook.in_all + time, ..logbook };
            return Vec::from_iter((gaps.iter().sum::<f64>() + NEAR >= time).then_some(logbook));
        }
        let (after, length) = day.rest.unwrap_or((f64::INFINITY, 0.0));
        let leaving = |(first, departure): (usize, f64)| {
            let mut left = day.arrival(path, entry, departure) - departure;
            let mut logbook = Logbook { in_all: logbook.in_all + left, ..logbook };
            for (index, &gap) in gaps.iter().enumerate() {
                let time = if index < first { 0.0 } else { left.min(gap) };
                left -= time;
                logbook.since_rest += time;
                let pause = pauses.get(index);
                let is_rest = pause.is_some_and(|event| event.index >= day.breaks.len());
                if logbook.since_rest > after + NEAR || index >= first && left > NEAR && !is_rest {
                    return None;
                }
                if pause.is_some_and(|event| event.end - event.start + NEAR >= length) {
                    logbook.since_rest = 0.0;
                }
            }
            Some(logbook)
        };
        ends().enumerate().filter_map(leaving).collect()
    }
}
