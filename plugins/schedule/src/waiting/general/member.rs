//! One route of the plan, and its timetables for the waits that have been asked of it.

use std::cell::RefCell;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::timetable::{Times, Timetable};
use crate::timing::Window;
use crate::waiting::Waiting;
use crate::whole::Day;

/// A route remembers this many timetables. Working out a plan asks for a few, mostly the same as the last time.
const REMEMBERED: usize = 16;

pub struct Member {
    route: RouteBuf,
    /// The entries that have a lag or a resource. A list of holds has one for each.
    pub points: Vec<usize>,
    /// What the rule of a single route charges.
    cost_alone: f64,
    /// The most recently used is the last.
    remembered: RefCell<Vec<Arc<Timed>>>,
}

/// Which of a route's timetables is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Earliest,
    Cheapest,
}

pub struct Timed {
    aim: Aim,
    /// When service may start at each point.
    pub holds: Vec<Window>,
    /// By entry.
    pub times: Vec<Times>,
    pub is_allowed: bool,
    /// Beyond what the rule of a single route charges.
    pub cost: f64,
    pub worst_lateness: f64,
}

impl Member {
    pub fn new(waiting: &Waiting, route: &Route) -> Self {
        let (links, path) = (&waiting.links, route.path());
        let is_point = |&entry: &usize| links.is_lagged(path[entry]) || !links.resources[path[entry]].is_empty();
        let limits = &waiting.alone.drivers[route.vehicle()].limits;
        let is_paid = limits.is_timed || limits.service_cost > 0.0;
        let mut copy = RouteBuf::default();
        copy.assign(route);
        Self {
            route: copy,
            points: (0..path.len() - 1).filter(is_point).collect(),
            cost_alone: if is_paid {
                Day::with_loads(&waiting.alone, route, |day| day.judge_quickly().cost())
            } else {
                0.0
            },
            remembered: RefCell::default(),
        }
    }

    #[inline]
    pub fn path(&self) -> &[StopId] {
        self.route.path()
    }

    pub fn vehicle(&self, problem: &Problem) -> VehicleId {
        self.route.as_route(problem).vehicle()
    }

    pub fn timed(&self, waiting: &Waiting, problem: &Problem, aim: Aim, holds: &[Window]) -> Arc<Timed> {
        let mut remembered = self.remembered.borrow_mut();
        let timed = match remembered.iter().rposition(|timed| timed.aim == aim && timed.holds == holds) {
            Some(index) => remembered.remove(index),
            None => Arc::new(self.work_out(waiting, problem, aim, holds)),
        };
        if remembered.len() == REMEMBERED {
            remembered.remove(0);
        }
        remembered.push(timed.clone());
        timed
    }

    fn work_out(&self, waiting: &Waiting, problem: &Problem, aim: Aim, holds: &[Window]) -> Timed {
        let mut by_entry = vec![Window::ALWAYS; self.path().len()];
        self.points.iter().zip(holds).for_each(|(&entry, &hold)| by_entry[entry] = hold);
        Day::with_loads(waiting.model(), &self.route.as_route(problem), |day| {
            let timed = |day: &Day| {
                Timetable::of(day, |timetable| {
                    let verdict = timetable.verdict(day);
                    Timed {
                        aim,
                        holds: holds.to_vec(),
                        times: timetable.times.clone(),
                        is_allowed: verdict.is_allowed(),
                        cost: larger(verdict.cost() - self.cost_alone, 0.0),
                        worst_lateness: timetable.worst_lateness(day),
                    }
                })
            };
            if aim == Aim::Cheapest {
                return timed(&Day { holds: &by_entry, ..day });
            }
            let driver = &waiting.model().unhurried[day.route.vehicle()];
            let earliest = timed(&Day { holds: &by_entry, driver, starts_early: true, ..day });
            // A route that cannot end earlier must start late enough for its longest duration.
            let must_start = earliest.times.last().map_or(0.0, |end| end.start - day.driver.limits.max_duration);
            if earliest.times.first().is_none_or(|start| !exceeds(must_start, start.start)) {
                return earliest;
            }
            by_entry[0].open = must_start;
            timed(&Day { holds: &by_entry, driver, starts_early: true, ..day })
        })
    }
}

impl Timed {
    /// How much later than here the entry could start, before a later stop would be late or the shift would be over.
    /// It takes breaks and legs to last as long as they do now.
    pub fn slack_at(&self, waiting: &Waiting, member: &Member, vehicle: VehicleId, entry: usize) -> f64 {
        let model = waiting.model();
        let mut slack = model.drivers[vehicle].limits.lenient_last_end - self.times[self.times.len() - 1].start;
        for index in (entry..self.times.len()).rev() {
            let times = &self.times[index];
            slack = smaller(slack, larger(model.visits[member.path()[index]].lenient_close - times.start, 0.0));
            if index > entry {
                slack += times.start - times.arrival;
            }
        }
        slack
    }
}
