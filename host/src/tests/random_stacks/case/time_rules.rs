//! Cases with the plugins that change time.

use super::*;

/// The chance of each of these plugins, besides the one that a case is sure to have.
const OFTEN: f64 = 0.25;
/// A station on every leg between more stops would take too long to enumerate.
const MOST_STOPS_WITH_STATIONS: usize = 3;

impl Case {
    /// A case with one or more of `traffic`, `charging`, `sync`, `docks` and `changeover`, and any of the other rules.
    pub fn with_time_rules(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let [traffic, charging, sync, docks, changeover] =
            [0, 1, 2, 3, 4].map(|rule| seed % 5 == rule || rng.random_bool(OFTEN));
        let stops = match *[2, 3, 3, 4, 4, 4, 4, 8].choose(&mut rng).unwrap() {
            stops if charging && stops <= MOST_STOPS_ENUMERATED => stops.min(MOST_STOPS_WITH_STATIONS),
            stops => stops,
        };
        let mut case = Self { problem: Problem::default(), choices: BTreeMap::new(), depots: 3, rng };
        case.add_places(stops + usize::from(charging));
        // The station is the last stop, and no job or wish has it until all those are made.
        let station = charging.then(|| case.problem.stops.pop().unwrap());
        case.add_usual_rules(stops);
        traffic.then(|| case.add_traffic());
        sync.then(|| case.add_sync());
        docks.then(|| case.add_docks());
        changeover.then(|| case.add_changeover());
        station.into_iter().for_each(|station| case.add_charging(station));
        if case.problem.attributes.iter().any(|column| column.name == "service_time") && case.sometimes() {
            case.name("rules", json!({"rule": [{"cost": "largest(arrival) / 4"}]}));
        }
        case
    }

    /// An attribute that only these stops have.
    fn cells(&mut self, name: &str, rows: &[usize], value: f64) {
        let mut column = Attribute::new(Scope::Stop, name, "random");
        for row in 0..self.problem.stops.len() {
            column.push(rows.contains(&row).then_some(value).as_slice(), "", 0);
        }
        self.problem.attributes.push(column);
    }

    fn add_traffic(&mut self) {
        let period = |number: i32| {
            let speed_factor = *[0.4, 0.5, 0.8, 1.5].choose(&mut self.rng).unwrap();
            let from = self.roll(40 * number, 40 * number + 15);
            json!({"from": from, "to": from + self.roll(5, 25), "speed_factor": speed_factor})
        };
        let periods: Vec<_> = (0..3).map(period).collect();
        self.name("traffic", json!({"periods": periods}));
    }

    /// The pairs have no stop in common, so their gaps never contradict each other.
    fn add_sync(&mut self) {
        let mut ids: Vec<_> = self
            .problem
            .jobs
            .iter()
            .filter(|job| job.group.is_none())
            .flat_map(|job| &job.stops)
            .map(|stop| stop.0)
            .collect();
        if ids.len() < 2 {
            return;
        }
        ids.shuffle(&mut self.rng);
        let count = self.rng.random_range(1..=ids.len() / 2);
        let pair = |pair: &[u32]| {
            let [min_gap, spread] = [(); 2].map(|()| if self.rng.random() { 0.0 } else { self.roll(0, 30) });
            json!({"first": pair[0], "second": pair[1], "min_gap": min_gap, "max_gap": min_gap + spread})
        };
        let pairs: Vec<_> = ids.chunks_exact(2).take(count).map(pair).collect();
        let same_vehicle = self.problem.jobs.iter().any(|job| job.stops.len() > 1) || self.sometimes();
        self.name("sync", json!({"pairs": pairs, "same_vehicle": same_vehicle}));
    }

    fn add_docks(&mut self) {
        let time = self.roll(2, 15);
        self.cells("dock_time", &[0, 1], time);
        self.cells("loading_docks", &[0], 1.0);
    }

    fn add_changeover(&mut self) {
        if self.problem.attributes.iter().all(|column| column.name != "category") {
            self.column(Scope::Stop, "category", 1.0, |case, _| vec![case.roll(1, 3)]);
        }
        let exact = json!({"from": 1, "to": 3, "time": self.roll(0, 20), "cost": self.roll(0, 10)});
        let others = json!({"from": "*", "to": "*", "time": self.roll(1, 8)});
        self.name("changeover", json!({"pairs": [exact, others]}));
    }

    fn add_charging(&mut self, station: Stop) {
        let row = self.problem.stops.len();
        self.problem.stops.push(station);
        self.problem.jobs.push(Job::required(&[StopId(row as u32)]));
        for column in self.problem.attributes.iter_mut().filter(|column| column.scope == Scope::Stop) {
            column.push(&[], "", 0);
        }
        let (rate, policy) = (self.roll(1, 6), *["needed", "full"].choose(&mut self.rng).unwrap());
        let chargers = if self.sometimes() { vec![0, row] } else { vec![row] };
        self.cells("charging_rate", &chargers, rate);
        self.column(Scope::Vehicle, "battery_size", 1.0, |case, _| vec![case.roll(SIDE, 2 * SIDE)]);
        self.column(Scope::Vehicle, "energy_per_distance", 1.0, |_, _| vec![1.0]);
        self.name("charging", json!({"policy": policy}));
    }
}
