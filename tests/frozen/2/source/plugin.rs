//! A plugin that uses every item that the second release added to the plugin API, with its author's tests.

use std::ops::Range;

use myrmex_plugin_api::testing::{Sample, SamplePlan};
use myrmex_plugin_api::*;

/// It adds the roles that its setting names.
struct Everything;

impl Plugin for Everything {
    const ABOUT: About = About::new("everything", "2.0.0", "Has every new role")
        .roles(&[Role::Time, Role::Filter, Role::Validator])
        .settings(&[Setting::new("roles", "\"time\"", "Which roles to add")])
        .reaches_outside();

    fn start(setup: &mut Setup) -> Result<()> {
        let problem = setup.problem();
        let [first, second, third] = ["1", "2", "3"].map(|id| setup.stops_named(id)[0]);
        match setup.setting::<String>("roles")?.as_str() {
            "time" => {
                setup.add_leg_time(Slow);
                setup.add_stop_time(Slow);
                setup.add_lags([Lag::new(first, second, 5.0..=9.0).needing_both()]);
                setup.add_resources([Resource::new("dock", problem.depots(), 2)]);
            }
            "stations" => setup.add_stations([third]),
            "limits" => {
                let limits = problem.vehicles().map(|_| 3.0).collect();
                setup.add_limit(&problem.per_job_stop(|_| 1.0), limits, |_, sum| format!("has {sum} stops"));
                setup.add_relaxed_summary(Length, Length);
                setup.add_fleet_bound(1);
            }
            "costs" => {
                setup.add_bounded_validator(Length);
                setup.add_incremental(Copies);
            }
            _ => setup.add_plan_publisher(Fleet),
        }
        Ok(())
    }
}

struct Slow;

impl LegTime for Slow {
    fn applies(&self, &TimedLeg { vehicle: _, from, to, distance, duration: _ }: &TimedLeg) -> bool {
        from != to && distance > 0.0
    }

    fn arrival(&self, leg: &TimedLeg, departure: f64) -> Arrival {
        Arrival { time: departure + 2.0 * leg.duration, slope: 1.0, until: f64::INFINITY }
    }

    fn least_duration(&self, leg: &TimedLeg) -> f64 {
        2.0 * leg.duration
    }
}

impl StopTime for Slow {
    fn times(&self, route: &Route, times: &mut [f64]) {
        times.fill(if route.has_values() { 0.0 } else { route.problem().minute() });
    }
}

/// As a summary, it limits a route's length to 10. As a validator, it charges the length.
struct Length;

impl Summary for Length {
    type Stretch = f64;

    fn of_stop(&self, _: VehicleId, _: StopId) -> f64 {
        0.0
    }

    fn join(&self, _: VehicleId, first: &f64, leg: Leg, second: &f64) -> f64 {
        first + leg.distance + second
    }

    fn allowed(&self, _: VehicleId, length: &f64) -> Verdict {
        Verdict::at_most(*length, 10.0, || "is too long".into())
    }
}

impl RelaxedSummary for Length {
    fn usual_excess(&self) -> f64 {
        1.0
    }

    fn excess_after(&self, _: VehicleId, _: &f64, _: StopId) -> f64 {
        0.0
    }

    fn excess_before(&self, _: VehicleId, _: StopId, _: &f64) -> f64 {
        0.0
    }
}

impl Validator for Length {
    fn judge(&self, route: &Route) -> Verdict {
        Verdict::costs(route.length())
    }
}

impl CostBound for Length {
    fn least_cost(&self, route: &Route, alone: &Route) -> impl Fn(Detour) -> f64 {
        let (length, new_stops) = (route.length(), alone.stops().count());
        move |detour| {
            assert_eq!(detour.places().len(), new_stops);
            length + detour.added().distance
        }
    }
}

/// It charges a route's length, which it works out from a copy of the route.
struct Copies;

#[derive(Default)]
struct Cache {
    route: RouteBuf,
    heads: Vec<StopId>,
    tails: Vec<StopId>,
}

impl Incremental for Copies {
    type Cache = Cache;

    fn judge(&self, route: &Route) -> Verdict {
        Verdict::costs(route.length())
    }

    fn update(&self, cache: &mut Cache, change: &RouteChange<Cache>) -> Verdict {
        let RouteChange { route, source: _, head, tail, .. } = *change;
        change.keep_head(&mut cache.heads, |source| &source.heads);
        change.keep_tail(&mut cache.tails, |source| &source.tails);
        cache.heads.extend(&route.path()[head..]);
        cache.tails.extend(route.path().iter().rev().skip(tail));
        cache.route.assign(route);
        assert!(cache.heads == cache.route.path() && cache.tails.iter().rev().eq(route.path()));
        Incremental::judge(self, route)
    }

    fn least_cost(&self, cache: &Cache, route: &Route, stop: StopId) -> impl Fn(usize, Leg, Leg, f64) -> f64 {
        move |place, leg_in, leg_out, _limit| {
            let mut longer = cache.route.clone();
            longer.insert(place, stop, (leg_in, leg_out));
            longer.as_route(route.problem()).length()
        }
    }

    fn judge_splice(&self, splice: &Splice<Cache>, _limit: f64) -> Verdict {
        let Splice { head, middle, exit: _, tail, .. } = splice;
        let SpliceEnd { route, cache: _, entry, .. } = *head;
        let (steps, mut spliced): (&[Step], _) = (middle, RouteBuf::default());
        spliced.assign_splice(splice);
        assert_eq!(spliced.path().len(), entry + 1 + steps.len() + tail.cache.heads.len() - tail.entry);
        Incremental::judge(self, &spliced.as_route(route.problem()))
    }

    fn usual_shortfall(&self, _: &Cache) -> f64 {
        0.0
    }

    fn narrow(&self, _: &Cache, _: StopId, places: Range<usize>) -> Range<usize> {
        places
    }
}

/// Each route costs 100, and publishes how many the plan has.
struct Fleet;

impl Publisher for Fleet {
    fn names(&self) -> Vec<String> {
        vec!["routes".into()]
    }

    fn publish(&self, _: &Route, values: &mut [f64]) {
        values.fill(1.0);
    }
}

impl PlanPublisher for Fleet {
    type Plan = f64;

    fn open(&self) -> f64 {
        0.0
    }

    fn add(&self, routes: &mut f64, _: Slot, _: &Route) {
        *routes += 1.0;
    }

    fn remove(&self, routes: &mut f64, _: Slot) {
        *routes -= 1.0;
    }

    fn judge(&self, routes: &mut f64, _: &Problem) -> Verdict {
        Verdict::costs(100.0 * *routes)
    }

    fn publish_in(&self, routes: &mut f64, _: &Problem, _: Slot, values: &mut [f64]) -> f64 {
        values.fill(*routes);
        100.0
    }

    fn events_in(&self, _: &mut f64, _: &Problem, _: Slot) -> Vec<Event> {
        vec![Event::new("briefing", 0, 0, 0.0..1.0)]
    }

    fn price_places(&self, _: &mut f64, places: &PlanPlaces, costs: &mut [f64]) {
        let (route, (leg_in, _)) = (places.route(), places.legs(0));
        assert_eq!(leg_in, route.problem().leg(route.vehicle(), route.path()[places.first()], places.stop()));
        let useful = costs.iter_mut().filter(|cost| **cost < places.bound());
        useful.for_each(|cost| *cost += if places.slot().is_none() { 100.0 } else { 0.0 });
    }
}

/// It keeps time for vehicles that leave at 0 and never wait, and reads what else is new about a problem.
struct Clock(TimeRules, FailureReporter);

impl Plugin for Clock {
    const ABOUT: About = About::new("clock", "2.0.0", "Keeps time").publishes(&["arrival"]).keeps_time();

    fn start(setup: &mut Setup) -> Result<()> {
        let (problem, rules) = (setup.problem(), setup.time_rules());
        assert!(rules.times_legs() && rules.adds_stop_times());
        assert_eq!((rules.lags().len(), rules.resources().len()), (1, 1));
        let point: Option<[f64; 2]> = problem.point(rules.lags()[0].first);
        assert!(!problem.is_geographic() && point.is_none_or(|[x, _]| x == 1.0));
        assert!(!problem.stops().any(|stop| problem.is_station(stop)));
        assert_eq!(setup.vehicles_named("van").len(), 1);
        let pasts: PerVehicle<Option<Past>> = setup.pasts()?;
        assert_eq!(pasts.iter().flatten().map(free_at).count(), 0);
        setup.add_publisher(Clock(rules, setup.failure_reporter()));
        Ok(())
    }
}

fn free_at(past: &Past) -> f64 {
    let Past { route: 0.., path, times, heading, due, breaks, .. } = past;
    let PastTimes { arrival, start, departure, .. } = times[past.shared_with(path) - 1];
    let pauses = breaks.iter().map(|&PastBreak { after: _, start, end, .. }| start.max(end));
    pauses.chain(heading.and(*due)).fold(arrival.max(start).max(departure), f64::max)
}

impl Publisher for Clock {
    fn names(&self) -> Vec<String> {
        vec!["arrival".into()]
    }

    fn publish(&self, route: &Route, arrivals: &mut [f64]) {
        let (path, mut stays) = (route.path(), Vec::new());
        self.0.stop_times(route, &mut stays);
        arrivals[0] = 0.0;
        for index in 0..path.len() - 1 {
            let Leg { distance, duration } = route.leg(index);
            let leg = TimedLeg { vehicle: route.vehicle(), from: path[index], to: path[index + 1], distance, duration };
            arrivals[index + 1] = self.0.arrival(&leg, arrivals[index] + stays[index]).time;
            if arrivals[index + 1] < self.0.least_duration(&leg) {
                self.1.fail("a leg is quicker than it can be");
            }
        }
    }
}

fn sample(roles: &str) -> Sample {
    Sample::line(6).vehicle("van").minute(60.0).set("roles", roles)
}

#[test]
fn time_rules_are_offered() -> Result<()> {
    let rig = sample("time").start::<Everything>()?;
    assert_eq!((rig.arrival(1, 3, 10.0).time, rig.least_duration(1, 3)), (14.0, 4.0));
    assert_eq!(rig.stop_times([1]), [60.0, 60.0, 0.0]);
    let Lag { first, second, least, most, needs_both, .. } = rig.lags()[0];
    assert_eq!((first, second, least, most, needs_both), (rig.stop(1), rig.stop(2), 5.0, 9.0, true));
    let Resource { name, stops, capacity, .. } = rig.resources().remove(0);
    assert_eq!((name.as_str(), stops, capacity), ("dock", vec![rig.stop(0)], 2));
    assert_eq!(sample("stations").start::<Everything>()?.stations(), ["3"]);
    Ok(())
}

#[test]
fn time_rules_are_followed() -> Result<()> {
    let sample = Sample::line(6).vehicle("van").with::<Everything>().set_other("roles", "time");
    assert_eq!(sample.start::<Clock>()?.values("arrival", [2]), [0.0, 5.0, 10.0]);
    Ok(())
}

#[test]
fn the_fast_forms_agree_with_their_rules() -> Result<()> {
    let mut limits = sample("limits").start::<Everything>()?;
    let mut costs = sample("costs").start::<Everything>()?;
    assert_eq!((limits.judge([1, 2, 3, 4]).reason.as_str(), costs.judge([2]).cost), ("has 4 stops", 8.0));
    limits.assert_sound();
    costs.assert_sound();
    let checkup = limits.check();
    assert!(checkup.refused.is_some_and(|routes| routes > 0) && !checkup.has_time_rules);
    Ok(())
}

#[test]
fn a_plan_is_published() -> Result<()> {
    let rig = sample("plan").start::<Everything>()?;
    let plan: SamplePlan = rig.plan([[1]]).and("van", [2]);
    assert_eq!((plan.judge().cost, plan.shares()), (200.0, vec![100.0; 2]));
    assert_eq!((plan.values("routes")[0][1], plan.events()[1].len(), plan.prices(0, 3)), (2.0, 1, vec![0.0; 2]));
    Ok(())
}
