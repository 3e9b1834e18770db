//! On which trip of a vehicle that has left a delivery may be. Goods on board are delivered before the next reload, and
//! all other goods after it.

use myrmex_plugin_api::*;

pub struct Trips {
    stops: PerStop<Kind>,
    vehicles: PerVehicle<Option<Trip>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Depot,
    Begun,
    OnBoard,
    AtDepot,
    /// It needs nothing from a depot.
    Free,
}

/// The trip that a vehicle is on.
#[derive(Clone, Copy)]
struct Trip {
    /// The depots of its past, with the start.
    depots: u32,
    /// Whether it is on its way to a depot, so that the trip takes no more stops of any kind.
    is_closed: bool,
}

/// Each count is of the depots that come before a stop within the stretch.
#[derive(Clone, Copy)]
pub struct Stretch {
    depots: u32,
    /// The most before a stop that must be on the current trip.
    most: Option<u32>,
    /// The fewest before a stop that must be on a later one.
    fewest: Option<u32>,
}

impl Trips {
    pub fn new(setup: &Setup, pasts: &PerVehicle<Option<Past>>, on_board: &PerStop<Option<u32>>) -> Result<Self> {
        let (problem, demand) = (setup.problem(), setup.stops("demand"));
        let kind = |stop| {
            Ok(match on_board[stop] {
                _ if problem.is_depot(stop) => Kind::Depot,
                Some(_) => Kind::OnBoard,
                None if demand.list(stop)?.iter().any(|&load| load > 0.0) => Kind::AtDepot,
                None => Kind::Free,
            })
        };
        let mut stops: PerStop<Kind> = problem.stops().map(kind).collect::<Result<_>>()?;
        for &stop in pasts.iter().flatten().flat_map(|past| &past.path).filter(|&&stop| !problem.is_depot(stop)) {
            stops[stop] = Kind::Begun;
        }
        let trip = |past: &Past| Trip {
            depots: past.path.iter().filter(|&&stop| problem.is_depot(stop)).count() as u32,
            is_closed: past.heading.is_some_and(|stop| problem.is_depot(stop)),
        };
        Ok(Self { stops, vehicles: pasts.iter().map(|past| past.as_ref().map(trip)).collect() })
    }

    fn reason(&self, route: &Route, trip: Trip) -> String {
        let mut depots = 0;
        for &stop in route.path() {
            let (id, kind) = (route.problem().stop_id(stop), self.stops[stop]);
            depots += u32::from(kind == Kind::Depot);
            match kind {
                Kind::OnBoard if depots > trip.depots => {
                    return format!("reloads before stop {id}, whose goods are on board already");
                }
                Kind::AtDepot if depots <= trip.depots => {
                    return format!("has left its depot without the goods for stop {id}");
                }
                Kind::Free if depots <= trip.depots && trip.is_closed => {
                    return format!("is back at its depot or on its way there, and so cannot serve stop {id}");
                }
                _ => {}
            }
        }
        String::new()
    }
}

impl Summary for Trips {
    type Stretch = Stretch;

    #[inline]
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> Stretch {
        let kind = self.stops[stop];
        let is_closed = self.vehicles[vehicle].is_some_and(|trip| trip.is_closed);
        Stretch {
            depots: (kind == Kind::Depot).into(),
            most: (kind == Kind::OnBoard).then_some(0),
            fewest: (kind == Kind::AtDepot || kind == Kind::Free && is_closed).then_some(0),
        }
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &Stretch, _: Leg, second: &Stretch) -> Stretch {
        let later = |count: Option<u32>| count.map(|count| first.depots + count);
        Stretch {
            depots: first.depots + second.depots,
            most: later(second.most).or(first.most),
            fewest: first.fewest.or(later(second.fewest)),
        }
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Stretch) -> Verdict {
        let is_kept = |Trip { depots, .. }| {
            route.most.is_none_or(|most| most <= depots) && route.fewest.is_none_or(|fewest| fewest > depots)
        };
        Verdict::require(self.vehicles[vehicle].is_none_or(is_kept), String::new)
    }

    fn judge(&self, route: &Route) -> Verdict {
        let is_kept = self.allowed(route.vehicle(), &self.of_route(route)).is_allowed();
        let broken = self.vehicles[route.vehicle()].filter(|_| !is_kept);
        broken.map_or(Verdict::ALLOWED, |trip| Verdict::refused(|| self.reason(route, trip)))
    }
}
