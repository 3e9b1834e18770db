//! The least and the most stops on a route that is used.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

pub struct StopCount {
    noun: &'static str,
    /// 1 or 0.
    counts: PerStop<u32>,
    /// What the start and the end count for.
    free: u32,
    limits: PerVehicle<(u32, u32)>,
}

impl Plugin for StopCount {
    const ABOUT: About = About::new("stop-count", env!("CARGO_PKG_VERSION"), "Limits the number of stops on a route")
        .roles(&[Role::Filter])
        .settings(&[
            Setting::optional("min", "The least stops on any route that is used"),
            Setting::optional("max", "The most stops on any route"),
        ])
        .attributes(&[
            ("min_stops", "Of a vehicle: its least stops, if it is used"),
            ("max_stops", "Of a vehicle: its most stops"),
            ("max_reloads", "Of a vehicle: its most visits to a depot in mid-route"),
            ("part_of", "Of the parts of a splittable stop: those that follow each other count as one stop"),
        ])
        .triggers(&["min_stops", "max_stops", "max_reloads"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let problem = setup.problem();
        let min = setup.setting::<Option<u32>>("min")?.unwrap_or(0);
        let max = setup.setting::<Option<u32>>("max")?.unwrap_or(u32::MAX);
        if min > max {
            return Err(setup.bad_setting("min", format!("{min} is over `max`, {max}")));
        }
        let (least, most) = (setup.vehicles("min_stops"), setup.vehicles("max_stops"));
        let limits = |vehicle| {
            let own = (count(&least, vehicle)?.unwrap_or(0), count(&most, vehicle)?.unwrap_or(u32::MAX));
            if own.0 > own.1.min(max) {
                let name = if own.1 <= max { "max_stops" } else { "plugins.stop-count.max" };
                return Err(least.error(vehicle, format!("{} is over `{name}`, {}", own.0, own.1.min(max))));
            }
            if min > own.1 {
                return Err(most.error(vehicle, format!("{} is under `plugins.stop-count.min`, {min}", own.1)));
            }
            Ok((own.0.max(min), own.1.min(max)))
        };
        let limits = problem.vehicles().map(limits).collect::<Result<_>>()?;
        let counts = problem.per_job_stop(|stop| u32::from(!problem.is_station(stop)));
        let stops = StopCount { noun: "stop", counts, free: 0, limits };
        let part_of = setup.stops("part_of");
        if part_of.exists() {
            let whole = |stop| setup.stop_named(problem.stop_id(stop)).filter(|_| part_of.has(stop)).unwrap_or(stop);
            let wholes = problem.stops().map(whole).collect();
            setup.add_summary(VisitCount { stops, wholes });
        } else {
            setup.add_summary(stops);
        }
        let reloads = setup.vehicles("max_reloads");
        if reloads.exists() {
            let limits = |vehicle| Ok((0, count(&reloads, vehicle)?.unwrap_or(u32::MAX)));
            let limits = problem.vehicles().map(limits).collect::<Result<_>>()?;
            let counts = problem.stops().map(|stop| u32::from(problem.is_depot(stop))).collect();
            setup.add_summary(StopCount { noun: "reload", counts, free: 2, limits });
        }
        Ok(())
    }
}

fn count(column: &Column<VehicleId>, vehicle: VehicleId) -> Result<Option<u32>> {
    match column.number(vehicle)? {
        Some(number) if number < 0.0 || number.floor() != number => {
            Err(column.error(vehicle, format!("expected a whole number, 0 or more, found {number}")))
        }
        number => Ok(number.map(|number| number as u32)),
    }
}

impl Summary for StopCount {
    type Stretch = u32;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> u32 {
        self.counts[stop]
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &u32, _: Leg, second: &u32) -> u32 {
        first + second
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, counted: &u32) -> Verdict {
        let (count, (min, max)) = (counted - self.free, self.limits[vehicle]);
        let has = || format!("has {count} {}{}", self.noun, if count == 1 { "" } else { "s" });
        let short = Verdict::at_most(min.into(), count.into(), || format!("{}, under the least allowed, {min}", has()));
        let long = Verdict::at_most(count.into(), max.into(), || format!("{}, over the most allowed, {max}", has()));
        short.mendable().and(long)
    }

    fn order_free(&self) -> bool {
        true
    }
}

/// The count where stops are cut into parts: those that follow each other are one visit.
struct VisitCount {
    stops: StopCount,
    /// The parts of one stop have the same value here, and any other stop has itself.
    wholes: PerStop<StopId>,
}

#[derive(Clone, Copy)]
struct Visits {
    count: u32,
    /// The `wholes` of its first and its last entry.
    first: StopId,
    last: StopId,
}

impl Summary for VisitCount {
    type Stretch = Visits;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Visits {
        Visits { count: self.stops.counts[stop], first: self.wholes[stop], last: self.wholes[stop] }
    }

    #[inline]
    fn join(&self, _: VehicleId, a: &Visits, _: Leg, b: &Visits) -> Visits {
        let counted_twice = if a.last == b.first { self.stops.counts[a.last] } else { 0 };
        Visits { count: a.count + b.count - counted_twice, first: a.first, last: b.last }
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Visits) -> Verdict {
        self.stops.allowed(vehicle, &route.count)
    }
}

export!(StopCount);
