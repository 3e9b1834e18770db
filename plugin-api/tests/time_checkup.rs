//! The checker finds each fault of a time rule, and the rig passes time rules on to the plugin that keeps time.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use myrmex_plugin_api::testing::{Fault, Sample};
use myrmex_plugin_api::*;

static CALLS: AtomicU32 = AtomicU32::new(0);

/// A number that no earlier call has returned.
fn fresh() -> f64 {
    f64::from(CALLS.fetch_add(1, Relaxed))
}

/// It has every kind of time rule, and all are sound but for the fault that it holds.
#[derive(Clone)]
struct Faulty(String);

impl Plugin for Faulty {
    const ABOUT: About = About::new("faulty", "1", "").settings(&[Setting::new("fault", "\"\"", "")]);

    fn start(setup: &mut Setup) -> Result<()> {
        let rule = Faulty(setup.setting("fault")?);
        let [depot, a, b, station] = ["0", "1", "2", "6"].map(|id| setup.stop_named(id).unwrap());
        setup.add_lags([match rule.0.as_str() {
            "lag to itself" => Lag::new(a, a, 0.0..=0.0),
            "lag to a station" => Lag::new(a, station, 0.0..=0.0),
            "lag to nowhere" => Lag::new(a, StopId(99), 0.0..=0.0),
            "empty lag" => Lag::new(a, b, 2.0..=1.0),
            _ => Lag::new(a, b, 0.0..=5.0),
        }]);
        setup.add_resources([Resource::new("gate", [depot], u32::from(rule.0 != "no capacity"))]);
        setup.add_stations([if rule.0 == "depot as station" { depot } else { station }]);
        setup.add_leg_time(rule.clone());
        setup.add_stop_time(rule.clone());
        setup.add_summary(rule.clone());
        setup.add_plan_publisher(rule);
        Ok(())
    }
}

/// Legs start every 10 units of time.
impl LegTime for Faulty {
    fn arrival(&self, leg: &TimedLeg, departure: f64) -> Arrival {
        let next = (departure / 10.0).ceil() * 10.0;
        let sound = Arrival { time: next + leg.duration, slope: 0.0, until: next };
        match self.0.as_str() {
            "overtakes" if departure <= 100.0 => {
                Arrival { time: departure + leg.duration + 1.0, slope: 1.0, until: 100.0 }
            }
            "overtakes" => Arrival { time: departure + leg.duration, slope: 1.0, until: f64::INFINITY },
            "wrong slope" => Arrival { slope: 1.0, ..sound },
            "late until" => Arrival { until: next + 1.0, ..sound },
            "varying arrival" => Arrival { time: sound.time + fresh(), ..sound },
            _ => sound,
        }
    }

    fn least_duration(&self, leg: &TimedLeg) -> f64 {
        leg.duration + if self.0 == "high least" { 1.0 } else { 0.0 }
    }
}

impl StopTime for Faulty {
    fn times(&self, route: &Route, times: &mut [f64]) {
        let stations = route.stops().filter(|&stop| route.problem().is_station(stop)).count();
        times[0] = match self.0.as_str() {
            "negative time" => -1.0,
            "varying time" => fresh(),
            "needs a stop" => f64::from(route.stops().next().expect("a first stop").0),
            "one station only" if stations > 1 => panic!("two stations"),
            _ => 2.0,
        }
    }
}

/// A route is incomplete by its length.
impl Summary for Faulty {
    type Stretch = f64;

    fn of_stop(&self, _: VehicleId, _: StopId) -> f64 {
        0.0
    }

    fn join(&self, _: VehicleId, a: &f64, leg: Leg, b: &f64) -> f64 {
        a + leg.distance + if self.0 == "uneven over" { 0.0 } else { *b }
    }

    fn allowed(&self, _: VehicleId, length: &f64) -> Verdict {
        Verdict::incomplete(String::new).over_by(*length)
    }
}

impl Publisher for Faulty {
    fn names(&self) -> Vec<String> {
        vec!["others".into()]
    }

    fn publish(&self, _: &Route, values: &mut [f64]) {
        values.fill(0.0);
    }
}

/// A route costs its length, and is told the length of the others.
impl PlanPublisher for Faulty {
    type Plan = BTreeMap<u32, f64>;

    fn open(&self) -> Self::Plan {
        BTreeMap::new()
    }

    fn add(&self, plan: &mut Self::Plan, slot: Slot, route: &Route) {
        let weight = if self.0 == "cost by order" { 1 + plan.len() } else { 1 };
        plan.insert(slot.0, route.length() * weight as f64);
    }

    fn remove(&self, plan: &mut Self::Plan, slot: Slot) {
        plan.remove(&slot.0);
    }

    fn judge(&self, plan: &mut Self::Plan, _: &Problem) -> Verdict {
        Verdict::costs(plan.values().sum())
    }

    fn publish_in(&self, plan: &mut Self::Plan, _: &Problem, slot: Slot, values: &mut [f64]) -> f64 {
        let others = plan.values().sum::<f64>() - plan[&slot.0];
        values.fill(if self.0 == "value by slot" { slot.0.into() } else { others });
        plan[&slot.0]
    }

    fn events_in(&self, plan: &mut Self::Plan, _: &Problem, slot: Slot) -> Vec<Event> {
        vec![Event::new("drive", 0, 0, 0.0..plan[&slot.0])]
    }

    fn price_places(&self, _: &mut Self::Plan, places: &PlanPlaces, costs: &mut [f64]) {
        for (index, cost) in costs.iter_mut().enumerate() {
            let (to, from) = places.legs(index);
            *cost += to.distance + from.distance - places.route().leg(places.first() + index).distance;
        }
    }
}

#[test]
fn sound_time_rules_pass_and_answer_plain_questions() {
    let mut rig = Sample::line(6).start::<Faulty>().unwrap();
    rig.assert_sound();
    assert_eq!(rig.arrival(1, 4, 12.0), Arrival { time: 23.0, slope: 0.0, until: 20.0 });
    assert_eq!(rig.least_duration(1, 4), 3.0);
    assert_eq!(rig.stop_times([1]), [2.0, 0.0, 0.0]);
    assert_eq!(rig.stations(), ["6"]);
    assert_eq!(rig.lags(), [Lag::new(rig.stop(1), rig.stop(2), 0.0..=5.0)]);
    assert_eq!(rig.resources(), [Resource::new("gate", [rig.stop(0)], 1)]);

    let plan = rig.plan([[1]]).and(1, [2, 3]);
    assert_eq!(plan.judge().cost, 8.0);
    assert_eq!(plan.values("others"), [vec![6.0; 3], vec![2.0; 4]]);
    assert_eq!(plan.shares(), [2.0, 6.0]);
    assert_eq!(plan.events()[1], [Event::new("drive", 0, 0, 0.0..6.0)]);
    assert_eq!(plan.prices(1, 4), [4.0, 2.0, 2.0]);
}

#[test]
fn each_fault_is_found() {
    for (fault, kind, words) in [
        ("overtakes", Fault::Overtakes, "a later start arrives earlier on the route"),
        ("wrong slope", Fault::LeavesSlope, "with the slope 1"),
        ("late until", Fault::LeavesSlope, "with the slope 0"),
        ("high least", Fault::TooFast, "`least_duration` is"),
        ("varying arrival", Fault::Varies, "a start at 0"),
        ("negative time", Fault::Fails, "added a time of -1"),
        ("varying time", Fault::Varies, "the stop times"),
        ("needs a stop", Fault::Fails, "a first stop"),
        ("one station only", Fault::Fails, "[6 6]"),
        ("uneven over", Fault::Disagrees, "over by"),
        ("lag to itself", Fault::Invalid, "the same stop twice"),
        ("lag to a station", Fault::Invalid, "a depot or a station"),
        ("lag to nowhere", Fault::Invalid, "does not exist"),
        ("empty lag", Fault::Invalid, "at least 2 and at most 1"),
        ("no capacity", Fault::Invalid, "`gate` has a capacity of 0"),
        ("depot as station", Fault::Invalid, "not a job of one stop"),
        ("cost by order", Fault::Varies, "in other slots and another order"),
        ("value by slot", Fault::Varies, "other values"),
    ] {
        let findings = Sample::line(6).set("fault", fault).start::<Faulty>().unwrap().check().findings;
        let found = findings.iter().any(|it| it.fault == kind && it.to_string().contains(words));
        assert!(found, "{fault}: {findings:#?}");
    }
}

/// Publishes the arrivals that its peers' rules lead to.
struct Clock(TimeRules);

impl Plugin for Clock {
    const ABOUT: About = About::new("clock", "1", "").keeps_time();

    fn start(setup: &mut Setup) -> Result<()> {
        let (problem, rules) = (setup.problem(), setup.time_rules());
        assert_eq!((problem.minute(), rules.resources().len(), rules.lags()[0].least), (60.0, 1, 2.0));
        setup.add_publisher(Clock(rules));
        Ok(())
    }
}

impl Publisher for Clock {
    fn names(&self) -> Vec<String> {
        vec!["arrival".into(), "is_station".into()]
    }

    fn publish(&self, route: &Route, values: &mut [f64]) {
        let (arrivals, stations) = values.split_at_mut(route.path().len());
        let mut times = Vec::new();
        self.0.stop_times(route, &mut times);
        for (index, (Leg { distance, duration }, to)) in route.steps().enumerate() {
            let leg = TimedLeg { vehicle: route.vehicle(), from: route.path()[index], to, distance, duration };
            arrivals[index + 1] = self.0.arrival(&leg, arrivals[index] + times[index]).time;
            stations[index + 1] = route.problem().is_station(to).into();
        }
    }
}

#[test]
fn a_timekeeper_sees_its_peers_their_settings_and_their_stations() {
    let sample = Sample::line(6).minute(60.0).with::<Faulty>().set_other("fault", "empty lag");
    let rig = sample.start::<Clock>().unwrap();
    assert_eq!(rig.values("arrival", [1, 6]), [0.0, 11.0, 25.0, 36.0]);
    assert_eq!(rig.values("is_station", [1, 6]), [0.0, 0.0, 1.0, 0.0]);
}
