//! `schedule`'s fast answers against its whole-route function, on random days with any mix of its rules.

use myrmex_plugin_api::testing::Sample;
use myrmex_schedule::Schedule;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const STOPS: usize = 12;
const DAY: i32 = 600;

struct Maker {
    rng: Xoshiro256PlusPlus,
    /// The chance of each rule.
    chance: f64,
}

impl Maker {
    fn sometimes(&mut self) -> bool {
        self.rng.random_bool(self.chance)
    }

    fn roll(&mut self, least: i32, most: i32) -> i32 {
        self.rng.random_range(least..=most)
    }

    fn windows(&mut self, most: i32) -> Vec<i32> {
        let opens: Vec<_> = (0..self.roll(1, most)).map(|_| self.roll(0, DAY - 150)).collect();
        opens.into_iter().flat_map(|open| [open, open + self.roll(20, 300) / most]).collect()
    }

    /// Stops 1 and 2 are a shipment, stops 3 and 4 share a place, and some legs are far longer than a way round.
    fn places(&mut self) -> Sample {
        let mut sample = Sample::new();
        let mut at = [0.0; 2];
        for stop in 1..=STOPS {
            at = if stop == 4 { at } else { [(); 2].map(|()| self.roll(-20, 20).into()) };
            sample = sample.stop(stop, at);
        }
        for _ in 0..if self.sometimes() { 20 } else { 0 } {
            let (from, to) = (self.roll(0, 6), self.roll(7, 12));
            sample = sample.leg(from, to, 1.0, self.roll(0, 150).into());
        }
        sample.job([1, 2]).vehicle("van")
    }

    fn with_stops_rules(&mut self, mut sample: Sample) -> Sample {
        let most_windows = if self.sometimes() { 3 } else { 1 };
        sample = sample.stops("time_window", [(); STOPS].map(|()| self.windows(most_windows)));
        sample = sample.stops("service_time", [(); STOPS].map(|()| self.roll(0, 15)));
        let columns = [("late_cost", 0, 3), ("setup_time", 0, 9), ("release_time", 0, 150), ("max_ride_time", 40, 200)];
        for (name, least, most) in columns {
            if self.sometimes() {
                for stop in 1..=STOPS {
                    sample =
                        if self.rng.random_bool(0.7) { sample.at(stop, name, self.roll(least, most)) } else { sample };
                }
            }
        }
        if self.sometimes() {
            sample = sample.reloading_at(0).at(0, "reload_time", self.roll(0, 20));
        }
        if self.sometimes() {
            sample = sample.vehicles("type_number", [1]).at(5, "service_time_by_type", vec![1, self.roll(0, 30)]);
        }
        if self.sometimes() { sample.set("margin", self.roll(1, 30)) } else { sample }
    }

    fn with_vehicles_rules(&mut self, mut sample: Sample) -> Sample {
        let shifts = if self.sometimes() { vec![0, DAY / 2, DAY / 2 + 10, DAY] } else { vec![self.roll(0, 60), DAY] };
        sample = sample.vehicles("time_window", [shifts]);
        let rules: [&[_]; 8] = [
            &[("duration_cost", 1, 2)],
            &[("max_duration", 150, DAY)],
            &[("overtime_after", 50, 300), ("overtime_cost", 1, 3)],
            &[("break_after", 30, 120), ("break_duration", 5, 30)],
            &[("break_optional", 1, 1)],
            &[("speed", 2, 3)],
            &[("service_factor", 0, 2)],
            &[("service_cost", 1, 2)],
        ];
        for columns in rules {
            for &(name, least, most) in if self.sometimes() { columns } else { &[] } {
                sample = sample.vehicles(name, [self.roll(least, most)]);
            }
        }
        let mut breaks = Vec::new();
        for open in [100, 250, 400].into_iter().take(self.rng.random_range(0..=3)) {
            let (open, length) = (open + self.roll(0, 40), self.roll(5, 30));
            let windows =
                if self.sometimes() { vec![open, open + 15, open + 50, open + 70] } else { vec![open, open + 70] };
            breaks.extend([length, windows.len() as i32 / 2].into_iter().chain(windows));
        }
        sample.vehicles("breaks", [breaks])
    }
}

#[test]
fn fast_answers_agree_with_the_whole_route_under_any_mix_of_rules() {
    let (mut allowed, mut routes) = (0, 0);
    for seed in 0..100 {
        let mut maker =
            Maker { rng: Xoshiro256PlusPlus::seed_from_u64(seed), chance: [0.1, 0.25, 0.5][seed as usize % 3] };
        let sample = maker.places();
        let sample = maker.with_stops_rules(sample);
        let checkup = maker.with_vehicles_rules(sample).start::<Schedule>().unwrap().check();
        assert!(checkup.findings.is_empty(), "seed {seed}: {}", checkup.findings[0]);
        allowed += checkup.allowed;
        routes += checkup.routes;
    }
    assert!((routes / 5..routes * 4 / 5).contains(&allowed), "{allowed} of {routes} routes were allowed");
}
