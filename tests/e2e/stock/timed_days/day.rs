//! A random day: the depot 0, some stops, and one type of vehicle. All its figures are whole.

use myrmex_docks::Docks;
use myrmex_plugin_api::testing::Sample;
use myrmex_traffic::Traffic;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::json;

use super::NEAR;
use super::roads::{Chores, Ferry, Road};

pub type Window = [f64; 2];

pub struct Dice {
    pub rng: Xoshiro256PlusPlus,
    /// The chance of each rule.
    chance: f64,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { rng: Xoshiro256PlusPlus::seed_from_u64(seed), chance: [0.1, 0.25, 0.45][seed as usize % 3] }
    }

    pub fn sometimes(&mut self) -> bool {
        self.rng.random_bool(self.chance)
    }

    pub fn roll(&mut self, least: i32, most: i32) -> f64 {
        self.rng.random_range(least..=most).into()
    }

    pub fn maybe(&mut self, least: i32, most: i32) -> Option<f64> {
        self.sometimes().then(|| self.roll(least, most))
    }

    /// Windows in order, of which the first opens by `latest`.
    fn windows(&mut self, count: usize, latest: i32, longest: i32) -> Vec<Window> {
        let mut open = self.roll(0, latest);
        let window = |_| {
            let window = [open, open + self.roll(0, longest / count as i32)];
            open = window[1] + self.roll(1, 20);
            window
        };
        (0..count).map(window).collect()
    }

    /// A road that is not plain, on a day of that length.
    pub fn timed_road(&mut self, length: i32) -> Road {
        if self.rng.random_bool(0.4) {
            return Road::Ferry { every: self.roll(3, 12), last: self.maybe(length / 3, length).unwrap_or(1e9) };
        }
        let (mut periods, mut from) = (Vec::new(), self.roll(0, 20));
        while from < length.into() {
            let to = from + self.roll(5, 30);
            periods.push([from, to, *[0.25, 0.5, 0.8, 1.25, 2.0].choose(&mut self.rng).unwrap()]);
            from = to + self.maybe(1, 30).unwrap_or(0.0);
        }
        Road::Traffic(periods)
    }
}

#[derive(Debug, Default)]
pub struct Stop {
    /// It is empty if the stop is always open.
    pub windows: Vec<Window>,
    pub late_cost: Option<f64>,
    pub service: f64,
    pub setup: f64,
    pub release: f64,
}

impl Stop {
    /// What it costs to start then, if that is allowed.
    pub fn cost_at(&self, start: f64) -> Option<f64> {
        if self.windows.is_empty() {
            return Some(0.0);
        }
        let late_by = start - self.windows.iter().rfind(|window| window[0] <= start + NEAR)?[1];
        if late_by <= 1e-7 { Some(0.0) } else { self.late_cost.map(|cost| cost * late_by) }
    }

    /// The earliest start in each window for a vehicle that is ready then, with its cost.
    pub fn starts(&self, ready: f64) -> impl Iterator<Item = (f64, f64)> {
        let later = self.windows.iter().map(|window| window[0]).filter(move |&open| open > ready);
        [ready].into_iter().chain(later).filter_map(|start| Some((start, self.cost_at(start)?)))
    }
}

#[derive(Debug)]
pub struct Day {
    /// The depot is the first. Its service is the time of a reload.
    pub stops: Vec<Stop>,
    pub places: Vec<[f64; 2]>,
    /// Legs whose duration is not the distance along the axes.
    pub odd_legs: Vec<([usize; 2], f64)>,
    pub road: Road,
    pub has_chores: bool,
    /// Whether the stop 2 has two parts. A route names both by that number.
    pub has_parts: bool,
    /// The number of the depot's docks, and the time of loading.
    pub docks: Option<(usize, f64)>,
    pub shifts: Vec<Window>,
    pub wage: f64,
    /// The duration past which each unit of time costs 1 more.
    pub overtime_after: Option<f64>,
    pub max_duration: Option<f64>,
    pub max_driving: Option<f64>,
    /// Each with its length.
    pub breaks: Vec<(f64, Vec<Window>)>,
    pub are_breaks_optional: bool,
    /// The longest driving, and the length of the rest.
    pub rest: Option<(f64, f64)>,
}

impl Day {
    /// A day of that length with plain roads, on which times only add up.
    pub fn simple(dice: &mut Dice, stops: usize, length: i32) -> Self {
        let is_soft = dice.sometimes();
        let windowed = *[0.0, 0.4, 0.8].choose(&mut dice.rng).unwrap();
        let stop = |dice: &mut Dice| Stop {
            windows: if dice.rng.random_bool(windowed) { dice.windows(1, length / 2, length / 2) } else { Vec::new() },
            late_cost: (is_soft && dice.rng.random_bool(0.8)).then(|| dice.roll(4, 6)),
            service: dice.roll(0, 5),
            ..Stop::default()
        };
        Self {
            stops: [Stop::default()].into_iter().chain((0..stops).map(|_| stop(dice))).collect(),
            places: (0..=stops).map(|_| [dice.roll(0, 7), dice.roll(0, 7)]).collect(),
            odd_legs: Vec::new(),
            road: Road::Plain,
            has_chores: false,
            has_parts: false,
            docks: None,
            shifts: vec![[dice.roll(0, 10), length.into()]],
            wage: dice.roll(0, 2),
            overtime_after: dice.maybe(length / 6, length / 2),
            max_duration: dice.maybe(length / 3, 2 * length / 3),
            max_driving: None,
            breaks: Vec::new(),
            are_breaks_optional: false,
            rest: None,
        }
    }

    /// Adds any of the other rules of a route.
    pub fn with_any_rules(mut self, dice: &mut Dice) -> Self {
        let length = self.shifts[0][1] as i32;
        let [several, setups, releases, cheap] = [(); 4].map(|()| dice.sometimes());
        for stop in &mut self.stops[1..] {
            if several && dice.rng.random() {
                stop.windows = dice.windows(3, length / 3, length / 2);
            }
            stop.setup = if setups { dice.roll(0, 3) } else { 0.0 };
            stop.release = if releases { dice.roll(0, length / 4) } else { 0.0 };
            if cheap && self.road != Road::Plain {
                stop.late_cost = stop.late_cost.map(|cost| cost - 4.0);
            }
        }
        self.stops[0].service = dice.maybe(1, 5).unwrap_or(0.0);
        if dice.sometimes() {
            self.stops[0].windows = vec![[dice.roll(0, 20), dice.roll(3 * length / 4, length)]];
        }
        if let Some(change) = dice.maybe(length / 3, 2 * length / 3) {
            self.shifts = vec![[self.shifts[0][0], change], [change + 1.0, 1.5 * f64::from(length)]];
        }
        self.has_chores = dice.sometimes();
        self.max_driving = dice.maybe(length / 4, length / 2);
        self.rest = dice.maybe(6, 25).map(|after| (after, dice.roll(1, 6)));
        for number in 0..if dice.sometimes() { dice.rng.random_range(1..=2) } else { 0 } {
            let count = 1 + usize::from(dice.sometimes());
            let windows = dice.windows(count, length / 4, 25).into_iter();
            let delay = self.breaks.last().map_or(0.0, |(_, before)| before[before.len() - 1][1] + f64::from(number));
            self.breaks.push((dice.roll(1, 6), windows.map(|window| window.map(|time| time + delay)).collect()));
        }
        self.are_breaks_optional = dice.sometimes();
        self
    }

    /// What the entry asks for, which is nothing if it goes on with the stop before.
    pub fn stop_at(&self, path: &[usize], entry: usize) -> &Stop {
        static NOTHING: Stop = Stop { windows: Vec::new(), late_cost: None, service: 0.0, setup: 0.0, release: 0.0 };
        let goes_on = path[..=entry].ends_with(&[2, 2]);
        if goes_on { &NOTHING } else { &self.stops[path[entry]] }
    }

    pub fn with_odd_legs(mut self, dice: &mut Dice) -> Self {
        for _ in 0..3 * self.stops.len() {
            let leg = [(); 2].map(|()| dice.rng.random_range(0..self.stops.len()));
            if self.places[leg[0]] != self.places[leg[1]] && self.odd_legs.iter().all(|it| it.0 != leg) {
                self.odd_legs.push((leg, *[1.0, 1.0, 30.0, 60.0].choose(&mut dice.rng).unwrap()));
            }
        }
        self
    }

    pub fn duration(&self, leg: [usize; 2]) -> f64 {
        let [a, b] = leg.map(|stop| self.places[stop]);
        self.odd_legs.iter().find(|it| it.0 == leg).map_or((a[0] - b[0]).abs() + (a[1] - b[1]).abs(), |it| it.1)
    }

    /// The end of the leg after that entry.
    pub fn arrival(&self, path: &[usize], entry: usize, departure: f64) -> f64 {
        let leg = [path[entry], path[entry + 1]];
        self.road.arrival(leg, self.duration(leg), departure)
    }

    /// The time from the entry's start to its departure.
    pub fn work(&self, path: &[usize], entry: usize) -> f64 {
        let Some(&next) = path.get(entry + 1) else { return 0.0 };
        let (id, stop) = (path[entry], self.stop_at(path, entry));
        let chores = if self.has_chores { Chores::time(id, next) } else { 0.0 };
        let loading = self.docks.filter(|_| id == 0).map_or(0.0, |(_, time)| time);
        let own = match entry.checked_sub(1) {
            None => 0.0,
            Some(before) if self.places[path[before]] == self.places[id] => stop.service,
            Some(_) => stop.service + stop.setup,
        };
        own + chores + loading
    }

    /// When the goods are ready for the trip that starts at the entry.
    pub fn release(&self, path: &[usize], entry: usize) -> f64 {
        let trip = path[entry + 1..].iter().take_while(|&&stop| path[entry] == 0 && stop != 0);
        trip.map(|&stop| self.stops[stop].release).fold(0.0, f64::max)
    }

    /// The wages of a route with these times, if it keeps the vehicle's limits.
    pub fn wages(&self, start: f64, end: f64, driving: f64) -> Option<f64> {
        let is_within = |value: f64, limit: Option<f64>| limit.is_none_or(|limit| value <= limit + 1e-7);
        let is_in_shift = self.shifts.iter().any(|shift| shift[0] <= start + 1e-7 && end <= shift[1] + 1e-7);
        let overtime = self.overtime_after.map_or(0.0, |after| (end - start - after).max(0.0));
        (is_in_shift && is_within(end - start, self.max_duration) && is_within(driving, self.max_driving))
            .then_some(self.wage * (end - start) + overtime)
    }

    /// Whether a route with these times need not take the break.
    pub fn excuses(&self, index: usize, start: f64, end: f64) -> bool {
        let windows = &self.breaks[index].1;
        self.are_breaks_optional && (start >= windows[0][0] - 1e-7 || end <= windows[windows.len() - 1][1] + 1e-7)
    }

    pub fn sample(&self) -> Sample {
        let ids = 0..self.stops.len();
        // The sample's depot lies at the origin, and its places only tell which stops share one.
        let at = |id: usize| [0, 1].map(|axis| self.places[id][axis] - self.places[0][axis]);
        let mut sample = ids.clone().skip(1).fold(Sample::new(), |sample, id| sample.stop(id, at(id))).reloading_at(0);
        if self.has_parts {
            sample = sample.stop(2, at(2)).at(2, "part_of", 2);
        }
        for (id, stop) in self.stops.iter().enumerate() {
            sample = ids.clone().fold(sample, |sample, to| sample.leg(id, to, 1.0, self.duration([id, to])));
            if !stop.windows.is_empty() {
                sample = sample.at(id, "time_window", stop.windows.concat());
            }
            let service = if id == 0 { "reload_time" } else { "service_time" };
            let times = [(service, stop.service), ("setup_time", stop.setup), ("release_time", stop.release)];
            let cells = times.into_iter().filter(|it| it.1 > 0.0).chain(stop.late_cost.map(|it| ("late_cost", it)));
            sample = cells.fold(sample, |sample, (name, value)| sample.at(id, name, value));
        }
        let limits = [
            ("duration_cost", Some(self.wage)),
            ("overtime_after", self.overtime_after),
            ("overtime_cost", self.overtime_after.map(|_| 1.0)),
            ("max_duration", self.max_duration),
            ("max_driving_time", self.max_driving),
            ("break_after", self.rest.map(|rest| rest.0)),
            ("break_duration", self.rest.map(|rest| rest.1)),
            ("break_optional", self.are_breaks_optional.then_some(1.0)),
        ];
        sample = limits.into_iter().fold(sample, |sample, (name, value)| sample.vehicles(name, value));
        let listed =
            |(length, times): &(f64, Vec<Window>)| [vec![*length, times.len() as f64], times.concat()].concat();
        sample = sample.vehicles("breaks", [Vec::from_iter(self.breaks.iter().flat_map(listed))]);
        self.with_time_rules(sample.vehicles("time_window", [self.shifts.concat()]))
    }

    fn with_time_rules(&self, mut sample: Sample) -> Sample {
        if self.has_chores {
            sample = sample.with::<Chores>();
        }
        if let Some((count, time)) = self.docks {
            sample = sample.at(0, "loading_docks", count as f64).at(0, "dock_time", time).with::<Docks>();
        }
        match &self.road {
            Road::Plain => sample,
            Road::Traffic(periods) => {
                let period = |&[from, to, speed]: &[f64; 3]| json!({"from": from, "to": to, "speed_factor": speed});
                sample.with::<Traffic>().set_other("periods", Vec::from_iter(periods.iter().map(period)))
            }
            &Road::Ferry { every, last } => sample.with::<Ferry>().set_other("every", every).set_other("last", last),
        }
    }
}

/// The stops with the depot at both ends.
pub fn path_of(route: &[usize]) -> Vec<usize> {
    [&[0], route, &[0]].concat()
}
