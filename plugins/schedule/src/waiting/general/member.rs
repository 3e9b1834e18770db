//! One route of the plan, and its timetables for the waits that have been asked of it.

use std::cell::RefCell;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::model::Driver;
use crate::timetable::{Times, Timetable};
use crate::timing::Window;
use crate::waiting::Waiting;
use crate::whole::Day;

/// A route remembers this many timetables. Working out a plan asks for a few, mostly the same as the last time.
const REMEMBERED: usize = 16;

/// A later start may move the route's end, which asks for a later start again. This is how often that is followed.
const MAX_LATER_STARTS: usize = 4;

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
        // Parts of one stop that follow each other are one visit.
        let part_of = |entry: usize| waiting.model().visits[path[entry]].part_of;
        let goes_on = |entry: usize| part_of(entry).is_some() && part_of(entry) == part_of(entry - 1);
        let is_point = |&entry: &usize| {
            links.is_lagged(path[entry]) || !links.resources[path[entry]].is_empty() && !goes_on(entry)
        };
        let driver = &waiting.alone.drivers[route.vehicle()];
        let is_paid = driver.limits.is_timed || driver.limits.service_cost > 0.0 || driver.cost_so_far() > 0.0;
        // The past waits for nothing.
        let first = driver.under_way.as_ref().map_or(0, |under_way| under_way.last_entry(path) + 1);
        let mut copy = RouteBuf::default();
        copy.assign(route);
        Self {
            route: copy,
            points: (first..path.len() - 1).filter(is_point).collect(),
            cost_alone: if is_paid {
                Day::with_loads(&waiting.alone, route, |day| day.judge_quickly(f64::INFINITY).cost())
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

    /// The holds of the route that this one was made from, for the points that the two share. There are none if this
    /// one has a lagged stop that the other lacks.
    pub fn holds_from(&self, waiting: &Waiting, earlier: &Self, its_holds: &[Window]) -> Option<Vec<Window>> {
        let mut known = earlier.points.iter().map(|&entry| earlier.path()[entry]).zip(its_holds).peekable();
        let hold = |&entry: &usize| match known.next_if(|(stop, _)| *stop == self.path()[entry]) {
            Some((_, &hold)) => Some(hold),
            None => (!waiting.links.is_lagged(self.path()[entry])).then_some(Window::ALWAYS),
        };
        self.points.iter().map(hold).collect()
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
            let start_from = |time: f64| {
                let mut holds = by_entry.clone();
                holds[0].open = larger(holds[0].open, time);
                timed(&Day { holds: &holds, driver, starts_early: true, ..day })
            };
            let mut earliest = timed(&Day { holds: &by_entry, driver, starts_early: true, ..day });
            // A route that cannot end earlier must start late enough for its longest duration.
            for _ in 0..MAX_LATER_STARTS {
                let Some(start) = earliest.start_for_duration(day.driver) else { break };
                earliest = start_from(start);
            }
            // On timed legs, a later start may also drive less, and so need fewer rests.
            let may_gain = day.model.time_rules.times_legs() && day.driver.minds_start();
            if earliest.is_within(day.driver) || !earliest.is_allowed && !may_gain {
                return earliest;
            }
            let cheapest = timed(&Day { holds: &by_entry, ..day });
            if cheapest.is_allowed { cheapest } else { earliest }
        })
    }
}

impl Timed {
    /// When the route would have to start to end as it does, if it takes too long.
    fn start_for_duration(&self, driver: &Driver) -> Option<f64> {
        let start = self.times.last()?.start - driver.limits.max_duration;
        exceeds(start, self.times[0].start).then_some(start)
    }

    /// Whether it is allowed, and also keeps the driver's limits on the duration and on driving.
    fn is_within(&self, driver: &Driver) -> bool {
        let driving = || self.times.iter().map(|times| times.driving).sum();
        self.is_allowed && self.start_for_duration(driver).is_none() && !exceeds(driving(), driver.max_driving)
    }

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
