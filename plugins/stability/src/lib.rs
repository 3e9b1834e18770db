//! A cost for each stop that changes vehicle or moves in time against an earlier plan.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct Stability;

impl Plugin for Stability {
    const ABOUT: About = About::new("stability", env!("CARGO_PKG_VERSION"), "Charges for changing an earlier plan")
        .roles(&[Role::Filter, Role::Validator])
        .settings(&[
            Setting::new("vehicle_cost", "10", "The cost of each stop that goes to another vehicle"),
            Setting::optional(
                "time_cost",
                "The cost of each unit of time by which a stop moves; 0.1 a minute by default",
            ),
            Setting::new("tolerance", "0", "The time by which a stop may move, either way, at no cost"),
        ])
        .attributes(&[
            ("earlier_route", "Of a stop and of a vehicle: the number of its route in the earlier plan"),
            ("earlier_start", "Of a stop: when its service starts in the earlier plan"),
        ]);

    fn start(setup: &mut Setup) -> Result<()> {
        const COST_A_MINUTE: f64 = 0.1;
        let (stops, vehicles) = (setup.stops("earlier_route"), setup.vehicles("earlier_route"));
        if !stops.exists() {
            return Err(Error::new("there is no earlier plan to keep to: name one with --initial"));
        }
        let problem = setup.problem();
        // Any number of routes may visit a station, so it belongs to none.
        let of_job = |column: &Column<StopId>| -> Result<PerStop<Option<f64>>> {
            problem.stops().map(|stop| if problem.is_station(stop) { Ok(None) } else { column.number(stop) }).collect()
        };
        let cost = setup.amount("vehicle_cost")?.unwrap_or(0.0);
        if cost > 0.0 {
            let vehicles = problem.vehicles().map(|vehicle| vehicles.number(vehicle)).collect::<Result<_>>()?;
            setup.add_summary(Vehicles { stops: of_job(&stops)?, vehicles, cost });
        }
        let rate = setup.amount("time_cost")?.unwrap_or(COST_A_MINUTE / problem.minute());
        let (earlier, tolerance) = (of_job(&setup.stops("earlier_start"))?, setup.amount("tolerance")?.unwrap_or(0.0));
        if rate > 0.0 && earlier.iter().any(Option::is_some) {
            setup.add_validator(Times { earlier, start: setup.published("start"), rate, tolerance });
        }
        Ok(())
    }
}

/// Each stop's and each vehicle's route in the earlier plan.
struct Vehicles {
    stops: PerStop<Option<f64>>,
    vehicles: PerVehicle<Option<f64>>,
    cost: f64,
}

impl Summary for Vehicles {
    /// How many stops were on another vehicle.
    type Stretch = u32;

    #[inline]
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> u32 {
        (self.stops[stop].is_some() && self.stops[stop] != self.vehicles[vehicle]).into()
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &u32, _: Leg, second: &u32) -> u32 {
        first + second
    }

    #[inline]
    fn allowed(&self, _: VehicleId, moved: &u32) -> Verdict {
        Verdict::costs(self.cost * f64::from(*moved))
    }

    fn order_free(&self) -> bool {
        true
    }
}

struct Times {
    earlier: PerStop<Option<f64>>,
    start: Published,
    rate: f64,
    tolerance: f64,
}

impl Validator for Times {
    fn judge(&self, route: &Route) -> Verdict {
        let starts = route.path().iter().zip(route.values(self.start));
        let shifts = starts.filter_map(|(&stop, &start)| {
            let earlier = self.earlier[stop]?;
            // Two ways of working out one time may differ in its last digits.
            exceeds(larger(start, earlier), smaller(start, earlier)).then_some((start - earlier).abs())
        });
        Verdict::costs(self.rate * shifts.map(|shift| larger(shift - self.tolerance, 0.0)).sum::<f64>())
    }
}

export!(Stability);
