//! The rule for one dimension where the load may rise along a route: on one trip, or on several.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::Wrapping;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::dimension::Dimension;

/// The load along a stretch that has no depot.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    /// On board at its start.
    base: f64,
    /// How much more is on board at its end.
    net: f64,
    /// How much more is on board at its fullest.
    rise: f64,
}

impl Profile {
    #[inline]
    fn then(self, next: Self) -> Self {
        Self { base: self.base + next.base, net: self.net + next.net, rise: larger(self.rise, self.net + next.rise) }
    }

    #[inline]
    fn peak(self) -> f64 {
        self.base + self.rise
    }
}

/// A sum that is 0 where every job that carries goods between its stops is whole.
type Unmatched = Wrapping<u64>;

/// Pickups too, but no reloads.
pub struct OneTrip {
    stops: PerStop<(Profile, Unmatched)>,
    dimension: Arc<Dimension>,
}

impl OneTrip {
    pub fn new(problem: &Problem, dimension: &Arc<Dimension>) -> Self {
        let profiles = dimension.goods.iter().map(|goods| Profile {
            base: goods.demand,
            net: goods.net(),
            rise: goods.net().max(0.0),
        });
        let mut stops: PerStop<_> = profiles.map(|profile| (profile, Wrapping(0))).collect();
        for job in problem.jobs() {
            for &stop in job.stops[1..].iter().filter(|&&stop| dimension.goods[stop].change != 0.0) {
                let mut hasher = DefaultHasher::new();
                stop.hash(&mut hasher);
                stops[stop].1 += hasher.finish();
                stops[job.stops[0]].1 -= hasher.finish();
            }
        }
        Self { stops, dimension: dimension.clone() }
    }

    /// A delivery that is still missing may mend an overload.
    #[inline]
    fn verdict(&self, vehicle: VehicleId, peak: f64, unmatched: Unmatched) -> Verdict {
        let verdict = Verdict::at_most(peak, self.dimension.capacity[vehicle], String::new);
        if unmatched.0 == 0 { verdict } else { verdict.mendable() }
    }
}

impl Summary for OneTrip {
    type Stretch = (Profile, Unmatched);

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Self::Stretch {
        self.stops[stop]
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &Self::Stretch, _: Leg, second: &Self::Stretch) -> Self::Stretch {
        (first.0.then(second.0), first.1 + second.1)
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, &(profile, unmatched): &Self::Stretch) -> Verdict {
        self.verdict(vehicle, profile.peak(), unmatched)
    }

    fn judge(&self, route: &Route) -> Verdict {
        let verdict = self.dimension.judge(route);
        let unmatched: Unmatched = route.stops().map(|stop| self.stops[stop].1).sum();
        if unmatched.0 == 0 { verdict } else { verdict.mendable() }
    }

    #[inline]
    fn may_take(&self, vehicle: VehicleId, (profile, unmatched): &Self::Stretch, stop: StopId) -> bool {
        let (added, own) = self.stops[stop];
        let ends = profile.base + added.base + larger(profile.net + added.net, 0.0);
        !self.verdict(vehicle, ends, unmatched + own).is_refused()
    }
}

/// A stretch that depots may cut into trips. Its loads leave out what jobs bring into it.
#[derive(Clone, Copy)]
pub struct Cut {
    /// Before the first depot, or all of the stretch if it has none.
    first: Profile,
    /// After the last depot.
    last: Profile,
    /// The largest load between two depots. Minus infinity without a depot.
    peak: f64,
    /// What jobs pick up in the stretch, less what they deliver.
    carried: f64,
    unmatched: Unmatched,
}

impl Cut {
    #[inline]
    fn has_depot(&self) -> bool {
        self.peak > f64::NEG_INFINITY
    }
}

/// Reloads: each trip has a load of its own.
pub struct Trips {
    stops: PerStop<Cut>,
    trip: OneTrip,
}

impl Trips {
    pub fn new(problem: &Problem, dimension: &Arc<Dimension>) -> Self {
        let trip = OneTrip::new(problem, dimension);
        let cut = |stop| Cut {
            first: trip.stops[stop].0,
            last: Profile::default(),
            peak: if problem.is_depot(stop) { 0.0 } else { f64::NEG_INFINITY },
            carried: dimension.goods[stop].change,
            unmatched: trip.stops[stop].1,
        };
        Self { stops: problem.stops().map(cut).collect(), trip }
    }
}

impl Summary for Trips {
    type Stretch = Cut;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Cut {
        self.stops[stop]
    }

    #[inline]
    fn join(&self, _: VehicleId, a: &Cut, _: Leg, b: &Cut) -> Cut {
        let (last, peak) = (Profile { base: b.last.base + a.carried, ..b.last }, b.peak + a.carried);
        let (first, last, peak) = match (a.has_depot(), b.has_depot()) {
            (false, _) => (a.first.then(b.first), last, peak),
            (true, false) => (a.first, a.last.then(b.first), a.peak),
            (true, true) => (a.first, last, larger(larger(a.peak, peak), a.last.then(b.first).peak())),
        };
        Cut { first, last, peak, carried: a.carried + b.carried, unmatched: a.unmatched + b.unmatched }
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Cut) -> Verdict {
        self.trip.verdict(vehicle, route.peak, route.unmatched)
    }

    fn judge(&self, route: &Route) -> Verdict {
        self.trip.judge(route)
    }
}
