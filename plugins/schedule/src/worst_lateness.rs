//! A cost on the longest time by which any stop of the plan is served late.

use myrmex_plugin_api::*;

use crate::Schedule;

pub struct WorstLateness {
    pub schedule: Schedule,
    pub rate: f64,
}

impl PlanValidator for WorstLateness {
    /// The route's worst lateness.
    type Part = f64;
    /// That of each route that is late somewhere, in no order.
    type Tally = Vec<f64>;

    fn part(&self, route: &Route) -> f64 {
        self.schedule.with_timetable(route, |timetable, day| timetable.worst_lateness(day))
    }

    fn add(&self, late_routes: &mut Vec<f64>, &lateness: &f64) {
        late_routes.extend((lateness > 0.0).then_some(lateness));
    }

    fn remove(&self, late_routes: &mut Vec<f64>, lateness: &f64) {
        if let Some(index) = late_routes.iter().position(|other| other == lateness) {
            late_routes.swap_remove(index);
        }
    }

    fn judge(&self, late_routes: &Vec<f64>) -> Verdict {
        Verdict::costs(self.rate * late_routes.iter().copied().fold(0.0, larger))
    }
}
