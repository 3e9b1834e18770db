//! Batteries, and the stations that charge them.

#![forbid(unsafe_code)]

mod range;
mod read;

use std::sync::Arc;

use myrmex_plugin_api::*;
use range::Range;

/// What the rule knows about the vehicles and the chargers.
pub struct Charging {
    batteries: PerVehicle<Battery>,
    /// The energy that each stop gives in a unit of time. It is 0 where there is no charger.
    rates: PerStop<f64>,
    policy: Policy,
}

/// All amounts are of energy. A vehicle without a battery has one of size 0, and uses none of it.
#[derive(Clone, Copy, Default)]
struct Battery {
    size: f64,
    reserve: f64,
    at_start: f64,
    per_distance: f64,
    /// The most that it takes in a unit of time.
    rate: f64,
}

/// How much a vehicle charges.
#[derive(Clone, Copy)]
enum Policy {
    Needed,
    Full,
}

impl Plugin for Charging {
    const ABOUT: About = About::new("charging", env!("CARGO_PKG_VERSION"), "Keeps batteries charged, at stations")
        .roles(&[Role::Filter, Role::Time])
        .settings(&[Setting::new("policy", "\"needed\"", "How much a vehicle charges: \"needed\" or \"full\"")])
        .attributes(&[
            ("battery_size", "Of a vehicle: the energy that its battery holds"),
            ("energy_per_distance", "Of a vehicle: the energy that it uses for each unit of distance"),
            ("battery_reserve", "Of a vehicle: the energy that must always be left"),
            ("battery_at_start", "Of a vehicle: the energy that it starts with, if it is not full"),
            ("charging_rate", "Energy for each unit of time. Of a stop: makes it a station. Of a vehicle: its limit"),
        ])
        .triggers(&["battery_size", "charging_rate"])
        .publishes(&["charge", "charged"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let charging = Arc::new(read::charging(setup)?);
        let stations: Vec<_> = setup.problem().job_stops().filter(|&stop| charging.is_charger(stop)).collect();
        if !stations.is_empty() {
            setup.add_stations(stations);
        }
        if charging.batteries.iter().any(|battery| battery.size > 0.0) {
            setup.add_summary(Range(charging.clone()));
            if setup.problem().stops().any(|stop| charging.is_charger(stop)) {
                setup.add_stop_time(Charges(charging.clone()));
            }
        }
        setup.add_publisher(Charges(charging));
        Ok(())
    }
}

impl Charging {
    #[inline]
    fn is_charger(&self, stop: StopId) -> bool {
        self.rates[stop] > 0.0
    }

    /// Cuts the route at its chargers. A hop is the entries of the path at its two ends, and the energy that it uses.
    #[inline]
    fn hops(&self, route: &Route) -> impl Iterator<Item = (usize, usize, f64)> {
        let (path, per_distance) = (route.path(), self.batteries[route.vehicle()].per_distance);
        let (mut from, mut distance) = (0, 0.0);
        route.steps().zip(1..).filter_map(move |((leg, stop), to)| {
            distance += leg.distance;
            let ends_here = self.is_charger(stop) || to == path.len() - 1;
            ends_here.then(|| (std::mem::replace(&mut from, to), to, std::mem::take(&mut distance) * per_distance))
        })
    }

    /// Tells `visit` of each charger in mid-route: its entry of the path, the energy added, and the energy on leaving.
    /// A battery that has run short counts as if it had kept its reserve.
    #[inline]
    fn charge_along(&self, route: &Route, mut visit: impl FnMut(usize, f64, f64)) {
        let battery = &self.batteries[route.vehicle()];
        let mut charge = battery.at_start;
        for (from, _, used) in self.hops(route) {
            if from > 0 {
                let wanted = match self.policy {
                    Policy::Needed => smaller(battery.reserve + used, battery.size),
                    Policy::Full => battery.size,
                };
                let added = larger(wanted - charge, 0.0);
                charge += added;
                visit(from, added, charge);
            }
            charge = larger(charge - used, battery.reserve);
        }
    }
}

/// The time that charging takes, and the energy along a route.
struct Charges(Arc<Charging>);

impl StopTime for Charges {
    fn times(&self, route: &Route, times: &mut [f64]) {
        let own_rate = self.0.batteries[route.vehicle()].rate;
        self.0.charge_along(route, |entry, added, _| {
            times[entry] = added / smaller(self.0.rates[route.path()[entry]], own_rate);
        });
    }
}

impl Publisher for Charges {
    fn names(&self) -> Vec<String> {
        vec!["charge".into(), "charged".into()]
    }

    fn publish(&self, route: &Route, values: &mut [f64]) {
        let battery = &self.0.batteries[route.vehicle()];
        let (charge, charged) = values.split_at_mut(route.path().len());
        charged.fill(0.0);
        // A charger's entry holds the energy on leaving it, until the walk below has read that.
        self.0.charge_along(route, |entry, added, on_leaving| {
            charged[entry] = added;
            charge[entry] = on_leaving;
        });
        let mut left = battery.at_start;
        charge[0] = left;
        for ((leg, stop), charge) in route.steps().zip(&mut charge[1..]) {
            let on_arrival = left - leg.distance * battery.per_distance;
            left = if self.0.is_charger(stop) { *charge } else { on_arrival };
            *charge = on_arrival;
        }
    }
}

export!(Charging);
