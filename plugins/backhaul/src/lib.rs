//! A trip starts with a delivery, and makes all its deliveries before any pickup.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Depot,
    /// The rule passes over it, so a stretch starts or ends with this kind only if it has no other.
    Station,
    Delivery,
    Pickup,
}

pub struct Backhaul {
    kinds: PerStop<Kind>,
    bound: PerVehicle<bool>,
    /// Bound, and without reloads: one pickup rules out every later delivery.
    strict: PerVehicle<bool>,
    /// Its trips must start with a delivery.
    led: PerVehicle<bool>,
}

#[derive(Clone, Copy)]
pub struct Stretch {
    first: Kind,
    last: Kind,
    /// How often a delivery comes straight after a pickup.
    misplaced: u32,
    /// How many trips start with a pickup.
    unled: u32,
}

impl Plugin for Backhaul {
    const ABOUT: About = About::new("backhaul", env!("CARGO_PKG_VERSION"), "Puts all deliveries before any pickup")
        .roles(&[Role::Filter])
        .attributes(&[
            ("pickup", "Of a stop: any amount makes it a pickup, and all other stops are deliveries"),
            ("backhauls_last", "Of the problem or a vehicle: 0 lifts the rule"),
            ("backhauls_alone", "Of the problem or a vehicle: 1 allows a trip that has only pickups"),
        ])
        .triggers(&["backhauls_last"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let (problem, pickup) = (setup.problem(), setup.stops("pickup"));
        let kind = |stop| match pickup.list(stop)?.iter().any(|&amount| amount > 0.0) {
            _ if problem.is_depot(stop) => Ok(Kind::Depot),
            _ if problem.is_station(stop) => Ok(Kind::Station),
            true => Ok(Kind::Pickup),
            false => Ok(Kind::Delivery),
        };
        let kinds = problem.stops().map(kind).collect::<Result<_>>()?;
        let flags = setup.vehicles("backhauls_last").numbers_or(1.0)?;
        let bound: PerVehicle<_> = flags.iter().map(|&flag| flag != 0.0).collect();
        let strict = problem.vehicles().map(|it| bound[it] && problem.vehicle(it).reloads.is_empty()).collect();
        let led = setup.vehicles("backhauls_alone").numbers_or(0.0)?.iter().map(|&flag| flag == 0.0).collect();
        setup.add_summary(Backhaul { kinds, bound, strict, led });
        Ok(())
    }
}

impl Summary for Backhaul {
    type Stretch = Stretch;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Stretch {
        Stretch { first: self.kinds[stop], last: self.kinds[stop], misplaced: 0, unled: 0 }
    }

    #[inline]
    fn join(&self, _: VehicleId, a: &Stretch, _: Leg, b: &Stretch) -> Stretch {
        let seam = (a.last, b.first);
        Stretch {
            first: if a.first == Kind::Station { b.first } else { a.first },
            last: if b.last == Kind::Station { a.last } else { b.last },
            misplaced: a.misplaced + b.misplaced + u32::from(seam == (Kind::Pickup, Kind::Delivery)),
            unled: a.unled + b.unled + u32::from(seam == (Kind::Depot, Kind::Pickup)),
        }
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Stretch) -> Verdict {
        if !self.bound[vehicle] {
            return Verdict::ALLOWED;
        }
        let unled = if self.led[vehicle] { route.unled } else { 0 };
        Verdict::require(route.misplaced == 0, String::new)
            .and(Verdict::at_most(unled.into(), 0.0, String::new).mendable())
    }

    fn judge(&self, route: &Route) -> Verdict {
        let id = |stop| route.problem().stop_id(stop);
        let seam = |pair: [StopId; 2]| match (self.kinds[pair[0]], self.kinds[pair[1]]) {
            _ if !self.bound[route.vehicle()] => Verdict::ALLOWED,
            (Kind::Pickup, Kind::Delivery) => Verdict::refused(|| {
                format!("delivers to stop {} after the pickup at stop {}", id(pair[1]), id(pair[0]))
            }),
            (Kind::Depot, Kind::Pickup) if self.led[route.vehicle()] => {
                Verdict::incomplete(|| format!("has no delivery before the pickup at stop {}", id(pair[1])))
                    .over_by(1.0)
            }
            _ => Verdict::ALLOWED,
        };
        let path = route.path().iter().copied().filter(|&stop| self.kinds[stop] != Kind::Station);
        Verdict::all(path.clone().zip(path.skip(1)).map(|(from, to)| seam([from, to])))
    }

    #[inline]
    fn may_follow(&self, vehicle: VehicleId, head: &Stretch, stop: StopId) -> bool {
        !(self.strict[vehicle] && (head.last, self.kinds[stop]) == (Kind::Pickup, Kind::Delivery))
    }

    #[inline]
    fn may_precede(&self, vehicle: VehicleId, stop: StopId, tail: &Stretch) -> bool {
        !(self.strict[vehicle] && (self.kinds[stop], tail.first) == (Kind::Pickup, Kind::Delivery))
    }
}

export!(Backhaul);
