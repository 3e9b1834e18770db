//! The least that a route's `duration` can be once stops are inserted in it.
//!
//! A detour may fill a wait, move a break or allow another timetable, so the present duration bounds nothing. But the
//! vehicle must still drive every leg and work at every stop, and the published times show how long that work takes.

use myrmex_plugin_api::*;

pub struct BusyTime {
    /// Multiplies travel times: one over the speed.
    paces: PerVehicle<f64>,
    arrival: Published,
    start: Published,
    departure: Published,
}

impl BusyTime {
    /// There is none where another plugin times legs or stops, since a detour may then make the others quicker.
    pub fn new(setup: &Setup) -> Option<Self> {
        let time_rules = setup.time_rules();
        if time_rules.times_legs() || time_rules.adds_stop_times() {
            return None;
        }
        let speeds = setup.vehicle_attributes().contains(&"speed").then(|| setup.vehicles("speed"));
        // The plugin that publishes the times reports a bad speed. Here such a vehicle's driving counts for nothing.
        let pace = |vehicle| match speeds.as_ref().map(|speeds| speeds.number(vehicle)) {
            None | Some(Ok(None)) => 1.0,
            Some(Ok(Some(speed))) if speed.is_normal() && speed > 0.0 => speed.recip(),
            _ => 0.0,
        };
        let [arrival, start, departure] = ["arrival", "start", "departure"].map(|name| setup.published(name));
        Some(Self { paces: setup.problem().vehicles().map(pace).collect(), arrival, start, departure })
    }

    /// A function that gives the time spent driving and working after each detour, or a little less.
    pub fn after(&self, route: &Route, alone: &Route) -> impl Fn(Detour) -> f64 {
        let (problem, path, pace) = (route.problem(), route.path(), self.paces[route.vehicle()]);
        let driving: f64 = route.steps().map(|(leg, _)| leg.duration).sum();
        let [left, returned] = [route.values(self.departure)[0], route.values(self.arrival)[path.len() - 1]];
        // Times of day can be large numbers, whose differences carry their rounding errors.
        let rounding = lenient(returned) - returned;
        let busy = pace * driving + self.all_work(route) - rounding;
        // Times that leave no room for the driving come from a publisher with other rules.
        let shared = if exceeds(busy, returned - left) { f64::NEG_INFINITY } else { busy + self.all_work(alone) };
        move |detour| {
            let mut least = shared + pace * detour.added().duration;
            for (entry, place) in (1..).zip(detour.places()) {
                // There is no setup after a stop at the same place, and the times do not tell setup from service.
                let new_place = problem.place(alone.path()[entry]);
                if problem.place(path[place]) == new_place {
                    least -= self.work(alone, entry);
                }
                if problem.place(path[place + 1]) == new_place {
                    least -= self.work(route, place + 1);
                }
            }
            larger(least, 0.0)
        }
    }

    /// The setup and service time at an entry of the path.
    fn work(&self, route: &Route, entry: usize) -> f64 {
        route.values(self.departure)[entry] - route.values(self.start)[entry]
    }

    /// The work at all entries between the start and the end.
    fn all_work(&self, route: &Route) -> f64 {
        let between = 1..route.path().len() - 1;
        let [starts, departures] = [self.start, self.departure].map(|value| &route.values(value)[between.clone()]);
        departures.iter().zip(starts).map(|(departure, start)| departure - start).sum()
    }
}
