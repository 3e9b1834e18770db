//! A random problem with any structure, under a random stack of the stock plugins.

mod time_rules;

use std::collections::BTreeMap;

use crate::problem::*;
use crate::stack::Choice;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

/// The chance of each rule and each piece of structure, so that a case has several.
const SOMETIMES: f64 = 0.17;
/// Places lie in a square of this side.
const SIDE: i32 = 20;
/// Every way of reloading between more stops would take too long to enumerate.
const MOST_STOPS_WITH_RELOADS: usize = 5;
pub const MOST_STOPS_ENUMERATED: usize = 7;

pub struct Case {
    /// Its depots come first, and a stop's id is its index until the problem is renumbered.
    pub problem: Problem,
    pub choices: BTreeMap<String, Choice>,
    depots: usize,
    rng: Xoshiro256PlusPlus,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let stops = *[2, 3, 4, 4, 5, 5, 5, 5, 6, 6, 6, 7, 7, 12, 25].choose(&mut rng).unwrap();
        let mut case = Self { problem: Problem::default(), choices: BTreeMap::new(), depots: 3, rng };
        case.add_places(stops);
        case.add_usual_rules(stops);
        case
    }

    /// The jobs, the vehicles and the rules that every case has, once it has its places.
    fn add_usual_rules(&mut self, stops: usize) {
        self.add_jobs();
        self.add_vehicles(stops);
        self.add_loads(stops as i32);
        self.add_times(stops as i32);
        self.add_other_rules(stops as i32);
        self.add_precedence();
    }

    /// A tiny request as a road network might make it: some legs are far longer than a way round, and some have no
    /// road. Its shipments, priorities and breaks are under limits that are tight enough for that to matter.
    pub fn with_short_cuts(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let stops = rng.random_range(3..=6);
        let mut case = Self { problem: Problem::default(), choices: BTreeMap::new(), depots: 3, rng };
        case.add_places(stops);
        let size = case.problem.stops.len();
        let has_gaps = case.sometimes();
        let leg = |_| match case.rng.random_range(0..10) {
            0 if has_gaps => NO_ROAD,
            0..3 => case.roll(2 * SIDE, 10 * SIDE),
            _ => case.roll(1, SIDE),
        };
        let matrix = Matrix { size, values: (0..size * size).map(leg).collect() };
        case.problem.profiles = vec![Profile::uniform(Metric::Matrix(matrix))];
        let [pairs, priorities] = [(); 2].map(|()| case.rng.random());
        case.add_jobs_with([pairs, false, priorities, false]);
        case.add_vehicles(stops);
        case.column(Scope::Vehicle, "max_driving_time", 0.6, |case, _| vec![case.roll(30, 90)]);
        case.column(Scope::Stop, "time_window", 0.4, |case, _| case.windows(1));
        case.column(Scope::Vehicle, "breaks", 0.3, |case, _| [vec![case.roll(1, 9), 1.0], case.windows(1)].concat());
        case
    }

    pub fn stops(&self) -> usize {
        self.problem.stops.len() - self.depots
    }

    fn sometimes(&mut self) -> bool {
        self.rng.random_bool(SOMETIMES)
    }

    fn roll(&mut self, least: i32, most: i32) -> f64 {
        self.rng.random_range(least..=most).into()
    }

    /// Depot 2 stands for an open start or end.
    fn add_places(&mut self, stops: usize) {
        let size = self.depots + stops;
        for number in 0..size as u32 {
            let place = if number > 3 && self.rng.random_bool(0.1) { number - 1 } else { number };
            self.problem.stops.push(Stop {
                id: number.to_string(),
                number,
                place: (number != 2).then_some(PlaceId(place)),
            });
        }
        let coordinates = (0..size).map(|_| [self.roll(0, SIDE), self.roll(0, SIDE), 0.0]).collect();
        let rounding = *[Rounding::Exact, Rounding::Nearest, Rounding::Dimacs].choose(&mut self.rng).unwrap();
        let mut profile =
            Profile::uniform(Metric::Points(Points { coordinates, geometry: Geometry::Euclidean, rounding }));
        let matrix = |case: &mut Self| Matrix { size, values: (0..size * size).map(|_| case.roll(1, SIDE)).collect() };
        if self.sometimes() {
            profile = Profile::uniform(Metric::Matrix(matrix(self)));
        }
        if self.sometimes() {
            profile.duration = Metric::Matrix(matrix(self)).into();
        }
        self.problem.profiles.push(profile);
        if self.sometimes() {
            let other = Profile::uniform(Metric::Matrix(matrix(self)));
            self.problem.profiles.push(other);
        }
    }

    fn add_jobs(&mut self) {
        let kinds = [(); 4].map(|()| self.sometimes());
        self.add_jobs_with(kinds);
    }

    fn add_jobs_with(&mut self, [pairs, prizes, priorities, groups]: [bool; 4]) {
        let mut free: Vec<_> = (self.depots as u32..self.problem.stops.len() as u32).map(StopId).collect();
        free.shuffle(&mut self.rng);
        while !free.is_empty() {
            let length = if pairs { *[1, 2, 2, 2, 3].choose(&mut self.rng).unwrap() } else { 1 };
            let mut job = Job::required(&free.split_off(free.len().saturating_sub(length)));
            if groups && job.stops.len() == 1 && self.rng.random() {
                job.group = Some(self.rng.random_range(0..2));
            } else {
                job.prize = (prizes && self.rng.random()).then(|| self.roll(1, 2 * SIDE));
                job.priority = if priorities { self.rng.random_range(0..3) } else { 0 };
            }
            self.problem.jobs.push(job);
        }
    }

    fn add_vehicles(&mut self, stops: usize) {
        let [depots, costs, reloads] = [(); 3].map(|()| self.sometimes());
        let is_large = stops > MOST_STOPS_ENUMERATED;
        for (index, &count) in [&[1][..], &[3], &[1, 1], &[1, 2]].choose(&mut self.rng).unwrap().iter().enumerate() {
            let mut vehicle =
                Vehicle::at_depot(format!("v{index}"), if is_large { 2 * count } else { count }, StopId(0));
            vehicle.profile = index % self.problem.profiles.len();
            if depots {
                [vehicle.start, vehicle.end] = [(); 2].map(|()| StopId(self.rng.random_range(0..3)));
            }
            if costs {
                (vehicle.fixed_cost, vehicle.rate) = (self.roll(0, SIDE), self.roll(1, 4) / 2.0);
            }
            if reloads && (is_large || stops <= MOST_STOPS_WITH_RELOADS) {
                vehicle.reloads.push(StopId(self.rng.random_range(0..2)));
            }
            self.problem.vehicles.push(vehicle);
        }
    }

    /// An attribute, of which each row is filled with that chance.
    fn column(&mut self, scope: Scope, name: &str, filled: f64, mut cell: impl FnMut(&mut Self, usize) -> Vec<f64>) {
        let rows = if scope == Scope::Stop { self.problem.stops.len() } else { self.problem.vehicles.len() };
        let mut column = Attribute::new(scope, name, "random");
        for row in 0..rows {
            let is_filled = (scope != Scope::Stop || row >= self.depots) && self.rng.random_bool(filled);
            column.push(&if is_filled { cell(self, row) } else { Vec::new() }, "", 0);
        }
        self.problem.attributes.push(column);
    }

    /// Sometimes, an attribute of one number in most rows. True if it was added.
    fn maybe(&mut self, scope: Scope, name: &str, least: i32, most: i32) -> bool {
        self.sometimes().then(|| self.column(scope, name, 0.7, |case, _| vec![case.roll(least, most)])).is_some()
    }

    fn name(&mut self, plugin: &str, settings: Value) {
        let Value::Object(settings) = settings else { unreachable!("settings are an object") };
        self.choices.entry(plugin.into()).or_default().settings.extend(settings);
    }

    fn add_loads(&mut self, stops: i32) {
        if self.rng.random_bool(0.3) {
            return;
        }
        let dimensions = if self.sometimes() { 2 } else { 1 };
        let tenths = |case: &mut Self, least, most| (0..dimensions).map(|_| case.roll(least, most) / 10.0).collect();
        self.column(Scope::Vehicle, "capacity", 0.9, |case, _| tenths(case, 8, 8 + 3 * stops.min(10)));
        self.column(Scope::Stop, "demand", 0.8, |case, _| tenths(case, 0, 9));
        if self.rng.random_bool(0.3) {
            self.column(Scope::Stop, "pickup", 0.4, |case, _| tenths(case, 0, 9));
            self.rng.random_bool(0.4).then(|| self.name("backhaul", json!({})));
        }
        let mut changes = vec![0.0; self.problem.stops.len()];
        for job in self.problem.jobs.clone() {
            for stop in &job.stops[1..] {
                changes[stop.index()] = -self.roll(0, 6) / 10.0;
                changes[job.stops[0].index()] -= changes[stop.index()];
            }
        }
        self.column(Scope::Stop, "load_change", 1.0, |_, row| vec![changes[row]; dimensions]);
    }

    fn windows(&mut self, most: usize) -> Vec<f64> {
        let opens: Vec<_> = (0..self.rng.random_range(1..=most)).map(|_| self.roll(0, 80)).collect();
        opens.into_iter().flat_map(|open| [open, open + self.roll(10, 50) / most as f64]).collect()
    }

    fn add_times(&mut self, stops: i32) {
        if self.rng.random_bool(0.4) {
            return;
        }
        let (most, day) = (if self.sometimes() { 3 } else { 1 }, 60 + 15 * stops.min(10));
        self.column(Scope::Stop, "time_window", 0.6, |case, _| case.windows(most));
        self.column(Scope::Stop, "service_time", 0.6, |case, _| vec![case.roll(0, 8)]);
        self.maybe(Scope::Stop, "setup_time", 1, 5);
        self.maybe(Scope::Stop, "release_time", 0, 30);
        self.maybe(Scope::Stop, "late_cost", 0, 3);
        self.maybe(Scope::Vehicle, "max_duration", 40, day);
        self.maybe(Scope::Vehicle, "max_driving_time", 30, day / 2);
        self.maybe(Scope::Vehicle, "duration_cost", 0, 2);
        self.maybe(Scope::Vehicle, "speed", 1, 3);
        self.maybe(Scope::Vehicle, "service_factor", 0, 2);
        self.maybe(Scope::Vehicle, "service_cost", 0, 2);
        self.maybe(Scope::Vehicle, "break_optional", 0, 1);
        self.sometimes().then(|| self.name("schedule", json!({"margin": 3})));
        self.sometimes().then(|| self.name("schedule", json!({"worst_late_cost": 2})));
        if self.sometimes() {
            self.column(Scope::Vehicle, "overtime_after", 1.0, |case, _| vec![case.roll(20, 60)]);
            self.column(Scope::Vehicle, "overtime_cost", 1.0, |case, _| vec![case.roll(0, 3)]);
        }
        if self.sometimes() {
            self.column(Scope::Vehicle, "time_window", 0.8, |case, _| vec![case.roll(0, 20), case.roll(70, day)]);
        }
        if self.sometimes() {
            self.column(Scope::Vehicle, "breaks", 0.8, |case, _| {
                [vec![case.roll(1, 9), 1.0], case.windows(1)].concat()
            });
        }
        if self.sometimes() {
            self.column(Scope::Vehicle, "break_after", 1.0, |case, _| vec![case.roll(15, 40)]);
            self.column(Scope::Vehicle, "break_duration", 1.0, |case, _| vec![case.roll(1, 9)]);
        }
    }

    fn add_other_rules(&mut self, stops: i32) {
        let length = 35 + 5 * stops.min(10);
        if self.sometimes() {
            self.column(Scope::Stop, "skills", 0.4, |case, _| vec![case.roll(1, 2)]);
            self.column(Scope::Vehicle, "skills", 0.9, |case, _| vec![case.roll(1, 2), case.roll(1, 2)]);
        }
        if self.sometimes() {
            let some =
                |case: &mut Self, _| (3..3 + stops).filter(|_| case.rng.random_bool(0.7)).map(f64::from).collect();
            self.column(Scope::Vehicle, "allowed_stops", 0.5, some);
        }
        if self.maybe(Scope::Stop, "category", 1, 3) {
            self.name("incompatible", json!({"pairs": [[1, 2]]}));
        }
        self.maybe(Scope::Vehicle, "max_stops", 3, 3.max(stops));
        self.maybe(Scope::Vehicle, "max_reloads", 0, 1);
        self.maybe(Scope::Vehicle, "distance", length, 2 * length);
        self.maybe(Scope::Stop, "max_ride_time", 15, 60);
        let by = *["length", "duration", "load", "stops"].choose(&mut self.rng).unwrap();
        let [count_idle, largest_only] = [(); 2].map(|()| self.rng.random_bool(0.3));
        let order = *["lifo", "fifo"].choose(&mut self.rng).unwrap();
        if self.problem.jobs.iter().any(|job| job.stops.len() > 1) && self.rng.random() {
            self.name("loading-order", json!({"order": order}));
        }
        let named = [
            ("stop-count", json!({"min": self.rng.random_range(2..=3)})),
            ("route-length", json!({"max": self.roll(35, length), "count_return": self.rng.random_bool(0.5)})),
            ("no-consecutive", json!({})),
            (
                "balance",
                json!({"by": by, "weight": self.roll(1, 4) / 2.0,
                    "count_idle": count_idle, "largest_only": largest_only}),
            ),
            ("load-cost", json!({"rate": self.roll(1, 4) / 2.0})),
        ];
        for (plugin, settings) in named {
            self.sometimes().then(|| self.name(plugin, settings));
        }
        self.maybe(Scope::Stop, "preference", 0, 10);
        let rule = json!({"rule": [{"require": "all_legs(from.id + to.id != 9)", "cost": "stops % 2"}]});
        for (plugin, settings) in [("savings", json!({})), ("utilization", json!({})), ("rules", rule)] {
            self.sometimes().then(|| self.name(plugin, settings));
        }
    }

    /// No wish contradicts another: `before` follows the order of the jobs, no two alternatives are
    /// tied, and there is one pin.
    fn add_precedence(&mut self) {
        let ids: Vec<_> = self.problem.jobs.iter().flat_map(|job| &job.stops).map(|stop| stop.0).collect();
        let mut groups = Vec::new();
        for name in ["before", "together"] {
            let count = self.rng.random_range(2..=3).min(ids.len());
            let mut places = rand::seq::index::sample(&mut self.rng, ids.len(), count).into_vec();
            places.sort();
            let stops: Vec<_> = places.into_iter().map(|place| ids[place]).collect();
            if self.sometimes() {
                let tied = self.problem.jobs.iter().filter(|job| stops.contains(&job.stops[0].0));
                groups.extend(tied.filter_map(|job| job.group));
                groups.sort();
                groups.is_sorted_by(|a, b| a < b).then(|| self.name("precedence", json!({name: [stops]})));
            }
        }
        let pin = json!([[ids.choose(&mut self.rng), self.problem.vehicles.choose(&mut self.rng).unwrap().id]]);
        self.sometimes().then(|| self.name("precedence", json!({"pin": pin})));
    }
}

impl std::fmt::Display for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Problem { stops, jobs, vehicles, profiles, attributes, .. } = &self.problem;
        writeln!(f, "places: {:?}", Vec::from_iter(stops.iter().map(|stop| stop.place.map(|place| place.0))))?;
        jobs.iter().try_for_each(|job| writeln!(f, "{job:?}"))?;
        vehicles.iter().try_for_each(|vehicle| writeln!(f, "{vehicle:?}"))?;
        profiles.iter().try_for_each(|it| writeln!(f, "cost: {:?}\nduration: {:?}", it.cost, it.duration))?;
        for column in attributes {
            let rows = if column.scope == Scope::Stop { stops.len() } else { vehicles.len() };
            writeln!(
                f,
                "{:?} {}: {:?}",
                column.scope,
                column.name,
                Vec::from_iter((0..rows).map(|row| column.numbers(row)))
            )?;
        }
        self.choices.iter().try_for_each(|(name, choice)| writeln!(f, "{name}: {}", json!(choice.settings)))
    }
}
