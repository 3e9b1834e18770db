//! `--now`: a plan that is taken up again in the course of its day.

mod days;
mod random;

use myrmex_tests::{Ran, Scratch};
use serde_json::Value;

/// A folder with `stops.csv`, `vehicles.csv` and their plan, `morning.json`.
struct Day(Scratch);

impl Day {
    /// At 60 km/h, a kilometre takes a minute.
    const PROBLEM: &str = "stops.csv --vehicles vehicles.csv --set travel.speed=60";

    fn planned(stops: &str, vehicles: &str, flags: &str) -> Self {
        let day = Self(Scratch::new());
        day.0.write("stops.csv", stops);
        day.0.write("vehicles.csv", vehicles);
        let ran = day.solve(&format!("{flags} --output morning.json --output morning.csv"));
        assert!(matches!(ran.code, Some(0 | 3)), "{ran}");
        day
    }

    fn solve(&self, flags: &str) -> Ran {
        self.0.run(&format!("solve {} --iterations 1500 --threads 1 {flags}", Self::PROBLEM))
    }

    /// It writes `noon.json`.
    fn replan(&self, flags: &str) -> Ran {
        self.solve(&format!("--initial morning.json --output noon.json {flags}"))
    }

    fn check(&self, flags: &str) -> Ran {
        self.0.run(&format!("check {} {flags}", Self::PROBLEM))
    }

    /// Each route of `noon.json` as `van: a 08:15 b 08:40`, with the starts of service.
    fn noon(&self) -> Vec<String> {
        let shown = |stop: &Value| {
            let minutes = stop["start"].as_f64().unwrap().round() as u32;
            format!(" {} {:02}:{:02}", stop["id"].as_str().unwrap(), minutes / 60, minutes % 60)
        };
        let plan = self.0.json("noon.json");
        let route =
            |route: &Value| format!("{}:{}", name(route), String::from_iter(list(&route["stops"]).iter().map(shown)));
        list(&plan["routes"]).iter().map(route).collect()
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn name(route: &Value) -> String {
    let copy = route["copy"].as_u64().map_or(String::new(), |copy| format!("#{copy}"));
    format!("{}{copy}", route["vehicle"].as_str().unwrap())
}
