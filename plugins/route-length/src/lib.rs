//! The longest way that a vehicle may go.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct RouteLength {
    limits: PerVehicle<f64>,
    /// What each stop adds to the length.
    stops: PerStop<f64>,
    count_return: bool,
    /// It follows each length in a reason, and starts with a space unless it is empty.
    unit: String,
}

#[derive(Clone, Copy)]
pub struct Stretch {
    /// Without the last leg.
    length: f64,
    last_leg: Option<f64>,
}

impl Plugin for RouteLength {
    const ABOUT: About = About::new("route-length", env!("CARGO_PKG_VERSION"), "Limits the length of a route")
        .roles(&[Role::Filter])
        .settings(&[
            Setting::optional("max", "The longest route of any vehicle"),
            Setting::new("count_return", "true", "Whether the last leg, to the vehicle's end, counts"),
        ])
        .attributes(&[
            ("max_length", "Of a vehicle: its longest route"),
            ("distance", "Of a vehicle: its longest route, with service times counted as length"),
            ("service_time", "Of a stop: read only with `distance`"),
            ("distance_unit", "Of the problem: the unit of lengths, for reasons"),
        ])
        .triggers(&["max_length", "distance"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let (problem, count_return) = (setup.problem(), setup.setting("count_return")?);
        let max = setup.amount("max")?.unwrap_or(f64::INFINITY);
        let own = setup.vehicles("max_length").amounts_or(f64::INFINITY)?;
        let limits: PerVehicle<_> = own.iter().map(|limit| limit.min(max)).collect();
        let unit = setup.vehicles("distance_unit");
        let unit = problem.vehicles().find(|&vehicle| unit.has(vehicle)).map(|vehicle| unit.text(vehicle));
        let unit = unit.map_or(String::new(), |unit| format!(" {unit}"));
        if limits.iter().any(|limit| limit.is_finite()) {
            let stops = problem.stops().map(|_| 0.0).collect();
            setup.add_summary(RouteLength { limits, stops, count_return, unit: unit.clone() });
        }
        let distance = setup.vehicles("distance");
        if distance.exists() {
            let service = setup.stops("service_time").amounts_or(0.0)?;
            let stops = problem.per_job_stop(|stop| service[stop]);
            setup.add_summary(RouteLength { limits: distance.amounts_or(f64::INFINITY)?, stops, count_return, unit });
        }
        Ok(())
    }
}

impl Summary for RouteLength {
    type Stretch = Stretch;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Stretch {
        Stretch { length: self.stops[stop], last_leg: None }
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &Stretch, leg: Leg, second: &Stretch) -> Stretch {
        let length = first.length + first.last_leg.unwrap_or(0.0) + second.length;
        match second.last_leg {
            Some(_) => Stretch { length: length + leg.distance, ..*second },
            None => Stretch { length, last_leg: Some(leg.distance) },
        }
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Stretch) -> Verdict {
        let length = route.length + route.last_leg.filter(|_| self.count_return).unwrap_or(0.0);
        Verdict::at_most(length, self.limits[vehicle], || {
            let with = if self.stops.iter().any(|&service| service > 0.0) { " with service times" } else { "" };
            let [length, limit] = [length, self.limits[vehicle]].map(|it| format!("{}{}", rounded(it), self.unit));
            format!("length {length}{with} is over the longest allowed, {limit}")
        })
    }
}

export!(RouteLength);
