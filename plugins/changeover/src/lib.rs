//! Time and cost between two stops by their categories, such as cleaning a tank between milk and juice.

#![forbid(unsafe_code)]

mod changes;

use std::sync::Arc;

use changes::{Category, Changes};
use myrmex_plugin_api::*;

#[derive(Clone)]
pub struct Changeover(Arc<Changes>);

impl Plugin for Changeover {
    const ABOUT: About = About::new("changeover", env!("CARGO_PKG_VERSION"), "Adds time and cost between categories")
        .roles(&[Role::Filter, Role::Time])
        .settings(&[Setting::new(
            "pairs",
            "[]",
            "What each change takes, such as [{from = \"milk\", to = \"juice\", time = 30, cost = 10}]",
        )])
        .attributes(&[("category", "Of a stop: text or a number")])
        .publishes(&["changeover"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let rule = Changeover(Arc::new(Changes::read(setup)?));
        if rule.0.all().any(|change| change.time > 0.0) {
            setup.add_stop_time(rule.clone());
        }
        if rule.0.all().any(|change| change.cost > 0.0) {
            setup.add_summary(rule.clone());
        }
        setup.add_publisher(rule);
        Ok(())
    }
}

impl StopTime for Changeover {
    fn times(&self, route: &Route, times: &mut [f64]) {
        let mut last = None;
        for (entry, &stop) in route.path().iter().enumerate().skip(1) {
            let next = self.0.category(stop);
            // The vehicle is made ready before it drives to the stop.
            times[entry - 1] = self.0.between(last, next).time;
            last = next.or(last);
        }
    }
}

impl Publisher for Changeover {
    fn names(&self) -> Vec<String> {
        vec!["changeover".into()]
    }

    fn publish(&self, route: &Route, values: &mut [f64]) {
        values.fill(0.0);
        self.times(route, values);
    }
}

/// The first and the last category in a stretch, and the cost of the changes within it.
#[derive(Clone, Copy)]
pub struct Stretch {
    first: Option<Category>,
    last: Option<Category>,
    cost: f64,
}

impl Summary for Changeover {
    type Stretch = Stretch;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Stretch {
        let category = self.0.category(stop);
        Stretch { first: category, last: category, cost: 0.0 }
    }

    #[inline]
    fn join(&self, _: VehicleId, a: &Stretch, _: Leg, b: &Stretch) -> Stretch {
        let cost = a.cost + self.0.between(a.last, b.first).cost + b.cost;
        Stretch { first: a.first.or(b.first), last: b.last.or(a.last), cost }
    }

    #[inline]
    fn allowed(&self, _: VehicleId, route: &Stretch) -> Verdict {
        Verdict::costs(route.cost)
    }
}

export!(Changeover);
