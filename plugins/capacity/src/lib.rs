//! Vehicles carry no more than their capacity, in any number of dimensions.

#![forbid(unsafe_code)]

mod dimension;
mod label;
mod rules;

use std::sync::Arc;

use dimension::Dimension;
use myrmex_plugin_api::*;
use rules::{OneTrip, Trips};

pub struct Capacity(Vec<Arc<Dimension>>);

impl Plugin for Capacity {
    const ABOUT: About = About::new("capacity", env!("CARGO_PKG_VERSION"), "Keeps loads within the vehicles' capacity")
        .roles(&[Role::Filter])
        .attributes(&[
            ("capacity", "Of a vehicle: the most that it carries, a number for each dimension"),
            ("demand", "Of a stop: loaded at the start of the trip, and delivered here"),
            ("pickup", "Of a stop: collected here, and carried to the end of the trip"),
            ("load_change", "Of the stops of one job: positive at the pickup, negative at the delivery"),
            ("dimension_units", "Of the problem: each dimension's unit, between commas, for reasons"),
        ])
        .triggers(&["capacity", "demand", "pickup", "load_change"])
        .publishes(&["load"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let problem = setup.problem();
        let reloads = problem.vehicles().any(|vehicle| !problem.vehicle(vehicle).reloads.is_empty());
        let dimensions: Vec<_> = Dimension::read_all(setup)?.into_iter().map(Arc::new).collect();
        for dimension in dimensions.iter().filter(|dimension| dimension.restricts()) {
            if reloads {
                setup.add_summary(Trips::new(problem, dimension));
                continue;
            }
            setup.add_fleet_bound(dimension.least_vehicles(problem));
            if dimension.only_delivers() {
                // The vehicle is fullest at its start.
                let (demand, whole) = (dimension.goods.iter().map(|goods| goods.demand).collect(), dimension.clone());
                setup.add_limit(&demand, dimension.capacity.clone(), move |route, sum| whole.reason(route, 0, sum));
            } else {
                setup.add_summary(OneTrip::new(problem, dimension));
            }
        }
        setup.add_publisher(Capacity(dimensions.clone()));
        setup.add_hints(Capacity(dimensions));
        Ok(())
    }
}

impl Publisher for Capacity {
    fn names(&self) -> Vec<String> {
        (1..=self.0.len()).map(|number| if number == 1 { "load".into() } else { format!("load_{number}") }).collect()
    }

    fn publish(&self, route: &Route, values: &mut [f64]) {
        for (dimension, run) in self.0.iter().zip(values.chunks_mut(route.path().len())) {
            run.iter_mut().zip(dimension.loads(route)).for_each(|(value, load)| *value = load);
        }
    }
}

impl Hints for Capacity {
    fn orders(&self) -> Vec<PerStop<f64>> {
        let restricting = self.0.iter().filter(|dimension| dimension.restricts());
        restricting.map(|dimension| dimension.goods.iter().map(|goods| goods.size()).collect()).collect()
    }
}

export!(Capacity);
