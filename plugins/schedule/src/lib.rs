//! When things happen: time windows, service, shifts, release times and breaks.
//!
//! The module `labelling` finds a route's best timetable under all these rules, and its verdict is final. If each
//! stop has one hard window and there are no setups or breaks, `summary` gives the same verdict in constant time.
//! Otherwise `summary` checks a relaxation, which rules out many routes before the slower labelling sees them.

#![forbid(unsafe_code)]

mod driving;
mod hints;
mod labelling;
mod model;
mod releases;
mod summary;
mod timetable;
mod timing;

use std::sync::Arc;

use driving::Driving;
use model::Model;
use myrmex_plugin_api::*;
use releases::Releases;
use summary::Windows;

pub struct Schedule(Arc<Model>);

impl Plugin for Schedule {
    const ABOUT: About = About::new("schedule", env!("CARGO_PKG_VERSION"), "Keeps time windows, shifts and breaks")
        .roles(&[Role::Filter, Role::Validator])
        .attributes(&[
            ("time_window", "Open and close, once or more: of a stop's service, a depot's hours or a vehicle's shift"),
            ("service_time", "Of a stop: how long it takes"),
            ("setup_time", "Of a stop: spent before service, unless the stop before is at the same place"),
            ("release_time", "Of a stop: its trip leaves the depot no earlier"),
            ("late_cost", "Of a stop: it may be served late, at this cost for each unit of time"),
            ("max_duration", "Of a vehicle: the longest time from its start to its end"),
            ("max_driving_time", "Of a vehicle: the longest time that it drives"),
            ("duration_cost", "Of a vehicle: the cost of each unit of time from its start to its end"),
            ("speed", "Of a vehicle: divides its travel times"),
            ("breaks", "Of a vehicle: for each break its length, its number of windows, and their opens and closes"),
            ("break_after", "Of a vehicle: the longest time that it drives without a break"),
            ("break_duration", "Of a vehicle: the length of the break that `break_after` asks for"),
        ])
        .triggers(&[
            "time_window",
            "service_time",
            "setup_time",
            "release_time",
            "late_cost",
            "max_duration",
            "max_driving_time",
            "duration_cost",
            "speed",
            "breaks",
            "break_after",
            "break_duration",
        ])
        .publishes(&["arrival", "start", "departure"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let model = Arc::new(Model::read(setup)?);
        if model.restricts() {
            if model.has_releases() {
                add_rule(setup, &model, Releases::new(setup.problem(), &model));
            } else if model.drivers.iter().all(|driver| driver.is_plain()) {
                add_rule(setup, &model, Windows::<false>::new(&model));
            } else {
                add_rule(setup, &model, Windows::<true>::new(&model));
            }
            setup.add_hints(hints::WindowHints::new(&model));
        }
        if model.drivers.iter().any(|driver| driver.max_driving.is_finite()) {
            setup.add_summary(Driving(model.clone()));
        }
        setup.add_publisher(Schedule(model));
        Ok(())
    }
}

/// Adds the summary as the rule itself where it is exact, and otherwise as a screen in front of the validator.
fn add_rule(setup: &mut Setup, model: &Arc<Model>, summary: impl Summary) {
    if model.has_exact_summary() {
        setup.add_summary(summary);
    } else {
        setup.add_screen(summary);
        setup.add_validator(Schedule(model.clone()));
    }
}

impl Validator for Schedule {
    fn judge(&self, route: &Route) -> Verdict {
        labelling::judge(&self.0, route)
    }
}

impl Publisher for Schedule {
    fn names(&self) -> Vec<String> {
        ["arrival", "start", "departure"].map(String::from).into()
    }

    fn publish(&self, route: &Route, values: &mut [f64]) {
        let len = route.path().len();
        // `values` has one run of `len` numbers for each published name.
        let write = |index, times: [f64; 3]| (0..3).for_each(|name| values[name * len + index] = times[name]);
        timetable::replay(&self.0, route, write, None);
    }

    fn events(&self, route: &Route) -> Vec<Event> {
        let mut events = Vec::new();
        timetable::replay(&self.0, route, |_, _| {}, Some(&mut events));
        events
    }
}

export!(Schedule);
